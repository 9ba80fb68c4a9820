"""The terms on which tubes are compared, and the trial of each one on those terms."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

from hxdesign.comparison.contender import Contender
from hxdesign.comparison.entrants import Entrant, Prices, Tubes, entrants_of, prices_by_label, unbuilt, with_tube
from hxdesign.comparison.savings import Baseline, InChiller
from hxdesign.errors import HxError, InputError
from hxdesign.machines.machine import Machine, check, missing_keys
from hxdesign.operating.build import at_own_point
from hxdesign.operating.operation import EXACT, Operation
from hxdesign.selection.chiller import size_vessels
from hxdesign.selection.design import Design
from hxdesign.selection.size import design_of, sized
from hxdesign.sizing.size import require_duty
from hxdesign.spec.chiller import ChillerSpec, charge_key
from hxdesign.spec.derived import Derived
from hxdesign.spec.editing import FEED_KEYS, SATURATION_KEYS, SIDES, value_at
from hxdesign.spec.model import Spec

# The datasheets of a chiller's options close to the four figures that they show.
_OPTION = EXACT._replace(tolerance=2e-5, solver=1e-5)


class Failure(NamedTuple):
    """An entrant that has no design, or cannot run in it."""

    entrant: Entrant
    error: HxError


@dataclass(frozen=True)
class Contest:
    """In a chiller every entrant keeps the baseline's compressor, its flows of water and its other vessel."""

    spec: Any
    """The spec as it was given, with any price for its own tubes."""
    entrants: list[Entrant]
    resizes: bool
    """Whether each entrant's vessel is sized again. Otherwise it is rated in the baseline's bundle."""
    baseline: Design | None
    """The spec's own machine. A lone vessel that is sized again for each tube needs none."""
    _own_chiller: Baseline | None
    chooses_approach: bool = False

    @classmethod
    def of(cls, spec: Spec | ChillerSpec, sides: Sequence[str], tubes: Tubes, prices: Prices, resizes: bool) -> Contest:
        check(spec)
        if resizes and value_at(spec, charge_key(spec)):
            # A charge suits one bundle. Each new one is judged with its own design's.
            spec = spec.with_values({charge_key(spec): None})
        vessels = Machine.as_stated(spec).vessels
        if isinstance(spec, Spec) and resizes:
            _require_a_duty_to_size_for(spec)
        entrants = entrants_of(vessels, sides, tubes)
        own = {side: Derived(vessel) for side, vessel in vessels.items()} if isinstance(spec, ChillerSpec) else {}
        labels = [*(each.tube.name for each in own.values()), *(entrant.label for entrant in entrants)]
        given = prices_by_label(prices, labels)
        priced = {f"{side}.tube.price": given[each.tube.name] for side, each in own.items() if each.tube.name in given}
        # A tube that has a price in one of a chiller's vessels has it in the other too.
        known = {each.tube.name: each.price for each in own.values() if each.price} | given
        entrants = [entrant._replace(price=known.get(entrant.label)) for entrant in entrants]
        spec = spec.with_values(priced) if priced else spec
        if isinstance(spec, Spec):
            return cls(spec, entrants, resizes, None if resizes else design_of(spec), None)
        design = design_of(spec)
        return cls(spec, entrants, resizes, design, Baseline(design))

    @property
    def is_chiller(self) -> bool:
        return isinstance(self.spec, ChillerSpec)

    @property
    def own_chiller(self) -> Baseline:
        assert self._own_chiller
        return self._own_chiller

    def contender(self, entrant: Entrant) -> Contender:
        """The entrant in the spec's vessel, rated there or sized again. Raises HxError."""
        if self.is_chiller:
            return InChiller(entrant, self._in_the_chiller(entrant), self.resizes, self.own_chiller)
        return Contender(entrant, self._in_the_vessel(entrant), self.resizes)

    def trial(self, entrant: Entrant) -> Contender | Failure:
        """The same with its whole result, or the reason that it has none."""
        try:
            contender = self.contender(entrant)
            contender.work_out()
        except HxError as error:
            return Failure(entrant, error)
        return contender

    def _in_the_vessel(self, entrant: Entrant) -> Design:
        if self.baseline is None:
            spec = self.spec if missing_keys(self.spec) else self.spec.with_values(unbuilt(self.spec))
            return sized(spec.with_values(with_tube(spec, entrant, keeps_bundle=False)), with_ways_out=False)
        spec = self.baseline.operation.machine.vessels[entrant.side]
        changes = with_tube(spec, entrant, keeps_bundle=True) | self._feed_rule("")
        return Design(at_own_point(spec.with_values(changes)))

    def _in_the_chiller(self, entrant: Entrant) -> Design:
        assert self.baseline
        if entrant.is_own:
            return self.baseline
        side, own = entrant.side, self._untargeted
        vessel = own.machine.vessels[side]
        changes = with_tube(vessel, entrant, keeps_bundle=not self.resizes) | self._feed_rule(f"{side}.")
        is_priced = Derived(vessel.with_values(changes)).price is not None
        if self.resizes:
            changes |= self._to_size_again(side, is_priced)
        whole = {f"{side}.{key}": value for key, value in changes.items()}
        if not is_priced:
            whole["objective"] = "area"
        chiller = own.machine.chiller.with_values(whole)
        if self.resizes:
            return size_vessels(chiller, (side,), with_ways_out=False)
        return Design(at_own_point(chiller, _OPTION, own))

    @cached_property
    def _untargeted(self) -> Operation:
        """The baseline chiller without its approaches, which were targets for its own tubes and for no others."""
        assert self.baseline
        own = self.baseline.operation
        targets = [f"{side}.{key}" for side in SIDES for key in SATURATION_KEYS]
        return own.of_machine(Machine.as_stated(own.machine.chiller.with_values(dict.fromkeys(targets))))

    def _feed_rule(self, prefix: str) -> dict[str, Any]:
        """Each tube is fed as the user's spec says, and not at the flow that was chosen for the spec's own."""
        return {key: value_at(self.spec, prefix + key) for key in FEED_KEYS}

    def _to_size_again(self, side: str, is_priced: bool) -> dict[str, Any]:
        """The changes that free one of a chiller's vessels, with the approach that it is to be sized for."""
        assert self.baseline
        given = Machine.as_stated(self.spec).vessels[side]
        changes: dict[str, Any] = dict(unbuilt(given))
        if missing_keys(given):
            changes = {"bundle": given.bundle, "tube_in_tube": given.tube_in_tube}
        targets = {key: value_at(given, key) for key in SATURATION_KEYS if value_at(given, key)}
        if targets or (self.chooses_approach and is_priced):
            return changes | targets
        return changes | {"refrigerant.approach": float(self.baseline.operation.batches[side].solution.approach[0])}


def _require_a_duty_to_size_for(spec: Spec) -> None:
    """A built spec need not state one, and then its user more likely wants the tubes tried in its own bundle."""
    try:
        require_duty(Derived(spec))
    except InputError as error:
        if missing_keys(spec):
            raise
        other_way = "Or add --same-geometry, to rate each tube in this bundle"
        raise InputError(*(replace(each, fix=f"{each.fix}. {other_way}") for each in error.problems)) from None
