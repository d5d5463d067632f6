"""The stream that writes a file, with comments that say what each field is."""

import textwrap
from collections.abc import Sequence
from typing import Any

from gmacspy.config import Layout
from gmacspy.config.rules.findings import in_words
from gmacspy.errors import InputError, Location
from gmacspy.formats.fields import Code, Field, Unexpected
from gmacspy.formats.stream import Stream

_WIDTH = 118
_VALUE_WIDTH = 12


class Writer(Stream):
    def __init__(self, layout: Layout, title: str):
        super().__init__(layout)
        self._lines = [title]
        self._cells: list[tuple[list[str], str]] = []
        """Rows, with their comments, that wait to be lined up with the ones that follow."""
        self._header: list[str] = []
        self._explained: set[str] = set()

    def text(self) -> str:
        self._flush()
        return "\n".join(self._lines) + "\n"

    def heading(self, title: str) -> None:
        self._flush()
        self._lines += ["", f"## {title} ".ljust(_WIDTH, "=")]

    def comment(self, text: str) -> None:
        self._flush()
        self._lines += textwrap.wrap(text, _WIDTH, initial_indent="# ", subsequent_indent="#     ")

    def columns(self, title: str, fields: Sequence[Field]) -> None:
        if title:
            self.comment(title[0].upper() + title[1:])
        self.explain(fields)
        self._header = [field.key if cell == 0 else "" for field in fields for cell in range(field.size or 1)]

    def explain(self, fields: Sequence[Field]) -> None:
        for field in fields:
            if explanation(field) and explanation(field) not in self._explained:
                self._explained.add(explanation(field))
                self.comment(f"  {field.key}: {explanation(field)}")
        self._flush()

    def value(self, field: Field, old: Any, *, alone: bool = False) -> Any:
        self._flush()
        text, comment = " ".join(self._encode(field, old)), f"# {self.caption(field) or field.name}"
        if text:
            self._lines += [comment, text] if alone else [f"{text:<{_VALUE_WIDTH}} {comment}"]
        return old if field.size is None else field.pack(old)

    def caption(self, field: Field) -> str:
        return explanation(field)

    def row(self, fields: Sequence[Field], old: Sequence[Any], label: str) -> list[Any]:
        cells = [cell for field, value in zip(fields, old, strict=True) for cell in self._encode(field, value)]
        if len(cells) != len(self._header or (self._cells[0][0] if self._cells else cells)):
            self._flush()
        if cells:
            self._cells.append((cells, label))
        return list(old)

    def table(self, fields: Sequence[Field], count: int, old: Sequence[Any], title: str) -> list[dict[str, Any]]:
        if count:
            self.columns(title, fields)
        return super().table(fields, count, old, title)

    def refuse(self, message: str, field: str, where: Location | None = None) -> Exception:
        return InputError(message, where, field)

    def _encode(self, field: Field, value: Any) -> list[str]:
        if field.size is not None and len(value) != field.size:
            raise self.refuse(f"has {len(value)} values where the file has room for {field.size}", field.name)
        try:
            return list(map(field.kind.encode, [value] if field.size is None else value))
        except Unexpected as unexpected:
            raise self.refuse(f"this release has no code for {in_words(unexpected.instead)}", field.name) from None

    def _flush(self) -> None:
        header, rows = self._header, self._cells
        self._header, self._cells = [], []
        if not rows:
            return
        table = [cells for cells, _ in rows]
        widths = [max(map(len, column)) for column in zip(*table, *([header] if header else []), strict=True)]
        line = " ".join(f"%{width}s" for width in widths)
        if header:
            self._lines.append(f"# {line % tuple(header)}".rstrip())
        self._lines += [f"  {line % tuple(cells)}{label and '  # '}{label}" for cells, label in rows]


def explanation(field: Field) -> str:
    legend = field.kind.legend if isinstance(field.kind, Code) else ""
    return f"{field.doc} ({legend})" if field.doc and legend else field.doc or legend
