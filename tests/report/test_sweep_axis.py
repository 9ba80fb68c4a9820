"""The axis of a sweep's figure."""

from cases import example
from matplotlib.figure import Figure

import hxdesign as hx


def drawn(key, values):
    frame = hx.sweep(example("built-evaporator"), {key: values})
    return hx.plots.sweep_curves(frame, ax=Figure().add_subplot())


def test_flows_by_volume_stand_on_a_scale_and_names_do_not():
    ax = drawn("water.flow", ["900 gpm", "500 gpm", "600 gpm"])
    assert (ax.get_xlabel(), list(ax.lines[0].get_xdata())) == ("water.flow [gpm]", [500, 600, 900])
    assert list(drawn("tube.type", ["1eht", "3eht"]).lines[0].get_xdata()) == ["1eht", "3eht"]
