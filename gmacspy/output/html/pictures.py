"""The files of a page's figures. One is drawn only if its chart has changed since the last page in the folder."""

import csv
import hashlib
import json
from collections.abc import Iterator, Sequence
from dataclasses import is_dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from gmacspy.estimation.workers import Spread, in_turn
from gmacspy.output.html.charts import Chart, share_of_width, slug
from gmacspy.output.html.stored import read_rows

CAPTIONS, DRAWN = "figures.csv", "figures/drawn.json"
FORMAT_VERSION = 1
"""That of drawn.json, which has for each file a digest of its chart and one of its contents."""
FORMATS = ("png", "pdf", "svg")


class Printing(NamedTuple):
    """How a page's figures are made."""

    formats: Sequence[str] = ()
    """Those to write besides PNG, which the page itself shows."""
    folder: Path | None = None
    """Where the page is to go, and so where the last one's figures are."""
    spread: Spread = in_turn
    """A function like `map`, which may draw in other processes."""
    cores: int = 1
    """The most processes that may draw."""


class Picture(NamedTuple):
    number: int
    file: str
    title: str
    caption: str
    content: bytes
    share_of_width: float


def draw(charts: Sequence[Chart], printing: Printing) -> tuple[list[Picture], dict[str, str | bytes]]:
    """A picture for each chart, and all the files of figures/ by name."""
    from gmacspy.output.html import drawing  # Only this needs matplotlib.

    stems = _stems(charts)
    kinds = list(dict.fromkeys(["png", *printing.formats]))
    wanted = {_file(stem, kind): (chart, kind) for kind in kinds for stem, chart in zip(stems, charts, strict=True)}
    digests = {file: _digest(drawing.edition(), chart) for file, (chart, _) in wanted.items()}
    contents = dict(_unchanged(printing.folder, digests)) if printing.folder else {}
    missing = [file for file in wanted if file not in contents]
    contents |= zip(missing, printing.spread(drawing.picture, [wanted[file] for file in missing]), strict=True)

    record = {file: {"chart": digests[file], "content": _sha256(contents[file])} for file in wanted}
    pictures = [
        Picture(number, _file(stem), chart.title, chart.caption, contents[_file(stem)], share_of_width(chart))
        for number, (stem, chart) in enumerate(zip(stems, charts, strict=True), 1)
    ]
    return pictures, {**contents, DRAWN: json.dumps({"format_version": FORMAT_VERSION, "files": record}, indent=1)}


def earlier_figures(folder: Path) -> list[str]:
    """The figures that the last page wrote in this folder. Any other file there is the user's."""
    try:
        listed = read_rows(folder / CAPTIONS, as_text=True)["file"].tolist()
    except (OSError, ValueError, KeyError, csv.Error):
        listed = []
    files = dict.fromkeys([*listed, *_record(folder)])
    return [file for file in files if file in (_file(slug(Path(file).stem), kind) for kind in FORMATS)]


def _stems(charts: Sequence[Chart]) -> list[str]:
    stems: list[str] = []
    for number, chart in enumerate(charts, 1):
        stem = slug(chart.title)
        stems.append(slug(f"{stem[:80]} {number}") if stem in stems else stem)
    return stems


def _file(stem: str, kind: str = "png") -> str:
    return f"figures/{stem}.{kind}"


def _record(folder: Path) -> dict[str, Any]:
    """What drawn.json says of each file. If it cannot be read, everything is drawn again."""
    try:
        record = json.loads((folder / DRAWN).read_bytes())
        return dict(record["files"]) if record["format_version"] == FORMAT_VERSION else {}
    except (OSError, ValueError, LookupError, TypeError):
        return {}


def _unchanged(folder: Path, digests: dict[str, str]) -> Iterator[tuple[str, bytes]]:
    """The files in the folder that were drawn from the same charts, and have not been edited since."""
    record = _record(folder)
    for file, digest in digests.items():
        try:
            content = (folder / file).read_bytes()
        except OSError:
            continue
        if record.get(file) == {"chart": digest, "content": _sha256(content)}:
            yield file, content


def _sha256(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _digest(edition: str, chart: Chart) -> str:
    """A digest of all that the picture depends on. The title and the caption are not in the picture."""
    return _sha256(b"\0".join(_pieces((edition, chart.panels, chart.columns, chart.height))))


def _pieces(value: Any) -> Iterator[bytes]:
    """A value as bytes. `repr` would not do for arrays, since it leaves out the middle of a long one."""
    if isinstance(value, np.ndarray) and value.dtype != object:
        yield f"{value.dtype}{value.shape}".encode() + value.tobytes()
    elif is_dataclass(value) or isinstance(value, list | tuple | np.ndarray):
        parts = list(vars(value).values() if is_dataclass(value) else value)
        yield f"{type(value).__name__}{len(parts)}".encode()
        for part in parts:
            yield from _pieces(part)
    else:
        yield repr(value).encode(errors="replace")
