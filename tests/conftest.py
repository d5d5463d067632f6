import ctypes
import errno
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest


@pytest.fixture
def hold():
    """Keeps a file open as Excel would. Other systems would let it be replaced, so there the refusal is imitated."""

    @contextmanager
    def holding(held):
        def refusing(real):
            def move(source, target):
                if held.resolve() in (source.resolve(), Path(target).resolve()):
                    raise PermissionError(errno.EACCES, "The file is being used by another process")
                return real(source, target)

            return move

        with held.open("rb"), pytest.MonkeyPatch.context() as patch:
            if sys.platform != "win32":
                patch.setattr(Path, "rename", refusing(Path.rename))
                patch.setattr(Path, "replace", refusing(Path.replace))
            yield

    return holding


@pytest.fixture
def distributed():
    if sys.platform == "win32" and hasattr(ctypes.CDLL("ntdll"), "wine_get_version"):
        pytest.skip("Dask waits for ever for the coarse ticks of Windows' clock, which Wine does not have")
    return pytest.importorskip("distributed")
