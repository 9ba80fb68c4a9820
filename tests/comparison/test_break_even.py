"""The coefficient at which a tube pays, the test that would find it, and the curves that show it."""

import csv
import io
import math

import pytest
from cases import EXAMPLES, chiller, condenser, evaporator, example, write_tube

import hxdesign as hx
from hxdesign.correlations import nusselt_at_flux


def rivals(comparison):
    return [option for option in comparison.options if not option.is_own]


def own_of(comparison):
    return next(option for option in comparison.options if option.is_own)


@pytest.mark.parametrize(
    ("spec", "figure"),
    [
        (evaporator(tube={"type": "thermal-spray"}), "duty_W"),
        (condenser(tube={"type": "turbo-c"}), "duty_W"),
        (condenser(duty="1 MW", refrigerant={"fluid": "R134a"}), "approach_K"),
    ],
)
def test_rated_at_its_break_even_factor_a_tube_ties(spec, figure):
    comparison = hx.compare(spec, ["smooth", "low-fin"], same_geometry=True)
    for option in rivals(comparison):
        tied = hx.rate(option.result.spec.with_values({"tube.outside_factor": option.break_even_factor}))
        assert getattr(tied, figure) == pytest.approx(getattr(own_of(comparison).result, figure), rel=2e-3)


def test_sized_at_its_break_even_factor_a_tube_ties_even_if_it_has_no_design_now():
    spec = example("condenser", limits__max_length="4 m", bundle__passes=2)
    comparison = hx.compare(spec, ["low-fin", "smooth"])
    assert [option.group for option in rivals(comparison)] == ["ranked", "no-design"]
    for option in rivals(comparison):
        tied = hx.size(spec.with_values({"tube.type": option.tube, "tube.outside_factor": option.break_even_factor}))
        assert tied.geometry.area_m2 == pytest.approx(own_of(comparison).result.geometry.area_m2, rel=0.015)


@pytest.mark.parametrize(
    ("price", "figure", "within"), [(None, "kw_per_ton", 3e-4), ("5 USD/m", "life_cycle_cost", 1e-3)]
)
def test_in_a_chiller_a_tube_ties_at_its_break_even_factor(price, figure, within):
    study = hx.compare(chiller(), ["smooth"], vessel="condenser", prices=price and {"smooth": price})
    (option,) = rivals(study)
    tied = hx.rate(option.result.spec.with_values({"condenser.tube.outside_factor": option.break_even_factor}))
    assert getattr(tied, figure) == pytest.approx(getattr(study.baseline, figure), rel=within)


def test_the_request_is_a_single_tubes_coefficient_at_the_designs_own_flux():
    comparison = hx.compare(condenser(tube={"type": "low-fin"}), ["smooth"], same_geometry=True)
    own, smooth = comparison.options
    flux = own.result.duty_W / own.result.geometry.area_m2
    nusselt = float(nusselt_at_flux(flux, hx.saturation("R134a", 311.15), 0.01905))
    expected = (smooth.break_even_factor * nusselt, flux, 311.15, nusselt)
    assert tuple(vars(smooth.break_even).values()) == pytest.approx(expected, rel=1e-6)


def test_no_coefficient_makes_up_for_a_wall_that_alone_resists_more(tmp_path):
    plastic = write_tube(tmp_path, "smooth", name="plastic", conductivity="1 W/m/K")
    _, option = hx.compare(condenser(tube={"type": "low-fin"}), [plastic], same_geometry=True).options
    assert option.result.resistances.wall_m2K_W > 1 / hx.rate(condenser(tube={"type": "low-fin"})).u_W_m2K
    assert option.break_even_factor is option.break_even is None


def read(plan):
    return list(csv.DictReader(io.StringIO(plan.removeprefix("\ufeff"))))


