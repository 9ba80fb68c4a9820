"""The page of a comparison of tubes. It leads with the verdict, and the tables under it give the reasons."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from hxdesign.checks.limits import RULES, breach
from hxdesign.comparison.options import ChillerComparison, ChillerOption, Comparison, Option, with_band
from hxdesign.comparison.race import broken_limits, is_stated
from hxdesign.report.page import Block, Cell, Column, Lines, Page, Table, warnings_block
from hxdesign.report.pages.studies import measure_kind
from hxdesign.results.chiller import ChillerResult
from hxdesign.results.design import Result, Span, water_loss
from hxdesign.results.money import currencies
from hxdesign.results.record import Notice
from hxdesign.units.display import mark

_HEADINGS = {
    "ranked": "ranked by {measure}",
    "unpriced": "tubes with no price",
    "stand-in": "stand-ins, which have no figures of their own for this duty",
    "breaks-limit": "tubes that break a limit that the spec states",
}
_READING = (
    "Best is a tube's chance of being the best, and Better its chance of beating the spec's own. "
    "A range holds 8 of 10 cases. Only a limit that the spec states counts against a tube."
)
_ON_NEAREST = (
    "A nearest design keeps to our default limits too, such as the water's least velocity. "
    "`size` with that tube lists the changes that would give it a design."
)
# The first screen already says what these warnings do.
_SAID_ELSEWHERE = ("estimate", "pool-estimate", "limit-", "kept-from-old-tube")
_TUBE = Column("Tube")
_CHANCES = (Column("Best", "fraction", 3), Column("Better", "fraction", 3))
_WATER_LOSS = Column("Δp", "pressure difference", 3)


class Entry(NamedTuple):
    """An option that has a design, with the result of the vessel that its tube is in."""

    option: Option | ChillerOption
    design: Result

    @property
    def name(self) -> str:
        return _name(self.option)

    @property
    def grade(self) -> str | None:
        """The grade of its evidence, unless its table's heading says that it is a stand-in."""
        if self.option.group == "stand-in":
            return None
        return "stand-in" if self.option.stand_in else self.design.evidence


def comparison_page(comparison: Comparison) -> Page:
    options = comparison.options
    entries = [Entry(option, option.result) for option in options if option.result]
    terms, *notes = comparison.notes
    notes += [*_on_limits(entries), *_on_nearest(options)]
    notes += [f"{option.tube} {option.note}." for option in options if option.note]
    lead: list[Block] = [Lines("Verdict", [comparison.verdict])]
    for place, (group, members) in enumerate(_by_group(entries)):
        heading = _HEADINGS[group].format(measure=comparison.ranked_by)
        lead.append(_ranking(heading[0].upper() + heading[1:], comparison, members, competes=place == 0))
    lead += _with_no_design("Tubes with no design", options)
    lead.append(Lines("Reading the ranking", [_READING, *notes] if len(entries) > 1 else notes))
    lead.append(warnings_block(_on_old_tube(entry.design for entry in entries if entry.option.is_own), "Warning"))
    blocks: list[Block] = [
        _gains("Where each tube's gain comes from", entries),
        _requests("Each pays", options),
        _what_is_built("What is built", entries),
        _prices(comparison),
        _warnings("Warnings", {entry.option.tube: entry.design.warnings for entry in _of_note(entries)}),
    ]
    return Page(comparison.name or "Tube comparison", terms, blocks, lead=lead)


