"""The rules for the control file's switches and settings."""

import math

from gmacspy.config import (
    Arithmetic,
    Control,
    Data,
    GrowthKind,
    IncrementKind,
    InitialState,
    Mortality,
    ProbabilityKind,
    WeightKind,
    shapes,
)
from gmacspy.config.rules.curves import check_curves
from gmacspy.config.rules.data import is_fitted
from gmacspy.config.rules.findings import Findings
from gmacspy.config.rules.parameters import check_parameters

_WITHOUT_INCREMENTS = (*shapes.GIVEN_GROWTH, *shapes.INDIVIDUAL_GROWTH)
_UNUSED_RECRUITMENT = {
    InitialState.UNFISHED: ("log_r_initial",),
    InitialState.FISHED: ("log_r0",),
    InitialState.FREE: ("log_r0", "log_r_initial"),
    InitialState.FREE_SCALED: ("log_r0",),
    InitialState.ZERO: ("log_r0", "log_r_initial"),
}


def check_control(found: Findings, control: Control, data: Data, arithmetic: Arithmetic) -> None:
    _options(found, control, data)
    _life_history(found, control, data)
    for number, group in enumerate(control.mortality, 1):
        _mortality(found, group, number, data)
    check_curves(found, control, data)
    _indices(found, control, data)
    _fishing(found, control)
    _compositions(found, control, data)
    check_parameters(found, control, data, arithmetic)


def _options(found: Findings, control: Control, data: Data) -> None:
    options, place = control.options, control.place
    first, last = options.deviation_years
    in_order = data.first_year <= (first or data.first_year) <= last <= data.last_year
    expected = f"years in order, from {data.first_year} to {data.last_year}"
    where = place("deviation_years") if last in data.years else control.place_of_end("deviation_years")
    found.require(in_order, expected, f"{first} to {last}", where, "deviation years")
    if options.terminal_molt:
        expected = "two maturity states in the data file"
        found.require(data.n_maturities == 2, expected, "one", place("terminal_molt"), "terminal molt")
    share = options.male_share
    found.require(0 < share < 1 or data.n_sexes == 1, "between 0 and 1", share, place("male_share"), "male share")
    if options.initial_state is InitialState.FREE_SCALED:
        cells = len(control.leading.initial) + 1
        found.within(options.reference_class, 1, cells, place("reference_class"), "reference class")
    ramp, form = options.bias_ramp, options.recruit_size_form
    is_off = max(ramp) < data.first_year
    found.expect(
        is_off or list(ramp) == sorted(ramp),
        "years in order",
        " ".join(map(str, ramp)),
        place("bias_ramp"),
        "bias ramp",
    )
    found.expect(form in (0, 1), "0 or 1; it is read as 1", form, place("recruit_size_form"), "recruit size form")
    found.within(options.equilibrium_years, 1, 1_000_000, place("equilibrium_years"), "equilibrium years")
    uses_r0 = control.older and options.initial_state is InitialState.FREE_SCALED  # in the first year's residual
    for name in () if uses_r0 else _UNUSED_RECRUITMENT.get(options.initial_state, ()):
        row = getattr(control.leading, name).parameter
        expected = f"a negative phase, since initial state {int(options.initial_state)} does not use it"
        found.require(row.phase <= 0, expected, row.phase, row.where, name.replace("_", " "))


def _life_history(found: Findings, control: Control, data: Data) -> None:
    key = "power_curve" if control.weights.kind is WeightKind.POWER else "weights"
    for row, weights in enumerate(control.weights.rows):
        found.expect(min(weights) >= 0, "nothing negative", min(weights), control.place(f"{key}[{row}]"), "weights")
    for name in ("share_mature", "share_legal"):
        for row, shares in enumerate(getattr(control, name)):
            for share in shares:
                where = control.place(f"{name}[{row}]")
                found.expect(0 <= share <= 1, "shares from 0 to 1", share, where, name.replace("_", " "))
    for classes in control.recruit_classes:
        found.within(classes, 1, data.n_classes, control.place("recruit_classes"), "recruit classes")
    for growth, molting in zip(control.growth, control.molting, strict=True):
        has_increment = growth.increment is not IncrementKind.NONE or growth.kind in _WITHOUT_INCREMENTS
        found.require(has_increment, "a form of increment for this growth matrix", "none", growth.where, "increment")
        if growth.kind is GrowthKind.GIVEN_SIZE_MATRIX:
            expected = "constant molting (1), since the given size matrix includes molting"
            found.require(
                molting.kind is ProbabilityKind.CONSTANT, expected, int(molting.kind), molting.where, "molting"
            )
        for total in (sum(column) for matrix in growth.given for column in zip(*matrix, strict=True)):
            expected = "each column of the given matrix to sum to 1; crab are gained or lost as they molt"
            found.expect(abs(total - 1) < 0.02, expected, total, growth.where, "growth")


