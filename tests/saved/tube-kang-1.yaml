# An hxdesign tube file. Name it in a spec as tube.file.
format: 1
name: turbo-c-2
description: Condensing tube with 1.03 mm three-dimensional fins, Turbo-C (2) of Kang et al. 2007
outer_diameter: 19.05 mm
inner_diameter: 15.63 mm
fins:
  height: 1.03 mm
  pitch: 0.61 mm
boiling:
  curve:
    model: built-in
    tube: low-fin
  threshold:
    model: lin
  evidence:
    source: 'We have no boiling figures for this tube: the low-fin curve stands in.'
condensing:
  curve:
    model: kang
    factor: 1.03
    fluid: R134a
    saturation_temperature: 59.8 degC
  evidence:
    source: Kang et al. 2007, eq. 11 on a single row, scaled to this tube's measured ratio to Nusselt. The 
      band combines its 5 % fit and 6.5 % measurement errors. The row exponent is our inference from eq. 11.
    tested: true
    fluids:
    - R134a
    ranges:
      film_reynolds:
      - 120.0
      - 330.0
      condensate_reynolds:
      - 120.0
      - 330.0
      saturation_temperature:
      - 58.8 degC
      - 60.8 degC
      outer_diameter:
      - 19 mm
      - 19.1 mm
      wall_conductivity:
      - 300 W/m/K
      - 420 W/m/K
    band:
    - 0.918
    - 1.082
    extrapolated_band:
    - 0.75
    - 1.25
