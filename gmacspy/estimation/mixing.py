"""Whether chains have mixed, by the rank-normalised measures of Vehtari and others (2021). Needs the `sample` extra."""

import warnings
from typing import NamedTuple

import numpy as np

from gmacspy.arrays import Flags, Floats

HIGHEST_R_HAT = 1.01
FEWEST_EFFECTIVE_DRAWS = 400
SHORTEST_CHAIN = 4


class Mixing(NamedTuple):
    """R-hat and the effective sample sizes of each quantity. They are NaN where there are too few draws to tell."""

    r_hat: Floats
    bulk_ess: Floats
    tail_ess: Floats

    @property
    def falls_short(self) -> Flags:
        """Which quantities have too high an R-hat, or too few effective draws."""
        return (self.r_hat >= HIGHEST_R_HAT) | (self.bulk_ess < FEWEST_EFFECTIVE_DRAWS)

    @property
    def has_mixed(self) -> bool:
        return bool(np.isfinite(self.r_hat).any() and not self.falls_short.any())

    @property
    def shortfall(self) -> Floats:
        """For ranking the quantities: how each stands against the nearer of the two limits. It passes below 1."""
        by_either = np.fmax((self.r_hat - 1) / (HIGHEST_R_HAT - 1), FEWEST_EFFECTIVE_DRAWS / self.bulk_ess)
        return np.nan_to_num(by_either, nan=0.0)


def mixing(chains: Floats) -> Mixing:
    """`chains` has the shape (chain, draw, quantity)."""
    count, length, quantities = chains.shape
    if length < SHORTEST_CHAIN:
        return Mixing(*np.full((3, quantities), np.nan))
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")
        import arviz

        data = arviz.convert_to_dataset(chains)
        r_hat = arviz.rhat(data).x.to_numpy() if count > 1 else np.full(quantities, np.nan)
        return Mixing(r_hat, *(arviz.ess(data, method=method).x.to_numpy() for method in ("bulk", "tail")))
