"""The control file: its head, and the order of its sections."""

from collections.abc import Callable
from typing import Any

from gmacspy.config import (
    Control,
    Data,
    InitialState,
    Layout,
    Leading,
    Options,
    Projection,
    StockRecruit,
    TerminalMolt,
    TreatmentTerm,
    Varying,
    WeightKind,
    Weights,
    Years,
    limits,
)
from gmacspy.config.shapes import groups, initial_labels, sexes, weight_columns
from gmacspy.formats.fields import FLAG, INTEGER, NUMBER, Code, Count, Field, Flag, up_to, years_field
from gmacspy.formats.layouts import curves, fitting, life_history
from gmacspy.formats.layouts.parameter_rows import ParameterRows
from gmacspy.formats.stream import Stream

_BLOCK_GROUPS = Field("n_block_groups", Count(limits.SERIES), "Number of block groups")
_BLOCKS = Field("n_blocks", Count(limits.YEARS), "Number of blocks in each group")
_BLOCK = years_field("block", "first and last year; a last year of 0 is the last fitted year")
_TREATMENTS = Field("n_treatments", Count(limits.SERIES), "Number of environmental treatments")
_TERMS = Field("n_terms", Count(limits.TERMS), "Number of terms in each treatment")
_TERM = (
    Field("series", INTEGER, "environmental series of the data file"),
    Field("power", Count(limits.TERMS), "the term has a coefficient for each power up to this"),
    years_field("years", "first and last year over which the series is standardised"),
)

_REFERENCE_CLASS = Field("reference_class", INTEGER, "Class that has no parameter in the free scaled initial state")
_BIAS_RAMP = Field(
    "bias_ramp", INTEGER, "Years in which the bias correction starts, is full, starts to fall and ends", 4
)
_RECRUIT_SIZE_FORM = Field("recruit_size_form", INTEGER, "Recruits' sizes: 0 gamma areas, 1 gamma densities (Tanner)")
_TWO_AREAS = Field("two_areas", FLAG, "The second sex is a second area, which molts and grows like the first")
WEIGHT_KIND = Field("weight_kind", Code(WeightKind), "How weight at size is given")
_POWER_CURVE = Field("power_curve", NUMBER, "a and b of weight = a * size ^ b")
WEIGHTS = Field("weights", NUMBER, "Weight in each size class")
SHARE_MATURE = Field("share_mature", NUMBER, "Share of each size class that is mature")
SHARE_LEGAL = Field("share_legal", NUMBER, "Share of each size class that is of legal size")


def control_file(
    stream: Stream,
    old: Control,
    data: Data,
    projection: Projection | None,
    after_mortality: Callable[[], None] = lambda: None,
) -> Control:
    """`after_mortality` reads or writes what a release has there that is no part of `Control`."""
    block_groups = blocks_of_years(stream, old.block_groups)
    treatments = _treatments(stream, old.treatments) if stream.layout.control.treatments else raw_treatments(data)
    rows = ParameterRows(stream, data, block_groups, treatments)
    options = _options(stream, old.options, data)
    parts: dict[str, Any] = {"leading": _leading(rows, old.leading, options)}

    stream.heading("Weight, maturity and legal size")
    parts["weights"] = weights(stream, old.weights, data, weight_years(stream.layout, data, projection))
    parts["share_mature"] = stream.matrix(SHARE_MATURE, data.n_classes, old.share_mature, sexes(data))
    parts["share_legal"] = stream.matrix(SHARE_LEGAL, data.n_classes, old.share_legal, sexes(data))

    parts |= life_history.growth(rows, old)
    parts["mortality"] = life_history.mortality(rows, old.mortality)
    after_mortality()
    parts |= curves.curves(rows, old)
    parts |= fitting.indices(rows, old)
    parts |= fitting.fishing(rows, old)
    parts |= fitting.compositions(rows, old)
    parts |= fitting.emphasis(rows, old)
    stream.mark(9999, "End of the file")
    return Control(block_groups, treatments, options, **parts, where=options.where, places=stream.places)


def raw_treatments(data: Data) -> tuple[tuple[TreatmentTerm, ...], ...]:
    """A treatment for each environmental series, for the releases whose links name a series and take it as it is."""
    return tuple((TreatmentTerm(series + 1, 1, None),) for series in range(len(data.environment_series)))


def blocks_of_years(stream: Stream, old: tuple[tuple[Years, ...], ...]) -> tuple[tuple[Years, ...], ...]:
    stream.heading("Blocks of years")
    count = stream.value(_BLOCK_GROUPS, len(old))
    sizes = stream.value(_BLOCKS.times(count), [len(blocks) for blocks in old])
    stream.columns("", [_BLOCK])
    return tuple(
        tuple(_block(stream, old[group][k], group + 1, k + 1) for k in range(size)) for group, size in enumerate(sizes)
    )


