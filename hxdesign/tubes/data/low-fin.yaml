format: 1
name: low-fin
description: Integral low fins, 26 per inch, as tested by Kang et al. 2007
outer_diameter: 19.05 mm
inner_diameter: 14.83 mm
fins: {height: 1.42 mm, pitch: 0.98 mm}
material: copper
boiling:
  curve: {model: power-law, coefficient: 90.11 W/m2K, exponent: 0.44, fluid: R134a, saturation_temperature: 4.4 degC}
  threshold: {model: lin}
  finned_film: true
  evidence:
    source: >-
      A pool-boiling curve of Robinson and Thome (Wolverine Data Book III), taken for the film. Its
      constants and temperature are second-hand and not checked.
    band: [0.5, 1.5]
  pool_evidence:
    source: >-
      Pool boiling, Robinson and Thome (Wolverine Data Book III). Second-hand and not checked, so no fluid
      counts as tested.
    tested: true
    band: [0.7, 1.3]
    extrapolated_band: [0.6, 1.4]
condensing:
  curve: {model: beatty-katz}
  row_exponent: 0.04
  row_exponent_band: [0, 0.10]
  evidence:
    source: >-
      Beatty and Katz's theory, which Kang et al. 2007 (fig. 4) and three other tests support. The band runs from
      Kang's fig. 7 to Rose's model (not checked). The row exponent is assumed.
    tested: true
    band: [0.55, 1.5]
    extrapolated_band: [0.55, 1.5]
  kang:
    curve: {model: kang, factor: 0.78, fluid: R134a, saturation_temperature: 59.8 degC}
    row_exponent: 0.04
    evidence:
      source: >-
        Kang et al. 2007, eq. 11 on a single row, scaled to this tube's measured ratio to Nusselt. The band
        combines its 5 % fit and 6.5 % measurement errors. The row exponent is not checked against a source.
      tested: true
      fluids: [R134a]
      ranges:
        film_reynolds: [120, 330]
        condensate_reynolds: [120, 330]
        saturation_temperature: [58.8 degC, 60.8 degC]
        outer_diameter: [19 mm, 19.1 mm]
        wall_conductivity: [300 W/m/K, 420 W/m/K]
      band: [0.918, 1.082]
      extrapolated_band: [0.75, 1.25]
