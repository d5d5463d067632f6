import pytest

from gmacspy import InputError
from gmacspy.workflow.steps.arguments import require_extra


def test_a_package_that_cannot_be_loaded_is_named_with_the_reason(tmp_path, monkeypatch):
    (tmp_path / "unloadable.py").write_text("raise ImportError('DLL load failed')")
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.raises(InputError, match="unloadable, which is installed but cannot be loaded: DLL load failed"):
        require_extra("sample", "unloadable")
