format: 1
name: 500-ton chiller with no pump
kind: chiller
capacity: 500 tons
same_length: true
refrigerant:
  fluid: R134a
compressor:
  type: centrifugal-vsd
  cop: 0.57 kW/ton
  iplv: 0.36 kW/ton
  design:
    capacity: 500 tons
    evaporator_inlet: 54 degF
    evaporator_outlet: 44 degF
    condenser_inlet: 85 degF
    condenser_outlet: 94.3 degF
    lift: 54.77882 degF
    mass_flow: 89257.51 lb/h
    volume_flow: 1365.165 cfm
    head: 8.37541 Btu/lb
    iplv: 9.769035672407409
    loss_scale: 0.8064810620609316
evaporator:
  refrigerant:
    approach: 2 F
    recirculation_ratio: 1.0
  water:
    outlet_temperature: 44 F
    flow: 598758 lb/h
  tube:
    type: turbo-b
    inside: ribbed
    price: 3.4 USD/ft
  bundle:
    shape: segment
    columns: 15
    tube_count: 317
    shell_diameter: 31.49606 in
    passes: 2
    length: 13.50066 ft
    flooded_rows: 6
  vessel:
    steel_price: 2.2 USD/lb
    built:
      shell: 31.49606 in
      design_pressure: 191.146 psia
      supports: 3
      water:
        bore: 7.98189 in
      vapour:
        bore: 11.99764 in
      liquid_inlet:
        bore: 5.047244 in
  limits:
    max_length: 14 ft
condenser:
  refrigerant:
    approach: 2.5 F
    subcooling: 6 F
  water:
    inlet_temperature: 85 F
    flow: 751125.8 lb/h
  tube:
    type: turbo-c-2
    inside: ribbed
    price: 3.1 USD/ft
  bundle:
    shape: round
    tube_count: 444
    passes: 2
    length: 13.50066 ft
    subcooler_tubes: 18
  vessel:
    steel_price: 2.2 USD/lb
    built:
      shell: 27.55906 in
      design_pressure: 191.146 psia
      supports: 3
      water:
        bore: 7.98189 in
      vapour:
        bore: 10.01811 in
      liquid_outlet:
        bore: 5.047244 in
  limits:
    max_length: 14 ft
economics:
  electricity: 0.11 USD/kWh
  hours: 4000.0
  profile: iplv
  years: 15.0
  discount_rate: 7 %
