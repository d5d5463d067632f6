"""Whether chains have mixed, by the rank-normalised measures of Vehtari and others (2021). Needs the `sample` extra."""

import warnings
from typing import NamedTuple

import numpy as np

from gmacspy.arrays import Floats

HIGHEST_R_HAT = 1.01
FEWEST_EFFECTIVE_DRAWS = 400
SHORTEST_CHAIN = 4


class Mixing(NamedTuple):
    """R-hat and the effective sample sizes of each quantity. They are NaN where there are too few draws to tell."""

    r_hat: Floats
    bulk_ess: Floats
    tail_ess: Floats


def mixing(chains: list[Floats]) -> Mixing:
    """Each chain has the shape (draw, quantity). Chains that were interrupted are cut to a common length."""
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")
        import arviz

        usable = [chain for chain in chains if len(chain) >= SHORTEST_CHAIN]
        if not usable:
            return Mixing(*np.full((3, chains[0].shape[1]), np.nan))
        length = min(map(len, usable))
        data = arviz.convert_to_dataset(np.stack([chain[:length] for chain in usable]))
        r_hat = arviz.rhat(data).x.to_numpy() if len(usable) > 1 else np.full(usable[0].shape[1], np.nan)
        return Mixing(r_hat, *(arviz.ess(data, method=method).x.to_numpy() for method in ("bulk", "tail")))
