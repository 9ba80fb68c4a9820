format: 1
name: 500-ton chiller
kind: chiller
capacity: 500 tons
refrigerant:
  fluid: R134a
compressor:
  efficiency:
    100 %: 77 %
    75 %: 76 %
    50 %: 70 %
    25 %: 52 %
evaporator:
  refrigerant:
    approach: 2 F
    feed_flow: 122144.9 lb/h
  water:
    inlet_temperature: 54 F
    outlet_temperature: 44 F
  tube:
    type: turbo-b
    inside: ribbed
    price: 3.4 USD/ft
  bundle:
    rows: 20
    columns: 16
    passes: 2
    length: 13.37927 ft
  vessel:
    steel_price: 2.2 USD/lb
  limits:
    max_length: 14 ft
condenser:
  refrigerant:
    approach: 2.5 F
    subcooling: 6 F
  water:
    inlet_temperature: 85 F
    outlet_temperature: 94.3 F
  tube:
    type: low-fin
    inside: ribbed
    price: 2.4 USD/ft
  bundle:
    shape: round
    tube_count: 481
    passes: 2
    length: 13.27756 ft
    subcooler_tubes: 19
  vessel:
    steel_price: 2.2 USD/lb
  limits:
    max_length: 14 ft
economics:
  electricity: 0.11 USD/kWh
  hours: 2500.0
  years: 15.0
  discount_rate: 7 %
