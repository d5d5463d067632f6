"""Growth, molting and maturing in the older control file, where both sexes share each form and change by periods."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from gmacspy.config import (
    Growth,
    GrowthKind,
    IncrementKind,
    Parameter,
    Probability,
    ProbabilityKind,
    TerminalMolt,
    Varying,
    Years,
    limits,
    shapes,
)
from gmacspy.formats.fields import FLAG, INTEGER, STRICT_FLAG, Count, Field, Integer, up_to
from gmacspy.formats.layouts import data_file, life_history
from gmacspy.formats.layouts.period_rows import PeriodRows
from gmacspy.formats.stream import BLANK

_GROWTH = Field("growth_kind", up_to(GrowthKind, GrowthKind.NORMAL_INCREMENT))
_INCREMENT = Field("increment", life_history.Increment(k for k in IncrementKind if k <= IncrementKind.BY_CLASS_AGAIN))
_FUNCTIONAL_MATURITY = Field("functional_maturity", FLAG)
_BY_CLASS = (IncrementKind.BY_CLASS, IncrementKind.BY_CLASS_AGAIN)

Periods = list[tuple[Years, ...]]
"""By sex: a block for each period but the first. Each runs on to the end, until a later one takes over."""


class LifeHistory(NamedTuple):
    parts: dict[str, Any]
    """Fields of `Control`, by name."""
    top_class: tuple[int, ...]
    terminal_molt: TerminalMolt | None
    """None if a switch further on in the file decides it."""


def life_history_of(rows: PeriodRows) -> LifeHistory:
    stream, data, layout = rows.stream, rows.data, rows.stream.layout.older
    functional_maturity = False
    if layout.functional_maturity and not layout.is_transitional:
        functional_maturity = stream.value(_FUNCTIONAL_MATURITY, BLANK)
    kind = stream.value(_GROWTH, BLANK)
    increment = stream.value(_INCREMENT, BLANK)
    molting_kind = stream.value(Field("molting_kind", up_to(ProbabilityKind, layout.last_molting_kind)), BLANK)
    top_class = data.top_class
    if layout.top_class:
        top_class = data_file.top_classes(stream, BLANK, data.n_sexes, data.n_classes)
    recruit_classes = stream.value(Field("recruit_classes", INTEGER).times(data.n_sexes), BLANK)
    if layout.is_transitional:
        functional_maturity = stream.value(_FUNCTIONAL_MATURITY, BLANK)
    growth_periods, molting_periods = _periods(rows, "growth"), _periods(rows, "molting")
    scale_is_relative = stream.value(Field("relative_scale", STRICT_FLAG), BLANK) and increment in _BY_CLASS
    has_maturing = layout.maturing_rows and data.n_maturities == 2
    if has_maturing:  # Its other forms take the parameters of selectivity for their own.
        maturing_kind = stream.value(Field("maturing_kind", up_to(ProbabilityKind, ProbabilityKind.CONSTANT)), BLANK)
        maturing_periods = _periods(rows, "maturing")

    if increment is IncrementKind.LINEAR and any(growth_periods) and not layout.periods_of_linear_growth:
        message = "this release gives crab no growth after the first period if the increment is linear"
        stream.reject(message, "growth periods", stream.places["n_growth_periods"])
    names = shapes.growth_labels(kind, increment, data.n_classes)
    growth_rows = _parameters(rows, "growth", names, growth_periods, last_is_relative=scale_is_relative)
    molting_rows = _parameters(
        rows, "molting", shapes.probability_labels(molting_kind, data.n_classes), molting_periods
    )
    growth = []
    for sex, name in enumerate(shapes.sexes(data)):
        titles = _titles(f"growth of {name}", growth_periods[sex]) if kind in shapes.GIVEN_GROWTH else []
        given = life_history.given_matrices(rows, BLANK, titles, top_class[sex])
        group = _group(rows, growth_periods[sex]) if given else 0
        growth.append(Growth(kind, increment, group, growth_rows[sex], given, where=stream.places[_GROWTH.key]))
    molting = _probabilities(rows, "molting", molting_kind, molting_periods, molting_rows, top_class)

    parts = {"growth": tuple(growth), "recruit_classes": recruit_classes, "functional_maturity": functional_maturity}
    if has_maturing:
        maturing = _probabilities(rows, "maturing", maturing_kind, maturing_periods, [()] * data.n_sexes, top_class)
        return LifeHistory(parts | {"molting": molting, "maturing": maturing}, top_class, None)
    molting, maturing, terminal_molt = _without_maturing_rows(rows, molting, top_class)
    return LifeHistory(parts | {"molting": molting, "maturing": maturing}, top_class, terminal_molt)


def _without_maturing_rows(
    rows: PeriodRows, read: tuple[Probability, ...], top_class: tuple[int, ...]
) -> tuple[tuple[Probability, ...], tuple[Probability, ...], TerminalMolt]:
    """Molting, maturing and the terminal molt, as the dimensions of the stock imply them.

    With two maturity states and one shell condition, every immature crab molts, and the rows for molting say how many
    then mature and molt no more. With two shell conditions as well, no crab changes its maturity state.
    """
    data = rows.data
    constant = tuple(Probability(ProbabilityKind.CONSTANT, 0, (), where=each.where) for each in read)
    if data.n_maturities == 1:
        return read, (), TerminalMolt.NONE
    if not rows.stream.layout.older.two_maturities:
        raise rows.stream.refuse("this release has no dynamics for two maturity states", "molting", read[0].where)
    if data.n_shells == 2:
        return read, constant, TerminalMolt.NONE
    if read[0].kind is ProbabilityKind.CONSTANT:
        read = tuple(
            replace(each, kind=ProbabilityKind.GIVEN, given=((1.0,) * top,))
            for each, top in zip(read, top_class, strict=True)
        )
    return constant, read, TerminalMolt.POSTMOLT_SIZE


def _periods(rows: PeriodRows, process: str) -> Periods:
    stream, data = rows.stream, rows.data
    counts = stream.value(Field(f"n_{process}_periods", Count(limits.YEARS, 1)).times(data.n_sexes), BLANK)
    field, periods = Field(f"{process}_years", Integer(data.first_year + 1, data.last_year + 1)), []
    for count in counts:
        years = stream.value(field.times(count - 1), BLANK)
        if list(years) != sorted(set(years)):
            raise stream.refuse("expected each year after the one before", field.name)
        periods.append(tuple(Years(year, data.last_year + 1) for year in years))
    return periods


def _titles(title: str, blocks: Sequence[Years]) -> list[str]:
    return [title, *(f"{title} from {block.first}" for block in blocks)]


def _group(rows: PeriodRows, blocks: tuple[Years, ...]) -> int:
    return rows.in_blocks(blocks, ()).block_group


def _parameters(
    rows: PeriodRows, process: str, names: list[str], periods: Periods, last_is_relative: bool = False
) -> list[tuple[Varying, ...]]:
    """By sex. The file gives all the rows of one period before those of the next."""

    def in_blocks(blocks: tuple[Years, ...], values: Sequence[Parameter], is_relative: bool) -> Varying:
        base, *later = values
        return Varying(base, rows.in_blocks(blocks, [replace(row, relative=is_relative) for row in later]))

    by_sex = []
    for name, blocks in zip(shapes.sexes(rows.data), periods, strict=True):
        read = [rows.plain(*(f"{t}, {each}" for each in names)) for t in _titles(f"{process} of {name}", blocks)]
        by_name = enumerate(zip(*read, strict=True), 1)
        by_sex.append(tuple(in_blocks(blocks, values, last_is_relative and k == len(names)) for k, values in by_name))
    return by_sex


def _probabilities(
    rows: PeriodRows,
    process: str,
    kind: ProbabilityKind,
    periods: Periods,
    parameters: Sequence[tuple[Varying, ...]],
    top_class: tuple[int, ...],
) -> tuple[Probability, ...]:
    """Read the values of a probability that is given, and put each sex's probability together."""
    stream, made = rows.stream, []
    for sex, name in enumerate(shapes.sexes(rows.data)):
        probability = Probability(kind, 0, parameters[sex], where=stream.places[f"{process}_kind"])
        if kind is ProbabilityKind.GIVEN:
            titles = _titles(f"{process} of {name}", periods[sex])
            given = stream.matrix(life_history.GIVEN_PROBABILITY, top_class[sex], BLANK, titles)
            probability = replace(probability, block_group=_group(rows, periods[sex]), given=given)
        made.append(probability)
    return tuple(made)
