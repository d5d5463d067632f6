"""Folders of input files for tests to change and read."""

import shutil
from pathlib import Path

import pytest

from gmacspy import formats
from gmacspy.errors import InputError

CASES = Path(__file__).parent / "cases"


def copy_case(name, parent):
    return Path(shutil.copytree(CASES / name, parent / name))


def edit(path, old, new):
    """Replaces the first `old`, and returns the number of the line that it was on."""
    text = path.read_text("utf-8")
    path.write_text(text.replace(old, new, 1), "utf-8", newline="\n")
    return text[: text.index(old)].count("\n") + 1


def write_folder(assessment, folder):
    settings = assessment.settings
    names = ("gmacs.dat", settings.data_file, settings.control_file, settings.projection_file)
    folder.mkdir(exist_ok=True)
    for name, text in zip(names, formats.write(assessment), strict=True):
        (folder / name).write_text(text, "utf-8")
    return folder


def refusal(path, **options):
    with pytest.raises(InputError) as caught:
        formats.load(path, **options)
    return caught.value
