"""A Quarto document to start the chapter from, and the files through which a rerun updates it."""

import hashlib
import math
import re
from collections.abc import Sequence
from pathlib import Path, PurePosixPath

import yaml

from gmacspy.formats.specifications import Specification
from gmacspy.output.chapter import markdown, status
from gmacspy.output.chapter.table import ChapterTable, as_advice
from gmacspy.output.html.runs import Run
from gmacspy.output.html.units import MILLION_POUNDS, THOUSAND_TONNES
from gmacspy.results.tables import Frame

FILE, FIGURES, ADVICE = "chapter.qmd", "figures.md", "advice.yml"
_SEAL = re.compile(rb"<!-- Once this file is edited, gmacspy leaves it alone\. ([0-9a-f]{16}) -->\n")
"""The last line of a skeleton, with a digest of all the others."""
_SUMMARY_TABLES = ("status", "basis")
_HEADER = """\
---
title: {title}
metadata-files:
  - {advice}
format:
  pdf:
    geometry: margin=1in
  docx: default
  html: default
---
"""
_SUMMARY = """\
The OFL for {{< meta advice.year >}} is {{< meta advice.ofl >}} and the ABC is {{< meta advice.abc >}}, under
Tier {{< meta advice.tier >}} (@tbl-status, @tbl-basis). {{< meta advice.determination >}}
"""


def included_files(figures: Frame, has_pdf: bool, advice: dict[str, str]) -> dict[str, str]:
    """The files besides the tables that the document includes. Every run writes them afresh."""
    return {FIGURES: _figures(figures, has_pdf), ADVICE: yaml.safe_dump({"advice": advice}, allow_unicode=True)}


def document(title: str, tables: Sequence[ChapterTable], has_summary: bool) -> str:
    text = _skeleton(title, tables, has_summary)
    return f"{text}<!-- Once this file is edited, gmacspy leaves it alone. {_digest(text.encode())} -->\n"


def is_edited(path: Path) -> bool:
    """Whether there is a file that is not exactly as we wrote it. Git may have changed its line ends."""
    try:
        content = path.read_bytes().replace(b"\r\n", b"\n")
    except OSError:
        return path.exists()
    seal = _SEAL.search(content)
    return not (seal and seal.end() == len(content) and seal[1].decode() == _digest(content[: seal.start()]))


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:16]


def advice_in_words(run: Run, rows: Sequence[Specification]) -> dict[str, str]:
    """The advice as Markdown, for the chapter's own sentences. `rows` are those of the status table."""
    if not rows:
        return {}
    last, coming = rows[-2:]

    def weight(value: float) -> str:
        if math.isnan(value):
            return "not set"
        if run.unit.kilograms is None:
            return f"{as_advice(value)} ({run.unit.label})"
        tonnes, pounds = (as_advice(value / (unit.kilograms or 1.0)) for unit in (THOUSAND_TONNES, MILLION_POUNDS))
        return f"{tonnes} thousand t ({pounds} million lb)"

    texts = {"year": coming.label, "tier": coming.tier, "status": f"{coming.status:.2f}"}
    texts |= {name: weight(getattr(coming, name)) for name in ("ofl", "abc", "bmsy", "projected_biomass")}
    texts |= {name: weight(getattr(last, name)) for name in ("msst", "biomass")}
    texts["determination"] = " ".join(status.determinations(rows))
    return {name: markdown.escaped(text) for name, text in texts.items()}


def _figures(figures: Frame, has_pdf: bool) -> str:
    """Given a file without its suffix, Quarto takes the PDF for a PDF and the PNG for anything else."""
    texts = []
    for file, title, caption in zip(figures["file"], figures["title"], figures["caption"], strict=True):
        path = PurePosixPath(file)
        texts.append(
            markdown.figure_text(str(path.with_suffix("")) if has_pdf else file, path.stem, f"{title}. {caption}")
        )
    return "\n".join(texts)


def _skeleton(title: str, tables: Sequence[ChapterTable], has_summary: bool) -> str:
    def included(is_summary: bool) -> list[str]:
        chosen = (table for table in tables if table.name.startswith(_SUMMARY_TABLES) == is_summary)
        return [f"{{{{< include tables/{table.name}.md >}}}}\n" for table in chosen]

    quoted = "'" + markdown.escaped(title).replace("'", "''") + "'"
    parts = [_HEADER.format(title=quoted, advice=ADVICE), "# Summary\n", *[_SUMMARY] * has_summary, *included(True)]
    parts += ["# Results\n", "@fig-biomass shows the estimated biomass, and @tbl-biomass lists it.\n"]
    parts += ["# Tables\n", *included(False), "# Figures\n", f"{{{{< include {FIGURES} >}}}}\n", ""]
    return "\n".join(parts)
