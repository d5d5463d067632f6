"""The commands of docs/guide.md and the script of docs/python.md, each run as it is written."""

import re
from contextlib import chdir

import pytest
from example_runs import ROOT, gmacspy

import gmacspy as package

GUIDE = (ROOT / "docs/guide.md").read_text("utf-8")
BLOCKS = re.findall(r"(?ms)^```(csv)?\n(.*?)^```$", GUIDE)
[SHEET] = [block for is_sheet, block in BLOCKS if is_sheet]


@pytest.fixture(scope="module")
def from_commands(tmp_path_factory):
    """The folder after the guide's commands, and each block of output that it shows with what was really printed."""
    pytest.importorskip("arviz")
    folder, printed, shown = tmp_path_factory.mktemp("guide"), "", []
    for is_sheet, block in BLOCKS:
        if is_sheet:
            (folder / "next.csv").write_text(block, "utf-8")
            continue
        if not block.startswith("gmacspy "):
            shown.append((block, printed))
            continue
        printed = ""
        for program, arguments in (line.split(" ", 1) for line in block.splitlines()):
            if program == "cd":
                folder /= arguments
            else:
                printed += gmacspy(folder, arguments, status=int(arguments.startswith("diff")))
    return folder, shown


def test_the_guide_shows_what_its_commands_print(from_commands):
    _, shown = from_commands
    assert len(shown) >= 8
    for block, printed in shown:
        lines = {" ".join(line.split()) for line in printed.splitlines()}
        assert {" ".join(line.split()) for line in block.splitlines()} <= lines, printed


def test_python_gives_the_same_tables_as_the_commands(from_commands, tmp_path, capsys):
    own = tmp_path / "smbkc"
    package.example(own)
    (own / "next.csv").write_text(SHEET, "utf-8")
    script = "\n".join(re.findall(r"(?ms)^```python\n(.*?)^```$", (ROOT / "docs/python.md").read_text("utf-8")))
    with chdir(own):
        exec(script, {})
    assert capsys.readouterr().out.startswith("727.029")
    ours, theirs = (
        {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.glob("*/*.csv")}
        for folder in (own, from_commands[0])
    )
    assert {"jitter/optima.csv", "sample/draws.csv", "compare/management.csv", "report/management.csv"} <= set(ours)
    assert {"tier4/advice.csv", "bridge/steps.csv"} <= set(ours)
    assert ours == theirs


def test_the_guide_is_short():
    assert len(GUIDE.split()) < 1500
