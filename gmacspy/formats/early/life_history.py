"""Growth, molting and natural mortality in the control file of early Gmacs."""

from dataclasses import replace
from statistics import linear_regression
from typing import Any, NamedTuple

from gmacspy.config import (
    Growth,
    GrowthKind,
    IncrementKind,
    Mortality,
    MortalitySteps,
    Parameter,
    Probability,
    ProbabilityKind,
    Varying,
    Years,
    limits,
)
from gmacspy.config.shapes import sexes
from gmacspy.formats.early.data_file import Biology
from gmacspy.formats.fields import INTEGER, NUMBER, STRICT_FLAG, Code, Count, Field, Integer
from gmacspy.formats.layouts.period_rows import PeriodRows, constant, fixed
from gmacspy.formats.stream import BLANK

_SECOND_MOLT_PERIOD = 1980
"""The files say how many periods there are, but this year was in the program."""
_M_FORMS = Code({0: "constant", 1: "random walk", 3: "steps"})


class GrowthRows(NamedTuple):
    """The control file's rows for growth and molting. Each tuple of parameters is by sex."""

    scale: tuple[Parameter, ...]
    molting: list[tuple[tuple[Parameter, ...], tuple[Parameter, ...]]]
    """For each period, the size at which half the crab molt, and the CV of the curve."""


def growth_rows(rows: PeriodRows) -> GrowthRows:
    def by_sex(name: str) -> tuple[Parameter, ...]:
        return rows.plain(*(f"{sex} {name}" for sex in sexes(rows.data)))

    has_count = rows.stream.layout.early.molt_periods
    n_periods = rows.stream.value(Field("n_molt_periods", Count(2, 1)), BLANK) if has_count else 1
    # Early Gmacs reads these two, but always takes the increments from the data.
    by_sex("increment intercept")
    by_sex("increment slope")
    return GrowthRows(
        by_sex("growth scale"), [(by_sex("molting size"), by_sex("molting CV")) for _ in range(n_periods)]
    )


def growth(rows: PeriodRows, read: GrowthRows, biology: Biology, as_observed: bool) -> dict[str, Any]:
    """`as_observed` takes an increment per class from the data; otherwise a line through them gives the increments."""
    numbers = range(rows.data.n_sexes)
    if biology.matrices_include_molting and rows.data.n_shells == 1:
        kind, molting = GrowthKind.GIVEN_SIZE_MATRIX, [Probability(ProbabilityKind.CONSTANT, 0, ()) for _ in numbers]
    else:
        kind, molting = GrowthKind.GIVEN_GROWTH_MATRIX, [_molting(rows, read, sex) for sex in numbers]
    if biology.growth_matrices:
        transposed = [tuple(zip(*matrix, strict=True)) for matrix in biology.growth_matrices]
        made = [Growth(kind, IncrementKind.NONE, 0, (), (matrix,), where=biology.where) for matrix in transposed]
    else:
        made = [_gamma_growth(rows, biology, sex, read.scale[sex], as_observed) for sex in numbers]
    return {"growth": tuple(made), "molting": tuple(molting), "maturing": ()}


def _molting(rows: PeriodRows, read: GrowthRows, sex: int) -> Probability:
    first, *later = read.molting
    blocks = [Years(max(_SECOND_MOLT_PERIOD, rows.data.first_year), rows.data.last_year) for _ in later]
    parameters = (Varying(first[k][sex], rows.in_blocks(blocks, [period[k][sex] for period in later])) for k in (0, 1))
    return Probability(ProbabilityKind.LOGISTIC, 0, tuple(parameters), where=first[0][sex].where)


def _gamma_growth(rows: PeriodRows, biology: Biology, sex: int, scale: Parameter, as_observed: bool) -> Growth:
    observed = [row for row in biology.increments if row.sex == sex + 1]
    sizes, increments = [row.size for row in observed], [row.increment for row in observed]
    if len(observed) != rows.data.n_classes if as_observed else len(set(sizes)) < 2:
        needs = "one for each size class" if as_observed else "at two sizes or more"
        message = f"the data file has {len(observed)} {sexes(rows.data)[sex]} molt increments; growth needs {needs}"
        raise rows.stream.refuse(message, "growth", scale.where)
    kind = IncrementKind.BY_CLASS
    if not as_observed:
        slope, intercept = linear_regression(sizes, increments)
        kind, increments = IncrementKind.LINEAR, [intercept, -slope]
    return Growth(GrowthKind.GAMMA_SIZE, kind, 0, constant(*map(fixed, increments), scale), where=scale.where)


def mortality(rows: PeriodRows, base: Parameter, biology: Biology) -> tuple[Mortality, ...]:
    """Both sexes start from the one base rate."""
    stream, data = rows.stream, rows.data
    by_sex = stream.layout.early.mortality_by_sex
    females_vary = by_sex and stream.value(Field("female_m_varies", STRICT_FLAG), BLANK)
    form = stream.value(Field("m_form", _M_FORMS), BLANK)
    phase, sd = stream.value(Field("m_phase", INTEGER), BLANK), stream.value(Field("m_sd", NUMBER), BLANK)
    where = stream.where
    counts = [stream.value(Field("n_m_years", Count(limits.YEARS)), BLANK) for _ in range(1 + by_sex)]
    year = Integer(data.first_year + 1, data.last_year) if form == "steps" else INTEGER
    stated = [stream.vector(Field("m_years", year), count, BLANK) for count in counts]
    if biology.mortality:
        return tuple(_given_mortality(rows, rates) for rates in biology.mortality)
    if form != "constant" and sd <= 0:
        stream.reject(f"expected a positive number, found {sd:g}", "m sd", where)

    def steps(sex: int) -> MortalitySteps | None:
        years = {"constant": (), "random walk": tuple(data.years[1:]), "steps": stated[sex]}[form]
        return MortalitySteps(years, phase, sd) if years and phase > 0 else None

    males = Mortality(0, 0, 0, base, steps=steps(0), where=where)
    if by_sex:
        females = Mortality(1, 0, 0, fixed(0.0), steps=steps(1) if females_vary else None, where=where)
    else:
        females = replace(males, mirror=1, parameter=None, steps=None)
    return (males, females)[: data.n_sexes]


def _given_mortality(rows: PeriodRows, rates: tuple[float, ...]) -> Mortality:
    blocks = [Years(year, year) for year in rows.data.years[1:]]
    return Mortality(0, 0, 0, fixed(rates[0]), rows.in_blocks(blocks, list(map(fixed, rates[1:]))))
