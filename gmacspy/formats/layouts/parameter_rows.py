"""The rows of the control file that describe a parameter, and those that blocks and links add."""

from collections.abc import Sequence
from typing import Any

from gmacspy.config import (
    BlockFunction,
    Data,
    Link,
    Parameter,
    Prior,
    PriorKind,
    TreatmentTerm,
    Variation,
    Varying,
    Walk,
    Years,
    shapes,
)
from gmacspy.config.shapes import numbered as numbered
from gmacspy.config.shapes import sexes as sexes
from gmacspy.formats.fields import FLAG, INTEGER, NUMBER, Code, Field
from gmacspy.formats.stream import Stream

BLOCK_GROUP = Field("block_group", INTEGER, "block group in whose blocks the value changes; 0 for none")
BLOCK_FUNCTION = Field("block_function", Code(BlockFunction, BlockFunction.REPLACE), "what a block's value does")
LINK_AND_WALK = (
    Field("link", Code(Link), "how an environmental effect acts"),
    Field("treatment", INTEGER, "environmental treatment that gives the effect"),
    Field("walk", Code(Walk), "how yearly deviations act"),
    Field("year_group", INTEGER, "block group in whose years the link and the walk act"),
    Field("walk_sigma", NUMBER, "standard deviation of the yearly deviations"),
)
VARIATION = (BLOCK_GROUP, BLOCK_FUNCTION, *LINK_AND_WALK)

_RANGE = (
    Field("start", NUMBER, "starting value"),
    Field("lower", NUMBER, "lower bound"),
    Field("upper", NUMBER, "upper bound"),
)
_PRIOR_NUMBERS = (
    Field("p1", NUMBER, "the prior's mean (normal), median (lognormal) or first shape (beta, gamma)"),
    Field("p2", NUMBER, "its SD (normal), SD of the log (lognormal), second shape (beta) or rate (gamma)"),
)
_PHASE = Field("phase", INTEGER, "phase from which it is estimated; negative to hold it fixed")
_RELATIVE = Field("relative", FLAG, "whether the value is a log offset from the base value")


class ParameterRows:
    """Lays out parameter rows, given what the head of the control file has declared."""

    def __init__(
        self,
        stream: Stream,
        data: Data,
        block_groups: tuple[tuple[Years, ...], ...],
        treatments: tuple[tuple[TreatmentTerm, ...], ...],
    ):
        self.stream, self.data, self.block_groups, self.treatments = stream, data, block_groups, treatments
        has_code = stream.layout.control.allows_no_prior
        known = (kind for kind in PriorKind if kind <= stream.layout.control.last_prior_kind)
        kinds = Code((kind for kind in known if has_code or kind is not PriorKind.NONE), other=PriorKind.NONE)
        prior = (Field("prior", kinds, "kind of prior; a uniform one spans the bounds"), *_PRIOR_NUMBERS)
        self.short = (*_RANGE, *prior, _PHASE)
        self.phase_first = (*_RANGE, _PHASE, *prior)
        self.added = (*self.short, _RELATIVE)
        self.long = (*self.short, *VARIATION)

    def parameter(self, fields: Sequence[Field], old: Any, label: str) -> Parameter:
        return self._row(fields, old, None, label)[0]

    def parameters(self, fields: Sequence[Field], old: Sequence[Any], labels: Sequence[str]) -> tuple[Parameter, ...]:
        return tuple(self.parameter(fields, old[k], label) for k, label in enumerate(labels))

    def varying(self, old: Sequence[Varying], labels: Sequence[str], title: str) -> tuple[Varying, ...]:
        """A process's long rows, and then the rows that each of them adds."""
        if labels:
            self.stream.columns(title, self.long)
        rows = [self._row(self.long, old[k].parameter, old[k].variation, label) for k, label in enumerate(labels)]
        if any(switches["block_group"] or switches["link"] for _, switches in rows):
            self.stream.columns("Values in blocks, and coefficients of links", self.added)
        return tuple(
            Varying(parameter, self.variation(self.added, switches, old[k].variation, labels[k]))
            for k, (parameter, switches) in enumerate(rows)
        )

    def variation(self, fields: Sequence[Field], switches: dict[str, Any], old: Variation, label: str) -> Variation:
        """The rows that a parameter's blocks and link add."""
        blocks = self.blocks(switches["block_group"], label, switches["where"])
        spans = [f"{label}, {block.first}-{block.last or 'end'}" for block in blocks]
        n_coefficients = self._n_coefficients(switches, label) if switches["link"] else 0
        powers = [f"{label}, link coefficient {k + 1}" for k in range(n_coefficients)]
        return Variation(
            **switches,
            block_values=self.parameters(fields, old.block_values, spans),
            link_coefficients=self.parameters(fields, old.link_coefficients, powers),
        )

    def blocks(self, group: int, label: str, where: Any) -> tuple[Years, ...]:
        self.stream.stop_at(shapes.block_group_problem(group, len(self.block_groups)), label, where)
        return self.block_groups[group - 1] if group else ()

    def _n_coefficients(self, switches: dict[str, Any], label: str) -> int:
        treatment = switches["treatment"]
        self.stream.stop_at(shapes.treatment_problem(treatment, len(self.treatments)), label, switches["where"])
        return shapes.n_link_coefficients(self.treatments[treatment - 1])

    def _row(self, fields: Sequence[Field], old: Any, variation: Any, label: str) -> tuple[Parameter, dict[str, Any]]:
        prior = {"prior": old.prior.kind, "p1": old.prior.p1, "p2": old.prior.p2}
        written = [
            prior[field.key] if field.key in prior else getattr(variation if field in VARIATION else old, field.key)
            for field in fields
        ]
        row = dict(zip((field.key for field in fields), self.stream.row(fields, written, label), strict=True))
        switches = take_switches(row | {"where": self.stream.where})
        parameter = Parameter(
            *(row["start"], row["lower"], row["upper"]),
            prior=Prior(row["prior"], row["p1"], row["p2"]),
            phase=row["phase"],
            relative=row.get("relative", False),
            where=self.stream.where,
        )
        return parameter, switches


def take_switches(row: dict[str, Any]) -> dict[str, Any]:
    """Removes from a row the columns that say how a parameter varies, and returns them with the row's place."""
    switches = {field.key: row.pop(field.key) for field in VARIATION if field.key in row}
    return switches | {"block_group": max(switches.get("block_group", 0), 0), "where": row["where"]}


def switches_row(stream: Stream, fields: Sequence[Field], own: dict[str, Any], old: Variation, label: str) -> dict:
    """A row that mixes a process's `own` switches with those of its variation."""
    written = [own[field.key] if field.key in own else getattr(old, field.key) for field in fields]
    values = stream.row(fields, written, label)
    return {field.key: value for field, value in zip(fields, values, strict=True)} | {"where": stream.where}
