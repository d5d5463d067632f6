import pytest
from example_runs import example_folder


@pytest.fixture
def folder(tmp_path):
    return example_folder(tmp_path / "model")
