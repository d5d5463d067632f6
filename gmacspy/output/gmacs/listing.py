"""The original's numbered lists of parameters and of derived quantities."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from gmacspy.arrays import Floats, Ints
from gmacspy.errors import Note
from gmacspy.estimation import Derived
from gmacspy.results import Results
from gmacspy.results.headline import Headline

SHOWN_BOUNDS = {
    **dict.fromkeys(("log_fbar", "log_fdev", "log_foff", "log_fdov"), 1000.0),
    "rec_dev_est": 8.0,
    "logit_rec_prop_est": 100.0,
    "par_devs": 12.0,
}
"""The original prints these bounds, plus and minus, whatever the real ones are."""
NEAR_BOUND = 0.01
"""A parameter is flagged if it is within this share of its range from a bound."""
NOTHING = -1
"""The position of a quantity that the original leaves at zero. It is that of the zero which ends the vector."""


class Entry(NamedTuple):
    """One row of the list of parameters."""

    number: int
    label: str
    family: str
    value: float
    phase: int
    estimate: int
    """Its number among the estimated parameters; 0 if it is fixed."""
    lower: float
    upper: float
    prior: float
    gradient: float
    error: float

    @property
    def status(self) -> int:
        """-1 if the value is near its lower bound, 1 if it is near its upper bound, and otherwise 0."""
        margin = NEAR_BOUND * (self.upper - self.lower)
        return 1 if self.value > self.upper - margin else -1 if self.value < self.lower + margin else 0


class Quantity(NamedTuple):
    value: float
    error: float
    number: int


class Listing:
    """The parameters and derived quantities of a fit, in the original's order.

    Each is found by its position in one vector, which holds the parameters, then `headline.flat()`, and then a zero.
    """

    def __init__(self, results: Results) -> None:
        self.results = results
        fit, flat = results.fit, results.headline.flat()
        self._values = np.concatenate([results.state.parameters, flat, [0.0]])
        self._errors = np.zeros_like(self._values)
        if results.derived and fit.standard_errors is not None:
            self._errors[:-1] = np.concatenate([fit.standard_errors, results.derived.standard_errors])
        places = results.headline.refilled(len(fit.table) + np.arange(len(flat), dtype=float))
        if results.assessment.settings.peel:  # the original has no reference points for a peel
            places = places._replace(
                reference=np.full_like(places.reference, NOTHING), projected_biomass=np.array([NOTHING])
            )
        self._places: Headline = places

    @cached_property
    def parameters(self) -> list[Entry]:
        results, table, stock = self.results, self.results.fit.table, self.results.state.stock
        priors, gradient = results.state.terms["priors"], results.fit.gradient
        entries: list[Entry] = []
        number = estimate = 0
        for block in table.blocks:
            family, _, index = block.name.rstrip("]").partition("[")
            if family == "rec_dev_est":  # the original miscounts the female F deviations, so its numbers jump here
                number += sum(map(len, results.family("log_fdov"))) - int(stock.fishes_females[..., -1].sum())
            fished = {"log_fdev": stock.fishes, "log_fdov": stock.fishes_females}.get(family)
            if fished is not None and not fished[..., int(index) - 1].any():
                continue  # a placeholder, for a fleet without deviations
            for at in range(block.first, block.first + block.size):
                shown = SHOWN_BOUNDS.get(family)
                lower, upper = (-shown, shown) if shown else (table.lower[at], table.upper[at])
                number, estimate = number + 1, estimate + int(results.fit.estimated[at])
                head = (number, results.model.labels[at], family, self._values[at], table.phase[at])
                tail = (priors[at], gradient[at], self._errors[at])
                entries.append(Entry(*head, estimate * int(results.fit.estimated[at]), lower, upper, *tail))
        return entries

    @cached_property
    def priors(self) -> Floats:
        """The prior of each estimated parameter, padded with zeros to the length of the original's vector ParsOut."""
        priors = self.results.state.terms["priors"][self.results.fit.estimated]
        return np.pad(priors, (0, len(self._pars_out) - len(priors)))

    def reference_points(self, slip: bool) -> list[Quantity]:
        """The reference points with their standard errors, if gmacs.dat asks for those.

        The original's Gmacsall.out reads them too early in ParsOut, by one place for each estimated parameter that its
        list leaves out. `slip` reproduces that.
        """
        if not self.results.assessment.settings.sd_reference_points:
            return []
        first = int((self.results.fit.table.phase > 0).sum()) - slip * self._unlisted
        places = self._pars_out[first : first + len(self._places.reference)]
        numbers = range(self._n_listed + 1, self._n_listed + 1 + len(places))
        return list(map(Quantity, self._values[places].tolist(), self._errors[places].tolist(), numbers))

    def notes(self) -> list[Note]:
        if not (self._unlisted and self.reference_points(slip=False)):
            return []
        message = (
            f"as in the original, the rows of derived quantities (BMSY, OFL and the like) hold the values of the row "
            f"{self._unlisted} above, because a fleet without catches has an estimated F deviation. Read them from "
            "gmacs.rep1, gmacspy.json or the summary, which have them under the right names"
        )
        return [Note(message, field="Gmacsall.out")]

    def sd_report(self) -> tuple[Derived | None, list[str]]:
        """The rows of gmacs.std that follow the parameters, and their names."""
        derived, fit, places = self.results.derived, self.results.fit, self._places
        if derived is None:
            return None, []
        named = {
            "sd_log_recruits": places.log_recruits.ravel(),
            "ParsOut": self._pars_out,
            "sd_log_ssb": places.log_ssb,
            "sd_last_ssb": places.projected_biomass,
        }
        chosen = np.concatenate(list(named.values())).astype(int)
        n_estimated = derived.root.shape[1]
        root = np.zeros((len(self._values), n_estimated))
        root[np.flatnonzero(fit.estimated)], root[len(fit.table) : -1] = np.split(derived.root, [n_estimated])
        report = Derived(self._values[chosen], np.vstack([derived.root[:n_estimated], root[chosen]]))
        return report, [name for name, part in named.items() for _ in part]

    @cached_property
    def _pars_out(self) -> Ints:
        """The position of each entry of ParsOut, the original's vector of everything that gets a standard error.

        Its yearly series keep their full length in a retrospective peel, with zeros for the years taken off.
        """
        settings, places = self.results.assessment.settings, self._places
        yearly = (
            (settings.sd_recruits, places.log_recruits),
            (settings.sd_ssb, places.log_ssb),
            (settings.sd_mean_f, places.mean_f),
            (settings.sd_dynamic_b0, places.log_dynamic_b0),
        )
        parts = [np.flatnonzero(self.results.fit.table.phase > 0), *[places.reference] * settings.sd_reference_points]
        for part in (np.atleast_2d(part) for is_wanted, part in yearly if is_wanted):
            parts += [part.ravel(), np.full(len(part) * settings.peel, NOTHING)]
        return np.concatenate(parts).astype(int)

    @cached_property
    def _n_listed(self) -> int:
        return sum(entry.estimate > 0 for entry in self.parameters)

    @property
    def _unlisted(self) -> int:
        """How many estimated parameters the list leaves out: the F deviations of fleets that have no catches."""
        return int(self.results.fit.estimated.sum()) - self._n_listed
