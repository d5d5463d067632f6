"""The steps of a bridge as tables, and as text for the console."""

import math
import textwrap
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.estimation.phases import ALREADY_FITTED
from gmacspy.output.console import table_text
from gmacspy.output.html import units
from gmacspy.output.html.charts import slug
from gmacspy.results import Results
from gmacspy.results.tables import Frame, frame


class Step(NamedTuple):
    name: str
    results: Results
    differences: tuple[str, ...] = ()
    """What it changes, as `gmacspy diff` says it."""
    remarks: tuple[str, ...] = ()
    """Sentences on how it was taken, such as which changes had to go together."""


class Advice(NamedTuple):
    """The last four are NaN if gmacs.dat asks for no reference points."""

    objective: float
    last_ssb: float
    bmsy: float
    status: float
    ofl: float
    abc: float


Chain = Sequence[Step]
"""The steps from A's own fit to B's."""
_FAR_OFF = 30.0
"""A step that moves the biomass by this factor has changed the unit of some inputs, and not of the others."""


def advice(results: Results) -> Advice:
    points = results.points
    rule = (points.bmsy, points.status, points.ofl, points.abc) if points else (math.nan,) * 4
    return Advice(*map(float, (results.fit.objective, results.state.ssb[-1], *rule)))


def headline(fits: Sequence[Results]) -> tuple[str, list[float]]:
    """The OFL of each fit, or their last biomass if they do not all have one, after the words for it."""
    ofls = [advice(results).ofl for results in fits]
    if np.isfinite(ofls).all() and any(ofls):
        return "the OFL", ofls
    return "the last year's biomass", [advice(results).last_ssb for results in fits]


def shares(values: Sequence[float]) -> Floats:
    """Each value's change from the one before, as a share of that one."""
    with np.errstate(divide="ignore", invalid="ignore"):
        changes = np.append(math.nan, np.diff(values) / values[:-1])
    return np.where(np.isfinite(changes), changes, math.nan)


def folder_names(chain: Chain) -> list[str]:
    return [f"{number:02d}-{slug(step.name)[:40]}".strip("-") for number, step in enumerate(chain)]


def tables(chain: Chain) -> dict[str, Frame]:
    values = np.array([advice(step.results) for step in chain])
    changes = np.diff(values, axis=0, prepend=math.nan)
    columns = ("step", *Advice._fields, *(f"{name}_change" for name in Advice._fields))
    numbers = np.hstack([values, changes]).tolist()
    steps = frame(columns, [(step.name, *row) for step, row in zip(chain, numbers, strict=True)])
    about = [
        (
            results.state.stock.years[-1],
            results.assessment.release.name,
            is_converged(results),
            folder,
            " ".join(remarks),
        )
        for (_, results, _, remarks), folder in zip(chain, folder_names(chain), strict=True)
    ]
    biomass = [
        (step.name, year, ssb)
        for step in chain
        for year, ssb in zip(step.results.state.stock.years, step.results.state.ssb.tolist(), strict=True)
    ]
    return {
        "steps": steps | frame(("last_year", "release", "converged", "folder", "remarks"), about),
        "changes": frame(("step", "change"), [(step.name, line) for step in chain for line in step.differences]),
        "biomass": frame(("step", "year", "ssb"), biomass),
    }


def is_converged(results: Results) -> bool:
    """A fit that was read from a .par file has lost digits, so it is judged as leniently as when it was accepted."""
    convergence = results.fit.convergence
    return bool(convergence.converged if convergence.attempted else results.fit.largest_gradient < ALREADY_FITTED)


def failures(chain: Chain) -> Iterator[str]:
    for step in chain:
        if not is_converged(step.results):
            gradient = step.results.fit.largest_gradient
            yield f"The fit of the step {step.name!r} did not converge: its largest gradient is {gradient:.1e}."


def cautions(chain: Chain) -> Iterator[str]:
    """The reasons not to take the steps' changes at face value."""
    old, new = (units.weight_unit(step.results) for step in (chain[0], chain[-1]))
    if old.kilograms and new.kilograms and old.kilograms != new.kilograms:
        yield f"A's weights are in {old.label} and B's in {new.label}, and each step is shown in its own."
    for before, step in pairwise(chain if len(chain) > 2 else ()):  # A single step has none to be merged with.
        ratio = float(np.median(step.results.state.ssb) / np.median(before.results.state.ssb))
        if not 1 / _FAR_OFF < ratio < _FAR_OFF:
            yield (
                f"The step {step.name!r} multiplies the biomass by {ratio:.3g}. If it changes a unit, merge it with "
                "the other steps that do, using --steps."
            )
    if lacking := [letter for letter, step in (("A", chain[0]), ("B", chain[-1])) if not step.results.points]:
        yield f"The gmacs.dat of {' and of '.join(lacking)} asks for no reference points, so not every step has an OFL."


def progress_line(chain: Chain) -> str:
    found = advice(chain[-1].results)
    ofl = f", OFL {found.ofl:.6g}" * math.isfinite(found.ofl)
    return f"  Step {len(chain) - 1}, {chain[-1].name}: objective {found.objective:.3f}{ofl}"


def console_text(chain: Chain) -> str:
    name, values = headline([step.results for step in chain])
    table = tables(chain)["steps"]
    width = max(map(len, table["step"]))
    table["step"] = [step.ljust(width) for step in table["step"]]
    table["change"] = ["" if math.isnan(share) else f"{share:+z.1%}" for share in shares(values)]
    overall = "".join(f" ({share:+z.1%})" for share in shares([values[0], values[-1]])[1:] if math.isfinite(share))
    paragraphs = [
        f"From A to B {name} goes from {values[0]:.6g} to {values[-1]:.6g}{overall}. Each change above is in {name}, "
        "from the step before.",
        *(f"{step.name}: {remark}" for step in chain for remark in step.remarks),
    ]
    text = table_text(table, "step", *Advice._fields, "change")
    return "\n".join([text, *(textwrap.fill(paragraph, 110, subsequent_indent="    ") for paragraph in paragraphs)])