def chiller_comparison_page(study: ChillerComparison) -> Page:
    terms, *notes = study.notes
    lead: list[Block] = [Lines("Verdict", [verdict for _, _, verdict in study._rankings])]
    blocks: list[Block] = []
    for side, measure, _ in study._rankings:
        options = [option for option in study.options if option.vessel == side]
        entries = [Entry(option, getattr(option.result, side)) for option in options if option.result]
        where = f"In the {side}"
        for place, (group, members) in enumerate(_by_group(entries)):
            heading = f"{where}: {_HEADINGS[group].format(measure=measure)}"
            is_first_screen = place == 0 or any(entry.option.is_own for entry in members)
            is_on_it = group == "ranked" or any(entry.option.compared_on == measure for entry in members)
            ranked_on = measure if is_on_it else None
            (lead if is_first_screen else blocks).append(_changes(heading, study, members, ranked_on, place == 0))
        lead += _with_no_design(f"{where}: tubes with no design", options)
        notes += [f"{where}, {remark[0].lower()}{remark[1:]}" for remark in _on_limits(entries)]
        notes += _on_capacity(where, study, entries)
        money = _money(f"{where}: the change in {study.baseline.currency or 'money'}", options)
        (lead if measure == "life-cycle" else blocks).append(money)
        blocks += [
            _gains(f"{where}: where each tube's gain comes from", entries),
            _requests(f"{where}: each pays", options),
            _what_is_built(f"{where}: what is built", entries if study.resized else []),
            _warnings(f"{where}: warnings that the spec's own chiller does not have", _new_warnings(study, entries)),
        ]
    lead += [Lines("Reading the ranking", [_baseline(study), _READING, *notes, *_on_nearest(study.options)])]
    lead.append(warnings_block([*study.warnings, *_on_old_tube([study.baseline])]))
    return Page(study.name or "Tube comparison", terms, blocks, lead=lead)


def _on_nearest(options: Sequence[Option | ChillerOption]) -> list[str]:
    return [_ON_NEAREST] if any(option.nearest for option in options) else []


def _on_capacity(where: str, study: ChillerComparison, entries: Sequence[Entry]) -> Iterator[str]:
    """A tube that costs the chiller some of its capacity must not look like a matter of power alone."""
    short = [
        tube
        for tube, notices in _new_warnings(study, entries).items()
        if any(notice.code == "over-capacity" for notice in notices)
    ]
    if short:
        yield f"{where}, the compressor could not give the whole capacity with {', '.join(short)}."


def _on_old_tube(results: Iterable[Result | ChillerResult]) -> list[Notice]:
    return [notice for result in results for notice in result.warnings if notice.code == "kept-from-old-tube"]


def _baseline(study: ChillerComparison) -> str:
    own = study.baseline
    figures = [f"{own.kw_per_ton:.4f} kW/ton"]
    if study.rating:
        figures.append(f"{study.rating} {study.iplv:.2f} as a COP")
    if own.cost is not None:
        figures.append(f"first cost {own.cost:.0f} {own.currency or ''}".rstrip())
    tubes = f"{own.evaporator.tube.name} and {own.condenser.tube.name}"
    return f"Changes are from the chiller with {tubes}: {', '.join(figures)}."


def _name(option: Option | ChillerOption) -> str:
    return f"{option.tube} (own)" if option.is_own else option.tube


def _name_among_all(option: Option | ChillerOption) -> str:
    """A tube's name in a table that has no heading for stand-ins."""
    return f"{option.tube} (stand-in)" if option.stand_in and not option.is_own else _name(option)


def _by_group(entries: Sequence[Entry]) -> list[tuple[str, list[Entry]]]:
    return [(group, list(members)) for group, members in itertools.groupby(entries, lambda each: each.option.group)]


def _of_note(entries: Sequence[Entry]) -> list[Entry]:
    """The tubes whose warnings are worth a reader's time. Stand-ins count only where there is nothing else."""
    return [each for each in entries if each.option.is_own or not each.option.stand_in or entries[0].option.stand_in]


def _table(title: str, columns: Sequence[Column], rows: Sequence[Sequence[Cell]]) -> Table:
    """A table without the columns that have nothing in them."""
    used = [place for place in range(len(columns)) if any(row[place] is not None for row in rows)]
    return Table(title, [columns[place] for place in used], [[row[place] for place in used] for row in rows])


def _between(span: Span | None, form: str, times: float = 1, missing: str = "none") -> str | None:
    if span is None:
        return None
    return " to ".join(missing if end is None else format(end * times, form) for end in span)


def _chances(entry: Entry, competes: bool) -> list[Cell]:
    return [_chance(entry.option.chance_best) if competes else None, _chance(entry.option.chance_better)]


def _chance(chance: float | None) -> Cell:
    """The bands are too rough to call anything certain."""
    if chance is None or 0.01 <= chance <= 0.99:
        return chance
    return "<1" if chance < 0.01 else ">99"


