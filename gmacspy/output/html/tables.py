"""Tables of the likelihood, the parameters and the residuals."""

import math
import re

import numpy as np

from gmacspy.output.html.content import MISSING, Table, fixed, number
from gmacspy.output.html.runs import Run, Runs
from gmacspy.output.html.series import title_of, unused
from gmacspy.results.tables import Frame, frame

COMPONENTS = {
    "catch": "Catches",
    "index": "Indices",
    "size": "Size compositions",
    "recruitment": "Recruitment",
    "tagging": "Tagging",
    "growth": "Growth increments",
    "penalties": "Penalties",
    "priors": "Priors",
    "initial_size_structure": "Initial size structure",
    "positive_growth": "Positive growth",
    "total": "Total",
}


def component_name(term: str) -> str:
    return COMPONENTS.get(
        term, re.sub(r"\b[fm]\b", lambda symbol: symbol[0].upper(), term.replace("_", " ").capitalize())
    )


def _components(run: Run) -> dict[tuple[str, str], float]:
    """The terms of the objective times their emphasis, by component and part. The part "" is the whole component."""
    state, data = run.results.state, run.results.assessment.data
    series = {
        "catch": data.catches,
        "index": [[row for row in data.indices if row.series == n + 1] for n in range(data.n_indices)],
        "size": [[row for part in group.parts for row in part.rows] for group in run.results.compositions],
    }
    parts = {term: [title_of(data, rows) for rows in every] for term, every in series.items()}
    parts["recruitment"] = ["Deviations", "", "Sex ratio"]
    parts["penalties"] = [component_name(name) for name in state.stock.control.penalties._fields]
    found = {}
    for term, total in state.weighted.items():
        found[component_name(term), ""], titles = total, list[str]()
        for title, value in zip(parts.get(term, ()), state.terms[term] * state.emphasis[term], strict=False):
            titles.append(unused(title, titles))
            if value:
                found[component_name(term), titles[-1]] = float(value)
    return found | {("Total", ""): state.total}


def likelihood_frame(runs: Runs) -> Frame:
    rows = [(run.name, *names, value) for run in runs for names, value in _components(run).items()]
    return frame(("model", "component", "part", "likelihood"), rows)


def likelihood_rows(runs: Runs) -> tuple[list[tuple[str, str]], list[dict[tuple[str, str], float]]]:
    """The component and the part of each row to show, and each run's values by those."""
    every = [_components(run) for run in runs]
    order = list(dict.fromkeys(component for own in every for component, _ in own))
    keys = dict.fromkeys(key for own in every for key, value in own.items() if not abs(value) < 0.005)
    return sorted(keys, key=lambda key: (key[0] == "Total", order.index(key[0]), bool(key[1]))), every


def likelihood_note(runs: Runs) -> str:
    note = "Negative log-likelihoods times their emphasis; lower is better. Those that round to zero are left out."
    return note + " They can be compared only between models that have the same data and weights." * (len(runs) > 1)


def likelihoods(runs: Runs) -> Table:
    shown, every = likelihood_rows(runs)
    rows = [[key[1] or key[0], *(fixed(own.get(key, math.nan)) for own in every)] for key in shown]
    header = ["", *(run.name for run in runs)] if len(runs) > 1 else ["", "Value"]
    sums = frozenset(row for row, (_, part) in enumerate(shown) if not part)
    return Table("Likelihood components", header, rows, likelihood_note(runs), sums)


def parameters(run: Run) -> Table:
    columns, at_bounds = run.results.frames.parameters, run.results.fit.convergence.at_bounds
    names = ("name", "value", "standard_error", "lower", "upper", "phase", "estimated")
    rows = []
    for name, value, error, *ends, phase, is_estimated in zip(*(columns[name] for name in names), strict=True):
        if is_estimated:
            bounds = (f"{end:g}" if math.isfinite(end) else MISSING for end in ends)
            rows.append([name, number(value), number(error, 3), *bounds, str(phase), "yes" * (name in at_bounds)])
    header = ["", "Estimate", "Standard error", "Lower", "Upper", "Phase", "At a bound"]
    return Table(f"The {len(rows)} estimated parameters", header, rows, is_folded=True)


def residual_frame(runs: Runs) -> Frame:
    rows = []
    for run in runs:
        for title, one in run.compositions.items():
            values = np.dstack([one.observed, one.predicted, one.pearson, one.one_step])  # (row, size, column)
            for row, size in np.ndindex(one.observed.shape):
                labels = run.name, one.number, title, int(one.years[row]), float(one.sizes[size])
                rows.append((*labels, *values[row, size].tolist()))
    names = ("model", "series", "title", "year", "size", "observed", "predicted", "pearson", "one_step_ahead")
    return frame(names, rows)
