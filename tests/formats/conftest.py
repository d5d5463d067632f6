import pytest
from input_folders import CASES, copy_case

from gmacspy import formats


@pytest.fixture
def folder(tmp_path):
    """A copy of the smallest case, to damage."""
    return copy_case("baseline", tmp_path)


@pytest.fixture(scope="session")
def baseline():
    return formats.load(CASES / "baseline")


@pytest.fixture(scope="session")
def labelled():
    return formats.load(CASES / "format-labelled")
