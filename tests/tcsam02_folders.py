"""A made-up stock in the files of TCSAM02, for tests to change and read."""

import shutil
from pathlib import Path

STOCK = Path(__file__).parent / "tcsam02_stock"
CONFIGURATION = STOCK / "MCI.inp"


def copy_stock(parent):
    return Path(shutil.copytree(STOCK, parent / "stock"))


def edited_stock(parent, *edits):
    """A copy of the stock. Each edit is a file's name, a text in it, and what replaces the first such text."""
    folder = copy_stock(parent)
    for name, old, new in edits:
        text = (folder / name).read_text(encoding="utf-8")
        assert old in text, f"{name} has no {old!r}"
        (folder / name).write_text(text.replace(old, new, 1), encoding="utf-8")
    return folder


def line_of(name, text):
    """The number of the first line of one of the stock's files that holds the text."""
    before, found, _ = (STOCK / name).read_text(encoding="utf-8").partition(text)
    assert found
    return before.count("\n") + 1
