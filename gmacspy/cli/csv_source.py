"""For the commands whose PATH may be a CSV file in place of an assessment."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import Any

import gmacspy
from gmacspy.cli.console import Console
from gmacspy.cli.options import Source
from gmacspy.errors import InputError


def is_table(source: Source) -> bool:
    return source.path.suffix.lower() in (".csv", ".tsv", ".txt", ".xlsx", ".xls")  # The reader explains the last two.


def ask_of_table(
    request: Callable[..., gmacspy.Findings], source: Source, out: Path | None, **arguments: Any
) -> gmacspy.Findings:
    """Make a request that has no model, on the console. It writes in `out`, or else in the current folder."""
    for name, default in Source._field_defaults.items():
        if getattr(source, name) != default:
            raise InputError("is for an assessment, and not for a CSV file", field=f"--{name.replace('_', '-')}")
    return request(source.path, out=out or Path(), listener=Console(), **arguments)
