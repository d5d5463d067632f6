"""Selectivity, growth and mortality."""

from collections.abc import Callable, Iterator

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.output.html.charts import GREY, SIZE, YEAR, Band, Chart, Dots, Line, Mark, Panel, colour
from gmacspy.output.html.figures.marks import key, matched
from gmacspy.output.html.runs import Run, Runs

_SEXES = ("males", "females")
_SHARES = ("Selectivity", "Retention", "Probability")
_MOST_PERIODS = 5
"""If a curve has more periods than this, the key names only the last."""
ByYear = dict[str, Floats]
"""Curves as (year, size), by the title of their panel."""


def _by_sex(values: Floats, prefix: str = "") -> ByYear:
    return {f"{prefix}{sex}" if prefix else sex.capitalize(): own for sex, own in zip(_SEXES, values, strict=False)}


def _sizes(run: Run, title: str) -> Floats:
    """The midpoints of the size classes, up to the top class of the sex that the title ends with."""
    stock = run.results.state.stock
    return stock.mid_points[: stock.data.top_class[title.lower().endswith("females")]]


def _curves(runs: Runs, curves: Callable[[Run], ByYear], y_label: str) -> list[Panel]:
    panels = []
    for title, found in matched(runs, curves).items():
        panel = Panel(title, SIZE, y_label, has_key=len(runs) == 1)
        if y_label in _SHARES:
            panel.y_range = 0.0, 1.06 * max(1.0, *(float(by_year.max()) for _, by_year in found))
        for run, by_year in found:
            sizes = _sizes(run, title)
            periods = _periods(by_year[:, : len(sizes)], int(run.years[0]))
            if len(runs) == 1 and len(periods) <= _MOST_PERIODS:
                for place, (years, curve) in enumerate(periods, 1):  # the latest period takes the first colour
                    shade = colour(len(periods) - place)
                    panel.marks.append(Line(sizes, curve, shade, years if len(periods) > 1 else ""))
                continue
            (last_years, last), is_alone = periods[-1], len(runs) == 1
            shade, label = (GREY, "Earlier") if is_alone else (run.colour, "")
            panel.marks += [Line(sizes, y, shade, label, 0.5) for _, y in periods[:-1]]
            panel.marks.append(Line(sizes, last, run.colour, key(runs, run, last_years), 1.8))
        panels.append(panel)
    return panels


def _periods(by_year: Floats, first_year: int) -> list[tuple[str, Floats]]:
    """Each distinct curve with its years in words, in the order in which they last apply."""
    changes_next_year = (np.abs(np.diff(by_year, axis=0)) > 1e-9).any(axis=1)
    starts = [0, *(np.flatnonzero(changes_next_year) + 1).tolist()]
    found: dict[bytes, tuple[list[str], Floats]] = {}
    for start, stop in zip(starts, [*starts[1:], len(by_year)], strict=True):
        name = by_year[start].round(8).tobytes()
        spans, _ = found[name] = found.pop(name, ([], by_year[start]))
        spans.append(f"{first_year + start}" + f"\N{EN DASH}{first_year + stop - 1}" * (stop > start + 1))
    return [(", ".join(spans) if len(spans) <= 2 else f"{spans[0]} and others", y) for spans, y in found.values()]


def _changing(runs: Runs) -> str:
    return " Thick lines are for the last year, and thin ones for earlier years." * (len(runs) > 1)


def _by_fleet(run: Run, curves: Floats) -> ByYear:
    fleets, n_years = run.fleets, len(run.years)
    every = (_by_sex(own[:, :n_years], f"{fleet}: ") for fleet, own in zip(fleets, curves, strict=True))
    return {title: curve for fleet in every for title, curve in fleet.items() if curve.max() > 1e-6}


def selectivity(runs: Runs) -> Iterator[Chart]:
    def retention(run: Run) -> ByYear:
        is_fishery = run.results.state.stock.fishes.any(axis=(0, 1))  # (fleet)
        return _by_fleet(run, run.results.state.retention * np.reshape(is_fishery, (-1, 1, 1, 1)))

    left_out = " Curves that are zero throughout are left out." + _changing(runs)
    panels = _curves(runs, lambda run: _by_fleet(run, run.results.state.selectivity), "Selectivity")
    yield Chart("Selectivity", "By fleet and sex." + left_out, panels, height=1.5)
    panels = _curves(runs, retention, "Retention")
    yield Chart("Retention", "The share of captured crab that are kept." + left_out, panels, height=1.9)


