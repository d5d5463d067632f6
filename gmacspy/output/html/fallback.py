"""The section on the Tier 4 fallback, from the CSV files of `tier4`."""

from pathlib import Path

import numpy as np

from gmacspy.output.html.charts import BLUE, INK, ORANGE, YEAR, Z95, Band, Chart, Dots, Line, Mark, Panel, Whiskers
from gmacspy.output.html.content import Section, Table, fixed, number, percent
from gmacspy.output.html.names import spaced
from gmacspy.output.html.runs import Run, in_weight
from gmacspy.output.html.stored import Rows, about, read_rows


def tier4(folder: Path, run: Run) -> Section:
    biomass, record = read_rows(folder / "biomass.csv"), about(folder)
    advice = {name: float(column[0]) for name, column in read_rows(folder / "advice.csv").items()}
    label = in_weight([run], "Biomass") if record["origin"] else "Biomass (the survey's unit)"
    caption = (
        f"The survey is {spaced(record['survey'])}. The logarithm of its biomass is smoothed as a random walk, with a "
        f"process error of {advice['process_sd']:.3f} a year. The band and the whiskers are 95% intervals."
    )
    chart = Chart("Smoothed survey biomass", caption, [Panel("", YEAR, label, _marks(biomass, advice))], 1, 2.4)
    caveats = [record["caveat"]] if record["caveat"] else []
    return Section("Tier 4 fallback", [_advice(advice, run, bool(record["origin"])), *caveats, chart])


def _marks(biomass: Rows, advice: dict[str, float]) -> list[Mark]:
    surveys = biomass.only(np.isfinite(biomass["observed"]))
    observed, spread = surveys["observed"], np.exp(Z95 * np.sqrt(np.log1p(surveys["cv"] ** 2)))
    period = [advice["bmsy_first_year"], advice["bmsy_last_year"]]
    return [
        Band(biomass["year"], biomass["lower"], biomass["upper"], BLUE),
        Whiskers(surveys["year"], observed / spread, observed * spread, INK),
        Dots(surveys["year"], observed, INK, "Survey"),
        Line(biomass["year"], biomass["biomass"], BLUE, "Smoothed"),
        Line(period, [advice["bmsy"]] * 2, ORANGE, "BMSY, over its years", style="--"),
    ]


def _advice(advice: dict[str, float], run: Run, is_in_models_unit: bool) -> Table:
    """The fallback's advice, and the model's below it."""
    rows = [["Survey alone", *(number(advice[name]) for name in ("biomass", "bmsy", "status", "ofl", "abc"))]]
    if points := run.results.points:
        rows.append(["Model", *map(number, (points.biomass, points.bmsy, points.status, points.ofl, points.abc))])
    units = (
        f"Weights are in {run.unit.label}."
        if is_in_models_unit
        else f"The survey's weights are in the unit of its file, and the model's in {run.unit.label}."
    )
    note = (
        f"{units} The survey's biomass is that of {advice['year']:g}, and its BMSY the mean of "
        f"{advice['bmsy_first_year']:g} to {advice['bmsy_last_year']:g}. M is {number(advice['m'], 3)} and gamma "
        f"{advice['gamma']:g}, FOFL is {fixed(advice['fofl'], 3)}, and the buffer {percent(advice['buffer'])}."
    )
    return Table("Advice from the survey alone", ["", "Biomass", "BMSY", "B/BMSY", "OFL", "ABC"], rows, note)
