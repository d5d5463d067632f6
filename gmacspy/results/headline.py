"""The derived quantities that get standard errors."""

from typing import NamedTuple

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.management.reference import ReferencePoints
from gmacspy.model.state import State


class Headline(NamedTuple):
    log_recruits: Floats
    """(sex, year): the logarithm of the number of recruits."""
    log_ssb: Floats
    """(year): the logarithm of spawning biomass."""
    mean_f: Floats
    """(year): the fishing mortality of males, averaged over seasons and sizes."""
    log_dynamic_b0: Floats
    """(year): the logarithm of the spawning biomass that there would have been without fishing."""
    reference: Floats
    """The reference points, in the order of `reference_names`. Without any, this and the next two are zero."""
    projected_biomass: Floats
    """A single value: spawning biomass in the year after the last, if the OFL is taken."""
    abc: Floats

    @classmethod
    def of(cls, state: State, unfished: State | None, points: ReferencePoints | None) -> "Headline":
        """Collect the quantities. `unfished` is the same model run without fishing; if None, log dynamic B0 is zero."""
        stock = state.stock
        with np.errstate(divide="ignore", invalid="ignore"):
            return cls(
                np.log(state.recruits),
                np.log(state.ssb),
                state.fishing_mortality[0].mean(axis=(1, 2)),
                np.log(unfished.ssb) if unfished else np.zeros(stock.n_years),
                points.vector() if points else np.zeros(len(reference_names(stock.data.fleets))),
                np.array([points.biomass if points else 0.0]),
                np.array([points.abc if points else 0.0]),
            )

    def flat(self) -> Floats:
        """All the quantities in one vector."""
        return np.concatenate([np.ravel(part) for part in self])

    def refilled(self, flat: Floats) -> "Headline":
        """The reverse of `flat`: cut a vector into parts that have the shapes of these."""
        pieces = np.split(flat, np.cumsum([part.size for part in self])[:-1])
        return Headline(*(piece.reshape(part.shape) for piece, part in zip(pieces, self, strict=True)))


def reference_names(fleets: tuple[str, ...]) -> list[tuple[str, str]]:
    """The quantity, and its fleet if it has one, of each entry of `Headline.reference`."""
    overall = ("mean_male_recruits", "mean_female_recruits", "unfished_biomass", "bmsy", "status", "ofl")
    return [(name, "") for name in overall] + [(name, fleet) for name in ("fmsy", "fofl", "ofl") for fleet in fleets]
