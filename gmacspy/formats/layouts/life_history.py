"""The control file's sections on growth, molting, maturing and natural mortality."""

from typing import Any

from gmacspy.config import (
    Control,
    Growth,
    GrowthKind,
    IncrementKind,
    Matrix,
    Mortality,
    Probability,
    ProbabilityKind,
    limits,
    shapes,
)
from gmacspy.config.shapes import groups, numbered, sexes
from gmacspy.formats.fields import INTEGER, NUMBER, STRICT_FLAG, Code, Count, Field, Unexpected, up_to
from gmacspy.formats.layouts.parameter_rows import (
    VARIATION,
    ParameterRows,
    switches_row,
    take_switches,
)

_RECRUIT_CLASSES = Field("recruit_classes", INTEGER, "Number of size classes that receive recruits, by sex")
_FUNCTIONAL_MATURITY = Field("functional_maturity", STRICT_FLAG, "Apply the share mature to the mature state too")
_GIVEN_BLOCKS = Field("block_group", INTEGER, "block group of the given values; 0 for none")
_PROBABILITY = (Field("kind", Code(ProbabilityKind), "form of the probability"), _GIVEN_BLOCKS)
_GIVEN_MATRIX = Field(
    "growth_matrix", NUMBER, "Given growth: a column per class before the molt, a row per class after"
)
GIVEN_PROBABILITY = Field("probabilities", NUMBER, "Given probability in each size class")

_MORTALITY = (
    Field("relative_to", INTEGER, "earlier row whose M this one is a log offset from; 0 for none"),
    Field("spline", STRICT_FLAG, "whether M follows a spline over the years"),
    Field("n_knots", Count(limits.TERMS), "knots of that spline"),
    Field("n_size_breaks", Count(limits.SIZE_CLASSES), "number of changes of M with size"),
    Field("mirror", INTEGER, "earlier row whose M this one takes; 0 for none"),
    *VARIATION,
    Field("pattern_from", INTEGER, "earlier row whose changes over time this one follows; 0 for none"),
)
_SIZE_BREAKS = Field("size_breaks", INTEGER, "Size classes from which M changes")


class Increment(Code):
    """Any other code, such as the -1 that people write beside a given matrix, means that there is no increment."""

    def decode(self, value: float) -> Any:
        if value not in self.meanings and value in list(IncrementKind):
            raise Unexpected(IncrementKind.NONE, tolerated=True)
        return self.meanings.get(int(value), IncrementKind.NONE)


def growth(rows: ParameterRows, old: Control) -> dict[str, Any]:
    stream, data = rows.stream, rows.data
    stream.heading("Growth, molting and maturing")
    parts = {"recruit_classes": stream.value(_RECRUIT_CLASSES.times(data.n_sexes), old.recruit_classes)}
    parts |= stream.values([_FUNCTIONAL_MATURITY], old)
    layout = stream.layout.control
    increments = Increment(kind for kind in IncrementKind if kind <= layout.last_increment_kind)
    growth_fields = (
        Field("kind", up_to(GrowthKind, layout.last_growth_kind), "form of the growth matrix"),
        Field("increment", increments, "form of the mean increment"),
        _GIVEN_BLOCKS,
    )
    processes = {"growth": growth_fields, "molting": _PROBABILITY, "maturing": _PROBABILITY}
    if data.n_maturities == 1:
        del processes["maturing"]

    # The file gives every process's switches, then every process's parameters, then every process's given values.
    entries = []
    for process, fields in processes.items():
        stream.columns(process, fields)
        for sex, name in enumerate(sexes(data)):
            written, title = getattr(old, process)[sex], f"{process} of {name}"
            entries.append((process, sex, title, written, stream.record(fields, written, title)))
    for process, _, title, written, row in entries:
        if process == "growth":
            names = shapes.growth_labels(row["kind"], row["increment"], data.n_classes)
        else:
            names = shapes.probability_labels(row["kind"], data.n_classes)
        row["parameters"] = rows.varying(written.parameters, [f"{title}, {name}" for name in names], title)
    for process, sex, title, written, row in entries:
        if process == "growth" and row["kind"] in shapes.GIVEN_GROWTH:
            row["given"] = given_matrices(rows, written.given, _periods(rows, row, title), data.top_class[sex])
        elif process != "growth" and row["kind"] is ProbabilityKind.GIVEN:
            periods = _periods(rows, row, title)
            row["given"] = stream.matrix(GIVEN_PROBABILITY, data.top_class[sex], written.given, periods)

    for key, build in (("growth", Growth), ("molting", Probability), ("maturing", Probability)):
        parts[key] = tuple(build(**row) for process, *_, row in entries if process == key)
    return parts


def _periods(rows: ParameterRows, row: dict[str, Any], title: str) -> list[str]:
    """A label for each period that has its own given values. A negative block group is taken as none."""
    row["block_group"] = max(row["block_group"], 0)
    blocks = rows.blocks(row["block_group"], title, row["where"])
    return [f"{title} from {year}" for year in shapes.period_starts(blocks, rows.data)]


def given_matrices(rows: ParameterRows, old: tuple[Matrix, ...], periods: list[str], size: int) -> tuple[Matrix, ...]:
    return tuple(
        rows.stream.matrix(_GIVEN_MATRIX, size, old[k], numbered(f"{period}, into class", size))
        for k, period in enumerate(periods)
    )


def mortality(rows: ParameterRows, old: tuple[Mortality, ...]) -> tuple[Mortality, ...]:
    stream = rows.stream
    stream.heading("Natural mortality")
    titles = [f"M of {group}" for group in groups(rows.data)]
    stream.columns("", _MORTALITY)
    switches = [switches_row(stream, _MORTALITY, _own(old[k]), old[k].variation, name) for k, name in enumerate(titles)]
    # Every row's breaks are in the file, even a mirror's, as soon as one that is no mirror has any.
    if any(row["n_size_breaks"] and not row["mirror"] for row in switches):
        for k, row in enumerate(switches):
            row["size_breaks"] = stream.value(_SIZE_BREAKS.times(row["n_size_breaks"]), old[k].size_breaks)
    stream.columns("", rows.short)
    return tuple(_mortality_rows(rows, row, old[k], titles[k]) for k, row in enumerate(switches))


def _own(old: Mortality) -> dict[str, Any]:
    counts = {"spline": len(old.spline_knots) > 0, "n_knots": len(old.spline_knots)}
    pointers = {"relative_to": old.relative_to, "mirror": old.mirror, "pattern_from": old.pattern_from}
    return counts | pointers | {"n_size_breaks": len(old.size_breaks)}


def _mortality_rows(rows: ParameterRows, row: dict[str, Any], old: Mortality, title: str) -> Mortality:
    switches = take_switches(row)
    n_knots = row.pop("n_knots") * row.pop("spline")
    n_breaks = row.pop("n_size_breaks")
    if row["mirror"]:
        row.pop("size_breaks", None)
        return Mortality(**row, parameter=None)
    return Mortality(
        **row,
        parameter=rows.parameter(rows.short, old.parameter, title),
        size_values=rows.parameters(rows.short, old.size_values, numbered(f"{title}, from size break", n_breaks)),
        spline_knots=rows.parameters(rows.short, old.spline_knots, numbered(f"{title}, year of knot", n_knots)),
        spline_values=rows.parameters(rows.short, old.spline_values, numbered(f"{title}, log offset at knot", n_knots)),
        variation=rows.variation(rows.short, switches, old.variation, title),
    )
