format: 1
name: 500-ton chiller
kind: chiller
capacity: 500 tons
refrigerant:
  fluid: R134a
compressor:
  type: centrifugal
  efficiency: 77 %
  economiser: true
  design:
    capacity: 500 tons
    evaporator_inlet: 12.22222222222 degC
    evaporator_outlet: 6.66666666667 degC
    condenser_inlet: 29.44444444444 degC
    condenser_outlet: 34.61111111111 degC
    lift: 30.44325453118 K
    mass_flow: 10.078772236974 kg/s
    volume_flow: 0.57741274131493 m3/s
    head: 20.733884609326 kJ/kg
evaporator:
  refrigerant:
    approach: 2 F
    feed_flow: 16.49 kg/s
  water:
    outlet_temperature: 44 F
    flow: 75.442236142727 kg/s
  tube:
    type: turbo-b
    inside: ribbed
    price: 3.4 USD/ft
  bundle:
    rows: 16
    columns: 20
    passes: 2
    length: 4.078 m
  vessel:
    steel_price: 2.2 USD/lb
    built:
      shell: 800 mm
      design_pressure: 1317.9051419646 kPa
      supports: 3
      water:
        bore: 202.74 mm
      vapour:
        bore: 304.74 mm
      liquid_inlet:
        bore: 154.08 mm
      liquid_outlet:
        bore: 102.26 mm
  limits:
    max_length: 14 ft
condenser:
  refrigerant:
    approach: 2.5 F
    subcooling: 6 F
  water:
    inlet_temperature: 85 F
    flow: 94.010030864717 kg/s
  tube:
    type: low-fin
    inside: ribbed
    price: 2.4 USD/ft
  bundle:
    shape: round
    tube_count: 473
    passes: 2
    length: 4.07 m
    subcooler_tubes: 18
  vessel:
    steel_price: 2.2 USD/lb
    built:
      shell: 700 mm
      design_pressure: 1317.9051419646 kPa
      supports: 3
      water:
        bore: 202.74 mm
      vapour:
        bore: 254.46 mm
      liquid_outlet:
        bore: 128.2 mm
  limits:
    max_length: 14 ft
economics:
  electricity: 0.11 USD/kWh
  hours: 4000.0
  profile: iplv
  years: 15.0
  discount_rate: 7 %
