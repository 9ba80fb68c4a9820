"""Published correlations as pure array functions in SI. Each has `.source` and `.ranges`.

`fluid` is what `hxdesign.saturation` returns. Impossible input raises InputError; input outside the
tested ranges is computed, and `.ranges` says where they end.
"""

from hxdesign.correlations.blends import silver_bell_ghaly_resistance, thome_glide_resistance, zukauskas_bank
from hxdesign.correlations.condensation import beatty_katz, honda_flooding_angle, kang, nusselt, nusselt_at_flux
from hxdesign.correlations.falling_film import (
    FLOW_MODES,
    film_holdup,
    fujita_tsutsui,
    hu_jacobi_transitions,
    jin_partial_dryout,
    jin_wet,
    lin_threshold,
    yung_deflection_velocity,
    zhao_partial_dryout,
    zhao_wet,
)
from hxdesign.correlations.in_tube import cavallini, kandlikar, liu_winterton, muller_steinhagen_heck, shah
from hxdesign.correlations.pool_boiling import (
    cooper,
    jung,
    morgan_natural_convection,
    ubara_cavity_radius,
    ubara_onset_superheat,
    zuber_critical_flux,
)
from hxdesign.correlations.single_phase import (
    gnielinski,
    hausen,
    kang_friction,
    petukhov_friction,
    ravigururajan_bergles,
    sieder_tate,
    webb_friction,
)

__all__ = [
    "FLOW_MODES",
    "beatty_katz",
    "cavallini",
    "cooper",
    "film_holdup",
    "fujita_tsutsui",
    "gnielinski",
    "hausen",
    "honda_flooding_angle",
    "hu_jacobi_transitions",
    "jin_partial_dryout",
    "jin_wet",
    "jung",
    "kandlikar",
    "kang",
    "kang_friction",
    "lin_threshold",
    "liu_winterton",
    "morgan_natural_convection",
    "muller_steinhagen_heck",
    "nusselt",
    "nusselt_at_flux",
    "petukhov_friction",
    "ravigururajan_bergles",
    "shah",
    "sieder_tate",
    "silver_bell_ghaly_resistance",
    "thome_glide_resistance",
    "ubara_cavity_radius",
    "ubara_onset_superheat",
    "webb_friction",
    "yung_deflection_velocity",
    "zhao_partial_dryout",
    "zhao_wet",
    "zuber_critical_flux",
    "zukauskas_bank",
]
