"""The most that gmacspy reads from one file. The limits on a stock's dimensions are in gmacspy.config.limits."""

FILE_BYTES = 16_000_000
LINES = 200_000
WORDS = 2_000_000
"""The words of comments count too."""
PROBLEMS = 50
"""Reading stops after this many problems in one file."""
