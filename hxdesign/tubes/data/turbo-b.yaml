format: 1
name: turbo-b
description: Structured boiling tube of the Turbo-BII kind (its bore, fins and wall are assumed)
outer_diameter: 19.05 mm
inner_diameter: 16.05 mm
fins: {height: 0.6 mm, pitch: 0.6 mm}
material: copper
boiling:
  curve:
    model: power-law
    coefficient: 30944 W/m2K
    exponent: -0.042
    lowest_heat_flux: 8 kW/m2
    fluid: R134a
    saturation_temperature: 4.4 degC
  threshold: {model: lin}
  evidence:
    source: >-
      The pool-boiling curve of Turbo-BII HP (Robinson and Thome 2004, by way of Wolverine's Data Book III),
      taken for the film. Roques' fit for a film is 47 % higher at 20 kW/m2, and equal near 55.
    band: [0.5, 1.5]
  pool_evidence:
    source: >-
      Pool boiling on Turbo-BII HP, Robinson and Thome 2004 (Wolverine Data Book III). Second-hand, so no fluid
      counts as tested.
    tested: true
    band: [0.7, 1.3]
    extrapolated_band: [0.6, 1.4]
condensing:
  curve: {model: nusselt}
  row_exponent: 1/6
  evidence:
    source: >-
      We have no condensing figures for this tube: a smooth tube stands in.
    stand_in: true
    rests_on: smooth
    band: [0.5, 1.5]