def _block(stream: Stream, old: Years, group: int, number: int) -> Years:
    (block,) = stream.row([_BLOCK], [old], f"block group {group}")
    stream.note_place(f"block[{group},{number}]")
    return Years(*block)


def _treatments(stream: Stream, old: tuple[tuple[TreatmentTerm, ...], ...]) -> tuple[tuple[TreatmentTerm, ...], ...]:
    stream.heading("Environmental treatments")
    count = stream.value(_TREATMENTS, len(old))
    sizes = stream.value(_TERMS.times(count), [len(terms) for terms in old])
    tables = [stream.table(_TERM, size, old[k], f"treatment {k + 1}") for k, size in enumerate(sizes)]
    return tuple(
        tuple(TreatmentTerm(row["series"], int(row["power"]), row["years"], where=row["where"]) for row in rows)
        for rows in tables
    )


def _options(stream: Stream, old: Options, data: Data) -> Options:
    stream.heading("General settings")
    layout = stream.layout.control
    molts = up_to(TerminalMolt, layout.last_terminal_molt)
    terminal_molt = Field("terminal_molt", molts, "Terminal molt, and the size it goes by")
    fields = [
        years_field("deviation_years", "First and last year with recruitment deviations"),
        *[terminal_molt] * (not layout.terminal_molt_comes_late),
        Field("deviation_phase", INTEGER, "Phase of the recruitment deviations"),
        Field("sex_ratio_phase", INTEGER, "Phase of the recruits' sex ratio"),
        Field("male_share", NUMBER, "Starting share of males among recruits"),
        Field("initial_state", up_to(InitialState, layout.last_initial_state), "Initial state"),
        *[_REFERENCE_CLASS] * layout.reference_class,
        Field("ssb_lambda", NUMBER, "Weight of males in spawning biomass; 1 gives mature male biomass"),
        Field("stock_recruit", Code(StockRecruit), "Stock-recruit curve"),
        Field("average_sex_ratio", Flag(other=True), "Reference points use the mean sex ratio, not the last year's"),
        Field("equilibrium_years", INTEGER, "Years run to reach an equilibrium"),
        Field("walk_phase", INTEGER, "Phase of the yearly deviations of walks"),
        *[_BIAS_RAMP] * layout.bias_ramp,
        *[_RECRUIT_SIZE_FORM] * layout.recruit_size_switch,
        *[terminal_molt] * layout.terminal_molt_comes_late,
        *[_TWO_AREAS] * layout.two_area_switch,
    ]
    values: dict[str, Any] = {"recruit_size_form": 0, "two_areas": False}
    values |= {"reference_class": 1, "bias_ramp": full_bias_correction(data)} | stream.values(fields, old)
    return Options(**values, where=stream.places.get("deviation_years"))


def full_bias_correction(data: Data) -> tuple[int, int, int, int]:
    """The bias ramp of the releases that have none."""
    return data.first_year - 2, data.first_year - 1, data.last_year + 100, data.last_year + 101


def _leading(rows: ParameterRows, old: Leading, options: Options) -> Leading:
    rows.stream.heading("Recruitment and the initial state")
    data = rows.data
    labels = ["log R0", "log initial recruitment", "log mean recruitment", "recruits' mean size", "recruits' spread"]
    labels += ["female recruits' mean size, log offset", "female recruits' spread, log offset"] * (data.n_sexes - 1)
    labels += ["log sigma R", "steepness", "autocorrelation of recruitment", *initial_labels(data, options)]
    written = old.rows
    if rows.stream.layout.control.long_leading_rows:
        return Leading.from_rows(rows.varying(written, labels, "Leading parameters"), data.n_sexes)
    rows.stream.columns("Leading parameters", rows.phase_first)
    parameters = (rows.parameter(rows.phase_first, written[k].parameter, label) for k, label in enumerate(labels))
    return Leading.from_rows(tuple(map(Varying, parameters)), data.n_sexes)


def weight_years(layout: Layout, data: Data, projection: Projection | None) -> range:
    """The years that have a row, if weights are given by year."""
    projected = projection.last_year if projection and layout.control.weights_cover_projections else 0
    return range(data.first_year, min(max(data.last_year, projected), data.last_year + limits.YEARS) + 2)


def weights(stream: Stream, old: Weights, data: Data, years: range) -> Weights:
    kind = stream.value(WEIGHT_KIND, old.kind)
    where = stream.where
    labels = groups(data)
    if kind is WeightKind.BY_YEAR:
        labels = [f"{group}, {year}" for group in labels for year in years]
    field = _POWER_CURVE if kind is WeightKind.POWER else WEIGHTS
    return Weights(kind, stream.matrix(field, weight_columns(kind, data), old.rows, labels), where=where)
