"""Projections of the stock under the projection file's strategies, from one parameter vector or many."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import islice
from typing import NamedTuple

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.config import FutureRecruitment, ProjectedF
from gmacspy.config.corrections import Correction
from gmacspy.errors import InputError
from gmacspy.estimation.workers import workers
from gmacspy.management.conditions import average_conditions, male_share, split_by_sex
from gmacspy.management.forward import ADVICE, NO_CURVE, Policy, Strategy, Trajectory, project_years
from gmacspy.management.future import Future, follows_mean_recruitment, mean_recruitment, takes_own_years
from gmacspy.management.periods import span
from gmacspy.management.recruitment import Lottery, Luck
from gmacspy.management.reference import Reference
from gmacspy.management.refusals import projection_problems
from gmacspy.management.state_rule import NO_RULE, state_rule
from gmacspy.management.stock_recruit import CURVES, Curve
from gmacspy.management.targets import HIGHEST_F, Aim, Target
from gmacspy.management.year import CLOSED, FIRST_FLEET, Conditions, Work
from gmacspy.model.engine import Model

_YEARS_PER_BATCH = 500  # projected years in a thread's piece of work, which is also what an interrupt waits for
_BATCHES_AT_ONCE = 16


class Projector:
    """Projects one model from the year after its last fitted one. Threads may share it, and change no result.

    The original gives mean recruitment no noise, whatever its SD. With `noisy_mean` it gets its noise.
    `targets` are further strategies, which follow the F levels of the projection file.
    """

    def __init__(
        self, model: Model, last_year: int | None = None, noisy_mean: bool = False, targets: Sequence[Target] = ()
    ):
        self.model, self.stock, self.reference = model, model.stock, Reference(model)
        self.projection = projection = model.assessment.projection
        if problems := list(projection_problems(model.assessment)):
            raise InputError.of(problems)
        self.years = range(self.stock.years.stop, (last_year or projection.last_year) + 1)
        self.targets = targets
        self.labels = [*(f"F level {level:g}" for level in projection.f_levels), *(each.label for each in targets)]
        """By strategy."""
        noisy_mean = noisy_mean or self.stock.corrects(Correction.PROJECTED_NOISE)
        self.has_noise = noisy_mean or projection.recruitment != FutureRecruitment.MEAN
        rule_applies = projection.f_kind == ProjectedF.FIXED or self.stock.corrects(Correction.PROJECTED_RULE)
        self.limits_catch = projection.control_rule and rule_applies
        has_own_years = self.stock.corrects(Correction.PROJECTED_F_YEARS)
        self.f_years = (self.reference.projection_periods if has_own_years else self.reference.periods).fishing
        """The years whose mean is recent F."""
        looks_ahead = takes_own_years(projection.projection_periods) or follows_mean_recruitment(model.assessment)
        self.future = Future(model, self.years) if looks_ahead and self.years else None

    def batches(self, draws: Floats, replicates: int, seed: int, threads: int | None = None) -> Iterator["Batch"]:
        """Every replicate of every draw, in order. `draws` is by draw and parameter."""
        lottery = Lottery(self.stock, self.projection, len(self.years), seed)
        size = max(1, _YEARS_PER_BATCH // max(1, len(self.years) * len(self.labels)))
        jobs = (
            (draw, first, [lottery.draw() for _ in range(first, min(first + size, replicates))])
            for draw in range(len(draws))
            for first in range(0, max(replicates, 1), size)
        )

        def work_out(job: tuple[int, int, list[Luck]]) -> Batch:
            draw, first, lucks = job
            outlook = Outlook(self, draws[draw])
            return Batch(draw, first, outlook, [outlook.project(luck) for luck in lucks])

        with workers(threads) as spread:
            while some := list(islice(jobs, _BATCHES_AT_ONCE)):
                yield from spread(work_out, some)


class Outlook:
    """The stock at one parameter vector, ready to be projected."""

    def __init__(self, projector: Projector, x: Floats):
        self._projector, self._projection, self._reference = projector, projector.projection, projector.reference
        self.state = projector.model.evaluate(x, compositions=False)
        self.points = projector.reference.solve(self.state)
        self.ssb = self.state.ssb
        self._future = projector.future.evaluate(x) if projector.future else None

    @property
    def bmsy(self) -> float:
        """The BMSY that projected biomass is compared with. The control rule always uses the estimated one."""
        return self._projection.fixed_bmsy if self._projection.fixed_bmsy > 0.0 else self.points.bmsy

    @cached_property
    def strategies(self) -> Floats:
        """Male F by strategy and fleet, before any catch limit."""
        fleets, projection = self._reference.fleets, self._projection
        recent = fleets.recent_f(self.state, self._projector.f_years)
        unit = {ProjectedF.FIXED: 1.0, ProjectedF.SHARE_OF_RECENT: recent, ProjectedF.SHARE_OF_FMSY: self.points.fmsy}
        levels = np.array(projection.f_levels, float)[:, None] + CLOSED
        directed_f = np.where(fleets.directed, levels * unit[projection.f_kind], CLOSED)
        if targets := self._projector.targets:
            pattern = fleets.f_to_scale(self.state) * fleets.directed
            directed_f = np.vstack([directed_f, np.tile(HIGHEST_F * pattern / pattern.sum(), (len(targets), 1))])
        return np.where(fleets.directed, directed_f, recent if projection.bycatch else CLOSED)

    @cached_property
    def plans(self) -> list[Strategy]:
        """Each strategy, as the kernel takes it."""
        projector = self._projector
        levels = [Target(Aim.F_LEVEL, "")] * len(self._projection.f_levels)
        rules = [state_rule(projector.model.assessment, self.state)] * len(levels)
        rules += [target.rule.for_projections(self.state) if target.rule else NO_RULE for target in projector.targets]
        return [
            Strategy(int(target.aim), f, target.by_year(len(projector.years)), rule)
            for target, f, rule in zip([*levels, *projector.targets], self.strategies, rules, strict=True)
        ]

    @cached_property
    def conditions(self) -> list[Conditions]:
        """The conditions of each projected year, or a list of one that holds for them all."""
        fleets, periods, future = self._reference.fleets, self._reference.projection_periods, self._projector.future
        if future and self._future and takes_own_years(self._projection.projection_periods):
            return future.conditions(self._future, periods, fleets)
        return [average_conditions(self.state, periods, fleets.future_seasons, fleets.handling_mortality)]

    @cached_property
    def curve(self) -> Curve | None:
        kind, known = self._projection.recruitment, self.points.curve
        if kind not in CURVES:
            return None
        return known if known and known.kind == kind else self._reference.msy_curve(self.state, self.points, kind)

    def project(self, luck: Luck) -> list[Trajectory]:
        """Project one replicate under each strategy."""
        future, n_years = self._recruits(luck), len(self._projector.years)
        work = Work.of(self.conditions[0], self.state.stock.n_shells)
        stops = [*range(1, len(self.conditions)), n_years]
        trajectories = []
        for plan in self.plans:
            work.spawners[:] = self._spawners
            numbers, recruits = np.array(self.state.final_numbers, order="C"), future.copy()
            tallies = np.zeros((2, n_years, FIRST_FLEET + len(plan.f)))
            out = Trajectory(np.append(self.ssb, np.zeros(n_years)), np.zeros(n_years, ADVICE), *tallies)
            for first, (now, stop) in enumerate(zip(self.conditions, stops, strict=True)):
                project_years(now, self.policy, plan, recruits, first, stop, numbers, work, out)
            trajectories.append(out)
        return trajectories

    @cached_property
    def policy(self) -> Policy:
        points, projection = self.points, self._projection
        is_corrected = self.state.stock.corrects(Correction.PROJECTED_OFL_RECRUITS)
        below_fmsy = points.projection_recruits if is_corrected else points.recruits
        return Policy(
            self._reference.rule(points.bmsy, points.fmsy, below_fmsy),
            points.projection_recruits,
            float(projection.abc_buffer),
            bool(self._projector.limits_catch),
            self.curve or NO_CURVE,
            projection.recruitment_lag,
        )

    @cached_property
    def _spawners(self) -> Floats:
        """The crab at mating in the last fitted year."""
        return self.state.numbers[-1, self.state.stock.data.ssb_season - 1]

    @cached_property
    def _sexes(self) -> Floats:
        stock = self.state.stock
        return split_by_sex(stock, male_share(self.state, span(stock, self._reference.projection_periods.sex_ratio)))

    def _recruits(self, luck: Luck) -> Floats:
        """By projected year and sex: the recruits or, on a stock-recruit curve, the multiples of its value."""
        kind = self._projection.recruitment
        if kind == FutureRecruitment.RESAMPLED:
            recruits = np.ascontiguousarray(self.state.recruits[:, luck.years].T)
            if self._future and follows_mean_recruitment(self._projector.model.assessment):
                mean = mean_recruitment(self._future)
                recruits *= (mean[self.state.stock.n_years :] / mean[luck.years])[:, None]
            return recruits
        level = self._projection.mean_recruitment if kind == FutureRecruitment.MEAN else 1.0
        return np.outer(luck.factors if self._projector.has_noise else np.ones_like(luck.factors), level * self._sexes)


class Batch(NamedTuple):
    """Some replicates of one draw. Draws and replicates count from 0."""

    draw: int
    first_replicate: int
    outlook: Outlook
    replicates: list[list[Trajectory]]
    """By replicate and strategy."""
