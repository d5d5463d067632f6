"""Environmental links and walks on the parameters of curves, which came with 2.01.M."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from gmacspy.config import Curve, CurveKind, Parameter, Prior, PriorKind, Sex, Years
from gmacspy.config.older import CurveVariation, CurveWalk
from gmacspy.config.release import OlderLayout
from gmacspy.formats.fields import INTEGER, NUMBER, STRICT_FLAG, Code, Field, years_field
from gmacspy.formats.layouts.period_rows import PeriodRows
from gmacspy.formats.stream import BLANK

_COLUMNS = (
    Field("link", STRICT_FLAG),
    Field("series", INTEGER),
    Field("walk", Code(CurveWalk)),
    years_field("walk_years"),
    Field("walk_sigma", NUMBER),
)
_CAN_VARY = (
    CurveKind.BY_CLASS,
    CurveKind.FIRST_CLASSES,
    CurveKind.LOGISTIC,
    CurveKind.LOGISTIC_50_95,
    CurveKind.ONE_PARAMETER_LOGISTIC,
)
_LABEL = "link or walk on a curve"

Period = tuple[Curve, Years, list[dict[str, Any]]]
"""The form of one period of a curve, its years, and its rows as they were read."""


def variation_columns(layout: OlderLayout) -> tuple[Field, ...]:
    return _COLUMNS * layout.curve_walks


def curve_variations(rows: PeriodRows, periods: Sequence[Period]) -> tuple[list[tuple[CurveVariation, ...]], int]:
    """Read the links' coefficients and the phase of the walks. Give each period's variations, and that phase."""
    if not rows.stream.layout.older.curve_walks:
        return [()] * len(periods), -1
    all_rows = [row for _, _, read in periods for row in read]
    variations = [_of_period(rows, period, all_rows) for period in periods]
    _refuse_mixed_up_links(rows, [years for _, years, _ in periods], variations)
    return variations, rows.stream.value(Field("walk_phase", INTEGER), BLANK)


def _refuse_mixed_up_links(
    rows: PeriodRows, periods: list[Years], variations: list[tuple[CurveVariation, ...]]
) -> None:
    """GMACS moves on to the next coefficient only in the years in which a link acts."""
    has_fallen_behind = False
    for period, own in zip(periods, variations, strict=True):
        spans = {each.years for each in own if each.link}
        if len(spans) > 1 or (has_fallen_behind and any(first <= last for first, last in spans)):
            message = "GMACS mixes up the coefficients unless a period's links share their years, up to its last"
            rows.stream.reject(message, _LABEL, own[0].where)
        has_fallen_behind |= any(not first <= period.last <= last for first, last in spans)


def _of_period(rows: PeriodRows, period: Period, all_rows: list[dict[str, Any]]) -> tuple[CurveVariation, ...]:
    stream, (form, years, read), made = rows.stream, period, []
    for number, row in enumerate(read):
        if form.kind is CurveKind.MIRROR or not (row["link"] or row["walk"]):
            continue
        first, last = row["walk_years"]
        own_years = Years(max(first, years.first), min(last, years.last))
        counted = all_rows[number]["walk_years"]  # GMACS sizes a walk by the years in this row of the first curves.
        problems = {
            "only values by class and logistic curves can vary": form.kind not in _CAN_VARY,
            "a curve that both sexes share cannot vary": read[0]["sex"] is Sex.BOTH and rows.data.n_sexes == 2,
            f"expected years from {years.first} to {min(years.last, rows.data.last_year)}": (
                row["walk"] and not years.first <= first <= last <= min(years.last, rows.data.last_year)
            ),
            f"GMACS takes the number of deviations from row {number + 1} of the curves, which has other years": (
                row["walk"] and counted.last - counted.first != last - first
            ),
            "there is no such environmental series": (
                row["link"] and not 1 <= row["series"] <= len(rows.data.environment_series)
            ),
        }
        stream.stop_at(next((problem for problem, holds in problems.items() if holds), ""), _LABEL, row["where"])
        variation = CurveVariation(number + 1, own_years, row["walk"], row["walk_sigma"], where=row["where"])
        made.append(replace(variation, series=row["series"], link=_coefficient(rows)) if row["link"] else variation)
    return tuple(made)


def _coefficient(rows: PeriodRows) -> Parameter:
    row = rows.stream.record(rows.phase_first[:4], BLANK, "link coefficient")
    return Parameter(row["start"], row["lower"], row["upper"], Prior(PriorKind.NONE), row["phase"], where=row["where"])
