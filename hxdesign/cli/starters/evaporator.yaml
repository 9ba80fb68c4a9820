# An hxdesign spec. Run: hxdesign size THIS_FILE
# Every dimensional value carries its unit, SI or IP. Lines that start with # show options.
name: My evaporator
kind: evaporator
duty: 500 kW                        # or 140 RT, or 1700 MBH

refrigerant:
  fluid: R134a                      # `hxdesign fluids` lists them
  saturation_temperature: 5 degC    # or saturation_pressure: 350 kPa
  inlet_quality: 20 %               # flash gas from the expansion valve
  # recirculation_ratio: 2          # or feed_flow; with neither, the least that keeps every tube wet

water:
  inlet_temperature: 12 degC
  outlet_temperature: 7 degC        # or flow: 380 gpm
  # fluid: ethylene-glycol
  # concentration: 30 %
  # fouling: 0.0176 m2K/kW          # AHRI's allowance

tube:
  type: thermal-spray               # `hxdesign tubes` lists them; or file: my-tube.yaml
  inside: ribbed                    # or smooth
  # material: cupronickel-90-10

# `size` chooses what you leave out here. `rate` needs the first four.
# bundle:
#   rows: 12
#   columns: 10
#   passes: 2
#   length: 3.6 m
#   flooded_rows: 4

# Shell, supports, nozzles, mass and charge. Remove it for the bundle alone.
vessel:
  shell: standard                   # or least, or your own bores: [500 mm, 600 mm]
  # steel_price: 5 USD/kg

limits:
  max_length: 4.5 m
  max_pressure_drop: 90 kPa
  # max_water_velocity: 3 m/s
  # stock_lengths: [3 m, 3.6 m, 4.2 m]
  # overdesign: 10 %
