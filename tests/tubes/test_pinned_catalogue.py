"""The dimensions, tested ranges and bands of the built-in tubes: the papers' figures, and our stated assumptions."""

import pytest
from cases import codes, condenser

import hxdesign as hx

TURBO_C = ("turbo-c-1", "turbo-c-2", "turbo-c-3")
DIMPLED = ("1eht", "3eht")


def ranges_of(ranges):
    return {name: pytest.approx(span) for name, span in vars(ranges).items() if span}


def bands_of(evidence):
    return evidence.tested, evidence.band, evidence.extrapolated_band


@pytest.mark.parametrize(
    ("name", "outer", "wall", "height", "pitch"),
    [
        # Kang's table 1, in mm.
        ("low-fin", 19.05, 0.69, 1.42, 0.98),
        ("turbo-c-1", 19.05, 1.00, 0.79, 0.61),
        ("turbo-c-2", 19.05, 0.68, 1.03, 0.61),
        ("turbo-c-3", 19.05, 0.79, 1.13, 0.61),
        # Jin's tube has a bore of 17.19 mm. The walls and fins of the rest are assumed.
        ("smooth", 19.05, 0.93, 0, 0),
        ("thermal-spray", 19.05, 0.93, 0, 0),
        ("turbo-b", 19.05, 0.9, 0.6, 0.6),
        ("1eht", 15.88, 0.6, 0, 0),
        ("3eht", 15.88, 0.6, 0, 0),
    ],
)
def test_dimensions(name, outer, wall, height, pitch):
    tube = hx.load_tube(name)
    fins = (tube.fins.height, tube.fins.pitch) if tube.fins else (0, 0)
    ours = [1000 * each for each in (tube.outer_diameter, tube.inner_diameter, *fins)]
    assert ours == pytest.approx([outer, outer - 2 * (wall + height), height, pitch])
    assert tube.material == ("stainless-steel" if name in DIMPLED else "copper")


@pytest.mark.parametrize(
    ("material", "conductivity", "density"),
    [
        ("copper", 360, 8940),
        ("cupronickel-90-10", 40, 8900),
        ("cupronickel-70-30", 29, 8950),
        ("stainless-steel", 17, 8000),
        ("titanium", 22, 4510),
        ("carbon-steel", 50, 7850),
    ],
)
def test_the_assumed_metals(material, conductivity, density):
    bundle = {"rows": 1, "columns": 1, "passes": 1, "length": 1}
    tube = {"type": "smooth", "material": material}
    result = hx.rate(condenser(tube=tube, bundle=bundle, water__flow=0.3, refrigerant__fluid="ammonia"))
    assert ("copper-ammonia" in codes(result)) == material.startswith(("copper", "cupro"))
    assert result.tube.conductivity_W_mK == conductivity
    # π/4 × (19.05² − 17.19²) = 52.941 mm².
    assert result.geometry.metal_mass_kg == pytest.approx(52.941e-6 * density, rel=1e-4)


@pytest.mark.parametrize(("name", "gain"), [("1eht", 2.03), ("3eht", 1.81)])
def test_a_dimpled_bore_takes_mas_annulus_factor_in_a_band_down_to_smooth(name, gain):
    tube = hx.load_tube(name)
    assert (
        tube.in_tube.annulus_factor,
        tube.inside.heat_transfer_factor,
        tube.inside.numbers()["friction_factor"],
    ) == (gain,) * 3
    assert tube.inside_band == pytest.approx((1 / gain, 1))
    assert tube.in_tube.annulus_reynolds == (3200, 4800)


@pytest.mark.parametrize(("name", "band"), [("smooth", (0.85, 1.15)), ("1eht", (0.8, 1.2)), ("3eht", (0.8, 1.2))])
def test_what_ma_tested(name, band):
    duties = hx.load_tube(name).in_tube
    for duty, own in [
        (duties.evaporation, ((50, 180), (9e3, 35e3), (279.15, 283.15))),
        (duties.condensation, ((80, 200), (11e3, 29e3), (308.15, 318.15))),
    ]:
        expected = dict(zip(("mass_flux", "heat_flux", "saturation_temperature"), own, strict=True))
        assert ranges_of(duty.evidence.ranges) == expected | {
            "quality": (0.2, 0.8),
            "outer_diameter": (0.0127, 0.01588),
        }
        assert bands_of(duty.evidence) == (True, band, (0.65, 1.35))


