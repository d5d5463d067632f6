"""Retrospective peels: the fit without its last years, and Mohn's rho."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, fields, replace
from itertools import compress
from statistics import fmean

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.config import Assessment, Mortality, Years
from gmacspy.errors import InputError
from gmacspy.estimation.phases import hessian_at
from gmacspy.management.periods import reference_periods
from gmacspy.model.stock import Stock
from gmacspy.model.table import parameter_table
from gmacspy.output.console import table_text
from gmacspy.parameters import ParameterTable
from gmacspy.results.tables import Frame, frame
from gmacspy.workflow.parallel.outcomes import SERIES, Outcome, runs_table, series_table
from gmacspy.workflow.parallel.session import doubts_of, failures, inputs_file, open_session, unconverged
from gmacspy.workflow.parallel.tasks import FitAll, Refit, carried_over
from gmacspy.workflow.steps.arguments import AnyPath, optional_path, require_at_least
from gmacspy.workflow.steps.best_fit import Subject, find_fit
from gmacspy.workflow.steps.findings import Findings
from gmacspy.workflow.steps.folders import input_paths
from gmacspy.workflow.steps.listener import Listener, Log


@dataclass(frozen=True)
class Retrospective:
    """Lists are by peel, from 0."""

    outcomes: list[Outcome]
    changes: list[list[str]]

    def tables(self) -> dict[str, Frame]:
        peels, last_year = range(len(self.outcomes)), self.outcomes[0].years[-1]
        changes = [(peel, change) for peel in peels for change in self.changes[peel]]
        return {
            "runs": runs_table({"peel": peels, "last_year": [last_year - peel for peel in peels]}, self.outcomes),
            "series": series_table("peel", dict(enumerate(self.outcomes))),
            "rho": frame(("quantity", "rho", "peels"), [(name, *mohns_rho(self.outcomes, name)) for name in SERIES]),
            "trimmed": frame(("peel", "change"), changes),
        }

    def notes(self) -> list[str]:
        """Each warning once, with the peels that it concerns."""
        peels_of: dict[str, list[str]] = {}
        for peel, outcome in enumerate(self.outcomes):
            for note in outcome.notes:
                peels_of.setdefault(note, []).append(str(peel))
        return [f"peel {', '.join(peels)}: {note}" for note, peels in peels_of.items()]


def retro(
    assessment: Subject,
    *,
    n: int = 5,
    out: AnyPath | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    listener: Listener | None = None,
) -> Findings:
    """Refit without the last 1 to `n` years, as `gmacspy retro` does.

    The tables are `runs`, `series`, `rho` and `trimmed`.
    """
    require_at_least(1, n=n)
    log, out = Log(listener), optional_path(out)
    best = find_fit(assessment, out, log, peel=0)
    assessment = best.assessment
    if n > len(assessment.data.years) - 2:
        raise InputError(f"{n} peels leave fewer than two of the {len(assessment.data.years)} years", field="-n")
    with open_session("retro", input_paths(assessment), out, jobs, scheduler, log) as session:
        session.expect(n)
        found = retrospective(*session.base_fit(best), n, session.fit_all)
        tables = found.tables()
        session.write(tables, inputs_file(assessment, found.outcomes[0]))
    log.warn(found.notes())
    lines = [
        "\n    ".join([f"Trimmed for peel {n} (trimmed.csv has every peel):", *found.changes[-1]]),
        table_text(tables["runs"], "peel", "last_year", "objective", "last_ssb", "bmsy", "status", "ofl"),
        "Mohn's rho: {:.3f} for biomass, {:.3f} for recruitment.".format(*tables["rho"]["rho"]),
    ]
    by_name = {f"Peel {peel}": outcome for peel, outcome in enumerate(found.outcomes)}
    problems = (*failures(found.outcomes), *unconverged(found.outcomes))
    return Findings(
        tables=tables,
        summary="\n".join(lines),
        notes=log.notes,
        problems=problems,
        doubts=doubts_of(by_name),
        folder=session.path,
    )


def retrospective(base: Refit, best: Outcome, n_peels: int, fit_all: FitAll) -> Retrospective:
    """Each peel starts from the whole fit's estimates, so that rho shows the data and not a jump between optima."""
    model, tasks, changes = base.model(), [], []
    table, hessian = model.parameters, hessian_at(model, np.array(best.values))
    for peel in range(1, n_peels + 1):
        assessment = peeled(base.assessment, peel)
        own = parameter_table(assessment)
        pin = base.pin and carried_over(base.pin, table, own)
        near, guide = carried_over(best.values, table, own), _hessian_for(own, table, hessian)
        tasks.append(Refit(f"peel {peel}", assessment, pin, near, guide=guide))
        changes.append(list(differences(base.assessment, assessment)))
    return Retrospective([best, *fit_all(tasks)], [[], *changes])


