"""What happens to the stock and when, as lists for the kernels to go through.

An episode is a season's mortality for one sex. A step is an episode or a molt, after which recruits may join. A tally
is the numbers at size between two steps.
"""

from typing import NamedTuple

import numpy as np

from gmacspy.arrays import Ints
from gmacspy.config import SeasonKind, TerminalMolt
from gmacspy.formulas import Formula
from gmacspy.model.inputs import Inputs
from gmacspy.model.kernels.mortality import Episode, Event
from gmacspy.model.kernels.population import NOTHING, LifeHistory, Step
from gmacspy.model.processes.fishing import Fishing
from gmacspy.model.processes.growth import Growth
from gmacspy.model.processes.initial import Initial
from gmacspy.model.processes.recruitment import Recruitment
from gmacspy.model.rows import Rows
from gmacspy.model.stock import Stock


class Processes(NamedTuple):
    natural_mortality: Formula
    fishing: Fishing
    growth: list[Growth]
    molting: Formula
    maturing: Formula
    recruitment: Recruitment
    initial: Initial


def life_history(stock: Stock) -> LifeHistory:
    return LifeHistory(
        bool(stock.options.terminal_molt),
        stock.adds_recruits_twice,
        stock.options.terminal_molt == TerminalMolt.PREMOLT_SIZE,
        bool(stock.options.terminal_molt) and stock.arithmetic.immature_crab_skip_one_molt,
    )


class Schedule:
    """The episodes and steps of all years, and of the years that lead to a starting equilibrium."""

    def __init__(self, inputs: Inputs, processes: Processes):
        self._stock = stock = inputs.stock
        self.curves, self.growth = Rows(stock.n_classes), Rows(stock.n_classes, stock.n_classes)
        self.episodes: list[Episode] = []
        self.events: list[Event] = []
        self.steps: list[list[Step]] = [[] for _ in range(stock.n_sexes)]
        """By sex."""
        self._episode_numbers: dict[tuple[object, ...], int] = {}

        fishing, recruitment = processes.fishing, processes.recruitment
        self.initial = self.curves.add(processes.initial.numbers.slots)
        self._m = self.curves.add(processes.natural_mortality.slots).tolist()
        self._f = (fishing.f * inputs.fished).slots  # by fleet, sex, year and season
        self._encounter = self.curves.add(fishing.encounter.slots)  # rows of curves, by fleet, sex and year
        self._vulnerability = self.curves.add(fishing.vulnerability.slots)  # likewise
        matrices = np.array([self.growth.add(growth.matrices.slots)[growth.period] for growth in processes.growth])
        molts = matrices, self.curves.add(processes.molting.slots), self.curves.add(processes.maturing.slots)
        self._molts = np.stack(molts, axis=-1).tolist()  # by sex and year: the three numbers of a `Step` that molts
        self._recruit_sizes = self.curves.add(recruitment.sizes.slots).tolist()

        if (recruits := processes.initial.equilibrium_recruits) is not None:
            self._add_equilibrium(recruits.slots)
        tallies = [self._add_year(year, recruitment.recruits.slots[:, year]) for year in range(stock.n_years)]
        self.tallies: Ints = np.append(tallies, len(self.steps[0]))
        """The tally at the start of each season of each year, in one list. The last is that of the year after."""

    def tally(self, year: int, season: int) -> int:
        """The number of the tally at the start of a season."""
        return int(self.tallies[year * self._stock.n_seasons + season])

    def episode(self, sex: int, year: int, season: int, fished: bool = True) -> int:
        """The number of a season's episode. The year after the last has the last year's M, and no fishing."""
        stock = self._stock
        if year == stock.n_years:
            year, fished = year - 1, False
        fleets = stock.fishes[year, season].nonzero()[0] if fished else ()
        events = tuple(self._event(fleet, sex, year, season) for fleet in fleets)
        return self._episode(sex, year, stock.data.season_kinds[season], stock.m_shares[year, season], events)

    def _event(self, fleet: int, sex: int, year: int, season: int) -> Event:
        at = fleet, sex, year
        return Event(int(self._f[at][season]), int(self._encounter[at]), int(self._vulnerability[at]))

    def _episode(self, sex: int, year: int, kind: int, m_share: float, events: tuple[Event, ...] = ()) -> int:
        rates = kind, float(m_share), self._m[sex][0][year], self._m[sex][-1][year]
        number = self._episode_numbers.setdefault((rates, events), len(self.episodes))
        if number == len(self.episodes):
            self.episodes.append(Episode(*rates, len(self.events), len(self.events) + len(events)))
            self.events += events
        return number

    def _add_year(self, year: int, recruits: Ints, fished: bool = True) -> list[int]:
        """Add a year's steps, and give the tally at the start of each season."""
        stock, data, tallies = self._stock, self._stock.data, []
        for season, kind in enumerate(data.season_kinds):
            tallies.append(len(self.steps[0]))
            molts, recruits_join = season + 1 == data.growth_season, season + 1 == data.recruitment_season
            is_fished = fished and stock.fishes[year, season].any()
            crab_die = is_fished or stock.m_shares[year, season] != 0 or kind == SeasonKind.EXPLOITATION_RATE
            for sex, steps in enumerate(self.steps):
                if crab_die or (recruits_join and not molts):
                    steps.append(Step(self.episode(sex, year, season, fished)))
                if molts:
                    steps.append(Step(NOTHING, *self._molts[sex][year]))
                if recruits_join:
                    steps[-1] = steps[-1]._replace(recruits=recruits[sex], recruit_sizes=self._recruit_sizes[sex])
        return tallies

    def _add_equilibrium(self, recruits: Ints) -> None:
        """Repeat the first year without fishing. Nothing is observed then, so continuous seasons in a row merge."""
        self._add_year(0, recruits, fished=False)
        for sex, steps in enumerate(self.steps):
            year: list[Step] = []
            for step in steps:
                if year and year[-1].recruits == NOTHING and self._is_plain(year[-1]) and self._is_plain(step):
                    share = self.episodes[year.pop().episode].m_share + self.episodes[step.episode].m_share
                    step = step._replace(episode=self._episode(sex, 0, SeasonKind.CONTINUOUS, share))
                year.append(step)
            steps[:] = year * (self._stock.options.equilibrium_years - 1)

    def _is_plain(self, step: Step) -> bool:
        return step.episode != NOTHING and self.episodes[step.episode].kind == SeasonKind.CONTINUOUS
