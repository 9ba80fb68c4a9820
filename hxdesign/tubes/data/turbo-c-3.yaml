format: 1
name: turbo-c-3
description: Condensing tube with 1.13 mm three-dimensional fins, Turbo-C (3) of Kang et al. 2007
outer_diameter: 19.05 mm
inner_diameter: 15.21 mm
fins: {height: 1.13 mm, pitch: 0.61 mm}
material: copper
boiling:
  curve: {model: built-in, tube: turbo-b}
  threshold: {model: lin}
  finned_film: true
  evidence:
    source: >-
      We have no boiling figures for this tube: the turbo-b curve stands in, because two laboratories found
      condensing tubes as good as any in a film (Jin et al. 2019).
    stand_in: true
    band: [0.5, 1.5]
    band_down_to: low-fin
condensing:
  curve: {model: beatty-katz, tube: low-fin, gain: 1.26}
  row_exponent: 0.10
  row_exponent_band: [0.04, 0.25]
  evidence:
    source: >-
      Beatty and Katz's theory for a low-fin tube, times the 1.26 that Kang et al. 2007 measured for this tube
      beside it. The band runs from Kang's own level to Rose's model (not checked). The row exponent is assumed.
    tested: true
    rests_on: low-fin
    band: [0.55, 1.5]
    extrapolated_band: [0.55, 1.5]
  kang:
    curve: {model: kang, factor: 0.97, fluid: R134a, saturation_temperature: 59.8 degC}
    row_exponent: 1/6
    evidence:
      source: >-
        Kang et al. 2007, eq. 11 on a single row, scaled to this tube's measured ratio to Nusselt. The band
        combines its 5 % fit and 6.5 % measurement errors. The row exponent is our inference from eq. 11.
      tested: true
      rests_on: low-fin
      fluids: [R134a]
      ranges:
        film_reynolds: [120, 330]
        condensate_reynolds: [120, 330]
        saturation_temperature: [58.8 degC, 60.8 degC]
        outer_diameter: [19 mm, 19.1 mm]
        wall_conductivity: [300 W/m/K, 420 W/m/K]
      band: [0.918, 1.082]
      extrapolated_band: [0.75, 1.25]
