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
  type: turbo-c
  inside: ribbed
bundle:
  shape: round
vessel:
  shell: standard
limits:
  stock_lengths: [3 m, 3.6 m, 4.2 m]
  max_shell_diameter: 600 mm
