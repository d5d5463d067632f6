"""Names as a reader expects them. The input files take one word for a name, so they have underscores for spaces."""

import re
from collections.abc import Iterable
from dataclasses import replace

from gmacspy.output.html.charts import Chart, Mark, Panel, Text
from gmacspy.output.html.content import Section, Table


def spaced(name: str) -> str:
    """A name with spaces for its underscores. In one that has spaces already, the underscores are meant."""
    return name if " " in name else name.replace("_", " ").strip() or name


class Respelling:
    """Puts the spaces into these names wherever one stands as a whole word.

    So a fleet is "Pot Fishery", while the parameter Log_fbar_Pot_Fishery keeps the name by which commands take it.
    """

    def __init__(self, names: Iterable[str]) -> None:
        changed = sorted({name for name in names if spaced(name) != name}, key=len, reverse=True)
        self._pattern = re.compile(rf"(?<!\w)(?:{'|'.join(map(re.escape, changed))})(?!\w)") if changed else None

    def text(self, text: str) -> str:
        return self._pattern.sub(lambda found: spaced(found[0]), text) if self._pattern else text

    def section(self, section: Section) -> Section:
        """Its flags stay as they are, since they may say what to type."""
        return replace(section, parts=[self._part(part) for part in section.parts])

    def table(self, table: Table) -> Table:
        return table._replace(
            title=self.text(table.title),
            header=[*map(self.text, table.header)],
            rows=[[*map(self.text, row)] for row in table.rows],
            note=self.text(table.note),
        )

    def _part(self, part: Chart | Table | str) -> Chart | Table | str:
        if isinstance(part, Chart):
            panels = [*map(self._panel, part.panels)]
            return replace(part, title=self.text(part.title), caption=self.text(part.caption), panels=panels)
        return self.table(part) if isinstance(part, Table) else self.text(part)

    def _panel(self, panel: Panel) -> Panel:
        return replace(
            panel,
            title=self.text(panel.title),
            x_label=self.text(panel.x_label),
            y_label=self.text(panel.y_label),
            marks=[*map(self._mark, panel.marks)],
            y_names=panel.y_names and {place: self.text(name) for place, name in panel.y_names.items()},
        )

    def _mark(self, mark: Mark) -> Mark:
        if isinstance(mark, Text):
            return mark._replace(text=self.text(mark.text))
        return mark._replace(label=self.text(mark.label))
