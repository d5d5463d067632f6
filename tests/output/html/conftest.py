import shutil

import pytest
from example_runs import example_folder, gmacspy


@pytest.fixture(scope="session")
def _after_run(tmp_path_factory):
    folder = example_folder(tmp_path_factory.mktemp("reviewed"))
    gmacspy(folder, "run")
    return folder


@pytest.fixture
def fitted(_after_run, tmp_path):
    return shutil.copytree(_after_run, tmp_path / "fitted")


@pytest.fixture
def charts(monkeypatch):
    """The charts of the last page by title. They are not drawn, which would take most of a test's time."""
    seen = {}

    def keep(chart):
        seen[chart.title] = chart
        return b""

    monkeypatch.setattr("gmacspy.output.html.drawing.png", keep)
    monkeypatch.setattr("gmacspy.workflow.pages.available_cores", lambda: 1)  # another process would not be patched
    return seen
