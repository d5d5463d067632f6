"""The older control file: its leading parameters, its switches, and the order of its sections."""

from dataclasses import replace
from typing import Any, NamedTuple

from gmacspy.config import (
    Control,
    Data,
    InitialState,
    Leading,
    Matrix,
    Options,
    Parameter,
    StockRecruit,
    TerminalMolt,
    WeightKind,
    Weights,
    limits,
    shapes,
)
from gmacspy.config.older import OlderOptions
from gmacspy.formats.fields import INTEGER, NUMBER, Code, Count, Field, Flag, up_to, years_field
from gmacspy.formats.layouts import control_file as today
from gmacspy.formats.layouts.fitting import compositions
from gmacspy.formats.layouts.period_rows import PeriodRows, constant
from gmacspy.formats.older import curves, fitting, growth, mortality, transition
from gmacspy.formats.stream import BLANK, Stream

_N_LEADING = Field("n_leading", Count(limits.ROWS, 9), "Number of leading parameters")
_RUN_SETTINGS = ("verbose", "last_phase", "stop_after_calls", "reference_points")
_EQUILIBRIUM_YEARS = 200  # where the file has no setting for it


class OlderControl(NamedTuple):
    """An older control file also holds some things that later releases keep in other files."""

    control: Control
    settings: dict[str, Any]
    """Fields of `Settings`, by name."""
    top_class: tuple[int, ...]


def control_file(stream: Stream, old: Any, data: Data, projection: Any) -> OlderControl:
    """The arguments are those of today's `control_file`, though this one only reads."""
    rows, is_transitional = PeriodRows(stream, data), stream.layout.older.is_transitional
    if is_transitional:
        rows.block_groups = today.blocks_of_years(stream, BLANK)
        other = _other_controls(stream, data)
        count = _n_leading(_options(stream, other | {"walk_phase": -1}, data, TerminalMolt.NONE), data)
    else:
        count = stream.value(_N_LEADING, BLANK)
    where = stream.where
    leading = rows.plain(*(f"leading parameter {number + 1}" for number in range(count)))
    mortality.refuse_given_rates(stream)
    parts: dict[str, Any] = {"weights": _weights(stream, data)}
    for field in (today.SHARE_MATURE, today.SHARE_LEGAL):
        parts[field.key] = stream.matrix(field, data.n_classes, BLANK, shapes.sexes(data))
    life = growth.life_history_of(rows)
    if is_transitional:
        transition.check_molting(rows, life.parts)
        parts["mortality"] = transition.mortality(rows)
    gear = curves.curves(rows)
    indices, additional_cv_from = transition.indices(rows) if is_transitional else fitting.indices(rows)
    parts |= life.parts | gear.parts | indices | fitting.fishing(rows) | compositions(rows, BLANK)
    changes, females_are_relative = mortality.changes(rows)
    parts |= fitting.tag_emphasis(rows)
    immature_m = mortality.immature_rates(rows)
    if is_transitional:
        immature_m = immature_m._replace(applies=False)
    else:
        parts["mortality"] = mortality.rates(rows, leading[: data.n_sexes], females_are_relative, immature_m)
        other = _other_controls(stream, data)
    parts |= fitting.emphasis(rows)
    stream.mark(9999, "End of the file")

    options = _options(stream, other | {"walk_phase": gear.walk_phase}, data, life.terminal_molt)
    older = OlderOptions(
        mortality_changes=changes,
        curve_periods=gear.periods,
        high_grading=gear.high_grading,
        additional_cv_from=additional_cv_from,
        unused_immature_m=() if immature_m.applies else immature_m.rows,
        initial_deviation_phase=other.get("initial_deviation_phase", -1),
        fits_recruitment=not other.get("terminal_molt"),
        maturing_is_smoothed=data.n_maturities == 2 and not stream.layout.older.maturing_rows,
        unused_leading_m=leading[: data.n_sexes] if is_transitional else (),
    )
    control = Control(
        **parts,
        block_groups=rows.block_groups,
        treatments=(),
        options=options,
        leading=_leading(stream, leading, options, data),
        older=older,
        where=where,
        places=stream.places,
    )
    return OlderControl(control, {key: other[key] for key in _RUN_SETTINGS if key in other}, life.top_class)


def _n_leading(options: Options, data: Data) -> int:
    return 6 + 3 * data.n_sexes + len(shapes.initial_labels(data, options))


