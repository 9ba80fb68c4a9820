# A full geometry, for `rate` and `calibrate`.
name: Condenser as built
kind: condenser
duty: 700 kW
refrigerant:
  fluid: R134a
water:
  inlet_temperature: 85 degF
  flow: 540 gpm
tube:
  type: turbo-c
  inside: ribbed
bundle:
  shape: round
  tube_count: 180
  passes: 2
  length: 12 ft
