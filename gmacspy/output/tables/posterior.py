"""What `gmacspy sample` writes and says about its chains."""

import json

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.errors import Note
from gmacspy.estimation.chains import Chains, pooled
from gmacspy.estimation.mixing import FEWEST_EFFECTIVE_DRAWS, HIGHEST_R_HAT, mixing
from gmacspy.estimation.workers import workers
from gmacspy.output.tables.csv_text import csv_text
from gmacspy.output.tables.origin import origin
from gmacspy.results import Results
from gmacspy.results.tables import Frame
from gmacspy.results.weak_parameters import WeakParameter, weak_parameter, weak_parameter_table

FORMAT_VERSION = 1
ADVICE = ("ofl", "abc", "bmsy", "biomass", "status")
"""Attributes of the reference points."""
SLIGHT_R_HAT = 1.05
QUANTILES = {"q2.5": 0.025, "q25": 0.25, "median": 0.5, "q75": 0.75, "q97.5": 0.975}
TRACED = 6
"""The draws of this many parameters are saved for the report: those that have mixed worst."""
MOST_BLAMED = 3
LINKED = 0.5
"""A weak parameter is blamed for another's slow mixing if their correlation is greater than this."""
TABLES = ("summary", "draws", "chains", "traces", "weak_parameters")


class PosteriorReport:
    FILES = (*(f"sample/{name}.csv" for name in TABLES), "sample/sample.json")

    def __init__(
        self, results: Results, chains: Chains, threads: int | None = None, earlier: "PosteriorReport | None" = None
    ) -> None:
        """`results` are those of the best fit. `earlier` is a report on the first draws, whose work is not repeated."""
        self._results, self._chains = results, chains
        fit = results.fit
        self._advice = [name for name in ADVICE if results.points and (name != "abc" or results.points.has_abc)]
        self._derived = (*self._advice, "last_ssb", "objective")
        self._positions = np.flatnonzero(fit.estimated)
        self._names = [*self._derived, *(fit.table.names[position] for position in self._positions)]
        known = earlier._by_chain if earlier else np.zeros((len(chains.draws), 0, len(self._names)))
        with workers(threads) as spread:
            new = [spread(self._quantities, list(chain[known.shape[1] :])) for chain in chains.draws]
        self._by_chain: Floats = np.concatenate([known, new], axis=1)
        self._pooled = pooled(self._by_chain)
        self._mixing = mixing(self._by_chain)
        self._worst_parameters = [
            int(column) for column in np.argsort(-self._mixing.shortfall, kind="stable") if column >= len(self._derived)
        ]
        """The parameters' columns among the quantities, from the one that has mixed worst."""
        self._weak = self._weak_parameters()

    @property
    def has_mixed(self) -> bool:
        return self._mixing.has_mixed

    def _weak_parameters(self) -> dict[int, WeakParameter]:
        """By their column, from the one that has mixed worst."""
        entries, found = self._results.model.catalogue.entries, {}
        for column in self._worst_parameters:
            entry = entries[self._positions[column - len(self._derived)]]
            if weak := weak_parameter(self._names[column], entry, self._pooled[:, column]):
                found[column] = weak
        return found

    def _quantities(self, values: Floats) -> Floats:
        model, reference, fit = self._results.model, self._results.reference, self._results.fit
        state = model.evaluate(values, fit.phase)
        points = reference.solve(state) if reference else None
        advice = [getattr(points, name) for name in self._advice]
        return np.concatenate([advice, [state.ssb[-1], state.objective], values[fit.estimated]])

    def tables(self) -> dict[str, Frame]:
        diverged, values = self._chains.diverged, self._pooled
        summary = {
            "quantity": self._names,
            "best_fit": self._quantities(self._results.fit.values),
            "mean": values.mean(axis=0),
            "sd": values.std(axis=0),
            **dict(zip(QUANTILES, np.quantile(values, list(QUANTILES.values()), axis=0), strict=True)),
            **self._mixing._asdict(),
        }
        chain, draw = np.mgrid[1 : len(diverged) + 1, 1 : diverged.shape[1] + 1]
        numbering = {"chain": pooled(chain), "draw": pooled(draw)}
        draws = {**numbering, "diverged": pooled(diverged), **dict(zip(self._derived, values.T, strict=False))}
        by_chain = {"chain": chain[:, 0], "draws": draw[:, -1], "divergences": diverged.sum(axis=1)}
        traces = {**numbering, **{self._names[column]: values[:, column] for column in self._worst_parameters[:TRACED]}}
        frames = [
            {name: np.asarray(column).tolist() for name, column in frame.items()}
            for frame in (summary, draws, by_chain, traces)
        ]
        return dict(zip(TABLES, [*frames, weak_parameter_table(list(self._weak.values()))], strict=True))

    def files(self) -> dict[str, str]:
        source = origin(self._results.assessment, float(self._results.fit.objective))
        doubts = [str(doubt._replace(where=None)) for doubt in self.doubts()]
        about = json.dumps({"format_version": FORMAT_VERSION, "origin": source, "doubts": doubts}, indent=1)
        return dict(zip(self.FILES, [*map(csv_text, self.tables().values()), about + "\n"], strict=True))

    def summary_lines(self) -> list[str]:
        lines = [f"{'':<10}{'median':>12}{'2.5%':>12}{'97.5%':>12}{'R-hat':>8}{'effective draws':>17}"]
        for index, name in enumerate(self._derived[:-1]):
            quantiles = "".join(f"{value:12.5g}" for value in np.quantile(self._pooled[:, index], [0.5, 0.025, 0.975]))
            lines.append(f"{name:<10}{quantiles}{self._mixing.r_hat[index]:8.3f}{self._mixing.bulk_ess[index]:17.0f}")
        lines += [self.worst_mixing(), f"{self._chains.diverged.sum()} of {len(self._pooled):,} draws diverged."]
        if self._weak:
            first, *others = (weak.name for weak in self._weak.values())
            names = f"{first} and {len(others)} more" if others else first
            lines.append(f"Flat or with two peaks: {names}. See the table weak_parameters.")
        return lines

    def worst_mixing(self) -> str:
        (r_hat, worst), (effective, scarcest) = self._highest_r_hat(), self._fewest_effective_draws()
        return f"Highest R-hat {r_hat:.3f} ({worst}); fewest effective draws {effective:.0f} ({scarcest})."

    def doubts(self) -> list[Note]:
        """Each reason not to trust the draws, and then the parameters that are at fault."""
        (r_hat, worst), (effective, scarcest) = self._highest_r_hat(), self._fewest_effective_draws()
        found = []
        if np.isnan(r_hat):
            found.append("There are too few chains or draws to tell whether they have mixed.")
        elif r_hat >= HIGHEST_R_HAT:
            is_high = self._mixing.r_hat >= HIGHEST_R_HAT
            is_slight = r_hat < SLIGHT_R_HAT and not is_high[: len(self._derived)].any()
            verdict = "Biomass and the catch advice have mixed" if is_slight else "Do not base advice on these draws"
            found.append(
                f"The chains have not mixed for {is_high.sum()} of {len(is_high)} quantities: R-hat reaches "
                f"{r_hat:.3f}, for {worst}, and should be under {HIGHEST_R_HAT}. {verdict}; --until-mixed draws more."
            )
        if effective < FEWEST_EFFECTIVE_DRAWS:
            found.append(
                f"{scarcest} has only {effective:.0f} effective draws. "
                f"Its quantiles are unreliable with fewer than {FEWEST_EFFECTIVE_DRAWS}."
            )
        if count := self._chains.diverged.sum():
            found.append(f"{count} draws diverged, so a narrow part of the posterior may be under-sampled.")
        return [*map(Note, found), *(weak.note() for weak in self._at_fault()[:MOST_BLAMED])]

    def _at_fault(self) -> list[WeakParameter]:
        """The weak parameters that have not mixed, or that move together with a quantity that has not."""
        unmixed = self._pooled[:, self._mixing.falls_short]
        with np.errstate(all="ignore"):
            standard = (unmixed - unmixed.mean(axis=0)) / unmixed.std(axis=0)

        def is_linked(draws: Floats) -> bool:
            correlations = (draws - draws.mean()) / draws.std() @ standard / len(draws)
            return bool((np.abs(correlations) > LINKED).any())

        return [weak for column, weak in self._weak.items() if is_linked(self._pooled[:, column])]

    def _highest_r_hat(self) -> tuple[float, str]:
        index = np.nan_to_num(self._mixing.r_hat, nan=-np.inf).argmax()
        return self._mixing.r_hat[index], self._names[index]

    def _fewest_effective_draws(self) -> tuple[float, str]:
        index = np.nan_to_num(self._mixing.bulk_ess, nan=np.inf).argmin()
        return self._mixing.bulk_ess[index], self._names[index]
