"""The most that gmacspy reads from one file. The limits on a stock's dimensions are in gmacspy.config.limits."""

from gmacspy.config.limits import FLEETS, ROWS, SERIES, SIZE_CLASSES, TERMS, YEARS

__all__ = ["FILE_BYTES", "FLEETS", "LINES", "PROBLEMS", "ROWS", "SERIES", "SIZE_CLASSES", "TERMS", "WORDS", "YEARS"]

FILE_BYTES = 16_000_000
LINES = 200_000
WORDS = 2_000_000
"""The words of comments count too."""
PROBLEMS = 50
"""Reading stops after this many problems in one file."""
