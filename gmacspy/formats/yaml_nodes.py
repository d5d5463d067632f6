"""A YAML file read so that every value knows its line, and every name stays the text that was typed."""

import difflib
import math
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from gmacspy.errors import InputError, Location
from gmacspy.formats.text import NUMBER, read_text

_MERGE, _NULL, _BOOL = (f"tag:yaml.org,2002:{name}" for name in ("merge", "null", "bool"))


@dataclass(frozen=True)
class Node:
    _node: yaml.Node
    _file: str
    _lines: list[str]
    key: str = ""
    line: int = 0

    @classmethod
    def read(cls, path: Path) -> "Node":
        text = read_text(path)
        lines = text.split("\n")
        try:
            node = yaml.compose(text, yaml.SafeLoader)
        except (yaml.YAMLError, RecursionError) as error:
            mark = getattr(error, "problem_mark", None)
            line = min(mark.line + 1, len(lines)) if mark else 0
            where = Location(str(path), line, lines[line - 1] if line else "")
            hint = ". Put a name that starts with * in quotes" if "alias" in str(error) else ""
            raise InputError(f"is not valid YAML: {getattr(error, 'problem', error)}{hint}", where) from None
        return cls(node or yaml.ScalarNode(_NULL, ""), str(path), lines)

    @property
    def where(self) -> Location:
        return Location(self._file, self.line, self._lines[self.line - 1] if self.line else "")

    @property
    def is_mapping(self) -> bool:
        return isinstance(self._node, yaml.MappingNode)

    @property
    def is_list(self) -> bool:
        return isinstance(self._node, yaml.SequenceNode)

    def error(self, message: str) -> InputError:
        return InputError(message, self.where, self.key)

    def mapping(self, allowed: Collection[str] | None = None) -> dict[str, "Node"]:
        """An empty value counts as an empty mapping."""
        found = self._mapping({})
        for key, node in found.items():
            if allowed is not None and key not in allowed:
                near = difflib.get_close_matches(key, allowed, n=1)
                raise node.error(f"is not known here; expected {near[0] if near else 'one of ' + ', '.join(allowed)}")
        return found

    def items(self) -> list["Node"]:
        if not self.is_list:
            raise self._unexpected("a list")
        return [self._child(node, self.key, node) for node in self._node.value]

    def text(self) -> str:
        if not isinstance(self._node, yaml.ScalarNode) or not self._node.value.strip():
            raise self._unexpected("a name")
        if not self._node.value.isprintable():
            raise self._unexpected("a name on one line, without tabs")
        return str(self._node.value).strip()

    def number(self) -> float:
        """YAML's own rules would take 1e-3 for text, and 010 for eight."""
        text = self._node.value
        if not (isinstance(text, str) and NUMBER.fullmatch(text) and math.isfinite(float(text))):
            raise self._unexpected("a number")
        return float(text)

    def integer(self) -> int:
        if not self.number().is_integer():
            raise self._unexpected("a whole number")
        return int(self.number())

    def scalar(self) -> Any:
        """True or false, None, a number or text."""
        if self._node.tag in (_NULL, _BOOL):
            return None if self._node.tag == _NULL else self.text().lower() in ("true", "yes", "on")
        if NUMBER.fullmatch(self.text()):
            return self.integer() if self.number().is_integer() else self.number()
        return self.text()

    def _mapping(self, seen: dict[int, dict[str, "Node"]]) -> dict[str, "Node"]:
        """`<<` brings in other mappings' keys. `seen` has those already gone through, which may include this one."""
        if id(self._node) in seen or self._node.tag == _NULL:
            return seen.get(id(self._node), {})
        if not self.is_mapping:
            raise self._unexpected("lines of the form `name: value`")
        merged = seen[id(self._node)] = {}
        own: dict[str, Node] = {}
        for key_node, node in self._node.value:
            child = self._child(node, self._child(key_node, self.key, key_node).text(), key_node)
            if key_node.tag == _MERGE:
                for source in reversed(child.items()) if child.is_list else [child]:
                    merged |= source._mapping(seen)
            elif child.key in own:
                raise child.error(f"is given twice; the first is on line {own[child.key].line}")
            else:
                own[child.key] = child
        merged |= own
        return merged

    def _child(self, node: yaml.Node, key: str, at: yaml.Node) -> "Node":
        return Node(node, self._file, self._lines, key, min(at.start_mark.line + 1, len(self._lines)))

    def _unexpected(self, expected: str) -> InputError:
        found = "a list" if self.is_list else "a mapping" if self.is_mapping else repr(self._node.value[:40])
        return self.error(f"expected {expected}, found {found.replace(repr(''), 'nothing')}")
