"""The derived quantities of tcsam02.std and tcsam02.cor."""

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.estimation import Derived
from gmacspy.management.reference import Reference, ReferencePoints
from gmacspy.model.state import State
from gmacspy.model.tcsam02.state import Tcsam02State
from gmacspy.results import Results

_OF_THE_OFL = ("sdrAvgRec", "sdrBmsy", "sdrFmsy", "sdrMSY", "sdrCurB", "sdrPrjB", "sdrFofl", "sdrOFL")


def reported_quantities(state: State, reference: Reference | None, points: ReferencePoints | None) -> Floats:
    """Log recruitment by year, mature biomass by sex and year, and then the OFL's. A GMACS model has none.

    The years that a peel leaves out are 0, so that each year keeps the row in which rTCSAM02 looks for it.
    """
    if not isinstance(state, Tcsam02State):
        return np.zeros(0)
    by_year = np.vstack([np.log(state.recruits.sum(axis=0)), state.mature_biomass])
    of_the_ofl = [0.0] * len(_OF_THE_OFL)
    if reference and points:
        recruits, msy = sum(points.recruits), reference.details(state).msy
        of_the_ofl = [
            recruits,
            points.bmsy,
            points.fmsy[0],
            msy,
            state.ssb[-1],
            points.biomass,
            points.fofl[0],
            points.ofl,
        ]
    return np.concatenate([np.pad(by_year, [(0, 0), (0, state.stock.peel)]).ravel(), of_the_ofl])


def sd_report(results: Results) -> tuple[Derived | None, list[str]]:
    """The quantities with their covariance, if the fit has one, and their names."""
    n_years = len(results.assessment.data.years)
    return results.sd_report, ["sdrLnR_y"] * n_years + ["sdrSpB_xy"] * (2 * n_years) + list(_OF_THE_OFL)
