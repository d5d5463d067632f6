"""The most that gmacspy reads. Each limit is far above any real stock, so that passing one points to a mistake."""

FILE_BYTES = 16_000_000
LINES = 200_000
WORDS = 2_000_000
"""In one file, those of comments included."""
YEARS = 2_000
SEASONS = 100
FLEETS = 100
SIZE_CLASSES = 500
SERIES = 1_000
"""Of catches, of indices, of compositions or of environmental data; also block groups and treatments."""
ROWS = 100_000
"""In one table."""
TERMS = 100
"""Terms or powers of a treatment, knots of a spline, F levels, or numbers of a harvest rule."""
PROBLEMS = 50
"""Reading stops after this many problems in one file."""
