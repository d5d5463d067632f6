"""The rules for dimensions and lengths. What was read from a file meets them already, since they guide the reading."""

from collections.abc import Sized

from gmacspy.config import (
    AdditionalCV,
    Catchability,
    Control,
    CurveKind,
    Data,
    FleetCurves,
    GrowthDataKind,
    Matrix,
    Mortality,
    Probability,
    ProbabilityKind,
    Projection,
    Variation,
    WeightKind,
    limits,
    shapes,
)
from gmacspy.config.rules.findings import Findings, in_words
from gmacspy.config.rules.parameters import families
from gmacspy.errors import Location


def check_data_shapes(found: Findings, data: Data) -> None:
    place = data.place
    for name in ("first_year", "last_year"):
        found.within(getattr(data, name), 0, limits.LATEST_YEAR, place(name), name.replace("_", " "))
    found.refuse(shapes.years_problem(data.first_year, data.last_year), place("last_year"), "last year")
    for name, highest in limits.DIMENSIONS.items():
        found.within(getattr(data, name), 1, highest, place(name), name.replace("n_", "number of ", 1))
    if found.errors:
        return
    if _length(found, data.top_class, data.n_sexes, "sex", place("top_class"), "top class"):
        found.within(min(data.top_class), 1, data.n_classes, place("top_class"), "top class")
        found.refuse(shapes.top_class_problem(data.top_class, data.n_classes), place("top_class"), "top class")
    n_rows = 1 if len(data.m_shares) == 1 else len(data.years)
    _table(found, data.m_shares, n_rows, data.n_seasons, place("m_shares[0]"), "shares of M")
    for rows in data.compositions:
        for row in rows:
            expected = "as many size classes in every row of a series, and at least one"
            is_even = 0 < len(row.values) == len(rows[0].values)
            found.require(is_even, expected, len(row.values), row.where, "composition values")
    has_increments = data.growth_kind in (GrowthDataKind.INCREMENTS_LOGNORMAL, GrowthDataKind.INCREMENTS_GAMMA)
    name, others = ("tags", data.tags) if has_increments else ("increments", data.increments)
    expected = f"no {name} under growth kind {int(data.growth_kind)} ({in_words(data.growth_kind)})"
    found.require(not others, expected, len(others), place("growth_kind"), "growth kind")
    for series in data.environment_series:
        found.refuse(shapes.series_years_problem(series.years), series.where, "environmental years")
    if data.ogives:
        found.within(len(data.ogives.bin_edges) - 1, 1, limits.SIZE_CLASSES, data.ogives.where, "number of bins")


def check_projection_shapes(found: Findings, projection: Projection, data: Data) -> None:
    _length(found, projection.fixed_f, data.n_fleets, "fleet", projection.place("fixed_f"), "fixed f")
    if economics := projection.economics:
        _length(found, economics.prices, data.n_classes, "size class", economics.where, "prices")
        _length(found, economics.days_per_f, data.n_fleets, "fleet", economics.where, "days per f")
        _length(found, economics.cost_per_day, data.n_fleets, "fleet", economics.where, "cost per day")


def check_control_shapes(found: Findings, control: Control, data: Data) -> None:
    if not _one_for_each(found, control, data):
        return
    _tables_by_class(found, control, data)
    _growth(found, control, data)
    for by_sex, process in ((control.molting, "molting"), (control.maturing, "maturing")):
        for probability, top_class in zip(by_sex, data.top_class, strict=False):
            _probability(found, probability, process, top_class, control, data)
    for process in ("selectivity", "retention"):
        for fleet in getattr(control, process):
            _curves(found, fleet, process, data)
    for rates in control.mortality:
        _mortality(found, rates, data)
    for q, cv in zip(control.catchability, control.additional_cv, strict=True):
        _mirror(found, q, "catchability")
        _mirror(found, cv, "additional CV")
    for fit in control.compositions:
        found.within(fit.group, 1, len(control.sample_size_factors), fit.where, "composition group")
    for term in (term for terms in control.treatments for term in terms):
        found.within(term.power, 0, limits.TERMS, term.where, "treatment power")
    for family in families(control):
        _variation(found, family.variation, family.process, control)


def _one_for_each(found: Findings, control: Control, data: Data) -> bool:
    """Whether everything that is listed by sex, fleet or series has an entry for each."""
    by_what = {
        "sex": (data.n_sexes, ("recruit_classes", "growth", "molting")),
        "sex with two maturity states": (data.n_sexes * (data.n_maturities - 1), ("maturing",)),
        "sex and maturity state": (data.n_sexes * data.n_maturities, ("mortality",)),
        "fleet": (data.n_fleets, ("selectivity", "retention", "fishing", "deviation_penalties")),
        "catch series": (len(data.catches), ("catch_emphasis",)),
        "index series": (data.n_indices, ("catchability", "additional_cv")),
        "composition series": (len(data.compositions), ("compositions",)),
    }
    holds = [
        _length(found, getattr(control, name), count, each, control.place(name), name.replace("_", " "))
        for each, (count, names) in by_what.items()
        for name in names
    ]
    leading, where = control.leading, control.place("initial_state")
    holds += [
        _length(found, leading.recruit_size, data.n_sexes, "sex", None, "recruit size"),
        _length(found, leading.recruit_spread, data.n_sexes, "sex", None, "recruit spread"),
        _rows(found, leading.initial, len(shapes.initial_labels(data, control.options)), where, "initial state"),
    ]
    for fleet in control.selectivity + control.retention:
        holds.append(_length(found, fleet.curves, data.n_sexes, "sex", fleet.where, "curves"))
    return all(holds)