def growth(runs: Runs) -> Iterator[Chart]:
    def maturing(run: Run) -> ByYear:
        return _by_sex(run.results.state.maturing) if run.results.state.stock.n_maturities == 2 else {}

    def recruits(run: Run) -> ByYear:
        state = run.results.state
        return _by_sex(state.recruit_sizes[:, None] / np.diff(state.stock.size_breaks))

    panels = _curves(runs, lambda run: _by_sex(_increments(run)), "Increment")
    for panel in panels:
        rows = {row for run in runs for row in run.results.assessment.data.increments}
        seen = sorted((row.size, row.increment) for row in rows if _SEXES[row.sex - 1] == panel.title.lower())
        if seen:
            x, y = np.transpose(seen)
            panel.marks.insert(0, Dots(x, y, GREY, area=9, opacity=0.6))
    caption = "Mean growth by size before the molt."
    if any(run.results.assessment.data.increments for run in runs):
        caption += " Dots are observations."
    if not all(own.any() for run in runs for own in run.results.state.increments):
        caption += (
            " Where a model has no increments, the line is the mean of its growth matrix, which the top class limits."
        )
    yield Chart("Growth per molt", caption + _changing(runs), panels, 2, 2.0)
    panels = _curves(runs, lambda run: _by_sex(run.results.state.molting), "Probability")
    yield Chart("Molting", "The probability of molting in a year." + _changing(runs), panels, 2, 1.9)
    panels = _curves(runs, maturing, "Probability")
    yield Chart(
        "Maturing", "The probability that an immature crab matures as it molts." + _changing(runs), panels, 2, 1.9
    )
    yield _transitions(runs)
    panels = _curves(runs, recruits, "Share per unit of size")
    yield Chart("Size at recruitment", "How recruits are spread over the size classes.", panels, 2, 1.7)


def _increments(run: Run) -> Floats:
    """(sex, year, size): the mean growth per molt, taken from the growth matrix if the model has no increments."""
    state, sizes = run.results.state, run.results.state.stock.mid_points
    by_sex = zip(state.increments, state.growth, state.growth_periods[:, : len(run.years)], strict=True)
    return np.array([(own if own.any() else matrices @ sizes - sizes)[period] for own, matrices, period in by_sex])


def _transitions(runs: Runs) -> Chart:
    def matrices(run: Run) -> dict[str, Floats]:
        state, last = run.results.state, len(run.years) - 1
        growth = np.array(
            [own[period] for own, period in zip(state.growth, state.growth_periods[:, last], strict=True)]
        )
        molting = state.molting[:, last, :, None]
        every = growth * molting + np.eye(state.stock.n_classes) * (1 - molting)
        molted = _by_sex(growth, "Of those that molt: ")
        return molted if np.allclose(every, growth) else molted | _by_sex(every, "Whether they molt or not: ")

    panels = []
    for title, found in matched(runs, matrices).items():
        marks: list[Mark] = []
        for run, matrix in found:
            sizes = _sizes(run, title)
            before, after = np.meshgrid(sizes, sizes, indexing="ij")
            shares, full = matrix[: len(sizes), : len(sizes)], min((165 / len(sizes)) ** 2, 900)
            shown = shares > 1e-3
            marks.append(
                Dots(before[shown], after[shown], run.colour, "", full * shares[shown], opacity=0.8 / len(found))
            )
            marks.append(Dots([], [], run.colour, key(runs, run), 30))
        breaks = np.concatenate([run.results.state.stock.size_breaks for run, _ in found])
        ends = breaks.min(), breaks.max()
        marks.append(Line(ends, ends, GREY, width=0.5))
        panels.append(Panel(title, "Size before", "Size after", marks, y_range=ends))
    caption = "Transitions between size classes in the last year. A bubble's area is in proportion to the probability."
    return Chart("Size transitions", caption, panels, 2, 2.4)


def mortality(runs: Runs) -> Iterator[Chart]:
    def natural(run: Run) -> ByYear:
        m = run.results.state.natural_mortality
        if m.shape[1] == 1:
            return _by_sex(m[:, 0])
        return _by_sex(m[:, 0], "Mature ") | _by_sex(m[:, 1], "Immature ")

    def fishing(run: Run) -> ByYear:
        state = run.results.state
        caught = {(row.fleet, max(row.sex, 1)) for rows in state.stock.data.catches for row in rows}
        return {
            f"{fleet}: {_SEXES[sex]}": state.f[number, sex].sum(axis=1)
            for number, fleet in enumerate(run.fleets)
            for sex in range(state.stock.n_sexes)
            if (number + 1, sex + 1) in caught
        }

    panels = []
    for title, found in matched(runs, natural).items():
        panels.append(Panel(title, YEAR, "M (per year)"))
        for run, m in found:
            years, m = np.repeat(run.years, 2) + np.tile([-0.5, 0.5], len(m)), np.repeat(m, 2, axis=0)
            panels[-1].marks.append(Band(years, m.min(axis=1), m.max(axis=1), run.colour))
            panels[-1].marks.append(Line(years, m.mean(axis=1), run.colour, key(runs, run)))
    caption = "M by year."
    if any(np.ptp(run.results.state.natural_mortality, axis=-1).max() > 1e-9 for run in runs):
        caption += " Where it depends on size, the line is the mean of the size classes and the band is their range."
    yield Chart("Natural mortality", caption, panels, 2, 1.7)
    panels = [
        Panel(title, YEAR, "Fully selected F", [Line(run.years, f, run.colour, key(runs, run)) for run, f in found])
        for title, found in matched(runs, fishing).items()
    ]
    caption = "Fully selected F, summed over the seasons and before handling mortality."
    yield Chart("Fishing mortality", caption, panels, 3 if len(panels) > 4 else 2, 1.6)
