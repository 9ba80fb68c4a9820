"""Fitting a tube. All rig data here are synthetic."""

import math
from functools import cache

import numpy as np
import pytest
import synthetic
from cases import EXAMPLES, codes, condenser, evaporator, example, screen
from CoolProp.CoolProp import PropsSI

import hxdesign as hx
from hxdesign.validation.claims import boiling

exact_points = cache(synthetic.exact_points)


def fitted(tmp_path, text, kind="evaporator", rig=lambda text: text):
    (tmp_path / "data.csv").write_text(text, "utf-8")
    (tmp_path / "rig.yaml").write_text(rig(synthetic.RIG.format(name="own", kind=kind)))
    return hx.fit(tmp_path / "data.csv", tmp_path / "rig.yaml")


def true_constants(kind, fit):
    truth = synthetic.BOILING if kind == "evaporator" else synthetic.CONDENSING
    values = {
        "coefficient_W_m2K": synthetic.coefficient(truth, fit.reference_heat_flux_W_m2, None),
        "flux_exponent": truth["exponent"],
        "water_side_factor": truth["water"],
    }
    if kind == "evaporator":
        values |= {"threshold_reynolds": truth["threshold"], "dryout_exponent": truth["dryout"]}
    return values


@pytest.mark.parametrize("kind", ["evaporator", "condenser"])
def test_exact_readings_give_the_constants_back(tmp_path, kind):
    fit = fitted(tmp_path, synthetic.table(exact_points(kind), 0, noise=0), kind)
    found = {constant.name: constant.value for constant in fit.constants if constant.name != "sieder_tate"}
    assert found == pytest.approx(true_constants(kind, fit), rel=0.005)


@pytest.mark.parametrize("kind", ["evaporator", "condenser"])
@pytest.mark.slow
def test_the_intervals_hold_the_truth_about_as_often_as_they_claim(tmp_path, kind):
    held, widths = [], []
    for seed in range(12):
        fit = fitted(tmp_path, synthetic.table(exact_points(kind), seed), kind)
        found = {constant.name: constant for constant in fit.constants}
        for name, value in true_constants(kind, fit).items():
            held.append(found[name].low <= value <= found[name].high)
            widths.append((found[name].high - found[name].low) / abs(value))
    assert np.mean(held) >= 0.85
    assert np.median(widths) < 0.2


def test_the_fitted_tube_sizes_an_exchanger_graded_by_its_data(tmp_path):
    fit = hx.fit(EXAMPLES / "own-tube" / "readings.csv", EXAMPLES / "own-tube" / "rig.yaml")
    fit.tube.save(path := tmp_path / "fitted.yaml")
    for point in fit.points[::4]:
        ours = boiling(
            path, "R134a", point.saturation_temperature_K - 273.15, point.heat_flux_W_m2, point.film_reynolds
        )
        assert ours == pytest.approx(point.h_fitted_W_m2K, rel=1e-3)
    assert hx.size(example("evaporator", tube=path)).evidence == "measured"
    for outside in ({"refrigerant__fluid": "R1234ze(E)"}, {"refrigerant__saturation_temperature": "0.5 degC"}):
        assert hx.size(example("evaporator", tube=path, **outside)).evidence == "extrapolated"
    assert fit.agreement["all"].mean_absolute_deviation < fit.agreement["held out"].mean_absolute_deviation < 0.05


def test_a_fitted_condensing_tube_needs_its_row_exponent_to_be_measured_in_a_bundle(tmp_path):
    grades = []
    for stated in ("", "row_exponent: 0.1\nbase: turbo-c\n"):
        fit = fitted(
            tmp_path,
            synthetic.table(exact_points("condenser"), 0),
            "condenser",
            lambda rig, stated=stated: rig + stated,
        )
        fit.tube.save(path := tmp_path / "fitted.yaml")
        grades.append(hx.rate(condenser(tube=path, bundle__length=2)).evidence)
    assert grades == ["extrapolated", "measured"]
    assert hx.rate(evaporator(tube=path)).evidence == "estimate"