def filled(plan, path, coefficient):
    """The plan with its column of coefficients filled in. The data are synthetic, with a scatter of 1 %."""
    table = read(plan)
    with path.open("w", encoding="utf-8", newline="") as stream:
        writer = csv.DictWriter(stream, table[0])
        writer.writeheader()
        for place, row in enumerate(table):
            values = {name.split()[0]: float(text) for name, text in row.items() if text and name != "vessel"}
            writer.writerow(row | {"h [W/m²K]": coefficient(values) * (1 + 0.01 * math.sin(7 * place))})
    return path


def boiling(point):
    return 9000 * (point["q"] / 20) ** 0.3 * min(1, point.get("Gamma", 1) / 0.025) ** 0.8


def rig(folder, kind):
    path = folder / "rig.yaml"
    tube = "{outer_diameter: 19.05 mm, inner_diameter: 17.19 mm}"
    path.write_text(f"name: tested\nkind: {kind}\nrefrigerant: {{fluid: R134a}}\ntube: {tube}\n")
    return path


def test_a_plan_that_is_filled_in_and_fitted_shrinks_the_doubt(tmp_path):
    curve = {
        "model": "power-law",
        "coefficient": "9 kW/m2K",
        "reference_heat_flux": "20 kW/m2",
        "exponent": 0.3,
        "fluid": "R134a",
        "saturation_temperature": "4 degC",
    }
    claimed = write_tube(
        tmp_path, "smooth", name="claimed", boiling={"curve": curve, "evidence": {"source": "Synthetic."}}
    )
    spec = evaporator(tube={"type": "turbo-b"}, refrigerant__feed_flow="20 kg/s")
    before = hx.compare(spec, [claimed], same_geometry=True)
    plan = before.test_plan()
    fitted = hx.fit(filled(plan, tmp_path / "plan.csv", boiling), rig(tmp_path, "evaporator"))
    assert not fitted.left_out
    fitted.tube.save(tmp_path / "tested.yaml")
    after = hx.compare(spec, [tmp_path / "tested.yaml"], same_geometry=True)
    (old,), (new,) = rivals(before), rivals(after)
    assert (old.result.evidence, new.result.evidence) == ("estimate", "measured")
    assert new.change == pytest.approx(old.change, abs=0.02)
    assert new.change_range[1] - new.change_range[0] < 0.85 * (old.change_range[1] - old.change_range[0])


def test_a_chillers_plan_spans_full_to_quarter_load_and_serves_each_vessels_fit(tmp_path):
    spec = chiller()
    study = hx.compare(spec, ["smooth"])
    table = read(study.test_plan())
    full, *_, quarter = hx.part_load(spec).points
    for side in ("evaporator", "condenser"):
        rows = [row for row in table if row["vessel"] == side]
        design = getattr(study.baseline, side)
        mean = design.duty_W / design.geometry.area_m2 / 1000
        fluxes = [float(row["q [kW/m²]"]) for row in rows]
        assert min(fluxes) < mean / 4 < mean < max(fluxes)
        assert not any(row["h [W/m²K]"] for row in rows)
        fitted = hx.fit(
            filled(
                study.test_plan(),
                tmp_path / "plan.csv",
                boiling if side == "evaporator" else lambda point: 40e3 * point["q"] ** -0.3,
            ),
            rig(tmp_path, side),
        )
        assert (len(fitted.points), fitted.left_out) == (len(rows), ())
    condensing = sorted({float(row["T_sat [°C]"]) + 273.15 for row in table if row["vessel"] == "condenser"})
    assert condensing == pytest.approx([quarter.condensing_temperature_K, full.condensing_temperature_K], abs=0.06)


def test_an_evaporators_plan_holds_the_leaving_water_at_part_load():
    comparison = hx.compare(evaporator(), ["low-fin"], same_geometry=True)
    warmest = max(float(row["T_sat [°C]"]) for row in read(comparison.test_plan()))
    assert 4 < warmest < own_of(comparison).result.water.outlet_temperature_K - 273.15


