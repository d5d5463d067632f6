"""The control file of 2.11.05, which has today's blocks and tables of M and q among the older sections.

Its older rows for M are still read, and keep their priors and their penalty, but no longer change the population.
"""

from typing import Any

from gmacspy.config import AdditionalCV, Catchability, Mortality, PriorKind, ProbabilityKind, shapes
from gmacspy.formats.fields import FLAG, INTEGER, NUMBER, Field
from gmacspy.formats.layouts import life_history
from gmacspy.formats.layouts.period_rows import PeriodRows
from gmacspy.formats.stream import BLANK

_WEIGHTS_OF_INDEX = (Field("analytic", FLAG), Field("cv_weight", NUMBER), Field("emphasis", NUMBER))
_SWITCHES = tuple(Field(key, INTEGER) for key in ("mirror", "block_group", "link", "series", "walk", "year_group"))
_SIGMA = Field("walk_sigma", NUMBER)
_REMEDY = "is not supported in this release, where it was unfinished"


def check_molting(rows: PeriodRows, parts: dict[str, Any]) -> None:
    molting = parts["molting"][0]
    if (rows.data.n_maturities, rows.data.n_shells) == (2, 1) and molting.kind is not ProbabilityKind.CONSTANT:
        message = "expected 1, since in this release every immature crab molts if there is one shell condition"
        rows.stream.reject(message, "molting kind", molting.where)


def mortality(rows: PeriodRows) -> tuple[Mortality, ...]:
    """Today's table of M, with blocks and size breaks."""
    table = life_history.mortality(rows, BLANK)
    for rates in table:
        own = (rates.parameter, *rates.size_values, *rates.variation.block_values) if rates.parameter else ()
        points_at_shells = rows.data.n_shells == 2 and max(rates.relative_to, rates.mirror, rates.pattern_from) > 1
        for is_used, what in (
            (rates.spline_knots or rates.variation.link or rates.variation.walk, "a spline, link or walk"),
            (any(row.prior.kind is PriorKind.BETA for row in own), "a beta prior"),
            (points_at_shells, "with two shell conditions, pointing at any row but the first"),
        ):
            if is_used:
                rows.stream.reject(f"{what} {_REMEDY}", "natural mortality", rates.where)
    return table


def indices(rows: PeriodRows) -> tuple[dict[str, Any], tuple[int, ...]]:
    """As `fitting.indices`. Every series has a q and an additional CV of its own, and neither changes over time."""
    count = rows.data.n_indices
    titles = shapes.numbered("q of index", count)
    switches = [_switches(rows, _WEIGHTS_OF_INDEX, title) for title in titles]
    catchability = tuple(
        Catchability(False, row["cv_weight"], row["emphasis"], 0, q, where=row["where"])
        for row, q in zip(switches, rows.parameters(rows.short, BLANK, titles), strict=True)
    )
    titles = shapes.numbered("extra CV of index", count)
    for title in titles:
        _switches(rows, (), title)
    added = tuple(AdditionalCV(0, row, where=row.where) for row in rows.parameters(rows.short, BLANK, titles))
    return {"catchability": catchability, "additional_cv": added}, tuple(range(1, count + 1))


def _switches(rows: PeriodRows, first: tuple[Field, ...], title: str) -> dict[str, Any]:
    row = rows.stream.record((*first, *_SWITCHES, _SIGMA), BLANK, title)
    if any(row.get(key) for key in ("analytic", "mirror", "block_group", "link", "walk")):
        raise rows.stream.refuse(f"an analytic q, or a mirror, block, link or walk, {_REMEDY}", title)
    return row
