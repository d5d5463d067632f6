"""What Gmacsall.out calls each parameter. Users' scripts look for these spellings."""

from gmacspy.config import Curve, Growth, IncrementKind, InitialState, ProbabilityKind
from gmacspy.config.shapes import INDIVIDUAL_GROWTH
from gmacspy.model.stock import Stock

SEXES = ("male", "female")
MATURITIES = ("mature", "immature")
SHELLS = ("new", "old")

Spelling = tuple[str, str]
"""The label of a base parameter, and the stem of its blocks' labels."""


def leading(stock: Stock) -> list[str]:
    """The labels of the leading parameters, in the order of the control file."""
    labels = ["Log(R0)", "Log(Rinitial)", "Log(Rbar)", "Recruitment_ra-males", "Recruitment_rb-males"]
    if stock.n_sexes == 2:
        labels += [f"Recruitment_{name}-females (ln-scale offset to males!)" for name in ("ra", "rb")]
    labels += ["log(SigmaR)", "Steepness", "Rho"]
    cells = [
        f"{sex}_mature_{maturity}_{shell}shell_class_{size + 1}"
        for sex in SEXES[: stock.n_sexes]
        for maturity in MATURITIES[: stock.n_maturities]
        for shell in SHELLS[: stock.n_shells]
        for size in range(stock.n_classes)
    ]
    match stock.options.initial_state:
        case InitialState.FISHED:
            labels += [f"Initial_F_{fleet}" for fleet in stock.data.fleets]
        case InitialState.FREE:
            labels += [f"Initial_logN_for_sex_{cell}" for cell in cells]
        case InitialState.FREE_SCALED:
            del cells[stock.options.reference_class - 1]
            labels += [f"Scaled_logN_for_{cell}" for cell in cells]
    return labels


def growth(growth: Growth, sex: str, n_classes: int) -> list[Spelling]:
    if growth.kind in INDIVIDUAL_GROWTH:
        names = ("Linf", "Kappa", "SigmaKappa", "SigmaKappa")[: len(growth.parameters)]
        return [(f"{name}_base_{sex}_period_1", f"{name}_{sex}") for name in names]
    match growth.increment:
        case IncrementKind.LINEAR:
            return [(f"{name}_{sex}",) * 2 for name in ("Alpha", "Beta", "Gscale")]
        case IncrementKind.POWER:
            alpha, scale = ((f"{name}_{sex}_(ln-scale)", f"{name}_{sex}(ln-scale)") for name in ("Alpha", "Gscale"))
            return [alpha, (f"Beta_{sex}",) * 2, scale]
        case IncrementKind.POWER_ANCHORED:
            sizes = ("Alpha0_base",) * 2, ("Alpha", "Alpha_base"), ("Beta0_base",) * 2, ("Beta", "Beta_base")
            return [*((f"{base}_{sex}", f"{stem}_{sex}") for base, stem in sizes), (f"Gscale_{sex}_(ln-scale)",) * 2]
        case IncrementKind.NONE:
            return []
    classes = (f"{sex}_class_{size + 1}" for size in range(n_classes))
    by_class = [(f"Molt_increment_base_{size}", f"Molt_increment_{size}") for size in classes]
    return [*by_class, (f"Gscale_base_{sex}", f"Gscale_{sex}")]


def probability(process: str, kind: ProbabilityKind, sex: str, count: int) -> list[Spelling]:
    """The labels of the parameters of molting or maturing. `process` is "Molt" or "Mature"."""
    head = f"{process}_probability"
    if kind == ProbabilityKind.LOGISTIC:
        return [(f"{head}_{name}_base_{sex}_period_1", f"{head}_{name}_{sex}") for name in ("mu", "CV")]
    classes = (f"class_{size + 1}" for size in range(count))
    return [(f"{head}_base_{sex}_period_1_{size}", f"{head}_{sex}_{size}") for size in classes]


def curve(curve: Curve, n_classes: int) -> list[str]:
    """The end of the label of each of a curve's parameters. The original gives a ceiling none."""
    labels = [label for _, label in curve.kind.form.parameters(curve.extra, n_classes)]
    return (labels + [""] * curve.has_ceiling)[: len(curve.parameters)]


def unique_names(labels: list[str]) -> tuple[str, ...]:
    """The labels as single words, with a number added to any that repeat."""
    names: dict[str, None] = {}
    for label in labels:
        name = word = label.split(" (")[0].replace(" ", "_")
        repeat = 1
        while name in names:
            repeat += 1
            name = f"{word}_{repeat}"
        names[name] = None
    return tuple(names)
