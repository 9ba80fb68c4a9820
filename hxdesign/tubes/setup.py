"""What a batch of designs shares: its kind, its fluids, its tube and the methods chosen for it."""

from __future__ import annotations

from dataclasses import dataclass

from hxdesign.fluids.liquids import Liquid
from hxdesign.fluids.refrigerants import Refrigerant
from hxdesign.tubes.custom import CustomSurface
from hxdesign.tubes.definition import TubeDefinition


@dataclass(frozen=True)
class Setup:
    evaporator: bool
    coaxial: bool
    slices: int
    liquid: Liquid
    refrigerant: Refrigerant
    tube: TubeDefinition
    custom: CustomSurface | None
    activated: bool
    dryout: str
    film_evaporation: str
    pool_boiling: str
    condensation: str
    flow_boiling: str
    flow_condensation: str

    @property
    def sign(self) -> float:
        """The sign of the water's temperature less the refrigerant's."""
        return 1.0 if self.evaporator else -1.0
