# A falling-film chiller with no refrigerant pump: a pool under the film takes the surplus.
# The water is at the standard conditions of AHRI 550/590. The efficiency and prices are made up.
name: 500-ton chiller with no pump
kind: chiller
capacity: 500 tons
same_length: true
refrigerant:
  fluid: R134a
compressor:
  type: centrifugal-vsd
  efficiency: 77 %
evaporator:
  refrigerant: {approach: 2 F, recirculation_ratio: 1}
  water: {inlet_temperature: 54 F, outlet_temperature: 44 F}
  tube: {type: turbo-b, inside: ribbed, price: 3.4 USD/ft}
  bundle: {shape: segment, flooded_rows: auto, passes: 2}
  vessel: {shell: standard, steel_price: 2.2 USD/lb}
  limits: {max_length: 14 ft}
condenser:
  refrigerant: {approach: 2.5 F, subcooling: 6 F}
  water: {inlet_temperature: 85 F, outlet_temperature: 94.3 F}
  tube: {type: turbo-c, inside: ribbed, price: 3.1 USD/ft}
  bundle: {shape: round, passes: 2}
  vessel: {shell: standard, steel_price: 2.2 USD/lb}
  limits: {max_length: 14 ft}
