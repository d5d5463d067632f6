"""The projection file."""

from typing import Any

from gmacspy.config import Data, Economics, FutureRecruitment, Periods, ProjectedF, Projection, Years, limits
from gmacspy.config.projection import RANGES
from gmacspy.formats.fields import FLAG, INTEGER, NUMBER, STRICT_FLAG, Code, Count, Field, Flag, up_to, years_field
from gmacspy.formats.stream import BLANK, Stream

_SOLVE_MSY = Field("solve_msy", STRICT_FLAG, "Solve for MSY under the stock-recruit curve of the projections")
_SOLVE_MEY = Field("solve_mey", STRICT_FLAG, "Solve for the F of maximum economic yield")
_FIXED_F = Field("fixed_f", STRICT_FLAG, "Whether each fleet's F stays at its average, as bycatch does")
_PERIODS = (
    years_field("recruitment", "First and last year of mean recruitment, or of mean biomass in Tier 4"),
    years_field("sex_ratio", "First and last year of the mean sex ratio"),
    years_field("fishing", "First and last year of mean F"),
    years_field("mortality", "First and last year of mean M"),
    years_field("m_shares", "First and last year of the mean shares of M by season"),
    Field("growth_year", INTEGER, "Year whose growth is used"),
    years_field("selectivity", "First and last year of mean selectivity and retention"),
)
_CONTROL_RULE = (
    Field("spr_target", NUMBER, "Spawners per recruit at FMSY in Tier 3, as a share of the unfished level"),
    Field("tier", INTEGER, "Tier, 3 or 4"),
    Field("alpha", NUMBER, "Alpha: the B/BMSY at which the control rule's slope would reach zero"),
    Field("beta", NUMBER, "Beta: the B/BMSY below which directed fishing stops"),
    Field("gamma", NUMBER, "Gamma: FMSY as a multiple of M in Tier 4"),
    Field("abc_buffer", NUMBER, "ABC as a share of the OFL"),
    Field("yield_curve", STRICT_FLAG, "Compute the yield curve"),
)
_LAST_YEAR = Field("last_year", INTEGER, "Last year of the projections")
_N_LEVELS = Field("n_f_levels", Count(limits.ROWS), "Number of F levels")
_LEVELS = Field("f_levels", NUMBER, "The F levels")
_RUNS = (
    Field("bycatch", Flag(other=True), "Bycatch fleets go on fishing"),
    Field("replicates", INTEGER, "Projections from each draw"),
    Field("fixed_bmsy", NUMBER, "BMSY to use; negative for each draw's own"),
)
_FUTURE = (
    Field("recruitment", Code(FutureRecruitment, other=FutureRecruitment.RESAMPLED), "Future recruitment"),
    Field("recruitment_lag", INTEGER, "Years from spawning to recruitment"),
    years_field("resampled_years", "First and last year that recruitment is resampled from"),
    Field("mean_recruitment", NUMBER, "Mean recruitment, where that is the choice"),
    Field("sigma_r", NUMBER, "SD of future log recruitment"),
    Field("autocorrelation", NUMBER, "Autocorrelation of future recruitment"),
    Field("first_deviation", NUMBER, "Recruitment deviation to start from; -999 for a random one"),
    Field("control_rule", FLAG, "Apply the federal control rule and the ABC buffer"),
    Field("state_rule", INTEGER, "Apply the State's St Matthew harvest strategy: 0 no, 1 yes"),
)
_N_RULE_NUMBERS = Field("n_state_rule_parameters", Count(limits.TERMS), "Number of that strategy's parameters")
_RULE_NUMBERS = Field("state_rule_parameters", NUMBER, "Its parameters: mean weights of mature and of legal males")
_ECONOMICS = (
    Field("prices", NUMBER, "Price per unit of weight in each size class"),
    Field("days_per_f", NUMBER, "Days of fishing per unit of F, by fleet"),
    Field("cost_per_day", NUMBER, "Cost of a day of fishing, by fleet"),
)
_ECONOMIC_RECRUITMENT = Field("recruitment", Code(FutureRecruitment), "Recruitment behind the economic yield")
_DRAWS = (
    Field("max_draws", INTEGER, "Most draws to project from"),
    Field("diagnostics", FLAG, "Write detailed diagnostics"),
)


