# In IP units. Try --units ip.
name: 800 kW chiller, condenser
kind: condenser
duty: 3200 MBH
refrigerant:
  fluid: R134a
  saturation_temperature: 98 degF
  superheat: 12 degF
water:
  inlet_temperature: 85 degF
  flow: 680 gpm
  fouling: 0.00025 hr-ft2-F/Btu
tube:
  type: turbo-c
  inside: ribbed
vessel:
  shell: standard
limits:
  max_length: 14 ft
  max_pressure_drop: 30 ft H2O
