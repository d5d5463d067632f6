"""Status, management quantities and convergence."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from gmacspy.output.html import units
from gmacspy.output.html.content import MISSING, Table, fixed, number, percent
from gmacspy.output.html.figures.marks import matched
from gmacspy.output.html.names import spaced
from gmacspy.output.html.runs import Run, Runs, biomass_name
from gmacspy.results.status import MSST_SHARE
from gmacspy.results.tables import Frame, frame

OVERFISHED_RATIO = "Completed year's biomass over MSST"
_SHOWN_AS = {"B/BMSY": "Projected B/BMSY"}
"""Where the page's name for a quantity says more than the name by which scripts find it in management.csv."""


class Quantity(NamedTuple):
    value: float
    error: float = math.nan
    is_weight: bool = True


class Card(NamedTuple):
    """A number at the top of the page."""

    title: str
    value: str
    unit: str = ""
    detail: str = ""
    is_bad: bool = False


def quantities(run: Run) -> dict[str, Quantity]:
    """The management quantities of a run, by the names that management.csv gives them."""
    results = run.results
    ssb = float(results.state.ssb[-1])
    found = {"Biomass in the last year": Quantity(ssb, ssb * float(results.errors.log_ssb[-1]))}
    if not results.points or not results.reference or not results.completed_year:
        return found
    columns = results.frames.reference_points
    rows = list(zip(columns["quantity"], columns["value"], columns["standard_error"], strict=True))
    overall = {name: Quantity(value, error) for name, value, error in rows}
    msst = Quantity(MSST_SHARE * overall["bmsy"].value, MSST_SHARE * overall["bmsy"].error)
    found |= {
        "Projected biomass" if run.looks_ahead else "Biomass in the control rule": overall["projected_biomass"],
        "BMSY": overall["bmsy"],
        "MSST (half of BMSY)": msst,
        OVERFISHED_RATIO: Quantity(results.completed_year.over_msst, is_weight=False),
        "B/BMSY": overall["status"]._replace(is_weight=False),
    }
    fmsy, fofl, ofl = ([rest for name, *rest in rows if name == wanted] for wanted in ("fmsy", "fofl", "ofl"))
    for fleet in np.flatnonzero(results.reference.fleets.directed):
        found[f"FMSY, {run.fleets[fleet]}"] = Quantity(*fmsy[fleet])._replace(is_weight=False)
        found[f"FOFL, {run.fleets[fleet]}"] = Quantity(*fofl[fleet])._replace(is_weight=False)
    found["OFL"] = Quantity(*ofl[0])  # the total, which precedes each fleet's
    found["Retained part of the OFL"] = Quantity(results.points.ofl_retained)
    return found | ({"ABC": overall["abc"]} if results.points.has_abc else {})


def management_frame(runs: Runs) -> Frame:
    """The unit is the word in gmacs.dat, by which scripts know it, unless the user has stated another."""

    def unit(run: Run) -> str:
        return run.stated_unit.label if run.stated_unit else run.results.assessment.settings.weight_unit

    rows = [
        (run.name, name, one.value, one.error, unit(run) * one.is_weight)
        for run in runs
        for name, one in quantities(run).items()
    ]
    return frame(("model", "quantity", "value", "standard_error", "unit"), rows)


