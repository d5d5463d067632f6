"""What `gmacspy sample` writes and says about its chains."""

import json

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.estimation.mixing import FEWEST_EFFECTIVE_DRAWS, HIGHEST_R_HAT, mixing
from gmacspy.estimation.nuts import Chains
from gmacspy.estimation.workers import workers
from gmacspy.output.tables.csv_text import csv_text
from gmacspy.output.tables.origin import origin
from gmacspy.results import Results
from gmacspy.results.tables import Frame

FORMAT_VERSION = 1
ADVICE = ("ofl", "abc", "bmsy", "biomass", "status")
"""Attributes of the reference points."""
SLIGHT_R_HAT = 1.05
QUANTILES = {"q2.5": 0.025, "q25": 0.25, "median": 0.5, "q75": 0.75, "q97.5": 0.975}


class PosteriorReport:
    FILES = ("sample/summary.csv", "sample/draws.csv", "sample/chains.csv", "sample/sample.json")

    def __init__(self, results: Results, chains: Chains, threads: int | None = None) -> None:
        """`results` are those of the best fit."""
        self._results, self._chains = results, chains
        fit = results.fit
        self._advice = [name for name in ADVICE if results.points and (name != "abc" or results.points.has_abc)]
        self._derived = (*self._advice, "last_ssb", "objective")
        self._names = [
            *self._derived,
            *(name for name, is_in in zip(fit.table.names, fit.estimated, strict=True) if is_in),
        ]
        with workers(threads) as spread:
            self._by_chain = [np.array(spread(self._quantities, list(chain))) for chain in chains.draws]
        self._pooled = chains.pooled(self._by_chain)
        self._mixing = mixing(self._by_chain)

    def _quantities(self, values: Floats) -> Floats:
        model, reference, fit = self._results.model, self._results.reference, self._results.fit
        state = model.evaluate(values, fit.phase, compositions=False)
        points = reference.solve(state) if reference else None
        advice = [getattr(points, name) for name in self._advice]
        return np.concatenate([advice, [state.ssb[-1], model.value(values, fit.phase).real], values[fit.estimated]])

    def tables(self) -> dict[str, Frame]:
        chains, pooled = self._chains, self._pooled
        summary = {
            "quantity": self._names,
            "best_fit": self._quantities(self._results.fit.values),
            "mean": pooled.mean(axis=0),
            "sd": pooled.std(axis=0),
            **dict(zip(QUANTILES, np.quantile(pooled, list(QUANTILES.values()), axis=0), strict=True)),
            **self._mixing._asdict(),
        }
        draws = {
            "chain": chains.pooled([np.full(len(chain), number) for number, chain in enumerate(chains.draws, 1)]),
            "draw": chains.pooled([np.arange(1, len(chain) + 1) for chain in chains.draws]),
            "diverged": chains.pooled(chains.diverged),
            **dict(zip(self._derived, pooled.T, strict=False)),
        }
        by_chain = {
            "chain": range(1, len(chains.draws) + 1),
            "draws": [len(chain) for chain in chains.draws],
            "divergences": [flags.sum() for flags in chains.diverged],
        }
        return {
            title: {name: np.asarray(column).tolist() for name, column in frame.items()}
            for title, frame in (("summary", summary), ("draws", draws), ("chains", by_chain))
        }

    def files(self) -> dict[str, str]:
        source = origin(self._results.assessment, float(self._results.fit.objective))
        about = json.dumps({"format_version": FORMAT_VERSION, "origin": source, "doubts": self.doubts()}, indent=1)
        return dict(zip(self.FILES, [*map(csv_text, self.tables().values()), about + "\n"], strict=True))

    def summary_lines(self) -> list[str]:
        lines = [f"{'':<10}{'median':>12}{'2.5%':>12}{'97.5%':>12}{'R-hat':>8}{'effective draws':>17}"]
        for index, name in enumerate(self._derived[:-1]):
            quantiles = "".join(f"{value:12.5g}" for value in np.quantile(self._pooled[:, index], [0.5, 0.025, 0.975]))
            lines.append(f"{name:<10}{quantiles}{self._mixing.r_hat[index]:8.3f}{self._mixing.bulk_ess[index]:17.0f}")
        (r_hat, worst), (effective, scarcest) = self._highest_r_hat(), self._fewest_effective_draws()
        return [
            *lines,
            f"Highest R-hat {r_hat:.3f} ({worst}); fewest effective draws {effective:.0f} ({scarcest}).",
            f"{self._divergences()} of {len(self._pooled):,} draws diverged.",
        ]

    def doubts(self) -> list[str]:
        """A sentence for each reason not to trust the draws."""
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
                f"{r_hat:.3f}, for {worst}, and should be under {HIGHEST_R_HAT}. {verdict}; more --draws may help."
            )
        if effective < FEWEST_EFFECTIVE_DRAWS:
            found.append(
                f"{scarcest} has only {effective:.0f} effective draws. "
                f"Its quantiles are unreliable with fewer than {FEWEST_EFFECTIVE_DRAWS}."
            )
        if count := self._divergences():
            found.append(f"{count} draws diverged, so a narrow part of the posterior may be under-sampled.")
        return found

    def _divergences(self) -> int:
        return sum(int(flags.sum()) for flags in self._chains.diverged)

    def _highest_r_hat(self) -> tuple[float, str]:
        index = np.nan_to_num(self._mixing.r_hat, nan=-np.inf).argmax()
        return self._mixing.r_hat[index], self._names[index]

    def _fewest_effective_draws(self) -> tuple[float, str]:
        index = np.nan_to_num(self._mixing.bulk_ess, nan=np.inf).argmin()
        return self._mixing.bulk_ess[index], self._names[index]
