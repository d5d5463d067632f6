"""Which changes go in which step: the usual order, and the YAML file in which a user gives another."""

import difflib
from collections.abc import Iterator, Mapping
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

import yaml

from gmacspy.formats.yaml_nodes import Node
from gmacspy.workflow.comparison.changes import LAST_YEAR, NEW_DATA, TOPICS

Topics = Mapping[str, str]
"""The topic of each change, by its name and in the usual order."""

_HEAD = """\
# The steps of the bridge, in order. Move a line to move its step. Topics in one list make one step, as in
#   - life history: [growth, natural mortality]
# Each comment names one change, which can be listed in the same way to take it apart from its topic.
# Whatever is not listed follows in the usual order.
steps:"""


class Wish(NamedTuple):
    """A step as it is asked for. It may turn out to need other changes too."""

    name: str
    changes: tuple[str, ...]


def usual_order(topics: Topics) -> list[Wish]:
    """A step for each topic. A new last year goes with its catches, since a year without them shows nothing real."""
    steps = {topic: tuple(names) for topic, names in groupby(topics, topics.__getitem__)}
    catches = NEW_DATA["catches"]
    if LAST_YEAR not in steps or catches not in steps:
        return [Wish(*step) for step in steps.items()]
    joined = Wish("new year and catches", steps.pop(LAST_YEAR) + steps[catches])
    return [joined if topic == catches else Wish(topic, names) for topic, names in steps.items()]


def template_text(topics: Topics) -> str:
    """The usual order, as a file to edit."""
    lines = [_HEAD + " []" * (not topics)]
    for name, changes in usual_order(topics):
        own = list(dict.fromkeys(topics[change] for change in changes))
        lines.append(f"  - {name}" if own == [name] else f"  - {name}: [{', '.join(own)}]")
        lines += [f"      # {_quoted(change)}" for change in changes if change not in own]
    return "\n".join([*lines, ""])


def _quoted(name: str) -> str:
    """The name as it has to be typed inside a list."""
    return yaml.safe_dump([name], default_flow_style=True, allow_unicode=True, width=10_000).strip()[1:-1]


def read_order(path: Path, topics: Topics) -> list[Wish]:
    """The file's steps, and then the rest in the usual order. A topic in which nothing differs is passed over."""
    top = Node.read(path)
    listed = top if top.is_list else top.mapping(["steps"]).get("steps")
    if listed is None:
        raise top.error("expected `steps:`, and under it a line for each step")
    steps = [(title, [(_known(node, topics), node) for node in nodes]) for title, nodes in _steps(listed)]
    step_of: dict[str, int] = {}
    lines: dict[str, int] = {}
    for number, (_, members) in enumerate(steps):
        for name, node in members:
            if name in step_of:
                raise node.error(f"{name!r} is listed twice; the first is on line {lines[name]}")
            step_of[name], lines[name] = number, node.line

    def place(change: str) -> int | None:
        """A change that is named is taken out of its topic."""
        return step_of.get(topics[change] if change in TOPICS or change not in step_of else change)

    wishes = [
        Wish(title or " + ".join(name for name, _ in members), tuple(name for name in topics if place(name) == number))
        for number, (title, members) in enumerate(steps)
    ]
    rest = {name: topic for name, topic in topics.items() if place(name) is None}
    return [wish for wish in wishes if wish.changes] + usual_order(rest)


def _steps(listed: Node) -> Iterator[tuple[str, list[Node]]]:
    """Each step's own name if it has one, and what it holds."""
    for step in listed.items():
        title, members = "", step
        if step.is_mapping:
            if len(named := step.mapping()) != 1:
                raise step.error("expected one name for the step, as in `- life history: [growth, natural mortality]`")
            ((title, members),) = named.items()
        yield title, members.items() if members.is_list else [members]


def _known(node: Node, topics: Topics) -> str:
    """The topic or the change that a line names, in any letter case."""
    text = node.text()
    if text in topics:
        return text
    known = {name.lower(): name for name in (*topics, *TOPICS)}
    if text.lower() not in known:
        near = [f"did you mean {known[name]!r}? " for name in difflib.get_close_matches(text.lower(), known, n=1)]
        message = f"{''.join(near)}`--template FILE` lists those of these two assessments"
        raise node.error(f"{text!r} is neither a topic nor a change; {message}")
    return known[text.lower()]
