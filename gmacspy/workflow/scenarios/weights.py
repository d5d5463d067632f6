"""A scenario's changes to the weights of the objective's terms."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from gmacspy.config import Assessment, Control, Penalties
from gmacspy.formats.yaml_nodes import Node

_OF_SERIES = {
    "index": ("catchability", "emphasis"),
    "index_lambda": ("catchability", "cv_weight"),
    "size": ("compositions", "emphasis"),
    "size_lambda": ("compositions", "sample_size_weight"),
}
"""The part of the control file that has a row for each series, and the field in it."""


def with_weights(assessment: Assessment, weights: Node) -> Assessment:
    control = assessment.control
    for name, node in weights.mapping(("catch", *_OF_SERIES, "tagging", "penalties")).items():
        control = replace(control, **_changed(control, name, node))
    return replace(assessment, control=control)


def _changed(control: Control, name: str, node: Node) -> dict[str, Any]:
    if name == "tagging":
        return {"tag_emphasis": _weight(node)}
    if name == "penalties":
        given = {key: _weight(value) for key, value in node.mapping(Penalties._fields).items()}
        return {"penalties": control.penalties._replace(**given)}
    if name == "catch":
        return {"catch_emphasis": tuple(_by_series(node, control.catch_emphasis, range(len(control.catch_emphasis))))}
    part, field = _OF_SERIES[name]
    rows = getattr(control, part)
    groups = [getattr(row, "group", number) for number, row in enumerate(rows)]
    weights = _by_series(node, [getattr(row, field) for row in rows], groups)
    return {part: tuple(replace(row, **{field: weight}) for row, weight in zip(rows, weights, strict=True))}


def _by_series(node: Node, old: Sequence[float], groups: Sequence[int]) -> list[float]:
    """From one number for all, a list, or numbers by series. Series that are joined in a group have one weight."""
    if node.is_list and len(node.items()) != len(old):
        raise node.error(f"expected a weight for each of the {len(old)} series, found {len(node.items())}")
    if node.is_mapping:
        given = {int(key) - 1: value for key, value in node.mapping([str(k + 1) for k in range(len(old))]).items()}
    else:
        given = dict(enumerate(node.items() if node.is_list else [node] * len(old)))
    by_group: dict[int, float] = {}
    for series, value in given.items():
        if by_group.setdefault(groups[series], _weight(value)) != _weight(value):
            raise value.error(f"series {series + 1} is joined to another, and must have the same weight")
    return [by_group.get(group, weight) for group, weight in zip(groups, old, strict=True)]


def _weight(node: Node) -> float:
    if node.number() < 0:
        raise node.error(f"expected a weight of at least 0, found {node.number():g}")
    return node.number()
