"""The derived quantities that get standard errors."""

from typing import NamedTuple

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.management.reference import ReferencePoints
from gmacspy.model.state import State


class Headline(NamedTuple):
    log_recruits: Floats
    """By sex and year."""
    log_ssb: Floats
    """By year, as are `mean_f` and `log_dynamic_b0`."""
    mean_f: Floats
    """Male fishing mortality, averaged over seasons and sizes."""
    log_dynamic_b0: Floats
    """Of spawning biomass had there been no fishing."""
    reference: Floats
    """As `reference_names` lists them; zeros without reference points, as are the next two."""
    projected_biomass: Floats
    """Spawning biomass in the year after the last, if the OFL is taken. One value."""
    abc: Floats

    @classmethod
    def of(cls, state: State, unfished: State | None, points: ReferencePoints | None) -> "Headline":
        """Dynamic B0 is left at zero without `unfished`."""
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
        return np.concatenate([np.ravel(part) for part in self])

    def refilled(self, flat: Floats) -> "Headline":
        """Other values in the same shapes: the reverse of `flat`."""
        pieces = np.split(flat, np.cumsum([part.size for part in self])[:-1])
        return Headline(*(piece.reshape(part.shape) for piece, part in zip(pieces, self, strict=True)))


def reference_names(fleets: tuple[str, ...]) -> list[tuple[str, str]]:
    """The quantity, and its fleet if it has one, of each entry of `Headline.reference`."""
    overall = ("mean_male_recruits", "mean_female_recruits", "unfished_biomass", "bmsy", "status", "ofl")
    return [(name, "") for name in overall] + [(name, fleet) for name in ("fmsy", "fofl", "ofl") for fleet in fleets]
