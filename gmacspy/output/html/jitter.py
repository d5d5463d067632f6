"""The section on jitter, drawn from the CSV files that `gmacspy jitter` wrote."""

from pathlib import Path

import numpy as np

from gmacspy.output.html.charts import BLUE, Chart, Dots, Panel
from gmacspy.output.html.content import Section, Table, fixed
from gmacspy.output.html.many_fits import QUANTITIES, advice_table, failures, trajectories
from gmacspy.output.html.runs import Run, in_weight
from gmacspy.output.html.stored import SAME_OBJECTIVE, read_rows


def jitter(folder: Path, run: Run) -> Section:
    runs, optima, series = (read_rows(folder / f"{name}.csv") for name in ("runs", "optima", "series"))
    flags, lowest = failures(runs), np.min(optima["objective"], initial=np.inf)
    if not len(optima["optimum"]):
        return Section("Jitter", [], flags)
    if (gain := run.results.state.total - lowest) > SAME_OBJECTIVE:
        flags.append(f"Jitter found an objective {gain:.3f} lower than this report's fit. It is in jitter/best.pin.")
    done = runs.where(converged=1)
    name = "ofl" if np.isfinite(done["ofl"]).any() else "last_ssb"
    dots = Dots(np.round(done["objective"] - lowest, 3), done[name], BLUE, area=30, opacity=0.5)
    label = in_weight([run], QUANTITIES[name])
    scatter = Panel("Each converged fit", "Objective above the lowest", label, [dots])
    lines = trajectories(run, {f"Optimum {n:g}": rows for n, rows in series.by("optimum").items()})
    cells = [
        [f"{n:g}", f"{count:g}", fixed(above, 3)] for n, count, above in optima.each("optimum", "count", "above_best")
    ]
    parts: list[Chart | Table | str] = [
        f"{optima['count'][0]:g} of {len(runs['run'])} fits ended at the lowest objective, {fixed(lowest, 4)}.",
        advice_table("Optima", ["Optimum", "Fits", "Above the lowest"], cells, optima),
        Chart("Jitter", "Where the fits ended, and the biomass at each optimum.", [scatter, lines[0]], 2, 2.4),
    ]
    return Section("Jitter", parts, flags)
