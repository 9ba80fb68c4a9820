format: 1
name: Round condenser from stock tubes
kind: condenser
duty: 940 kW
refrigerant:
  fluid: R513A
  saturation_temperature: 37 degC
  superheat: 6 K
  subcooling: 3 K
water:
  inlet_temperature: 30 degC
  outlet_temperature: 35 degC
tube:
  type: turbo-c-2
  inside: ribbed
bundle:
  shape: round
  tube_count: 206
  passes: 2
  length: 3.6 m
  subcooler_tubes: 8
vessel:
  built:
    shell: 488.94 mm
    design_pressure: 1369.7820411617 kPa
    supports: 3
    water:
      bore: 154.08 mm
    vapour:
      bore: 154.08 mm
    liquid_outlet:
      bore: 102.26 mm
limits:
  stock_lengths:
  - 3 m
  - 3.6 m
  - 4.2 m
  max_shell_diameter: 600 mm
