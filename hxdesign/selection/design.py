"""A machine at its design point, with what the searches for its vessels found."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from hxdesign.operating.build import at_own_point
from hxdesign.operating.operation import Operation
from hxdesign.operating.rate import chiller_result, vessel_result
from hxdesign.results.chiller import ChillerResult, Tradeoff
from hxdesign.results.design import Result
from hxdesign.sizing.choice import Choice
from hxdesign.spec.chiller import charge_key


@dataclass(frozen=True)
class Design:
    """What a study starts from: a machine at one point, whether it was sized for that point or given."""

    operation: Operation
    choices: Mapping[str, Choice] = field(default_factory=dict)
    """What the search found, for each vessel that was sized."""
    tradeoffs: tuple[Tradeoff, ...] = ()
    is_sized: bool = False

    def result(self) -> Result | ChillerResult:
        if self.operation.machine.is_chiller:
            return self.with_searches(chiller_result(self.operation))
        rated = vessel_result(self.operation)
        if not self.is_sized:
            return rated
        (choice,) = self.choices.values()
        built = self.operation.machine.vessels[rated.kind]
        return replace(rated, spec=built, sizing=choice.sizing(), warnings=(*rated.warnings, *choice.warnings))

    def with_charge(self, charge: float) -> Design:
        """The same hardware, rated with this charge. Sizing takes no account of one: it chooses the pool's level."""
        spec = self.operation.machine.spec
        return replace(self, operation=at_own_point(spec.with_values({charge_key(spec): charge})))

    def with_searches(self, rated: ChillerResult) -> ChillerResult:
        """A chiller's rating, with what the searches found."""
        if not self.is_sized:
            return rated
        vessels = {side: replace(getattr(rated, side), sizing=choice.sizing()) for side, choice in self.choices.items()}
        warnings = list(rated.warnings)
        for choice in self.choices.values():
            warnings += choice.warnings
        return replace(rated, sized=True, tradeoffs=self.tradeoffs, warnings=tuple(warnings), **vessels)