def projection_file(stream: Stream, old: Projection, data: Data, last_year: int | None = None) -> Projection:
    """`last_year` is that of the projections, if another file gives it in place of this one."""
    layout = stream.layout.projection
    stream.heading("Reference points")
    parts = stream.values([_SOLVE_MSY], old)
    where = stream.where
    solve_mey = layout.economics and stream.value(_SOLVE_MEY, old.economics is not None)
    parts |= stream.values([_FIXED_F.times(data.n_fleets)], old)
    stream.comment("A last year of 0 is the model's last. A first year of 0 is its first, or from M on its last.")
    parts["reference_periods"] = _periods(stream, old.reference_periods, data)
    parts |= stream.values(_CONTROL_RULE, old)

    stream.heading("Projections")
    f_kind = Field("f_kind", up_to(ProjectedF, layout.last_projected_f), "What the F levels are")
    parts["last_year"] = stream.value(_LAST_YEAR, old.last_year) if last_year is None else last_year
    if layout.range_of_f:
        parts |= _range_of_f(stream)
    else:
        parts |= stream.values([f_kind], old)
        parts |= stream.values([_LEVELS.times(stream.value(_N_LEVELS, len(old.f_levels)))], old)
    parts |= stream.values(_RUNS, old)
    stream.comment("A last year of 0 is the model's last. A first year of 0 is its first.")
    periods = _periods(stream, old.projection_periods, data) if layout.all_periods else parts["reference_periods"]
    parts["projection_periods"] = periods
    if (
        min(periods.growth_year, periods.mortality.first, periods.selectivity.first) < 0
        and not layout.allows_negative_years
    ):
        stream.reject("this release has no use for a negative year", "years of the projections", periods.where)
    parts |= _future(stream, old)
    if solve_mey or layout.unused_economics:
        economics = _economics(stream, old.economics, data)
        parts["economics"] = economics if solve_mey else None
    parts |= {"diagnostics": False} | stream.values(_DRAWS[: 1 + layout.diagnostics_switch], old)
    stream.mark(9999, "End of the file")
    return Projection(**parts, where=where, places=stream.places)


def _range_of_f(stream: Stream) -> dict[str, Any]:
    """Read the number of F levels, and the lowest and the highest of them."""
    count = stream.value(_N_LEVELS, BLANK)
    lowest, highest = stream.value(_LEVELS.times(2), BLANK)
    levels = tuple(lowest + step * (highest - lowest) / max(count - 1, 1) for step in range(count))
    return {"f_kind": ProjectedF.FIXED, "f_levels": levels}


def _future(stream: Stream, old: Projection) -> dict[str, Any]:
    """Future recruitment and the harvest rules. `absent` has the values that stand for the fields a release lacks."""
    layout = stream.layout.projection
    absent: dict[str, Any] = {} if layout.mean_recruitment else {"mean_recruitment": 1.0}
    absent |= {} if layout.autocorrelation else {"autocorrelation": 0.0, "first_deviation": 0.0}
    absent |= {"state_rule": 0} if layout.range_of_f else {}
    parts = absent | stream.values([field for field in _FUTURE if field.key not in absent], old)
    if layout.range_of_f:
        return parts | {"state_rule": int(parts["control_rule"])} | stream.values([_RULE_NUMBERS.times(2)], old)
    count = stream.value(_N_RULE_NUMBERS, len(old.state_rule_parameters))
    return parts | stream.values([_RULE_NUMBERS.times(count)], old)


def _periods(stream: Stream, old: Periods, data: Data) -> Periods:
    layout, last = stream.layout.projection, Years(data.last_year, data.last_year)
    absent: dict[str, Any] = {} if layout.sex_ratio_years else {"sex_ratio": last}
    if not layout.all_periods:
        absent |= {"mortality": last, "m_shares": last, "growth_year": data.last_year, "selectivity": last}
    values = stream.values([field for field in _PERIODS if field.key not in absent], old) | absent
    if layout.range_of_f:
        values |= {key: values[key]._replace(first=data.last_year) for key in RANGES if values[key].first == 0}
    places = {key: place for key, place in stream.places.items() if key.removesuffix("[-1]") in values}
    return Periods(**values, where=places.get("recruitment"), places=places)


def _economics(stream: Stream, old: Any, data: Data) -> Economics:
    stream.heading("Economics")
    sizes = (data.n_classes, data.n_fleets, data.n_fleets)
    if old is None:
        prices, days, costs = ((0.0,) * size for size in sizes)
        old = Economics(prices, days, costs, FutureRecruitment.RESAMPLED)
    fields = [field.times(size) for field, size in zip(_ECONOMICS, sizes, strict=True)]
    return Economics(**stream.values([*fields, _ECONOMIC_RECRUITMENT], old), where=stream.where)
