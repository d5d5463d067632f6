"""The control file's sections on how the data are fitted: catchability, F, compositions and emphasis."""

from enum import IntEnum
from typing import Any

from gmacspy.config import (
    AdditionalCV,
    Catchability,
    CompositionFit,
    CompositionKind,
    CompositionLikelihood,
    Control,
    DeviationPenalty,
    Fishing,
    Parameter,
    Penalties,
    Prior,
    PriorKind,
    limits,
)
from gmacspy.config.shapes import numbered
from gmacspy.formats.fields import FLAG, INTEGER, NUMBER, Code, Count, Field, up_to
from gmacspy.formats.layouts.parameter_rows import (
    BLOCK_GROUP,
    LINK_AND_WALK,
    VARIATION,
    ParameterRows,
    switches_row,
    take_switches,
)

FIXED_TAIL_SHARE = 0.001
"""The share below which tails are pooled, in the release whose control file has no row for it."""

_MIRROR = Field("mirror", INTEGER, "earlier series whose value this one takes; 0 for none")
_ADDITIONAL_CV = (_MIRROR, BLOCK_GROUP, *LINK_AND_WALK)
_CATCHABILITY = (
    Field("analytic", FLAG, "whether q is solved for instead of estimated"),
    Field("cv_weight", NUMBER, "weight on the series' CVs"),
    Field("emphasis", NUMBER, "the series' likelihood is multiplied by this"),
    *_ADDITIONAL_CV,
)
FISHING = (
    Field("start", NUMBER, "starting mean F"),
    Field("female_start", NUMBER, "starting female F, as a multiple of male F"),
    Field("early_sd", NUMBER, "SD of the penalty on mean F before the last phase"),
    Field("late_sd", NUMBER, "its SD in the last phase"),
    Field("phase", INTEGER, "phase of mean F and its yearly deviations"),
    Field("female_phase", INTEGER, "phase of the female offset and its yearly deviations"),
    Field("mean_bounds", NUMBER, "bounds of log mean F", 2),
    Field("deviation_bounds", NUMBER, "bounds of its yearly deviations", 2),
    Field("female_bounds", NUMBER, "bounds of the female log offset", 2),
)

_POOL_TAILS = Field("pool_tails", FLAG, "Pool the tails")
_TAIL_SHARE = Field("tail_share", NUMBER, "Share below which a tail is pooled")
_GROUP = Field("group", Count(limits.SERIES, 1), "Neighbours with the same number are joined side by side")
_WEIGHTS = (
    # Scripts that tune the weights find the line by this comment, and take every number on it.
    Field("sample_size_weight", NUMBER, "Lambda for effective sample size"),
    Field("emphasis", NUMBER, "Emphasis: the likelihood is multiplied by this"),
)
_PLAIN_FACTOR = (Field("sample_size_factor", NUMBER), Field("sample_size_phase", INTEGER))
_FACTOR_BOUNDS = 1e-6, 1e6  # where GMACS has none
_Q_INDEX = Field("q_index", INTEGER, "Index series whose q scales the prediction; 0 for none")

_TAG_EMPHASIS = Field("tag_emphasis", NUMBER, "Emphasis on tags and molt increments")
CATCH_EMPHASIS = Field("catch_emphasis", NUMBER, "Emphasis on each catch series")
_DEVIATION_PENALTY = (
    Field("mean", NUMBER, "weight on the squared mean of the F deviations"),
    Field("female_mean", NUMBER, "the same for the female deviations"),
    Field("size", NUMBER, "weight on the sum of the squared F deviations"),
    Field("female_size", NUMBER, "the same for the female deviations"),
)
PENALTIES = tuple(
    Field(key, NUMBER, doc)
    for key, doc in {
        "f_deviation_mean": "Penalty on the mean of the F deviations, weighted as above",
        "mean_f": "Penalty on mean F's distance from its start",
        "unused_3": "Not used",
        "unused_4": "Not used",
        "unused_5": "Not used",
        "recruitment_smoothness": "Penalty on changes in the recruitment deviations",
        "sex_ratio": "Penalty on an uneven sex ratio of recruits",
        "molting_smoothness": "Penalty on changes in molting from class to class",
        "selectivity_smoothness": "Penalty on changes in selectivity from class to class",
        "initial_smoothness": "Penalty on changes in initial numbers from class to class",
        "f_deviations": "Penalty on the size of the F deviations, weighted as above",
        "female_f_deviations": "Penalty on the size of the female F deviations, weighted as above",
        "walks": "Penalty on the yearly deviations of walks",
    }.items()
)


class _Prediction(IntEnum):
    """A composition's kind and whether it is joined unscaled, in one code."""

    CATCH = 1
    SURVEY = 2
    CATCH_JOINED_UNSCALED = -1
    SURVEY_JOINED_UNSCALED = -2


def indices(rows: ParameterRows, old: Control) -> dict[str, Any]:
    rows.stream.heading("Catchability")
    catchability = tuple(Catchability(**row) for row in _by_index(rows, _CATCHABILITY, old.catchability, "q"))
    rows.stream.heading("Additional CV")
    additional = tuple(AdditionalCV(**row) for row in _by_index(rows, _ADDITIONAL_CV, old.additional_cv, "extra CV"))
    return {"catchability": catchability, "additional_cv": additional}


