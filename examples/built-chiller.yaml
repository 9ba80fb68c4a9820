# A full geometry, for `rate`, part load, maps and comparing tubes. The efficiency and prices are made up.
name: Small chiller as built
kind: chiller
capacity: 250 kW
refrigerant:
  fluid: R134a
compressor:
  type: screw
  efficiency: 72 %
evaporator:
  water: {inlet_temperature: 12 degC, outlet_temperature: 7 degC}
  tube: {type: turbo-b, inside: ribbed, price: 11 USD/m}
  bundle: {rows: 8, columns: 8, passes: 2, length: 3 m}
condenser:
  water: {inlet_temperature: 30 degC, outlet_temperature: 35 degC}
  tube: {type: low-fin, inside: ribbed, price: 8 USD/m}
  bundle: {rows: 8, columns: 10, passes: 2, length: 3 m}
economics:
  electricity: 0.11 USD/kWh
  hours: 2000
  years: 15
  discount_rate: 7 %
