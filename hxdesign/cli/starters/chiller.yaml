# An hxdesign spec of a whole chiller. Run: hxdesign size THIS_FILE
# Every dimensional value carries its unit, SI or IP. The efficiency and prices are made up: put in your own.
name: My chiller
kind: chiller
capacity: 1000 kW                   # or 285 tons; for a heat pump, heating_capacity

refrigerant:
  fluid: R134a                      # `hxdesign fluids` lists them

compressor:
  type: centrifugal-vsd             # or centrifugal, screw
  efficiency: 75 %                  # overall isentropic; or from a schedule, cop: 0.58 kW/ton
  # iplv: 0.38 kW/ton
  # economiser: true
  # suction_superheat: 1 K

# Each vessel takes every key of a spec of its own. The cycle supplies its duty, superheat and quality.
# Give each water any two of inlet_temperature, outlet_temperature and flow.
evaporator:
  refrigerant: {approach: 1.2 K}
  water: {inlet_temperature: 12 degC, outlet_temperature: 7 degC}
  tube: {type: turbo-b, inside: ribbed, price: 11 USD/m}
  vessel: {shell: standard, steel_price: 5 USD/kg}
  limits: {max_length: 4.2 m}

condenser:
  refrigerant: {approach: 1.2 K, subcooling: 3 K}
  water: {inlet_temperature: 30 degC, outlet_temperature: 35 degC}
  tube: {type: turbo-c, inside: ribbed, price: 10 USD/m}
  bundle: {shape: round}
  vessel: {shell: standard, steel_price: 5 USD/kg}
  limits: {max_length: 4.2 m}

economics:
  electricity: 0.12 USD/kWh
  hours: 4000                       # of running, each year
  profile: iplv                     # or full-load, or a table of loads and hours
  years: 15
  discount_rate: 6 %
  pump_efficiency: 70 %

# objective: life-cycle             # chooses the approaches that you leave out