def _hessian_for(peel: ParameterTable, whole: ParameterTable, hessian: Floats) -> Floats | None:
    """The part of the whole fit's Hessian that concerns a peel's parameters; None if the peel has some of its own."""
    place = {name: number for number, name in enumerate(whole.names)}
    if not all(name in place for name in peel.names):
        return None
    places = [place[name] for name in peel.names]
    return hessian[np.ix_(places, places)]


def mohns_rho(outcomes: list[Outcome], quantity: str) -> tuple[float, int]:
    """The mean over converged peels of (last year's estimate / the whole fit's for that year - 1); and their number."""
    whole, *peels = outcomes
    series = [peel.quantities[quantity] for peel in peels if peel.converged]
    pairs = [(values[-1], whole.quantities[quantity][len(values) - 1]) for values in series]
    shifts = [own / later - 1 for own, later in pairs if later]
    return fmean(shifts) if shifts else math.nan, len(shifts)


def peeled(assessment: Assessment, peel: int) -> Assessment:
    """The model itself leaves out the data, and moves back recruitment deviations and reference years.

    Blocks end with the year after the last, which has a survey. One that starts later still stays, and has no effect.
    """
    end, control = assessment.data.last_year - peel + 1, assessment.control

    def trimmed(block: Years) -> Years:
        return Years(block.first, end) if block.first <= end < block.last else block

    def with_earlier_steps(rates: Mortality) -> Mortality:
        years = tuple(year for year in rates.steps.years if year < end) if rates.steps else ()
        return replace(rates, steps=rates.steps._replace(years=years) if rates.steps and years else None)

    control = replace(
        control,
        block_groups=tuple(tuple(map(trimmed, group)) for group in control.block_groups),
        mortality=tuple(map(with_earlier_steps, control.mortality)),
    )
    return replace(assessment, control=control, settings=replace(assessment.settings, peel=peel))


def differences(whole: Assessment, peel: Assessment) -> Iterator[str]:
    """Every block and range of years that the peel changes, in words."""
    before, after = Stock(whole), Stock(peel)
    if whole.tcsam02:
        yield from _fixed_by_peel(whole, peel)
    for group in range(1, len(whole.control.block_groups) + 1):
        yield from _block_changes(group, before, after)
    for number, (old, new) in enumerate(zip(whole.control.mortality, peel.control.mortality, strict=True), 1):
        if old.steps != new.steps:
            yield f"natural mortality {number} has no steps after {after.years[-1]}"
    if not whole.tcsam02:
        yield _moved("recruitment deviations", before.deviation_years, after.deviation_years)
    if whole.settings.reference_points:
        periods = [reference_periods(stock, whole.projection.reference_periods) for stock in (before, after)]
        for name in (field.name for field in fields(periods[0]) if field.compare):
            old_years, new_years = (_as_range(getattr(period, name)) for period in periods)
            if old_years != new_years:
                yield _moved(f"reference years for {name.removesuffix('_year')}", old_years, new_years)


def _fixed_by_peel(whole: Assessment, peel: Assessment) -> Iterator[str]:
    """A TCSAM02 model keeps its whole parameter vector, and holds the later years' values where they start."""
    before, after = parameter_table(whole), parameter_table(peel)
    fixed = compress(before.blocks, (before.phase > 0) & (after.phase <= 0))
    for family, count in Counter(block.name.partition("[")[0] for block in fixed).items():
        yield f"{family}: {count} {'value is' if count == 1 else 'values are'} no longer estimated"


def _block_changes(group: int, before: Stock, after: Stock) -> Iterator[str]:
    later = []
    for old, new in zip(before.blocks(group), after.blocks(group), strict=True):
        if old and not after.within(new).any() and before.within(old).any():
            later.append(old)
        elif old != new:
            yield _moved(f"block group {group}", old, new)
    if later:
        yield f"block group {group}: {', '.join(map(_in_words, later))} left out"


def _as_range(years: Years | int) -> range:
    first, last = years if isinstance(years, Years) else (years, years)
    return range(first, last + 1)


def _moved(what: str, old: range, new: range) -> str:
    return f"{what}: {_in_words(old)} becomes {_in_words(new)}"


def _in_words(years: range) -> str:
    return "none" if not years else f"{years[0]}-{years[-1]}" if len(years) > 1 else str(years[0])
