"""The two shapes of a parameter's posterior that show that the data do not settle it: flat, and with two peaks."""

import numpy as np

from gmacspy.arrays import Floats

FEWEST_DRAWS = 400
"""Fewer draws show no shape."""
OUTER_QUANTILES = (0.005, 0.995)
FLAT_SHARE, NEAR_BOUND = 0.5, 0.1
"""Flat draws span the first share of the range between the bounds, and come within the second of a bound."""
DEEPEST_DIP = 0.6
"""Between two peaks the density falls below this share of the lower one."""
LEAST_PEAK = 0.1
"""Each peak holds at least this share of the draws."""
_BINS = 40
_SMOOTHING = np.array([1, 2, 3, 2, 1]) / 9
_NOISE_MULTIPLE = 4.0


def is_flat(draws: Floats, lower: float, upper: float) -> bool:
    """Whether it is a bound that confines the draws, more than the data or the prior do."""
    if len(draws) < FEWEST_DRAWS or not np.isfinite(upper - lower):
        return False
    low, high = (np.quantile(draws, OUTER_QUANTILES) - lower) / (upper - lower)
    return bool(high - low > FLAT_SHARE and min(low, 1 - high) < NEAR_BOUND)


def two_peaks(draws: Floats) -> tuple[float, float] | None:
    """The peaks on either side of the deepest dip in a smoothed histogram, if it has one. The first has more draws."""
    low, high = np.quantile(draws, OUTER_QUANTILES)
    if len(draws) < FEWEST_DRAWS or not low < high:
        return None
    counts, edges = np.histogram(draws, _BINS, (low, high))
    density, below = np.convolve(counts, _SMOOTHING, "same"), counts.cumsum() / counts.sum()
    lower_peak = np.minimum(np.maximum.accumulate(density), np.maximum.accumulate(density[::-1])[::-1])
    noise = np.sqrt((lower_peak + density) * (_SMOOTHING @ _SMOOTHING))  # of the difference between Poisson counts
    depth = lower_peak - density
    is_dip = (density < DEEPEST_DIP * lower_peak) & (depth > _NOISE_MULTIPLE * noise)
    is_dip &= np.minimum(below, 1 - below) >= LEAST_PEAK
    if not is_dip.any():
        return None
    dip, middles = int(np.where(is_dip, depth, 0).argmax()), (edges[:-1] + edges[1:]) / 2
    left, right = float(middles[density[:dip].argmax()]), float(middles[dip + density[dip:].argmax()])
    return (left, right) if below[dip] >= 0.5 else (right, left)
