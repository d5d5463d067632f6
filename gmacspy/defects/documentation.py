"""The tables of defects in the docs. To bring them up to date: python -m gmacspy.defects.documentation docs"""

import re
import sys
from pathlib import Path

from gmacspy.defects import DEFECTS, Defect, releases_with
from gmacspy.model.oddities.defect import GMACS

_TABLE = re.compile(r"(<!-- defects: (.+?) -->\n).*?(<!-- end -->)", re.DOTALL)
"""A table stands between these two comments, the first of which names its topic."""


def _row(defect: Defect) -> str:
    correction = defect.correction or f"*No correction.* {defect.why_unclear}"
    releases = f" {releases_with(defect)} |" if defect.program == GMACS else ""
    return f"| `{defect.name}` | {defect.sentence} |{releases} {correction} |\n"


def table(topic: str) -> str:
    defects = [defect for defect in DEFECTS.values() if defect.topic == topic]
    if not defects:
        raise ValueError(f"no defect has the topic {topic!r}")
    program = defects[0].program
    titles = ["Name", f"What {program} does", *["Releases"] * (program == GMACS), "Corrected"]
    return f"| {' | '.join(titles)} |\n|{'---|' * len(titles)}\n" + "".join(map(_row, defects))


def with_current_tables(page: str) -> str:
    return _TABLE.sub(lambda found: f"{found[1]}\n{table(found[2])}\n{found[3]}", page)


def main(folder: Path) -> None:
    for path in sorted(folder.glob("*.md")):
        old = path.read_text("utf-8")
        if (new := with_current_tables(old)) != old:
            path.write_text(new, "utf-8", newline="\n")
            print(f"Updated {path}")


if __name__ == "__main__":
    main(Path(sys.argv[1] if len(sys.argv) > 1 else "docs"))