def _in_percent(option: Option | ChillerOption) -> list[Cell]:
    """The change from the spec's own tube, and its range."""
    if option.change is None:
        return [None, None]
    form = "+z.0f" if abs(option.change) >= 0.1 else "+z.1f"
    return [f"{100 * option.change:{form}} %", _between(option.change_range, form, 100)]


def _ranking(title: str, comparison: Comparison, entries: Sequence[Entry], competes: bool) -> Table:
    # Tubes that lack a price are set against the spec's own on another figure, which is then shown too.
    compared_on = [entry.option.compared_on for entry in entries if entry.option.compared_on]
    measures = list(dict.fromkeys([comparison.ranked_by, *compared_on]))
    columns = [_TUBE, *(Column(each.capitalize(), measure_kind(each, comparison.spec)) for each in measures)]
    columns += [Column("Change", "number"), Column("Range"), *_CHANCES, _WATER_LOSS, Column("Evidence")]
    rows: list[list[Cell]] = []
    for entry in entries:
        is_known = [each != "cost" or entry.design.geometry.cost is not None for each in measures]
        figures = [
            with_band(entry.design, each)[0] if known else None for each, known in zip(measures, is_known, strict=True)
        ]
        change, span = _in_percent(entry.option)
        if change and len(set(compared_on)) > 1:
            change = f"{change} in {entry.option.compared_on}"
        rows.append(
            [entry.name, *figures, change, span, *_chances(entry, competes), water_loss(entry.design), entry.grade]
        )
    return _table(title, columns, rows)


def _changes(
    title: str, study: ChillerComparison, entries: Sequence[Entry], measure: str | None, competes: bool
) -> Table:
    """A chiller's options. The figure that they are ranked on comes first, with its range."""
    columns = [_TUBE]
    if measure == "life-cycle":
        if currency := study.baseline.currency:
            title += f", with money in {currency}"
        columns += [Column("Life cycle", "number"), Column("Range")]
    elif study.resized:
        columns += [Column((measure or "area").capitalize(), "number"), Column("Range")]
    is_on_efficiency = len(columns) == 1
    columns += [Column("kW/ton", "number"), Column("Range", detail=not is_on_efficiency)]
    columns += [Column(study.rating or "", "number"), Column("Range", detail=True)]
    columns += [*_CHANCES, Column("Better in"), _WATER_LOSS, Column("Evidence", detail=True)]
    # Stand-ins that have a price are set against the spec's own tube on another figure than those that have none.
    is_mixed = len({entry.option.compared_on for entry in entries} - {None}) > 1
    rows: list[list[Cell]] = []
    for entry in entries:
        option = entry.option
        assert isinstance(option, ChillerOption)
        figures: list[Cell] = []
        if measure == "life-cycle":
            change = option.life_cycle_cost_change
            figures += [
                None if change is None else f"{change:+z.0f}",
                _between(option.life_cycle_cost_change_range, "+z.0f"),
            ]
        elif study.resized:
            figures += _in_percent(option) if option.compared_on == (measure or "area") else [None, None]
        figures += [f"{option.kw_per_ton_change:+z.3f}", _between(option.kw_per_ton_change_range, "+z.3f")]
        figures += [
            f"{option.iplv_change:+z.2f}" if study.rating else None,
            _between(option.iplv_change_range, "+z.2f"),
        ]
        if option.is_own:
            figures = [None] * len(figures)
        chances = [*_chances(entry, competes), option.compared_on if is_mixed else None]
        rows.append([entry.name, *figures, *chances, water_loss(entry.design), entry.grade])
    return _table(title, columns, rows)


def _with_no_design(title: str, options: Sequence[Option | ChillerOption]) -> Iterator[Block]:
    """The nearest design of each tube that has one, and then why each fails."""
    failed = [option for option in options if option.error]
    rows: list[list[Cell]] = []
    for option in failed:
        if nearest := option.nearest:
            geometry = nearest.geometry
            figures = [geometry.area_m2, geometry.tube_count, geometry.passes, geometry.length_m, water_loss(nearest)]
            rows.append([_name_among_all(option), *figures, _missed(nearest)])
    columns = [_TUBE, Column("Area", "area"), Column("Tubes", "count"), Column("Passes", "count")]
    columns += [Column("Length", "length", 3), _WATER_LOSS, Column("The limit that it misses")]
    yield Table(f"{title}: the nearest of each", columns, rows)
    others = [f"{option.tube}: {option._template or option.error}" for option in failed if not option.nearest]
    yield Lines(title, others, warning=True)


