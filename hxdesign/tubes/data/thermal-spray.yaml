format: 1
name: thermal-spray
description: Arc-sprayed porous copper coating, as tested by Ubara et al. 2021 (the bore is assumed)
outer_diameter: 19.05 mm
inner_diameter: 17.19 mm
material: copper
boiling:
  # 2.1 x 1.35: the least gain of the coating, on a smooth tube that measured 1.35 x Jung.
  curve: {model: jung, factor: 2.835, fluid: R134a}
  activated_factor: 48/21
  threshold: {model: evaporation, multiple: 3.5, lowest_film_flow: 0.0085 kg/m/s}
  evidence:
    source: >-
      Ubara et al. 2021, on a single 50 mm tube, at the low end of its 2.1 to 4.8 times a smooth tube. Its own
      uncertainty is up to 19 %.
    tested: true
    fluids: [R1233zd(E), R134a]
    ranges:
      heat_flux: [10 kW/m2, 85 kW/m2]
      # The tested 0.0085 to 0.063 kg/(m s), as Re of the two fluids.
      film_reynolds: [113, 1215]
      saturation_temperature: [19 degC, 21 degC]
      outer_diameter: [19 mm, 19.1 mm]
    band: [0.81, 1.19]
    extrapolated_band: [0.65, 1.35]
  pool_curve: {model: jung, factor: 2.7, fluid: R134a}
  pool_evidence:
    source: >-
      Ubara et al. 2021: twice a smooth tube that measured 1.35 x Jung.
    tested: true
    fluids: [R1233zd(E)]
    ranges:
      heat_flux: [10 kW/m2, 85 kW/m2]
      saturation_temperature: [19 degC, 21 degC]
    band: [0.81, 1.19]
    extrapolated_band: [0.65, 1.35]
condensing:
  curve: {model: nusselt}
  row_exponent: 1/6
  evidence:
    source: >-
      We have no condensing figures for this tube: a smooth tube stands in.
    stand_in: true
    rests_on: smooth
    band: [0.5, 1.5]
