"""A scenario's changes to parameters and their phases. Numbers are on the scale of the control file."""

from dataclasses import replace
from typing import Any

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.config import Assessment, Control, Parameter, Prior, PriorKind
from gmacspy.config.editing import with_rows
from gmacspy.formats.yaml_nodes import Node
from gmacspy.model.table import catalogue_of
from gmacspy.parameters import ParameterTable
from gmacspy.workflow.steps.parameter_names import find_parameters

FIELDS = ("start", "lower", "upper", "phase", "prior")
_FLEET_PHASES = {"log_fbar": "phase", "log_foff": "female_phase"}
_OPTION_PHASES = {"rec_dev_est": "deviation_phase", "logit_rec_prop_est": "sex_ratio_phase", "par_devs": "walk_phase"}
_FOLLOWERS = {"log_fdev": "Log_fbar", "log_fdov": "Log_foff"}

Changes = dict[str, Node]
"""Of one parameter, by field."""


def with_parameters(
    assessment: Assessment, pin: Floats | None, parameters: Node | None, phases: Node | None
) -> tuple[Assessment, Floats | None]:
    """The changed assessment, and its pin, in which a start that the scenario gives replaces the pin's."""
    catalogue = catalogue_of(assessment)
    changes, control, rows = _changes(catalogue.table, parameters, phases), assessment.control, {}
    for position, fields in changes.items():
        row, name = catalogue.entries[position].row, catalogue.table.names[position]
        if row:
            rows[id(row)] = _changed_row(row, name, fields)
    control = with_rows(control, rows)
    for position in (position for position in changes if not catalogue.entries[position].row):
        control = _with_shared_phase(control, catalogue.table, position, changes)
    assessment = replace(assessment, control=control)

    table, pin = catalogue_of(assessment).table, None if pin is None else pin.copy()
    for position, fields in changes.items():
        if "phase" in fields and fields["phase"].integer() > 0 >= table.phase[position]:
            reason = "its phase is after the last in gmacs.dat, or the model's options fix it"
            raise fields["phase"].error(f"{table.names[position]} would not be estimated: {reason}")
        if pin is not None and "start" in fields:
            pin[position] = table.start[position]
    return assessment, pin


def _changes(table: ParameterTable, parameters: Node | None, phases: Node | None) -> dict[int, Changes]:
    """By position. Where several names match a parameter, the later holds."""
    wanted = [
        (node, node.mapping(FIELDS) if node.is_mapping else {"start": node})
        for node in (parameters.mapping().values() if parameters else ())
    ]
    wanted += [(node, {"phase": node}) for node in (phases.mapping().values() if phases else ())]
    changes: dict[int, Changes] = {}
    for node, fields in wanted:
        for position in find_parameters(table, node.key, node.where) if fields else ():
            changes[position] = changes.get(position, {}) | fields
    return changes


def _changed_row(row: Parameter, name: str, fields: Changes) -> Parameter:
    readers = {"phase": Node.integer, "prior": _prior}
    values: dict[str, Any] = {key: readers.get(key, Node.number)(node) for key, node in fields.items()}
    last = list(fields.values())[-1]
    row = replace(row, **values, where=last.where)
    if fields.keys() - {"phase", "prior"} and not row.lower < row.start < row.upper:
        raise last.error(
            f"{name} would start at {row.start:g}, which is not strictly between its bounds, {row.lower:g} and "
            f"{row.upper:g}. GMACS moves such a start to the middle, even if it is fixed; change the bounds too"
        )
    return row


def _prior(node: Node) -> Prior:
    kinds = {kind.name.lower(): kind for kind in PriorKind if kind != PriorKind.NONE}
    kind, *numbers = node.items() if node.is_list and node.items() else [node]
    if kind.text() not in kinds:
        raise kind.error(f"expected one of {', '.join(kinds)}, found {kind.text()!r}")
    if len(numbers) != (0 if kind.text() == "uniform" else 2):
        raise node.error("expected `uniform`, or a list such as [normal, 0.18, 0.04]")
    prior = Prior(kinds[kind.text()], *(number.number() for number in numbers))
    if numbers and not prior.kind.form.allows(prior.p1, prior.p2):
        raise node.error(f"{prior.p1:g} and {prior.p2:g} define no {kind.text()} distribution")
    return prior


def _with_shared_phase(control: Control, table: ParameterTable, position: int, changes: dict[int, Changes]) -> Control:
    """For mean F and deviations, which have no rows. One number in the control file is the phase of many."""
    families = np.array([block.name.partition("[")[0] for block in table.blocks for _ in range(block.size)])
    name, family, fields = table.names[position], str(families[position]), changes[position]
    node, members = next(iter(fields.values())), np.flatnonzero(families == family).tolist()
    if family in _FOLLOWERS:
        raise node.error(f"{name} has no row of its own, and takes the phase of its fleet's {_FOLLOWERS[family]}")
    if fields.keys() != {"phase"} or family not in _FLEET_PHASES | _OPTION_PHASES:
        raise node.error(f"{name} has no row of its own in the control file, so at most its phase can be changed")
    phase: Any = node.integer()
    if family in _FLEET_PHASES:
        fishing, fleet = list(control.fishing), members.index(position)
        fishing[fleet] = replace(fishing[fleet], **{_FLEET_PHASES[family]: phase})
        return replace(control, fishing=tuple(fishing))
    if any(changes.get(member) != fields for member in members):
        raise node.error(f"{name} shares its phase with the other deviations; name them all, as {family}")
    return replace(control, options=replace(control.options, **{_OPTION_PHASES[family]: phase}))
