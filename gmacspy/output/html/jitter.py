"""The section on jitter, drawn from the CSV files that `gmacspy jitter` wrote."""

from pathlib import Path

import numpy as np

from gmacspy.output.html.charts import BLUE, GREY, INK, Chart, Dots, Mark, Panel, colour
from gmacspy.output.html.content import MISSING, Section, Table, fixed, number
from gmacspy.output.html.many_fits import MOST_NAMED, QUANTITIES, advice_table, failures, trajectories
from gmacspy.output.html.runs import Run, in_weight
from gmacspy.output.html.stored import SAME_OBJECTIVE, Rows, read_rows


def jitter(folder: Path, run: Run) -> Section:
    """Results from a release that did not yet group its optima are shown without groups and doubts."""
    runs, optima, series = (read_rows(folder / f"{name}.csv") for name in ("runs", "optima", "series"))
    flags, lowest = failures(runs), np.min(optima["objective"], initial=np.inf)
    if not len(optima["optimum"]):
        return Section("Jitter", [], flags)
    if (gain := run.results.state.total - lowest) > SAME_OBJECTIVE:
        flags.append(f"Jitter found an objective {gain:.3f} lower than this report's fit. It is in jitter/best.pin.")
    is_grouped = "group" in optima
    parts: list[Chart | Table | str] = [
        f"{optima['count'][0]:g} of {len(runs['run'])} fits ended at the lowest objective, {fixed(lowest, 4)}."
    ]
    if is_grouped and len(optima["optimum"]) > 1:
        parts.append(_groups(read_rows(folder / "groups.csv", as_text=True), run))
    parts.append(_optima(optima))
    if is_grouped and optima["doubts"].any():
        parts.append(_doubts(read_rows(folder / "doubts.csv", as_text=True)))
        flags += _doubted_best(optima)
    lines = trajectories(run, {f"Optimum {n:g}": rows for n, rows in series.by("optimum").items()})
    panels = [_scatter(runs.where(converged=1), optima, run), lines[0]]
    parts.append(Chart("Jitter", "Where the fits ended, and the biomass at each optimum.", panels, 2, 2.4))
    return Section("Jitter", parts, flags)


def _groups(groups: Rows, run: Run) -> Table:
    """`groups` holds its numbers as text."""
    rows = [
        [group, count, fixed(float(above), 3), " to ".join(dict.fromkeys(map(_number, span))), words or MISSING]
        for group, count, above, words, *span in groups.each(
            "group", "optima", "above_best", "separated_by", "low", "high"
        )
    ]
    advice = in_weight([run], QUANTITIES[groups["quantity"][0]])
    header = ["Group", "Optima", "Its best, above the lowest", advice, "Differs from group 1 most in"]
    return Table("Groups of optima", header, rows, "The optima of a group give much the same advice.")


def _number(cell: str) -> str:
    return MISSING if cell == "NA" else number(float(cell))


def _optima(optima: Rows) -> Table:
    header = ["Optimum", "Fits", "Above the lowest"]
    cells = [
        [f"{n:g}", f"{count:g}", fixed(above, 3)] for n, count, above in optima.each("optimum", "count", "above_best")
    ]
    if "group" in optima:
        header += ["Group", "Doubts"]
        for row, (group, doubts) in zip(cells, optima.each("group", "doubts"), strict=True):
            row += [f"{group:g}", f"{doubts:g}" if doubts else "none"]
    return advice_table("Optima", header, cells, optima)


def _doubts(doubts: Rows) -> Table:
    rows = [[doubt, ", ".join(own["optimum"])] for doubt, own in doubts.by("doubt").items()]
    return Table("Doubts about the optima", ["", "Optima"], rows, is_folded=len(rows) > 3)


def _doubted_best(optima: Rows) -> list[str]:
    without = optima.where(doubts=0)["optimum"]
    if not (optima["doubts"][0] and len(without)):
        return []
    return [
        f"The lowest optimum has doubts. Optimum {without[0]:g} has none, and is in jitter/best_without_doubts.pin."
    ]


def _scatter(done: Rows, optima: Rows, run: Run) -> Panel:
    """The advice of each converged fit against its objective. Where there are several groups, each has a colour."""
    name = "ofl" if np.isfinite(done["ofl"]).any() else "last_ssb"
    groups = optima.by("group") if "group" in optima and optima["group"].max() > 1 else {}
    sets = [(done, BLUE, "")]
    if groups:
        members = (done.only(np.isin(done["optimum"], own["optimum"])) for own in groups.values())
        sets = [
            (rows, colour(place), f"Group {place + 1}") if place < MOST_NAMED else (rows, GREY, "Others")
            for place, rows in enumerate(members)
        ]
    dots = [
        Dots(np.round(rows["objective"] - optima["objective"].min(), 3), rows[name], shade, label, 30, opacity=0.5)
        for rows, shade, label in sets
    ]
    # The later groups are drawn first, so that they hide none of the better ones. The key keeps the groups' order.
    marks: list[Mark] = [
        *(mark._replace(label="") for mark in dots[::-1]),
        *(mark._replace(x=[], y=[]) for mark in dots),
    ]
    marks.append(Dots([0.0], optima[name][:1], INK, "Optimum 1", 22, "D"))
    label = in_weight([run], QUANTITIES[name])
    return Panel("Each converged fit", "Objective above the lowest", label, marks, has_key=True)
