"""What can differ between releases of GMACS. The table of releases itself is in gmacspy.formats.releases."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Layout:
    """Differences in the input files. The defaults are those of 2.20.34."""


@dataclass(frozen=True)
class Arithmetic:
    """Differences in the numbers computed from the same input. The defaults are those of 2.20.34."""


@dataclass(frozen=True)
class Release:
    name: str
    layout: Layout = Layout()
    arithmetic: Arithmetic = Arithmetic()
