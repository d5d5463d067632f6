"""The rules for the control file's parameter rows, and for how they vary over time."""

from collections.abc import Iterator
from typing import NamedTuple

from gmacspy.config import CONSTANT, Arithmetic, Control, Data, Parameter, PriorKind, TreatmentTerm, Variation
from gmacspy.config.rules.findings import Findings


class Family(NamedTuple):
    """A base parameter with the rows that go with it."""

    process: str
    rows: tuple[Parameter, ...]
    variation: Variation = CONSTANT
    is_logged: bool = False
    """Whether the model takes logs of the rows and of the block values."""


def families(control: Control) -> Iterator[Family]:
    """Every parameter row of the control file."""
    for row in control.leading.rows:
        yield Family("leading", (row.parameter,), row.variation)
    for process in ("growth", "molting", "maturing"):
        for row in (row for sex in getattr(control, process) for row in sex.parameters):
            yield Family(process, (row.parameter,), row.variation)
    for group in control.mortality:
        if group.parameter:
            rows = (group.parameter, *group.size_values, *group.spline_knots, *group.spline_values)
            yield Family("natural mortality", rows, group.variation)
    for process in ("selectivity", "retention"):
        for row in (row for fleet in getattr(control, process) for curve in fleet.curves for row in curve.parameters):
            yield Family(process, (row.parameter,), row.variation, is_logged=True)
    for q in control.catchability:
        if q.parameter:
            yield Family("catchability", (q.parameter,), q.variation)
    for cv in control.additional_cv:
        if cv.parameter:
            yield Family("additional CV", (cv.parameter,), cv.variation, is_logged=True)
    yield Family("sample size", control.sample_size_factors, is_logged=True)
    if control.older:
        yield Family("natural mortality or gear", control.older.rows)


def is_raw(term: TreatmentTerm, arithmetic: Arithmetic) -> bool:
    """Whether a link takes the term's series as it is, without standardising it."""
    return term.years is None or (arithmetic.one_year_leaves_series_raw and term.years.first == term.years.last)


def check_parameters(found: Findings, control: Control, data: Data, arithmetic: Arithmetic) -> None:
    block_groups, treatments = set(), set()
    for process, rows, variation, is_logged in families(control):
        keeps_start = arithmetic.curves_keep_their_starts and process in ("selectivity", "retention")
        for row in rows + variation.block_values:
            _parameter(found, row, f"{process} parameter", is_logged=is_logged, keeps_start=keeps_start)
        for row in variation.link_coefficients:
            _parameter(found, row, f"{process} link", is_logged=False)
        for row in _also_logged(process, variation, arithmetic):
            _has_logarithm(found, row, f"{process} parameter")
        for row in rows + variation.block_values if is_logged else ():
            if row.phase <= 0:
                _has_logarithm(found, row, f"{process} parameter")
        block_groups.add(variation.block_group)
        if variation.link or variation.walk:
            block_groups.add(variation.year_group)
            found.within(variation.year_group, 1, len(control.block_groups), variation.where, f"{process} year group")
        if variation.link:
            treatments.add(variation.treatment)
        if variation.walk:
            sigma = variation.walk_sigma
            found.expect(sigma > 0, "more than 0", sigma, variation.where, f"{process} walk sigma")
    _blocks(found, control, data, block_groups)
    _treatments(found, control, data, treatments, arithmetic)


def _parameter(found: Findings, row: Parameter, name: str, *, is_logged: bool, keeps_start: bool = False) -> None:
    where, bounds = row.where, f"{row.lower:g} and {row.upper:g}"
    if row.phase <= 0:
        found.expect(row.lower <= row.upper, "the lower bound first", bounds, where, name)
        found.expect(row.start > 0 or not is_logged, "more than 0, since its log is taken", row.start, where, name)
        return
    if found.require(row.lower < row.upper, "a lower bound below the upper", bounds, where, name):
        moved_to = "just inside the nearer one" if keeps_start else "mid-way between them"
        expected = f"a start strictly inside the bounds; without a pin the fit starts {moved_to}"
        found.expect(row.lower < row.start < row.upper, expected, f"{row.start:g} with bounds {bounds}", where, name)
    if is_logged:
        lowest = min(row.start, row.lower)
        found.require(lowest > 0, "a start and bounds above 0, since their logs are taken", lowest, where, name)
    kind, p1, p2 = row.prior
    if kind not in (PriorKind.NONE, PriorKind.UNIFORM):
        is_proper = kind.form.allows(p1, p2)
        expected = "an SD above 0" if kind.form.positive == ("p2",) else "two numbers above 0"
        found.require(is_proper, f"{expected} for a {kind.name.lower()} prior", f"{p1:g} and {p2:g}", where, name)


def _also_logged(process: str, variation: Variation, arithmetic: Arithmetic) -> tuple[Parameter, ...]:
    """The added rows that GMACS takes logs of, beyond those that `Family.is_logged` covers."""
    if process == "leading":
        return variation.rows if arithmetic.logs_leading_blocks else variation.link_coefficients
    return variation.link_coefficients if process == "additional CV" else ()


def _has_logarithm(found: Findings, row: Parameter, name: str) -> None:
    """A start that is outside its bounds is moved mid-way between them, so a negative one may do no harm."""
    if row.phase > 0:
        found.require(row.lower > 0, "a lower bound above 0, since its log is taken", row.lower, row.where, name)
    else:
        has_log = row.start >= 0 or min(row.lower, row.upper) > 0
        found.require(has_log, "a start above 0, since its log is taken", row.start, row.where, name)


def _blocks(found: Findings, control: Control, data: Data, used: set[int]) -> None:
    for number, blocks in enumerate(control.block_groups, 1):
        for k, (first, last) in enumerate(blocks if number in used else ()):
            where, span = control.place(f"block[{number},{k + 1}]"), f"{first} to {last}"
            found.expect(first <= (last or first), "the earlier year first; the block is empty", span, where, "block")
            expected = f"years from {data.first_year} to {data.last_year + 1}; the others have no effect"
            found.expect(
                first >= data.first_year and max(first, last) <= data.last_year + 1, expected, span, where, "block"
            )


def _treatments(found: Findings, control: Control, data: Data, used: set[int], arithmetic: Arithmetic) -> None:
    for number, terms in enumerate(control.treatments, 1):
        for term in terms:
            has_series = found.within(term.series, 1, len(data.environment_series), term.where, "treatment series")
            if not has_series or number not in used or term.years is None or is_raw(term, arithmetic):
                continue
            first, last = term.years
            expected = f"years in order, from {data.first_year}"
            if found.require(data.first_year <= first <= last, expected, f"{first} to {last}", term.where, "treatment"):
                values = [
                    row.value for row in data.environment if row.series == term.series and first <= row.year <= last
                ]
                varies = len({*values, *[0.0] * (len(values) <= last - first)}) > 1
                expected = "a series that varies over these years, since it is divided by its SD"
                found.expect(varies, expected, "a constant one", term.where, "treatment")