def _tables_by_class(found: Findings, control: Control, data: Data) -> None:
    for name in ("share_mature", "share_legal"):
        where = control.place(f"{name}[0]")
        _table(found, getattr(control, name), data.n_sexes, data.n_classes, where, name.replace("_", " "))
    weights, n_rows = control.weights, len(shapes.groups(data))
    if weights.kind is WeightKind.BY_YEAR:  # Some releases go on past the year after the last.
        n_rows *= max(len(data.years) + 1, len(weights.rows) // n_rows)
    _table(found, weights.rows, n_rows, shapes.weight_columns(weights.kind, data), weights.where, "weights")
    if control.initial_numbers:
        _table(found, control.initial_numbers, data.n_sexes * data.n_shells, data.n_classes, None, "initial numbers")


def _growth(found: Findings, control: Control, data: Data) -> None:
    for growth, top_class in zip(control.growth, data.top_class, strict=True):
        labels = shapes.growth_labels(growth.kind, growth.increment, data.n_classes)
        _rows(found, growth.parameters, len(labels), growth.where, "growth")
        is_given = growth.kind in shapes.GIVEN_GROWTH
        if is_given and _has_group(found, growth.block_group, control, growth.where, "growth"):
            n_periods = len(shapes.period_starts(control.blocks(growth.block_group), data))
            _length(found, growth.given, n_periods, "period", growth.where, "given growth matrices")
            for matrix in growth.given:
                _table(found, matrix, top_class, top_class, growth.where, "given growth matrix")


def _probability(found: Findings, of_sex: Probability, process: str, top: int, control: Control, data: Data) -> None:
    where = of_sex.where
    _rows(found, of_sex.parameters, len(shapes.probability_labels(of_sex.kind, data.n_classes)), where, process)
    if of_sex.kind is ProbabilityKind.GIVEN and _has_group(found, of_sex.block_group, control, where, process):
        n_periods = len(shapes.period_starts(control.blocks(of_sex.block_group), data))
        _table(found, of_sex.given, n_periods, top, where, f"given {process}")


def _curves(found: Findings, fleet: FleetCurves, process: str, data: Data) -> None:
    """How many parameters a curve has depends on its kind, and is among the rules for curves."""
    for sex, curve in enumerate(fleet.curves):
        if sex and not fleet.by_sex:
            _rows(found, curve.parameters, 0, curve.where, f"{process} of females")
        if curve.kind is CurveKind.GIVEN:
            _table(found, curve.given, len(data.years) + 1, data.n_classes, curve.where, f"given {process}")


def _mortality(found: Findings, rates: Mortality, data: Data) -> None:
    _mirror(found, rates, "M")
    _length(found, rates.size_values, len(rates.size_breaks), "size break", rates.where, "M size values")
    _length(found, rates.spline_values, len(rates.spline_knots), "knot", rates.where, "M spline values")
    for year in rates.steps.years if rates.steps else ():
        found.within(year, data.first_year + 1, data.last_year, rates.where, "M step year")


def _mirror(found: Findings, rate: Mortality | Catchability | AdditionalCV, process: str) -> None:
    has_one = (rate.parameter is None) == bool(rate.mirror)
    shown = "both" if rate.mirror else "neither"
    found.require(has_one, "either a parameter or a mirror", shown, rate.where, process)


def _variation(found: Findings, variation: Variation, process: str, control: Control) -> None:
    where = variation.where
    if _has_group(found, variation.block_group, control, where, process):
        n_blocks = len(control.blocks(variation.block_group))
        _length(found, variation.block_values, n_blocks, "block", where, f"{process} block values")
    problem = shapes.treatment_problem(variation.treatment, len(control.treatments)) if variation.link else ""
    if found.refuse(problem, where, process):
        return
    count = shapes.n_link_coefficients(control.treatments[variation.treatment - 1]) if variation.link else 0
    _rows(found, variation.link_coefficients, count, where, f"{process} link")


def _has_group(found: Findings, group: int, control: Control, where: Location | None, field: str) -> bool:
    return not found.refuse(shapes.block_group_problem(group, len(control.block_groups)), where, field)


def _length(found: Findings, values: Sized, count: int, each: str, where: Location | None, field: str) -> bool:
    return found.require(len(values) == count, f"one for each {each}, which makes {count}", len(values), where, field)


def _rows(found: Findings, rows: Sized, count: int, where: Location | None, field: str) -> bool:
    return found.require(len(rows) == count, f"{count} parameter rows for these switches", len(rows), where, field)


def _table(found: Findings, rows: Matrix, n_rows: int, n_columns: int, where: Location | None, field: str) -> None:
    found.require(len(rows) == n_rows, f"{n_rows} rows", len(rows), where, field)
    for width in {len(row) for row in rows}:
        found.require(width == n_columns, f"{n_columns} values in each row", width, where, field)