def management(runs: Runs) -> Table:
    def cell(one: Quantity | None) -> list[str]:
        if len(runs) == 1 and one:
            return [number(one.value), number(one.error, 3)]
        if one is None:
            return [MISSING]
        return [f"{number(one.value)} ({number(one.error, 3)})" if math.isfinite(one.error) else number(one.value)]

    rows = [
        [
            _SHOWN_AS.get(name, name),
            *(text for run in runs for text in cell(dict(found).get(run))),
        ]
        for name, found in matched(runs, quantities).items()
    ]
    note = f"Biomass is {biomass_name(runs).lower()}. "
    if any(run.results.points for run in runs):
        note += (
            "A stock is overfished if the completed year's biomass is below MSST. The projected biomass is that of the "
            "coming year if the whole OFL is taken, and sets FOFL. "
        )
    if len(runs) == 1:
        note += units.described(runs[0].results, runs[0].unit)
        return Table("Management quantities", ["", "Estimate", "Standard error"], rows, note)
    rows.insert(0, ["Weight unit", *(run.unit.label for run in runs)])
    rows.insert(1, ["Tier", *map(tier, runs)])
    header = ["", *(run.name for run in runs)]
    return Table("Management quantities", header, rows, note + "Standard errors are in brackets.")


def tier(run: Run) -> str:
    """The tier, with the letter for the part of the control rule that the projected biomass falls in, such as "3b"."""
    points, projection = run.results.points, run.results.assessment.projection
    if not points:
        return MISSING
    return f"{projection.tier}{'a' if points.status > 1 else 'b' if points.status > projection.beta else 'c'}"


def verdict(run: Run) -> str:
    convergence = run.results.fit.convergence
    if not convergence.converged:
        return "Not converged"
    return "Converged" if convergence.positive_definite else "Hessian not positive definite"


def cards(run: Run) -> Iterator[Card]:
    """The numbers at the top of the report: stock status, the OFL and ABC, and whether the fit converged."""
    results, found = run.results, quantities(run)
    convergence = results.fit.convergence
    unit = "\N{MULTIPLICATION SIGN} " * run.unit.label[:1].isdigit() + run.unit.label

    def weight(title: str, one: Quantity, detail: str = "") -> Card:
        error = f"SE {number(one.error, 3)}" if math.isfinite(one.error) else ""
        return Card(title, number(one.value), unit, detail or error)

    if points := results.points:
        ratio, year = found[OVERFISHED_RATIO].value, run.advice_year
        status = "Overfished" if ratio < 1 else "Not overfished" if ratio >= 1 else ""  # it may be NaN
        yield Card(f"B/MSST in {year - 1}", fixed(ratio), "", status, ratio < 1)
        yield Card(f"Projected B/BMSY in {year}", fixed(points.status), "", f"Tier {tier(run)}, if the OFL is taken")
        yield weight(f"OFL for {year}", found["OFL"])
        if points.has_abc:
            yield weight("ABC", found["ABC"], f"{percent(results.assessment.projection.abc_buffer)} of the OFL")
    else:
        yield weight(f"Biomass in {run.years[-1]:.0f}", found["Biomass in the last year"])
        yield Card("Status and OFL", "None", "", "gmacs.dat asks for no reference points")
    yield Card("Fit", verdict(run), "", f"Largest gradient {convergence.largest_gradient:.1e}", not convergence.ok)


def convergence(runs: Runs) -> Table:
    def facts(run: Run) -> dict[str, str]:
        results = run.results
        stock, convergence = results.state.stock, results.fit.convergence
        return {
            "Stock": spaced(results.assessment.settings.stock),
            "Read as": results.assessment.program_and_release,
            "Years": f"{stock.years[0]}\N{EN DASH}{stock.years[-1]}",
            "Size classes": f"{stock.n_classes}, from {stock.size_breaks[0]:g} to {stock.size_breaks[-1]:g}",
            "Fit": verdict(run),
            "Objective": fixed(results.state.total, 4),
            "Estimated parameters": str(results.fit.estimated.sum()),
            "Largest gradient": f"{convergence.largest_gradient:.1e}",
            "Hessian positive definite": "yes" if convergence.positive_definite else "no",
            "Parameters at a bound": str(len(convergence.at_bounds)),
        }

    rows = [[name, *(text for _, text in found)] for name, found in matched(runs, facts).items()]
    header = ["", *(run.name for run in runs)] if len(runs) > 1 else []
    return Table("Model and convergence", header, rows if len(runs) > 1 else rows[2:])
