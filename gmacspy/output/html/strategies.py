"""The section on projections, where some of the strategies name a catch and not an F."""

from pathlib import Path

from gmacspy.output.html import outlook
from gmacspy.output.html.charts import INK, Chart, Line, Panel, Rule, colour
from gmacspy.output.html.content import Section, Table, number, percent
from gmacspy.output.html.runs import Run, biomass_name, in_weight
from gmacspy.output.html.stored import Rows, about, read_rows

_PROJECTED = "Projected year"
_NONE = 1e-8
"""A catch below this share of biomass is shown as 0. As in GMACS, a closed fleet keeps a trace of F."""
_CHANCES = {"p_above_bmsy": "Above BMSY", "p_below_half_bmsy": "Below MSST", "p_above_ofl": "Catch above the OFL"}


def project(folder: Path, run: Run) -> Section:
    biomass, catch, chances = (read_rows(folder / f"{name}.csv") for name in ("biomass", "catch", "probabilities"))
    if "label" not in chances:
        return outlook.project(folder, run)
    record, ssb, retained = about(folder), biomass.where(quantity="ssb"), catch.where(quantity="retained")
    stock = _panel(biomass_name([run]), in_weight([run], "Biomass"), ssb, "median")
    if run.results.points:
        stock.marks.append(Rule(run.results.points.bmsy, INK, "BMSY", "--"))
    panels = [
        stock,
        _panel("Retained catch", in_weight([run], "Catch"), retained, "median"),
        _panel("Directed fishing", "F", catch.where(quantity="directed_f"), "median"),
        *(_panel(title, "Probability", chances, name) for name, title in _CHANCES.items()),
    ]
    count = record["projections"]
    caption = f"Medians and shares of {count:,} projection{'s' * (count != 1)} under each strategy."
    parts: list[Chart | Table | str] = [
        Chart("Projections", caption, panels, 2, 1.9),
        _outcomes(ssb, retained, chances, run),
        *record["missed_targets"],
    ]
    return Section("Projections", parts, ["The projections were interrupted."] * (not record["complete"]))


def _panel(title: str, y_label: str, rows: Rows, column: str) -> Panel:
    """A line for each strategy. The column is the median, or else a probability."""
    panel = Panel(title, _PROJECTED, y_label, y_range=None if column == "median" else (-0.03, 1.03))
    for place, own in enumerate(rows.by("strategy").values()):
        panel.marks.append(Line(own["year"], own[column], colour(place), str(own["label"][0])))
    return panel


def _outcomes(ssb: Rows, retained: Rows, chances: Rows, run: Run) -> Table:
    rows = []
    for strategy, own in chances.by("strategy").items():
        kept, left = retained.where(strategy=strategy), ssb.where(strategy=strategy)
        catches = (weight * (weight > _NONE * left["median"][0]) for weight in (kept["median"][0], kept["mean"].mean()))
        weights = *catches, *(left[name][-1] for name in ("median", "q05", "q95"))
        shares = (own[name][-1] for name in ("p_above_bmsy", "p_below_half_bmsy"))
        rows.append([str(own["label"][0]), *map(number, weights), *map(percent, shares)])
    first, last = chances["year"].min(), chances["year"].max()
    header = ["", f"Retained in {first:g}", "Mean retained", f"Biomass in {last:g}", "5%", "95%"]
    note = (
        f"Weights are in {run.unit.label}. The first catch and the biomass are medians, and the mean is over all "
        f"projected years. The chances are those of {last:g}."
    )
    return Table("What each strategy leads to", [*header, "Chance above BMSY", "Chance below MSST"], rows, note)
