# At the standard conditions of AHRI 550/590. The efficiency and prices are made up.
name: 500-ton chiller
kind: chiller
capacity: 500 tons
refrigerant:
  fluid: R134a
compressor:
  type: centrifugal-vsd
  efficiency: 77 %
evaporator:
  refrigerant: {approach: 2 F}
  water: {inlet_temperature: 54 F, outlet_temperature: 44 F}
  tube: {type: turbo-b, inside: ribbed, price: 3.4 USD/ft}
  bundle: {passes: 2}
  vessel: {shell: standard, steel_price: 2.2 USD/lb}
  limits: {max_length: 14 ft}
condenser:
  refrigerant: {approach: 2.5 F, subcooling: 6 F}
  water: {inlet_temperature: 85 F, outlet_temperature: 94.3 F}
  tube: {type: low-fin, inside: ribbed, price: 2.4 USD/ft}
  bundle: {shape: round, passes: 2}
  vessel: {shell: standard, steel_price: 2.2 USD/lb}
  limits: {max_length: 14 ft}
economics:
  electricity: 0.11 USD/kWh
  hours: 4000
  profile: iplv
  years: 15
  discount_rate: 7 %
