name: 800 kW chiller, evaporator
kind: evaporator
duty: 800 kW
refrigerant:
  fluid: R134a
  saturation_temperature: 5 degC
  inlet_quality: 20 %
water:
  inlet_temperature: 12 degC
  outlet_temperature: 7 degC
tube:
  type: thermal-spray
  inside: ribbed
vessel:
  shell: standard
limits:
  max_length: 4.2 m
  max_pressure_drop: 80 kPa
