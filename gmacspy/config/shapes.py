"""How many values each part of an assessment has, given the stock's dimensions and the control file's switches.

The readers take that many from a file, and `rules.shapes` holds an assessment from Python to the same numbers. Most
functions here give a label for each value. Those named `..._problem` give a message, which is empty if all is well.
"""

from gmacspy.config import limits
from gmacspy.config.codes import GrowthKind, IncrementKind, InitialState, ProbabilityKind, WeightKind
from gmacspy.config.control import Options, TreatmentTerm
from gmacspy.config.data import Data
from gmacspy.config.parameters import Years

GIVEN_GROWTH = (GrowthKind.GIVEN_GROWTH_MATRIX, GrowthKind.GIVEN_SIZE_MATRIX)
INDIVIDUAL_GROWTH = {
    GrowthKind.VARYING_KAPPA: ["Linf", "kappa", "SD of kappa"],
    GrowthKind.VARYING_LINF: ["Linf", "kappa", "SD of Linf"],
    GrowthKind.VARYING_KAPPA_AND_LINF: ["Linf", "kappa", "SD of Linf", "SD of kappa"],
}
_INCREMENTS = {
    IncrementKind.NONE: [],
    IncrementKind.LINEAR: ["intercept", "slope", "scale"],
    IncrementKind.POWER: ["log intercept", "exponent", "log scale"],
    IncrementKind.POWER_ANCHORED: ["small size", "its size after", "large size", "its size after", "scale"],
}


def numbered(name: str, count: int) -> list[str]:
    return [f"{name} {number + 1}" for number in range(count)]


def sexes(data: Data) -> tuple[str, ...]:
    return ("males", "females")[: data.n_sexes]


def groups(data: Data) -> list[str]:
    """Each pair of a sex and a maturity state, in the order of the control file."""
    states = ("mature ", "immature ") if data.n_maturities == 2 else ("",)
    return [state + sex for sex in sexes(data) for state in states]


def initial_labels(data: Data, options: Options) -> list[str]:
    """The parameters of the initial state."""
    if options.initial_state is InitialState.FISHED:
        return [f"initial F of {fleet}" for fleet in data.fleets]
    if options.initial_state not in (InitialState.FREE, InitialState.FREE_SCALED):
        return []
    shells = ("new-shell ", "old-shell ") if data.n_shells == 2 else ("",)
    labels = [
        f"log initial {shell}{group}, class {size + 1}"
        for group in groups(data)
        for shell in shells
        for size in range(data.n_classes)
    ]
    if options.initial_state is InitialState.FREE_SCALED:
        del labels[min(max(options.reference_class, 1), len(labels)) - 1]
    return labels


def weight_columns(kind: WeightKind, data: Data) -> int:
    return 2 if kind is WeightKind.POWER else data.n_classes


def growth_labels(kind: GrowthKind, increment: IncrementKind, n_classes: int) -> list[str]:
    """The parameters of one sex's growth."""
    if kind in INDIVIDUAL_GROWTH:
        return INDIVIDUAL_GROWTH[kind]
    return _INCREMENTS.get(increment, [*numbered("increment in class", n_classes), "scale"])


def probability_labels(kind: ProbabilityKind, n_classes: int) -> list[str]:
    """The parameters of one sex's probability of molting, or of maturing."""
    if kind is ProbabilityKind.LOGISTIC:
        return ["size at 50%", "CV"]
    return numbered("class", n_classes) if kind is ProbabilityKind.BY_CLASS else []


def n_link_coefficients(terms: tuple[TreatmentTerm, ...]) -> int:
    return sum(term.power for term in terms)


def block_of(year: int, blocks: tuple[Years, ...], open_end: int) -> int:
    """The number of the block that holds a year, or 0 if none does. Where blocks overlap, the later one counts."""
    return max((k for k, (first, last) in enumerate(blocks, 1) if first <= year <= (last or open_end)), default=0)


def period_starts(blocks: tuple[Years, ...], data: Data) -> list[int]:
    """The first year of each period that needs its own given values, up to the year after the last.

    Each block that holds some year is a period, and the years outside all blocks make one more.
    """
    starts: dict[int, int] = {}
    for year in (*data.years, data.last_year + 1):
        starts.setdefault(block_of(year, blocks, data.last_year), year)
    return list(starts.values())


def years_problem(first_year: int, last_year: int) -> str:
    n_years = last_year - first_year + 1
    return "" if 2 <= n_years <= limits.YEARS else f"expected from 2 to {limits.YEARS} years in all, found {n_years}"


def top_class_problem(top_class: tuple[int, ...], n_classes: int) -> str:
    return "" if max(top_class) == n_classes else f"the largest must equal the number of size classes, {n_classes}"


def series_years_problem(years: Years) -> str:
    in_order = 0 <= years.last - years.first < limits.YEARS
    return "" if in_order else f"expected a first and a last year at most {limits.YEARS} apart"


def block_group_problem(group: int, n_groups: int) -> str:
    return "" if 0 <= group <= n_groups else f"expected a block group from 0 to {n_groups}, found {group}"


def treatment_problem(treatment: int, n_treatments: int) -> str:
    exists = 1 <= treatment <= n_treatments
    return "" if exists else f"the link names treatment {treatment}, but there are {n_treatments}"