def _mortality(found: Findings, group: Mortality, number: int, data: Data) -> None:
    where = group.where
    if group.parameter is None:
        # With two shell conditions some releases count the groups by shell too.
        found.within(group.mirror, 0, (number - 1) * data.n_shells, where, "M mirror")
        return
    found.within(group.relative_to, 0, number - 1, where, "M relative to")
    if found.within(group.pattern_from, 0, number - 1, where, "M pattern from") and group.pattern_from:
        varies = group.variation.block_group or group.variation.link or group.variation.walk
        found.require(
            not varies, "no blocks, link or walk beside another row's pattern", "both", where, "M pattern from"
        )
    for size in group.size_breaks:
        found.within(size, 1, data.n_classes, where, "M size break")
    if group.spline_knots:
        found.require(len(group.spline_knots) >= 2, "at least 2 knots", len(group.spline_knots), where, "M spline")
        found.increasing(
            tuple(knot.start for knot in group.spline_knots), group.spline_knots[-1].where, "M spline knots"
        )


def _indices(found: Findings, control: Control, data: Data) -> None:
    for number, (q, cv) in enumerate(zip(control.catchability, control.additional_cv, strict=True), 1):
        found.within(q.mirror, 0, number - 1, q.where, "catchability mirror")
        found.within(cv.mirror, 0, number - 1, cv.where, "additional CV mirror")
        found.require(q.cv_weight > 0, "more than 0", q.cv_weight, q.where, "cv weight")
        found.expect(q.emphasis >= 0, "no less than 0", q.emphasis, q.where, "index emphasis")
        if q.analytic and (q.variation.link or q.variation.walk):
            found.refuse("cannot be combined with an environmental link or a walk", q.where, "analytic catchability")
        if q.parameter and not q.analytic:
            found.require(q.parameter.start > 0, "more than 0", q.parameter.start, q.parameter.where, "catchability")


def _fishing(found: Findings, control: Control) -> None:
    for fleet in control.fishing:
        where = fleet.where
        found.require(
            min(fleet.start, fleet.female_start) >= 0,
            "no less than 0",
            min(fleet.start, fleet.female_start),
            where,
            "starting F",
        )
        phases = {"mean_bounds": fleet.phase, "deviation_bounds": fleet.phase, "female_bounds": fleet.female_phase}
        for name, phase in phases.items():
            lower, upper = getattr(fleet, name)
            expected, field = "a lower bound below the upper", f"F {name.replace('_', ' ')}"
            found.require(lower < upper or phase <= 0, expected, f"{lower:g} and {upper:g}", where, field)
        if fleet.phase > 0 and fleet.start > 0:
            lower, upper = fleet.mean_bounds
            expected = "a start whose log is inside the mean bounds; without a pin the fit starts mid-way between them"
            found.expect(lower <= math.log(fleet.start) <= upper, expected, fleet.start, where, "starting F")
            found.expect(min(fleet.early_sd, fleet.late_sd) > 0, "SDs above 0", "one that is not", where, "F penalty")
    for emphasis in (control.tag_emphasis, *control.catch_emphasis):
        found.expect(emphasis >= 0, "no less than 0", emphasis, control.place("catch_emphasis"), "emphasis")


def _compositions(found: Findings, control: Control, data: Data) -> None:
    place = control.place
    groups: dict[int, list[int]] = {}
    for k, fit in enumerate(control.compositions):
        groups.setdefault(fit.group, []).append(k)
        found.within(max(fit.q_index, 0), 0, data.n_indices, place("q_index"), "composition q index")
        weight = fit.sample_size_weight
        found.expect(weight > 0, "more than 0", weight, place("sample_size_weight"), "sample size weight")
        found.expect(fit.emphasis >= 0, "no less than 0", fit.emphasis, place("emphasis"), "composition emphasis")
        if fit.pool_tails:
            found.require(0 <= fit.tail_share < 1, "a share below 1", fit.tail_share, place("tail_share"), "tail share")
    for members in groups.values():
        _joined(found, control, data, members)


def _joined(found: Findings, control: Control, data: Data, members: list[int]) -> None:
    place, names = control.place, " and ".join(str(k + 1) for k in members)
    adjacent = members[-1] - members[0] == len(members) - 1
    found.require(adjacent, "joined series to be neighbours", f"series {names}", place("group"), "group")
    for name in ("likelihood", "pool_tails"):
        same = len({getattr(control.compositions[k], name) for k in members}) == 1
        found.require(
            same, "one code for joined series", f"two for series {names}", place(name), name.replace("_", " ")
        )
    tables = [data.compositions[k] for k in members]
    counts = " and ".join(str(len(rows)) for rows in tables)
    expected = "the same number of rows in joined series"
    if not found.require(
        len(set(map(len, tables))) == 1, expected, f"{counts} in series {names}", place("group"), "group"
    ):
        return
    for first, *others in zip(*tables, strict=True):
        for row in others:
            clash = f"{row.year} here and {first.year} on line {first.where and first.where.line}"
            same = row.year == first.year or min(row.year, first.year) > data.last_year + 1
            found.require(same, "the same year in joined series", clash, row.where, "composition year")
        if is_fitted(data, first.year, first.season):
            size = sum(row.sample_size for row in (first, *others))
            found.require(size > 0, "more than 0", size, first.where, "composition sample size")
