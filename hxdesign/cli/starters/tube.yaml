# An hxdesign tube file, in the form of a tube maker's sheet. Every figure here is made up: put in your own.
# Try it: hxdesign compare SPEC --tubes THIS_FILE,turbo-c --rank-by cost --price "turbo-c=3 USD/ft"
name: my-tube
outer_diameter: 0.745 in            # over the fins
wall: 0.028 in                      # under the fins; or 22 BWG; or give inner_diameter
fins: {per_inch: 40, height: 0.032 in}
material: copper
weight: 0.36 lb/ft                  # from the dimensions if left out
price: 7 USD/lb                     # or per length

# The water side, on the nominal bore.
inside:
  sieder_tate: 0.068                # Nu = STC Re^0.8 Pr^(1/3) (mu/mu_wall)^0.14
  friction: {coefficient: 0.6, exponent: 0.26}    # Darcy's f = C Re^-n: four times Fanning's

# Keep the duties that the sheet has. Flux and coefficient are on the plain area over the fins.
condensing:
  curve:
    model: table
    fluid: R134a
    saturation_temperature: 100 F
    points:
      - {heat_flux: 2500 Btu/hr-ft2, coefficient: 4300 Btu/hr-ft2-F}
      - {heat_flux: 6000 Btu/hr-ft2, coefficient: 3700 Btu/hr-ft2-F}
      - {heat_flux: 14000 Btu/hr-ft2, coefficient: 3100 Btu/hr-ft2-F}
  row_exponent: 0.10                # N tubes in a column have the mean h N^-n
  row_exponent_band: [0.04, 0.25]
  # If the sheet gives h against the film Re that leaves the tube, that holds the row effect:
  # curve: {model: film-reynolds, coefficient: 70 kW/m2K, exponent: -0.22, fluid: R134a, saturation_temperature: 100 F}
  # With no evidence, results are at best `extrapolated`, within 25 %. If you know the test:
  # evidence: {source: "Report 12", tested: true, fluids: [R134a], band: [0.9, 1.1]}

# boiling:
#   curve:
#     model: power-law
#     coefficient: 3500 Btu/hr-ft2-F
#     reference_heat_flux: 6000 Btu/hr-ft2
#     exponent: 0.1
#     fluid: R134a
#     saturation_temperature: 42 F
#   threshold: {model: lin}
