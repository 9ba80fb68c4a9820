# A falling film over a pool, with no pump, as built. Give it a `charge`, and the pool's level follows.
# The efficiency is made up.
name: 500-ton hybrid chiller as built
kind: chiller
capacity: 500 tons
refrigerant:
  fluid: R134a
compressor:
  type: centrifugal-vsd
  cop: 0.57 kW/ton
evaporator:
  refrigerant: {recirculation_ratio: 1}
  water: {outlet_temperature: 44 F, flow: 2.4 gpm/ton}
  tube: {type: turbo-b, inside: ribbed}
  bundle: {shape: segment, tube_count: 322, columns: 13, flooded_rows: 6, shell_diameter: 800 mm, passes: 2, length: 4.079 m}
  vessel: {shell: standard}
condenser:
  water: {inlet_temperature: 85 F, flow: 3 gpm/ton}
  tube: {type: turbo-c-2, inside: ribbed}
  bundle: {shape: round, tube_count: 430, subcooler_tubes: 17, passes: 2, length: 4.192 m}
  vessel: {shell: standard}