def _missed(nearest: Result) -> str:
    missed = []
    for limit in nearest.limits:
        rule = RULES[limit.name]
        if limit.met:
            continue
        if limit.name == "overdesign":
            missed.append(f"the duty, with an overdesign of {mark(limit.value, 'fraction')}")
        elif limit.name in ("max_length", "max_pressure_drop"):
            missed.append(f"a {rule.label} of {mark(limit.limit, rule.kind)}")
        else:
            missed.append(f"a {rule.label} of {mark(limit.limit, rule.kind)}: it has {mark(limit.value, rule.kind)}")
    return "; ".join(missed)


def _on_limits(entries: Sequence[Entry]) -> Iterator[str]:
    """Each stated limit that a tube breaks. A limit that the user did not set earns one remark for all the tubes."""
    past: dict[tuple[str, float], list[str]] = {}
    for entry in entries:
        for limit in broken_limits(entry.design):
            if is_stated(entry.design, limit):
                broken = breach(entry.design.spec, limit.name, limit.value, limit.limit)
                yield f"With {entry.option.tube}, the {broken}."
            elif entry in _of_note(entries):
                value = mark(limit.value, RULES[limit.name].kind)
                past.setdefault((limit.name, limit.limit), []).append(f"{entry.option.tube} ({value})")
    for (name, bound), tubes in past.items():
        rule = RULES[name]
        side = "under" if rule.is_minimum else "over"
        if name == "max_shell_diameter":
            yield f"The vapour would call for a shell over {mark(bound, rule.kind)} with {', '.join(tubes)}."
        else:
            yield f"The {rule.label} is {side} our default limit of {mark(bound, rule.kind)} with {', '.join(tubes)}."


def _gains(title: str, entries: Sequence[Entry]) -> Table:
    rows: list[list[Cell]] = []
    for entry in entries:
        if gain := entry.option.gain:
            parts = [gain.outside, gain.bore, gain.wall, gain.outside + gain.bore + gain.wall]
            name = _name_among_all(entry.option)
            rows.append([name, *(f"{100 * part:+z.1f}" for part in parts), entry.design.tube.inside])
    figures = [Column(label, "number") for label in ("Outside", "Bore", "Wall", "In all")]
    return Table(f"{title}, in % of the own tube's 1/U", [_TUBE, *figures, Column("Inside")], rows)


def _requests(title: str, options: Sequence[Option | ChillerOption]) -> Table:
    """The coefficient that a tube's maker should be asked to show."""
    rivals = [option for option in options if option.compared_on]
    requests = [option.break_even for option in rivals if option.break_even]
    if not any(option.break_even_factor for option in rivals):
        return Table(title, [], [])
    measures = {option.compared_on for option in rivals}
    if len(measures) == 1:
        title = f"{title}, in {rivals[0].compared_on},"
    title = f"{title} if it reaches this"
    if requests:
        flux = mark(requests[0].heat_flux_W_m2, "heat flux")
        title = f"{title} at {flux} and {mark(requests[0].saturation_temperature_K, 'temperature')}"
    rows: list[list[Cell]] = []
    for option in rivals:
        request = option.break_even
        needed: list[Cell] = [request.coefficient_W_m2K, request.believed_W_m2K] if request else [None, None]
        if not option.break_even_factor:
            needed = [_why_no_tie(option), None]
        pays_in = option.compared_on if len(measures) > 1 else None
        rows.append([_name_among_all(option), *needed, option.break_even_factor, pays_in])
    coefficients = [Column("Break-even", "coefficient", 3), Column("We believe", "coefficient", 3)]
    return _table(title, [_TUBE, *coefficients, Column("Factor", "number", 3), Column("It pays in")], rows)


def _why_no_tie(option: Option | ChillerOption) -> str:
    is_ahead = (option.chance_better or 0) > 0.5
    return "any will do" if is_ahead else "none will do"


