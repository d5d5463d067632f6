import shutil

import pytest
from example_runs import example_folder, gmacspy


@pytest.fixture(scope="session")
def first_run(tmp_path_factory):
    """A folder after a plain run, and what the run printed. Not to be changed."""
    folder = example_folder(tmp_path_factory.mktemp("first"))
    return folder, gmacspy(folder, "run")


@pytest.fixture
def fitted(first_run, tmp_path):
    return shutil.copytree(first_run[0], tmp_path / "fitted")


@pytest.fixture
def fresh(tmp_path):
    return example_folder(tmp_path / "fresh")
