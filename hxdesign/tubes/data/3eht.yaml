format: 1
name: 3eht
description: Rectangular cavities in stainless steel, as tested by Ma et al. 2019 (the 0.6 mm wall is assumed)
outer_diameter: 15.88 mm
inner_diameter: 14.68 mm
material: stainless-steel
# Measured for water outside the tube, so in the bore the band reaches down to a smooth tube.
inside: {heat_transfer_factor: 1.81}
inside_fixed: true
inside_band: [100/181, 1]
boiling:
  curve: {model: jin, factor: 1.05}
  threshold: {model: fluid}
  film_factor: 1.05
  cavity_radius: 0.3 um
  evidence:
    source: >-
      Ma et al. 2019 tested this tube with the refrigerant inside only. The low end of that gain is applied
      to a smooth tube's outside.
    stand_in: true
    rests_on: smooth
    band: [0.5, 1.5]
condensing:
  curve: {model: nusselt, factor: 1.42}
  row_exponent: 1/6
  evidence:
    source: >-
      Ma et al. 2019 tested this tube with the refrigerant inside only. The low end of that gain is applied
      to a smooth tube's outside.
    stand_in: true
    rests_on: smooth
    band: [0.5, 1.5]
in_tube:
  annulus_factor: 1.81
  annulus_reynolds: [3200, 4800]
  evaporation:
    by_mass_flux: [{mass_flux: 50 kg/m2s, factor: 1.05}, {mass_flux: 180 kg/m2s, factor: 1.2}]
    evidence:
      source: >-
        Ma et al. 2019, refrigerant inside a stainless steel tube. The band, which is ours, covers its 6.3 %
        measurement uncertainty, 3.06 % deviation from the correlation and the spread of its factors.
      tested: true
      fluids: [R134a, R410A]
      ranges:
        mass_flux: [50 kg/m2s, 180 kg/m2s]
        heat_flux: [9 kW/m2, 35 kW/m2]
        quality: [0.2, 0.8]
        saturation_temperature: [6 degC, 10 degC]
        outer_diameter: [12.7 mm, 15.88 mm]
      band: [0.80, 1.20]
      extrapolated_band: [0.65, 1.35]
  condensation:
    by_mass_flux: [{mass_flux: 80 kg/m2s, factor: 1.57}, {mass_flux: 200 kg/m2s, factor: 1.42}]
    evidence:
      source: >-
        Ma et al. 2019, refrigerant inside a stainless steel tube. The band is our sum of its 6.3 %
        measurement uncertainty, 8.5 % deviation from the correlation and the spread of its factors.
      tested: true
      fluids: [R134a, R410A]
      ranges:
        mass_flux: [80 kg/m2s, 200 kg/m2s]
        heat_flux: [11 kW/m2, 29 kW/m2]
        quality: [0.2, 0.8]
        saturation_temperature: [35 degC, 45 degC]
        outer_diameter: [12.7 mm, 15.88 mm]
      band: [0.80, 1.20]
      extrapolated_band: [0.65, 1.35]