def test_a_plan_that_is_filled_in_is_not_replaced_by_the_command(cli, tmp_path):
    plan = tmp_path / "plan.csv"
    command = (
        "compare",
        EXAMPLES / "built-condenser.yaml",
        "--same-geometry",
        "--tubes",
        "smooth",
        "--test-plan",
        plan,
    )
    assert cli(*command).code == cli(*command).code == 0
    data = filled(plan.read_text("utf-8"), plan, boiling).read_bytes()
    assert "add --force" in cli(*command).err
    assert plan.read_bytes() == data
    assert cli(*command, "--force").code == 0
    assert plan.read_bytes() != data


def test_the_command_draws_the_catalogues_curves(cli, tmp_path):
    assert "add --fluid" in cli("tubes", "--report", tmp_path / "tubes.html").err
    assert "Condensing on a single tube" in cli("tubes", "--fluid", "R513A", "--report", tmp_path / "tubes.html").out
    assert (tmp_path / "tubes.html").read_text("utf-8").count("<svg") == 4


def test_a_plan_in_us_units_is_the_same_plan(tmp_path):
    comparison = hx.compare(evaporator(), ["low-fin"], same_geometry=True)
    for si, ip in zip(read(comparison.test_plan()), read(comparison.test_plan("ip")), strict=True):
        assert float(ip["q [Btu/(h·ft²)]"]) * 3.1546e-3 == pytest.approx(float(si["q [kW/m²]"]), rel=0.01)
        assert float(ip["Gamma [lb/(ft·h)]"]) * 4.1338e-4 == pytest.approx(float(si["Gamma [kg/(m·s)]"]), rel=0.01)


def test_a_tube_in_tube_has_chances_but_no_plan():
    comparison = hx.compare(example("tube-in-tube"), same_geometry=True)
    assert sum(option.chance_best for option in comparison.options) == pytest.approx(1)
    with pytest.raises(hx.InputError, match="tube in tube"):
        comparison.test_plan()


def test_the_catalogues_curves_are_the_correlations_with_their_bands():
    boils, condenses = hx.tube_curves("R134a", ["smooth", "turbo-b"], evaporating="4.4 degC").curves
    turbo_b = boils.tubes[1]
    assert turbo_b.coefficient_W_m2K == pytest.approx(30944 * 20e3**-0.042, rel=1e-4)
    assert turbo_b.against_heat_flux.low_W_m2K[-1] == pytest.approx(0.5 * 30944 * 100e3**-0.042, rel=1e-3)
    # A drying tube loses in proportion to its film.
    (thin, thicker, *_), (less, more, *_) = boils.film_reynolds, turbo_b.against_film_reynolds.coefficient_W_m2K
    assert more / less == pytest.approx(thicker / thin, rel=1e-3)
    smooth, stand_in = condenses.tubes
    nusselt = [
        float(nusselt_at_flux(flux, hx.saturation("R134a", 309.15), 0.01905)) for flux in condenses.heat_flux_W_m2
    ]
    assert smooth.against_heat_flux.coefficient_W_m2K == pytest.approx(nusselt, rel=1e-4)
    assert (smooth.stand_in, stand_in.stand_in) == (False, True)


def test_the_plots_mark_the_range_that_the_design_runs_in():
    comparison = hx.compare(evaporator(), ["low-fin"], same_geometry=True)
    own = own_of(comparison).result
    for draw, values in (
        (hx.plots.curves_against_heat_flux, [row.heat_flux_W_m2 / 1000 for row in own.rows]),
        (hx.plots.curves_against_film_reynolds, [row.film_reynolds for row in own.rows]),
    ):
        (span,) = draw(comparison).patches
        middle = sorted(values)[len(values) // 2]
        assert 0.5 * min(values) < span.get_x() < middle < span.get_x() + span.get_width() < 2 * max(values)
    with pytest.raises(hx.InputError, match="pass 'evaporator'"):
        hx.plots.curves_against_heat_flux(comparison, "condenser")