def _what_is_built(title: str, entries: Sequence[Entry]) -> Table:
    rows: list[list[Cell]] = []
    for entry in entries:
        design, geometry = entry.design, entry.design.geometry
        shell = design.vessel.shell_inner_diameter_m if design.vessel else geometry.shell_diameter_m
        cost = None if geometry.cost is None else f"{geometry.cost:.0f} {geometry.currency or ''}".rstrip()
        bundle = [geometry.tube_count, geometry.passes, geometry.length_m, geometry.metal_mass_kg, shell]
        rows.append([entry.name, *bundle, design.u_W_m2K, design.refrigerant.feed_kg_s, cost])
    columns = [
        _TUBE,
        Column("Tubes", "count"),
        Column("Passes", "count"),
        Column("Length", "length", 3),
        Column("Metal", "mass", 3),
        Column("Shell", "diameter", 3),
        Column("U", "coefficient"),
        Column("Feed", "mass flow", 3),
        Column("Tube cost"),
    ]
    return _table(title, columns, rows)


def _prices(comparison: Comparison) -> Table:
    rows: list[list[Cell]] = []
    for option in comparison.options:
        if option.result and (even := option.break_even_price) is not None:
            geometry = option.result.geometry
            metres = geometry.tube_count * geometry.length_m
            price = None if geometry.cost is None else geometry.cost / metres
            rows.append([option.tube, geometry.area_m2, price, even, even * metres / geometry.metal_mass_kg])
    title = "The price at which each ties with the cheapest"
    for currency in currencies([option.result for option in comparison.options if option.result]):
        title += f", in {currency}"
    columns = [Column("Price", "per length", 3), Column("Break-even", "per length", 3), Column("or", "per mass", 3)]
    return Table(title, [_TUBE, Column("Area", "area"), *columns], rows)


def _money(title: str, options: Sequence[ChillerOption]) -> Table:
    rows: list[list[Cell]] = []
    for option in options:
        # A tube with no price still has its yearly saving, which says what it would be worth paying.
        if not option.is_own and (option.cost_change is not None or (option.yearly_saving and not option.stand_in)):
            sums = [option.cost_change, option.yearly_saving, option.life_cycle_cost_change]
            rows.append([_name_among_all(option), *sums, *_payback(option)])
    columns = [Column(label, "money") for label in ("First cost", "Yearly saving", "Life cycle")]
    if any(_payback(option) != (None, None) for option in options):
        title += ", and the payback in years"
    return _table(title, [_TUBE, *columns, Column("Payback", "number"), Column("Range")], rows)


def _payback(option: ChillerOption) -> tuple[Cell, Cell]:
    if option.cost_change is None or option.yearly_saving is None:
        return None, None
    is_cheaper_to_buy_and_dearer_to_run = option.cost_change <= 0 and option.payback_years is None
    if is_cheaper_to_buy_and_dearer_to_run:
        return None, None
    years = "never" if option.payback_years is None else f"{option.payback_years:.1f}"
    may_pay = any(end is not None for end in option.payback_range_years or ())
    return years, _between(option.payback_range_years, ".1f", missing="never") if may_pay else None


def _new_warnings(study: ChillerComparison, entries: Sequence[Entry]) -> dict[str, Sequence[Notice]]:
    own = {notice.code for notice in study.baseline.warnings}
    warnings: dict[str, Sequence[Notice]] = {}
    for option, _ in _of_note(entries):
        assert option.result
        warnings[option.tube] = [notice for notice in option.result.warnings if notice.code not in own]
    return warnings


def _warnings(title: str, by_tube: dict[str, Sequence[Notice]]) -> Lines:
    """Each kind of warning once, in the words of the first tube that has it."""
    kinds: dict[str, dict[str, Notice]] = {}
    for tube, notices in by_tube.items():
        for notice in notices:
            if not notice.code.startswith(_SAID_ELSEWHERE):
                kinds.setdefault(notice._cause or notice.code, {}).setdefault(tube, notice)
    lines = []
    for warned in kinds.values():
        (first, notice), *others = warned.items()
        text = (notice._template or notice.message).removeprefix("Evaporator: ").removeprefix("Condenser: ")
        likewise = f" Also warned: {', '.join(tube for tube, _ in others)}." if others else ""
        lines.append(f"{text}{likewise}" if text.startswith(first) else f"{first}: {text}{likewise}")
    return Lines(title, lines, warning=True)
