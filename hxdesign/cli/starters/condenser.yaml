# An hxdesign spec. Run: hxdesign size THIS_FILE
# Every dimensional value carries its unit, SI or IP. Lines that start with # show options.
name: My condenser
kind: condenser
duty: 600 kW                        # the heat rejected: cooling plus compressor power

refrigerant:
  fluid: R134a                      # `hxdesign fluids` lists them
  saturation_temperature: 37 degC   # or saturation_pressure: 121 psig
  superheat: 8 K
  # subcooling: 3 K

water:
  inlet_temperature: 30 degC
  outlet_temperature: 35 degC       # or flow: 450 gpm
  # fouling: 0.044 m2K/kW           # AHRI's allowance

tube:
  type: turbo-c                     # `hxdesign tubes` lists them; or file: my-tube.yaml
  inside: ribbed                    # or smooth

# `size` chooses what you leave out here. `rate` needs the count, passes and length.
bundle:
  shape: round                      # or rectangular, with rows and columns
  # tube_count: 180
  # passes: 2
  # length: 4 m

# Shell, supports, nozzles, mass and charge. Remove it for the bundle alone.
vessel:
  shell: standard                   # or least, or your own bores: [500 mm, 600 mm]
  # steel_price: 5 USD/kg

limits:
  max_length: 4.5 m
  max_pressure_drop: 90 kPa
  # max_shell_diameter: 500 mm
  # overdesign: 10 %