def test_what_jin_tested():
    boiling = hx.load_tube("smooth").boiling
    expected = {"heat_flux": (0, 110e3), "outer_diameter": (0.016, 0.02535)}
    assert ranges_of(boiling.evidence.ranges) == expected | dict(hx.correlations.jin_wet.ranges)
    assert ranges_of(boiling.evidence.dryout_ranges) == {"film_reynolds": (195, 833), "boiling_number": (0.022, 0.356)}
    assert bands_of(boiling.evidence) == (True, (0.7, 1.3), (0.6, 1.4))


def test_what_ubara_tested():
    smooth, coated = hx.load_tube("smooth").boiling, hx.load_tube("thermal-spray").boiling
    tested = {"heat_flux": (10e3, 85e3), "saturation_temperature": (292.15, 294.15)}
    film = {"film_reynolds": (113, 1215), "outer_diameter": (0.019, 0.0191)}
    assert ranges_of(coated.evidence.ranges) == tested | film
    assert ranges_of(coated.pool_evidence.ranges) == tested
    assert bands_of(coated.evidence) == bands_of(coated.pool_evidence) == (True, (0.81, 1.19), (0.65, 1.35))
    assert ranges_of(smooth.pool_evidence.ranges) == tested | {"heat_flux": (10e3, 80e3)}
    assert bands_of(smooth.pool_evidence) == (True, (0.8, 1.35), (0.65, 1.4))


@pytest.mark.parametrize("name", ["low-fin", *TURBO_C])
def test_what_kang_tested(name):
    condensing = hx.load_tube(name).condensing
    assert bands_of(condensing.evidence) == (True, (0.55, 1.5), (0.55, 1.5))
    assert condensing.row_exponent_band == ((0, 0.10) if name == "low-fin" else (0.04, 0.25))
    # His errors in quadrature: (5² + 6.5²)^(1/2) = 8.2 %.
    assert bands_of(condensing.kang.evidence) == (True, (0.918, 1.082), (0.75, 1.25))
    assert ranges_of(condensing.kang.evidence.ranges) == {
        "film_reynolds": (120, 330),
        "condensate_reynolds": (120, 330),
        "saturation_temperature": (332.95 - 1, 332.95 + 1),
        "outer_diameter": (0.019, 0.0191),
        "wall_conductivity": (300, 420),
    }


def test_the_assumed_bands_of_curves_that_we_hold_no_measurements_for():
    for name in ("low-fin", "turbo-b", *TURBO_C, *DIMPLED):
        assert bands_of(hx.load_tube(name).boiling.evidence) == (False, (0.5, 1.5), None)
    for name in ("thermal-spray", "turbo-b", *DIMPLED):
        assert bands_of(hx.load_tube(name).condensing.evidence) == (False, (0.5, 1.5), None)
    for name in ("low-fin", "turbo-b"):
        assert bands_of(hx.load_tube(name).boiling.pool_evidence) == (True, (0.7, 1.3), (0.6, 1.4))
    nusselt = hx.load_tube("smooth").condensing.evidence
    assert (bands_of(nusselt), nusselt.ranges.film_reynolds) == ((True, (0.85, 1.15), (0.8, 1.2)), (0, 1600))


def test_plain_surfaces_boil_from_one_cavity():
    assert [hx.load_tube(name).boiling.cavity_radius for name in ("smooth", *DIMPLED)] == pytest.approx([0.3e-6] * 3)


@pytest.mark.parametrize(
    ("fins", "section", "band"),
    [
        (True, "curve: {model: beatty-katz}", (0.04, 0.25)),
        (True, "curve: {model: beatty-katz}, row_exponent: 0.1", None),
        (True, "curve: {model: nusselt}", None),
        (False, "curve: {model: built-in, tube: low-fin}", None),
    ],
)
def test_what_a_file_leaves_out_is_assumed(tmp_path, fins, section, band):
    path = tmp_path / "own.yaml"
    head = "name: own\nouter_diameter: 19 mm\ninner_diameter: 15 mm\n" + fins * "fins: {height: 1 mm, pitch: 1 mm}\n"
    path.write_text(f"{head}condensing: {{{section}, evidence: {{source: made up}}}}\n")
    trust = hx.rate(condenser(tube=path, bundle__rows=2, bundle__columns=1, water__flow=0.3)).trust
    assert trust.row_exponent_band == band
    assert trust.row_exponent == pytest.approx(0.1 if "row_exponent" in section else 1 / 6)
    assert hx.load_tube(path).condensing.evidence.band == (0.5, 1.5)
    assert hx.CustomSurface().band == (0.5, 1.5)