def _by_index(rows: ParameterRows, fields: tuple[Field, ...], old: Any, name: str) -> list[dict[str, Any]]:
    """A row of switches for each index series, and then the parameters of each that is no mirror."""
    stream = rows.stream
    titles = numbered(f"{name} of index", rows.data.n_indices)
    stream.columns("", fields)
    series = []
    for k, title in enumerate(titles):
        own = {field.key: getattr(old[k], field.key) for field in fields if field not in VARIATION}
        series.append(switches_row(stream, fields, own, old[k].variation, title))
    stream.columns("", rows.short)
    for k, row in enumerate(series):
        switches = take_switches(row)
        row["parameter"] = None if row["mirror"] else rows.parameter(rows.short, old[k].parameter, titles[k])
        if not row["mirror"]:
            row["variation"] = rows.variation(rows.short, switches, old[k].variation, titles[k])
    return series


def fishing(rows: ParameterRows, old: Control) -> dict[str, Any]:
    stream = rows.stream
    stream.heading("Fishing mortality")
    stream.columns("", FISHING)
    records = (stream.record(FISHING, old.fishing[k], f"F of {name}") for k, name in enumerate(rows.data.fleets))
    return {"fishing": tuple(Fishing(**record) for record in records)}


def compositions(rows: ParameterRows, old: Control) -> dict[str, Any]:
    stream, layout = rows.stream, rows.stream.layout.control
    stream.heading("Size compositions")
    stream.comment("A column per series")
    kinds = Code(code for code in _Prediction if code > 0 or layout.allows_unscaled_joins)
    fields = [
        Field("likelihood", up_to(CompositionLikelihood, layout.last_likelihood), "Likelihood"),
        _POOL_TAILS,
        *[_TAIL_SHARE] * layout.tail_share_row,
        *_PLAIN_FACTOR * (not layout.sample_size_rows),
        _GROUP,
        *[Field("kind", kinds, "Predicted as")] * layout.composition_kind_row,
        *_WEIGHTS,
        *[_Q_INDEX] * layout.composition_q_row,
    ]
    series: list[dict[str, Any]] = [
        {"tail_share": FIXED_TAIL_SHARE, "kind": _Prediction.SURVEY} for _ in rows.data.compositions
    ]
    for field in fields:
        written = [_composition_switch(fit, field.key) for fit in old.compositions]
        for fit, value in zip(series, stream.vector(field, len(series), written), strict=True):
            fit[field.key] = value
    for fit in series:
        fit |= {
            "group": int(fit["group"]),
            "kind": CompositionKind(abs(fit["kind"])),
            "joined_unscaled": fit["kind"] < 0,
        }
    factors = _factor_rows(rows, old, series) if layout.sample_size_rows else _plain_factors(rows, series)
    fits = tuple(CompositionFit(**fit, where=stream.places.get("group")) for fit in series)
    return {"compositions": fits, "sample_size_factors": factors}


def _factor_rows(rows: ParameterRows, old: Control, series: list[dict[str, Any]]) -> tuple[Parameter, ...]:
    rows.stream.columns("Factor on the sample sizes, for each group of joined series", rows.short)
    n_groups = max((fit["group"] for fit in series), default=0)
    count = len(series) if rows.stream.layout.control.sample_size_row_for_each_series else n_groups
    return rows.parameters(rows.short, old.sample_size_factors, numbered("sample size factor", count))[:n_groups]


def _plain_factors(rows: ParameterRows, series: list[dict[str, Any]]) -> tuple[Parameter, ...]:
    """Take each group's factor out of the switches of its series."""
    given = {fit["group"]: (fit.pop("sample_size_factor"), fit.pop("sample_size_phase")) for fit in series}
    by_group = (given.get(group, (1.0, -1)) for group in range(1, max(given, default=0) + 1))
    prior, where = Prior(PriorKind.NONE, 1.0, 1.0), rows.stream.places.get("sample_size_factor")
    return tuple(Parameter(start, *_FACTOR_BOUNDS, prior, phase, where=where) for start, phase in by_group)


def _composition_switch(fit: CompositionFit, key: str) -> Any:
    return -fit.kind if key == "kind" and fit.joined_unscaled else getattr(fit, key)


def emphasis(rows: ParameterRows, old: Control) -> dict[str, Any]:
    stream, data = rows.stream, rows.data
    stream.heading("Emphasis and penalties")
    parts = stream.values([_TAG_EMPHASIS], old)
    parts["catch_emphasis"] = stream.vector(CATCH_EMPHASIS, len(data.catches), old.catch_emphasis)
    parts["deviation_penalties"] = deviation_penalties(rows, old)
    return parts | {"penalties": Penalties(**stream.values(PENALTIES, old.penalties))}


def deviation_penalties(rows: ParameterRows, old: Control) -> tuple[DeviationPenalty, ...]:
    rows.stream.columns("Weights of the penalties on each fleet's F deviations", _DEVIATION_PENALTY)
    return tuple(
        DeviationPenalty(*rows.stream.row(_DEVIATION_PENALTY, old.deviation_penalties[k], f"F penalties of {name}"))
        for k, name in enumerate(rows.data.fleets)
    )
