"""The mcout*.rep files: reference points and projections for each saved draw, laid out as in the original."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from gmacspy.management.forward import Trajectory
from gmacspy.management.projection import Batch, Outlook, Projector
from gmacspy.management.removals import removals
from gmacspy.management.year import RETAINED, Conditions
from gmacspy.output.gmacs.text import cells, joined, spaced

LEADING, SSB, RECRUITS, REFERENCE, PROJECTED_SSB, PROJECTED_CATCH, DIAGNOSTICS = FILES = tuple(
    f"mcout{name}.rep" for name in ("", "SSB", "REC", "REF", "PROJSSB", "PROJCAT", "DIAG")
)


def _g(values: ArrayLike) -> str:
    """The numbers to six significant digits, each after a space."""
    return cells(values, " %g")


class Mcout:
    """The text of the mcout files, which is made a batch of projections at a time so that it need not all be held."""

    def __init__(self, projector: Projector):
        self._projector, self._projection, self._stock = projector, projector.projection, projector.stock
        self._fleet_numbers = range(1, self._stock.n_fleets + 1)
        self._strategy_header = f"Draw Replicate F_val {spaced(f'f_for_fleet_{k}' for k in self._fleet_numbers)}BMSY "
        self._n_leading = sum(block.name.startswith(("T_pars", "theta")) for block in projector.model.parameters.blocks)

    def headers(self) -> dict[str, str]:
        """The opening lines of each file, by its name."""
        fitted, periods = self._stock.years, self._projector.reference.projection_periods
        years = range(fitted.start, self._projector.years.stop)
        by_fleet = spaced(f"{name}_for_fleet_{k}" for name in ("f35", "fOFL") for k in self._fleet_numbers)
        used = periods.growth_year, *periods.mortality, *periods.m_shares, *periods.sex_ratio, *periods.selectivity
        lines = {
            SSB: [spaced(f"SSB_{year}" for year in fitted)],
            RECRUITS: [spaced(f"Rec_{year}" for year in fitted)],
            REFERENCE: [f"Draw Mean_rec SSB(F=0) BMSY BMSY/B0 OFL F35_mult{by_fleet}"],
            PROJECTED_SSB: [self._strategy_header + spaced(f"SSB_{year}" for year in years)],
            PROJECTED_CATCH: ["Draw Replicate F_val Fleet " + spaced(f"Catch_{year}" for year in years)],
            DIAGNOSTICS: [
                f"Projection type: {self._projector.limits_catch:d}",
                f"SR relationship: {self._projection.recruitment:d}",
                "Year_for_growth M_yr_1 M_yr_2 Mprop_yr_1 Mprop_yr_2 Sexr_yr_1 Sexr_yr_2 Sel_yr_1 Sel_y2",
                " ".join(map(str, used)),
            ],
        }
        return {name: joined(text) for name, text in lines.items()}

    def rows(self, batch: Batch) -> dict[str, str]:
        """The lines that a batch of projections adds to each file, by its name."""
        outlook = batch.outlook
        lines: dict[str, list[str]] = {name: [] for name in FILES}
        if batch.first_replicate == 0:
            lines |= self._draw_rows(batch.draw + 1, outlook)
        past_ssb, past_catch = _g(outlook.ssb), [_g(row) for row in removals(outlook.state)]
        rates = self._rates(outlook) if self._projection.diagnostics else [[]]
        for replicate, trajectories in enumerate(batch.replicates, batch.first_replicate + 1):
            for strategy, (f, trajectory) in enumerate(zip(outlook.strategies, trajectories, strict=True), 1):
                key, setting = f"{batch.draw + 1} {replicate} {strategy} ", f"{_g(f)} {outlook.bmsy:g}"
                lines[PROJECTED_SSB].append(f"{key}{setting}{past_ssb}{_g(trajectory.ssb[len(outlook.ssb) :])} ")
                lines[PROJECTED_CATCH] += (key + row for row in self._catch_rows(past_catch, trajectory))
                options = f"{self._projection.bycatch:d} {self._projection.recruitment:d} "
                lines[DIAGNOSTICS] += self._strategy_header, f"{key}{options}{setting} "
                lines[DIAGNOSTICS] += self._decisions(f, trajectory, rates)
        return {name: joined(text) for name, text in lines.items() if text}

    def _draw_rows(self, draw: int, outlook: Outlook) -> dict[str, list[str]]:
        """The lines that are written once for each draw, and not for each of its replicates."""
        state, points = outlook.state, outlook.points
        totals = _g([*points.recruits_of_two_sexes, points.unfished_biomass, points.bmsy, points.status, points.ofl])
        return {
            LEADING: [f"T_pars_est {_g(state.parameters[: self._n_leading])}"],
            SSB: [_g(outlook.ssb)],
            RECRUITS: [_g(state.recruits.sum(axis=0))],
            REFERENCE: [f"{draw} {totals} {_g(points.fmsy)} {_g(points.fofl)}"],
        }

    def _catch_rows(self, past_catch: list[str], trajectory: Trajectory) -> Iterator[str]:
        names = "Retained_catch ", "Total_catch ", *self._stock.data.fleets
        for name, past, future in zip(names, past_catch, trajectory.taken.T[RETAINED:], strict=True):
            yield name + past + _g(future)
        advice, unknown = trajectory.advice, "-1 " * self._stock.n_years
        state_tac = advice["state_tac"] * (self._projection.state_rule == 1)
        for name, future in (("OFL", advice["ofl"]), ("ABC", advice["abc"]), ("State_TAC", state_tac)):
            yield f"{name} {unknown}{_g(future)}"

    def _decisions(self, f: ArrayLike, trajectory: Trajectory, rates: list[list[str]]) -> Iterator[str]:
        """The lines of mcoutDIAG.rep that say how each projected year's catch was set."""
        default_f, directed = _g(f), self._projector.reference.fleets.directed
        for index, (year, advice) in enumerate(zip(self._projector.years, trajectory.advice.tolist(), strict=True)):
            _, ofl, abc, retained_abc, state_tac, state_binds, limit, cut = advice
            state = f" StateTAC {state_tac:g}" if self._projection.state_rule == 1 else ""
            yield (
                f"{year} OFL {ofl:g} Total ABC {abc:g} Retained ABC {retained_abc:g}{state}"
                f" Final Decision: {1 + state_binds:g} {limit:g}"
            )
            yield f"{year} Default F {default_f}"
            yield from (f"{year} {line}" for line in rates[min(index, len(rates) - 1)])
            yield f"{year} Default C (ret, total, by fleet) {_g(trajectory.planned[index, RETAINED:])}"
            if cut < 1.0:
                catch, final_f = _g(trajectory.taken[index, RETAINED:]), _g(f * np.where(directed, cut, 1.0))
                yield f"{year}CTUNE {cut:g} {limit:g} {catch}{final_f}"
                yield f"{year}Final F {final_f}"
                yield f"{year}Final C (ret, total, by fleet) {catch}"

    def _rates(self, outlook: Outlook) -> list[list[str]]:
        return [list(_rate_lines(now)) for now in outlook.conditions]


def _rate_lines(now: Conditions) -> Iterator[str]:
    """Lines with the selectivity, retention and vulnerability of each fleet, sex and season with fishing, then M."""
    for fleet, sex, season in np.argwhere(now.relative_f.transpose(2, 0, 1)):
        curves = now.selectivity[sex, fleet], now.retention[sex, fleet], now.vulnerability[sex, season, fleet]
        for name, curve in zip(("Sel", "Ret", "Vul"), curves, strict=True):
            yield f"{fleet + 1} {sex + 1} {season + 1} {name} {_g(curve)}"
    for by_sex in now.natural_mortality.swapaxes(0, 1):
        for sex, natural_mortality in enumerate(map(_g, by_sex), 1):
            for season, share in enumerate(now.m_shares, 1):
                yield f"{sex} {season} Mprop/Bar {share:g} {natural_mortality}"
