"""The section on jitter, drawn from the CSV files that `gmacspy jitter` wrote."""

from pathlib import Path

import numpy as np

from gmacspy.output.html.charts import GREY, INK, YEAR, Chart, Dots, Line, Panel, colour
from gmacspy.output.html.content import MISSING, Section, Table, fixed, number
from gmacspy.output.html.many_fits import MOST_NAMED, QUANTITIES, advice_table, failures
from gmacspy.output.html.runs import Run, biomass_name, in_weight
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
    parts.append(_chart(runs.where(converged=1), optima, series, run))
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


def _chart(done: Rows, optima: Rows, series: Rows, run: Run) -> Chart:
    """The advice of each converged fit, and the biomass of each optimum. A group has one colour in both panels."""
    name = "ofl" if np.isfinite(done["ofl"]).any() else "last_ssb"
    fits = Panel("Each converged fit", "Objective above the lowest", in_weight([run], QUANTITIES[name]))
    biomass = Panel("Each optimum", YEAR, in_weight([run], biomass_name([run])))
    best, by_optimum = optima["optimum"][0], series.by("optimum")
    biomass.marks.append(Line(by_optimum[best]["year"], by_optimum[best]["ssb"], INK, "Optimum 1", 2.0))
    fits.marks.append(Dots([0.0], optima[name][:1], INK, "", 22, "D"))
    groups = optima.by("group") if "group" in optima else {1: optima}
    for place, group in enumerate(groups.values()):
        shade, label, width = (
            (colour(place), f"Group {place + 1}", 0.9) if place < MOST_NAMED else (GREY, "Others", 0.6)
        )
        own = done.only(np.isin(done["optimum"], group["optimum"]))
        above = np.round(own["objective"] - optima["objective"].min(), 3)
        fits.marks.insert(0, Dots(above, own[name], shade, area=30, opacity=0.6))  # beneath the better groups
        biomass.marks += [
            Line(rows["year"], rows["ssb"], shade, label if len(groups) > 1 else "Other optima", width)
            for optimum in group["optimum"]
            if optimum != best and (rows := by_optimum.get(optimum))
        ]
    caption = "Where the fits ended, and the biomass at each optimum. The lowest optimum is black."
    return Chart("Jitter", caption, [fits, biomass], 2, 2.4)