def test_the_example_data_are_what_the_forward_model_makes():
    assert (EXAMPLES / "own-tube" / "readings.csv").read_text("utf-8") == synthetic.example_readings()


def test_every_point_left_out_is_listed_with_its_line_and_reason(tmp_path):
    points = exact_points("condenser").copy()
    points[2, 4] *= 1.2
    points[5, 1] = points[5, 3] + 1
    points[9, 3] += 1.5
    lines = synthetic.table(points, 0, noise=0.3).splitlines()
    lines[12] = "ERR," + lines[12].partition(",")[2]
    fit = fitted(tmp_path, "\n".join(lines), "condenser")
    assert [point.line for point in fit.left_out] == [4, 7, 11, 13]
    for point, cause in zip(fit.left_out, ("heat balance", "beyond the saturation", "scatter", "'ERR'"), strict=True):
        assert cause in point.reason


@pytest.mark.parametrize(
    ("kind", "settings", "message"),
    [
        ("condenser", {"flows": (0.4,)}, r"one water velocity.*three or more water velocities"),
        ("condenser", {"fluxes": (30,)}, r"one heat flux.*a second heat flux"),
        ("evaporator", {"films": (100, 150, 220, 300)}, r"no plateau.*higher film flows"),
    ],
)
def test_what_the_data_cannot_determine_is_refused(tmp_path, kind, settings, message):
    with pytest.raises(hx.InputError, match=message):
        fitted(tmp_path, synthetic.table(exact_points(kind, **settings), 0), kind)


def test_one_velocity_serves_where_the_bore_is_known(tmp_path):
    def with_bore(rig):
        return rig.replace("  material: copper", "  inside: {heat_transfer_factor: 1.9}")

    fit = fitted(tmp_path, synthetic.table(exact_points("condenser", flows=(0.4,)), 0, noise=0), "condenser", with_bore)
    assert [constant.value for constant in fit.constants] == pytest.approx(
        list(true_constants("condenser", fit).values())[:2], rel=0.005
    )


def test_with_no_dryout_in_the_data_no_threshold_is_claimed(tmp_path):
    fit = fitted(tmp_path, synthetic.table(exact_points("evaporator", films=(700, 1000, 1700)), 0))
    assert "threshold_reynolds" not in {constant.name for constant in fit.constants}
    assert "no-threshold" in codes(fit)
    assert fit.tube.boiling.threshold.reynolds == pytest.approx(700, rel=0.015)


@pytest.mark.parametrize("method", ["electric", "reduced"])
def test_heated_and_reduced_points(tmp_path, method):
    header = "power [W],T_wall [K],T_sat [K],Re" if method == "electric" else "q [W/m2],h [W/m2K],T_sat [K],Re"
    rows = []
    for flux in (1e4, 2e4, 5e4):
        for reynolds in (150, 250, 350, 600, 900, 1500):
            h = synthetic.coefficient(synthetic.BOILING, flux, reynolds)
            rows.append(
                (flux * synthetic.AREA, 278.15 + flux / h, 278.15, reynolds)
                if method == "electric"
                else (flux, h, 278.15, reynolds)
            )
    fit = fitted(tmp_path, "\n".join([header, *(",".join(map(str, row)) for row in rows)]))
    expected = {name: value for name, value in true_constants("evaporator", fit).items() if name != "water_side_factor"}
    assert {constant.name: constant.value for constant in fit.constants} == pytest.approx(expected, rel=1e-3)
    point = fit.points[0]
    by_hand = (
        math.hypot(0.01, math.hypot(0.01, 0.02) / point.temperature_difference_K) if method == "electric" else 0.05
    )
    assert point.uncertainty == pytest.approx(by_hand, rel=0.01)