def _leading(stream: Stream, rows: tuple[Parameter, ...], options: Options, data: Data) -> Leading:
    """The leading rows start with each sex's M, which later releases keep in the table of M."""
    expected = _n_leading(options, data)
    if len(rows) != expected:
        message = f"expected {expected} for initial state {int(options.initial_state)}, found {len(rows)}"
        raise stream.refuse(message, _N_LEADING.name, stream.places[_N_LEADING.key])
    return Leading.from_rows(constant(*rows[data.n_sexes :]), data.n_sexes)


def _weights(stream: Stream, data: Data) -> Weights:
    years = today.weight_years(stream.layout, data, None)
    if stream.layout.older.weights_by_maturity:
        return today.weights(stream, BLANK, data, years)
    kind = stream.value(today.WEIGHT_KIND, BLANK)
    where, sexes = stream.where, shapes.sexes(data)
    by_sex: list[Matrix]
    if kind is WeightKind.POWER:
        columns = [stream.vector(Field(key, NUMBER), len(sexes), BLANK) for key in ("weight_factor", "weight_power")]
        by_sex = [(row,) for row in zip(*columns, strict=True)]
    else:
        spans = years if kind is WeightKind.BY_YEAR else ["all years"]
        by_sex = [stream.matrix(today.WEIGHTS, data.n_classes, BLANK, [f"{s}, {y}" for y in spans]) for s in sexes]
    if kind is WeightKind.BY_YEAR and by_sex[0] != by_sex[-1] and not stream.layout.older.yearly_weights_by_sex:
        stream.warn("this release gives females the males' weights by year, and so does gmacspy", "weights", where)
        by_sex[-1] = by_sex[0]
    return Weights(kind, tuple(row for rows in by_sex for row in rows * data.n_maturities), where=where)


def _other_controls(stream: Stream, data: Data) -> dict[str, Any]:
    layout = stream.layout.older
    has_run_settings = layout.run_settings
    fields = (
        years_field("deviation_years"),
        *[Field("terminal_molt", Flag(other=True))] * layout.terminal_molt_switch,
        Field("deviation_phase", INTEGER),
        *[Field("sex_ratio_phase", INTEGER), Field("male_share", NUMBER)] * layout.sex_ratio_settings,
        *[Field("initial_deviation_phase", INTEGER)] * (not layout.is_transitional),
        *[Field("verbose", INTEGER)] * has_run_settings,
        Field("initial_state", up_to(InitialState, InitialState.FREE_SCALED)),
        Field("ssb_lambda", NUMBER),
        Field("stock_recruit", Code(StockRecruit)),
        *[Field("last_phase", INTEGER), Field("stop_after_calls", INTEGER)] * has_run_settings,
        *[Field("reference_points", Flag(other=True))] * (has_run_settings and layout.equilibrium_settings),
        *[Field("average_sex_ratio", Flag(other=True))] * layout.average_sex_ratio_switch,
        *[Field("equilibrium_years", INTEGER)] * layout.equilibrium_settings,
    )
    return stream.values(fields, BLANK)


def _options(stream: Stream, other: dict[str, Any], data: Data, terminal_molt: TerminalMolt | None) -> Options:
    """`terminal_molt` is None where the switch in the file decides it."""
    if other["stock_recruit"] and data.n_maturities == 2 and not other.get("terminal_molt"):
        message = "this release has no stock-recruit curve for two maturity states"
        stream.reject(message, "stock recruit", stream.places["stock_recruit"])
    if terminal_molt is None:
        terminal_molt = TerminalMolt(other["terminal_molt"] and data.n_maturities == 2)
    options = Options(
        deviation_years=other["deviation_years"],
        terminal_molt=terminal_molt,
        deviation_phase=other["deviation_phase"],
        sex_ratio_phase=other.get("sex_ratio_phase", other["deviation_phase"]),
        male_share=other.get("male_share", 0.5),
        initial_state=other["initial_state"],
        reference_class=1,
        ssb_lambda=other["ssb_lambda"],
        stock_recruit=other["stock_recruit"],
        average_sex_ratio=other.get("average_sex_ratio", False),
        equilibrium_years=other.get("equilibrium_years", _EQUILIBRIUM_YEARS),
        walk_phase=other["walk_phase"],
        bias_ramp=today.full_bias_correction(data),
        recruit_size_form=0,
        two_areas=False,
    )
    return replace(options, where=stream.places["deviation_years"])
