"""What a study holds as it was found at one point, while it moves something else."""

from __future__ import annotations

from hxdesign.machines.points import OperatingPoints
from hxdesign.operating.operation import Operation
from hxdesign.operating.performance import Performance
from hxdesign.operating.schedule import Schedule, with_flows_held
from hxdesign.solution.bundle import BundleSolution
from hxdesign.spec.conditions import NO_SATURATION
from hxdesign.vessel.vessels import PUMPED


def held(operation: Operation) -> OperatingPoints:
    """The operation's one point, with its flows of water and any pump's feed as they were found.

    A chiller keeps its load. A lone vessel keeps its saturation temperature, and its duty is left to be found.
    """
    if operation.machine.is_chiller:
        return with_flows_held(operation.machine, operation.points, Performance.of(operation))
    side = operation.machine.spec.kind
    load = operation.batch.solution.case.load
    saturation = NO_SATURATION | {"saturation_temperature": load.saturation_temperature}
    water = {"inlet": load.water_inlet, "outlet": None, "flow": load.water_flow, "flow_kind": float}
    point = operation.points.with_vessel(side, duty=None, **saturation, **water)
    if pump := pumped_feed(operation):
        feed, _ = pump
        return with_fixed_feed(point, feed)
    return point


def at_its_rated_duty(full: Operation, schedule: Schedule) -> OperatingPoints:
    """A lone vessel's full load, with its saturation temperature left to be found."""
    side = full.machine.spec.kind
    point = held(full).with_vessel(side, duty=schedule.full_load, subcooling=0, **NO_SATURATION)
    _, _, leaving = full.batch.rated_water
    return point if schedule.tower else point.with_vessel(side, inlet=None, outlet=leaving)


def pumped_feed(operation: Operation) -> tuple[float, float] | None:
    """The feed and the recirculation ratio, if the evaporator leaves a surplus under its film to be pumped back."""
    batch = operation.batches.get("evaporator")
    if batch is None or not isinstance(film := batch.solution, BundleSolution):
        return None
    feed = float(film.state.feed[0])
    ratio = feed / float(film.phase_change[0])
    return (feed, ratio) if ratio > PUMPED else None


def with_fixed_feed(points: OperatingPoints, feed: float) -> OperatingPoints:
    return points.with_vessel("evaporator", feed=feed, feed_kind=float, recirculation_ratio=None)


def with_feed_following(points: OperatingPoints, ratio: float) -> OperatingPoints:
    return points.with_vessel("evaporator", feed=None, recirculation_ratio=ratio)
