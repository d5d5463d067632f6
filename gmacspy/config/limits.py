"""The largest dimensions that gmacspy takes. Each is far above any real stock, so passing one points to a mistake."""

YEARS = 2_000
LATEST_YEAR = 9_999
SEASONS = 100
FLEETS = 100
SIZE_CLASSES = 500
SERIES = 1_000
"""Series of catches, of indices, of compositions or of environmental data; also block groups and treatments."""
ROWS = 100_000
"""Rows in one table."""
TERMS = 100
"""Terms or powers of a treatment, knots of a spline, or parameters of a harvest rule."""
WHOLE_NUMBER = 2**31 - 1

DIMENSIONS = {
    "n_seasons": SEASONS,
    "n_fleets": FLEETS,
    "n_sexes": 2,
    "n_shells": 2,
    "n_maturities": 2,
    "n_classes": SIZE_CLASSES,
}
"""The highest value of each of the stock's dimensions. The lowest is 1."""
