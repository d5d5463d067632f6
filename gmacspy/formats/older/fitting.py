"""How the data are fitted, in the older control file: catchability, F, compositions and emphasis."""

from dataclasses import replace
from typing import Any

from gmacspy.config import (
    AdditionalCV,
    Catchability,
    DeviationPenalty,
    Fishing,
    GrowthDataKind,
    Parameter,
    Penalties,
    Prior,
)
from gmacspy.config.shapes import numbered
from gmacspy.formats.fields import FLAG, INTEGER, NUMBER, Field, Integer
from gmacspy.formats.layouts import fitting as today
from gmacspy.formats.layouts.period_rows import PeriodRows
from gmacspy.formats.stream import BLANK

_WEIGHTS_OF_INDEX = (Field("analytic", FLAG), Field("cv_weight", NUMBER), Field("emphasis", NUMBER))
_SMOOTHNESS = ("molting_smoothness", "selectivity_smoothness", "initial_smoothness")
_F_BOUNDS: dict[str, Any] = {
    "mean_bounds": (-10.0, 2.0),
    "deviation_bounds": (-10.0, 10.0),
    "female_bounds": (-10.0, 6.0),
}
"""The bounds that were in the program before they were in the file."""


def indices(rows: PeriodRows) -> tuple[dict[str, Any], tuple[int, ...]]:
    """Catchability and additional CVs, and for each series the one whose additional CV it takes."""
    stream, count = rows.stream, rows.data.n_indices
    catchability = []
    for label in numbered("q of index", count):
        row = stream.record((*rows.phase_first, *_WEIGHTS_OF_INDEX), BLANK, label)
        where, prior = row["where"], Prior(row["prior"], row["p1"], row["p2"])
        q = Parameter(row["start"], row["lower"], row["upper"], prior, row["phase"], where=where)
        catchability.append(Catchability(row["analytic"], row["cv_weight"], row["emphasis"], 0, q, where=where))
    added = rows.plain(*numbered("extra CV of index", count))
    sources = tuple(range(1, count + 1))
    if stream.layout.older.additional_cv_sources:
        sources = stream.value(Field("additional_cv_from", Integer(0, count)).times(count), BLANK)
        added = tuple(row if source else replace(row, phase=-1) for row, source in zip(added, sources, strict=True))
    additional_cv = tuple(AdditionalCV(0, row, where=row.where) for row in added)
    return {"catchability": tuple(catchability), "additional_cv": additional_cv}, sources


def fishing(rows: PeriodRows) -> dict[str, Any]:
    if rows.stream.layout.older.f_bounds:
        return today.fishing(rows, BLANK)
    fields = [field for field in today.FISHING if field.key not in _F_BOUNDS]
    records = [rows.stream.record(fields, BLANK, f"F of {name}") for name in rows.data.fleets]
    fleets = [Fishing(**record | _F_BOUNDS) for record in records]
    if rows.stream.layout.older.first_fleets_f_bound:
        upper = rows.stream.value(Field("upper_f_deviation", NUMBER), BLANK)
        fleets = [replace(fleet, mean_bounds=(-12.0, 4.0), female_bounds=(-10.0, 10.0)) for fleet in fleets]
        fleets[0] = replace(fleets[0], deviation_bounds=(fleets[0].deviation_bounds[0], upper))
    return {"fishing": tuple(fleets)}


def tag_emphasis(rows: PeriodRows) -> dict[str, Any]:
    """The weight of tags and molt increments."""
    stream, data, layout = rows.stream, rows.data, rows.stream.layout.older
    emphasis = layout.fixed_tag_emphasis
    if layout.tag_emphasis:
        emphasis = float(stream.value(Field("tag_emphasis", NUMBER if layout.tag_emphasis_is_real else INTEGER), BLANK))
    has_tags = data.tags and data.growth_kind is not GrowthDataKind.NONE
    if emphasis and has_tags and not layout.fits_tags:
        message = (
            "tags are not supported in this release, which had another likelihood for them, at first of the wrong sign"
        )
        stream.reject(message, "tags", data.tags[0].where)
    elif emphasis and has_tags and data.n_maturities == 2 and not layout.maturing_rows:
        message = "tags are not supported with two maturity states, where this release takes maturing for molting"
        stream.reject(message, "tag emphasis")
    return {"tag_emphasis": emphasis}


def emphasis(rows: PeriodRows) -> dict[str, Any]:
    stream, data, layout = rows.stream, rows.data, rows.stream.layout.older
    parts: dict[str, Any] = {"catch_emphasis": stream.value(today.CATCH_EMPHASIS.times(len(data.catches)), BLANK)}
    parts["deviation_penalties"] = (DeviationPenalty(1.0, 1.0, 0.0, 0.0),) * data.n_fleets
    if layout.deviation_penalties:
        parts["deviation_penalties"] = today.deviation_penalties(rows, BLANK)
    fields = [field for field in today.PENALTIES if layout.smoothness_penalties or field.key not in _SMOOTHNESS]
    weights = stream.values(fields[: layout.n_penalties], BLANK)
    return parts | {"penalties": Penalties(**dict.fromkeys(Penalties._fields, 0.0) | weights)}