@pytest.mark.parametrize("stated", ["", "water_side: sieder-tate\n"])
def test_behind_a_sieder_tate_bore_the_intervals_hold_the_truth(tmp_path, stated):
    text = synthetic.table(exact_points("evaporator", sieder_tate=0.075), 3)
    fit = fitted(tmp_path, text, rig=lambda rig: rig + stated)
    found = {constant.name: constant for constant in fit.constants}
    level = true_constants("evaporator", fit)["coefficient_W_m2K"]
    assert found["coefficient_W_m2K"].low < level < found["coefficient_W_m2K"].high
    assert found["sieder_tate"].low < 0.075 < found["sieder_tate"].high
    assert ("water_side_factor" in found) == (not stated)


def test_friction_is_fitted_from_a_pressure_drop(tmp_path):
    points = exact_points("condenser")
    header, *lines = synthetic.table(points, 0, noise=0).splitlines()
    for row, (inlet, outlet, flow, *_) in enumerate(points):
        density, viscosity = PropsSI(["D", "V"], "T", (inlet + outlet) / 2, "P", 3e5, "Water")
        flux = flow / (math.pi / 4 * synthetic.INNER**2)
        darcy = 0.79 * (flux * synthetic.INNER / viscosity) ** -0.276
        lines[row] += f",{darcy * synthetic.LENGTH / synthetic.INNER * flux**2 / (2 * density)}"
    law = fitted(tmp_path, "\n".join([f"{header},dp [Pa]", *lines]), "condenser").tube.inside.friction
    assert (law.coefficient, law.exponent) == pytest.approx((0.79, 0.276), rel=0.01)


def test_between_two_tested_temperatures_a_tube_is_not_measured(tmp_path):
    rows = [
        f"{flux},{synthetic.coefficient(synthetic.BOILING, flux, reynolds)},{celsius},{reynolds}"
        for celsius in (-10, 20)
        for flux in (2e3, 2e4, 9e4)
        for reynolds in (500, 1500, 6000)
    ]
    fitted(tmp_path, "\n".join(["q [W/m2],h [W/m2K],T_sat [C],Re", *rows])).tube.save(path := tmp_path / "own.yaml")
    grades = [
        hx.rate(
            evaporator(
                tube=path,
                tube__inner_diameter=None,
                refrigerant__saturation_temperature=kelvin,
                refrigerant__feed_flow=20,
                water__inlet_temperature=kelvin + 8,
            )
        ).evidence
        for kelvin in (278.15, 293.15)
    ]
    assert grades == ["extrapolated", "measured"]


def test_one_doubled_point_among_nine_is_found(tmp_path):
    rows = [
        f"{flux},{synthetic.coefficient(synthetic.CONDENSING, flux, None) * (2 if row == 8 else 1)},38"
        for row, flux in enumerate(np.geomspace(8e3, 6e4, 9))
    ]
    fit = fitted(tmp_path, "\n".join(["q [W/m2],h [W/m2K],T_sat [C]", *rows]), "condenser")
    assert [point.line for point in fit.left_out] == [10]


def test_what_is_assumed_or_passed_over_is_on_the_first_screen(tmp_path):
    header, *rows = synthetic.table(exact_points("condenser", flows=(0.4,)), 0).splitlines()
    text = "\n".join([f"{header},T_sat 2 [°C],Room [°C]", *(f"{row},38,21" for row in rows)])
    fit = fitted(tmp_path, text, "condenser", lambda rig: rig.partition("instruments")[0] + "  inside: ribbed\n")
    assert all(f"[{code}]" in screen(fit) for code in ("assumed-water-side", "assumed-instruments", "unused-column"))
    assert "Room" not in screen(fit)
    wilson = fitted(tmp_path, synthetic.table(exact_points("condenser"), 0), "condenser")
    assert {code for code in codes(wilson) if code.startswith(("assumed", "unused"))} == {"assumed-friction"}
