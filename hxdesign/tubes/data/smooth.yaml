format: 1
name: smooth
description: Plain tube, as tested by Jin et al. 2019
outer_diameter: 19.05 mm
inner_diameter: 17.19 mm
material: copper
boiling:
  curve: {model: jin}
  threshold: {model: fluid}
  cavity_radius: 0.3 um
  evidence:
    source: >-
      Jin et al. 2019, eq. 12 and 13, on a single tube; the diameters are those of the data it was compared
      with.
    tested: true
    fluids: [R134a, R290, R600a, R32, R1234ze(E)]
    ranges:
      heat_flux: [0, 110 kW/m2]
      film_reynolds: [392, 3500]
      boiling_number: [0.00516, 0.33]
      prandtl: [1.77, 4.46]
      outer_diameter: [16 mm, 25.35 mm]
    dryout_ranges:
      film_reynolds: [195, 833]
      boiling_number: [0.022, 0.356]
    band: [0.7, 1.3]
    extrapolated_band: [0.6, 1.4]
  pool_curve: {model: jung}
  pool_evidence:
    source: >-
      Jung's correlation; Ubara et al. 2021 measured 35 % above it.
    tested: true
    fluids: [R134a, R1233zd(E)]
    ranges:
      heat_flux: [10 kW/m2, 80 kW/m2]
      saturation_temperature: [19 degC, 21 degC]
    band: [0.8, 1.35]
    extrapolated_band: [0.65, 1.4]
condensing:
  curve: {model: nusselt}
  row_exponent: 1/6
  evidence:
    source: >-
      Nusselt's theory with Kern's row effect. We hold no measurements of our own for it, so no fluid counts
      as tested and the band is an assumption.
    tested: true
    ranges:
      film_reynolds: [0, 1600]
    band: [0.85, 1.15]
    extrapolated_band: [0.8, 1.2]
in_tube:
  evaporation:
    evidence:
      source: >-
        Ma et al. 2019, refrigerant inside a stainless steel tube. The band, which is ours, covers its 6.3 %
        measurement uncertainty, 3.06 % deviation from the correlation.
      tested: true
      fluids: [R134a, R410A]
      ranges:
        mass_flux: [50 kg/m2s, 180 kg/m2s]
        heat_flux: [9 kW/m2, 35 kW/m2]
        quality: [0.2, 0.8]
        saturation_temperature: [6 degC, 10 degC]
        outer_diameter: [12.7 mm, 15.88 mm]
      band: [0.85, 1.15]
      extrapolated_band: [0.65, 1.35]
  condensation:
    evidence:
      source: >-
        Ma et al. 2019, refrigerant inside a stainless steel tube. The band is our sum of its 6.3 %
        measurement uncertainty, 8.5 % deviation from the correlation.
      tested: true
      fluids: [R134a, R410A]
      ranges:
        mass_flux: [80 kg/m2s, 200 kg/m2s]
        heat_flux: [11 kW/m2, 29 kW/m2]
        quality: [0.2, 0.8]
        saturation_temperature: [35 degC, 45 degC]
        outer_diameter: [12.7 mm, 15.88 mm]
      band: [0.85, 1.15]
      extrapolated_band: [0.65, 1.35]
