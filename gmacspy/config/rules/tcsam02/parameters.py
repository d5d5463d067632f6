"""The rules for the parameter file."""

from gmacspy.config.rules.findings import Findings
from gmacspy.config.tcsam02 import FAMILIES, Combination, Definition, Family, IndexKind, Process, Scale, Tcsam02

_NEEDED = ("recruitment", "natural_mortality", "growth", "maturing")


def check_parameters(found: Findings, inputs: Tcsam02) -> None:
    for name, process in inputs.parameters.processes():
        title, names = name.replace("_", " "), tuple(family.name for family in process.families)
        expected = f"the families {', '.join(FAMILIES[name])}"
        if not found.require(names == FAMILIES[name], expected, ", ".join(names), process.where, title):
            continue
        if name in _NEEDED:
            found.require(bool(process.combinations), "at least one combination", 0, process.where, title)
        for combination in process.combinations:
            _uses(found, process, combination, title)
            _references(found, inputs, combination, name)
        for family in process.families:
            for number, row in enumerate(family.rows, 1):
                field = f"{family.name}[{number}]"
                if _shape(found, family, row, field):
                    _indices(found, family, row, inputs.configuration.n_classes, field)
                    _values(found, row, field)


def _uses(found: Findings, process: Process, combination: Combination, title: str) -> None:
    named, names = [use.family for use in combination.uses], [family.name for family in process.families]
    if found.require(named == names, f"a row of each of {', '.join(names)}", named, combination.where, title):
        for use, family in zip(combination.uses, process.families, strict=True):
            expected = f"0 or one of the {len(family.rows)} rows of {family.name}"
            found.require(
                0 <= use.row <= len(family.rows), expected, use.row, combination.where, f"{title}, {use.family}"
            )


def _references(found: Findings, inputs: Tcsam02, combination: Combination, process: str) -> None:
    """What a combination names outside its own process."""
    where = combination.where
    if process == "selectivities":
        found.require(combination.curve is not None, "a curve", None, where, "selectivities, curve")
    if process not in ("fisheries", "surveys"):
        return
    found.within(combination.fleet, 1, len(getattr(inputs.configuration, process)), where, f"{process}, fleet")
    n_fixed, n_curves = len(inputs.options.fixed_curves), len(inputs.parameters.selectivities.combinations)
    expected = f"0, one of the {n_curves} selectivities, or minus one of the {n_fixed} empirical ones"
    for column in ("selectivity", "retention", "availability"):
        number = getattr(combination, column)
        found.require(-n_fixed <= number <= n_curves, expected, number, where, f"{process}, {column}")
    n_extrapolations = len(inputs.options.extrapolations)
    found.within(combination.extrapolation, 0, n_extrapolations, where, f"{process}, extrapolation")


def _shape(found: Findings, family: Family, row: Definition, field: str) -> bool:
    size, prior = max(len(row.indices), 1) if family.is_vectors else 1, row.prior
    lengths = {
        "indices": (len(row.indices), size if family.is_vectors else 0),
        "starts": (len(row.starts), size),
        "phases": (len(row.phases), size),
        "parameters of the prior": (len(prior.parameters), prior.density.n_parameters),
        "constants of the prior": (len(prior.constants), prior.density.n_constants),
    }
    holds = [found.require(has == due, f"{due} {what}", has, row.where, field) for what, (has, due) in lengths.items()]
    return all(holds)


def _indices(found: Findings, family: Family, row: Definition, n_classes: int, field: str) -> None:
    if family.is_deviations:
        kind = row.index_kind and row.index_kind.value
        found.require(row.index_kind is IndexKind.YEAR, "deviations by YEAR", kind, row.where, f"{field}, index kind")
    if row.index_kind is IndexKind.SIZE:
        for size_class in {min(row.indices), max(row.indices)}:
            found.within(size_class, 1, n_classes, row.where, f"{field}, size classes")
    for index in sorted({index for index in row.indices if row.indices.count(index) > 1})[:1]:
        found.require(False, "each once", f"{index} twice", row.where, f"{field}, indices")


def _values(found: Findings, row: Definition, field: str) -> None:
    is_estimated = max(row.phases) > 0
    bounds = f"{row.lower:g} and {row.upper:g}"
    if is_estimated or row.scale is Scale.LOGIT:
        found.require(row.lower < row.upper, "a lower bound below the upper", bounds, row.where, f"{field}, bounds")
    if row.scale is Scale.LOG:
        for what, number in (("start", min(row.starts)), *([("lower", row.lower)] if is_estimated else [])):
            found.require(
                number > 0, "a positive number, since the scale is LOG", number, row.where, f"{field}, {what}"
            )
    for start, phase in zip(row.starts, row.phases, strict=True):
        if phase > 0 and row.lower < row.upper:
            expected = f"a value between the bounds, {bounds}; the fit starts just inside them"
            found.expect(row.lower <= start <= row.upper, expected, start, row.where, f"{field}, start")
    found.expect(row.prior.weight >= 0, "at least 0", row.prior.weight, row.where, f"{field}, prior weight")
