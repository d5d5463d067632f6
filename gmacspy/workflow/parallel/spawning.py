"""Starting another Python process, in the same way on every platform."""

import subprocess
import sys
from typing import Any

_PROGRAM = "import gc, sys; gc.set_threshold(100_000); sys.path[:] = sys.argv[1:]; from {} import serve; serve(*{!r})"
"""It finds its modules where this process does. It seldom collects garbage, of which its imports make hardly any."""

# Ctrl-C is for this process, which then stops the others. So they are kept out of the group that receives it.
_APART: dict[str, Any]
if sys.platform == "win32":
    _APART = {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP | subprocess.CREATE_NO_WINDOW}
else:
    _APART = {"start_new_session": True}


def serving(module: str, *arguments: str, stderr: int | None = None) -> "subprocess.Popen[bytes]":
    """A process that calls the module's `serve` with these arguments, and has pipes to and from this one."""
    command = [sys.executable, "-P", "-c", _PROGRAM.format(module, arguments), *map(str, sys.path)]
    return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=stderr, **_APART)
