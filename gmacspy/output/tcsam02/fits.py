"""The report's list `model.fits`: every part of the objective, with what was observed and predicted."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.config.tcsam02 import Molts, OgiveData
from gmacspy.model.tcsam02.state import Tcsam02State
from gmacspy.output.tcsam02.axes import SEXES
from gmacspy.output.tcsam02.fleet_fits import fleet_fits
from gmacspy.output.tcsam02.r_code import Entries

_MOVED = {"penalties/penFDevs/": "penFDevs/", "recruitment/": "components/recruitment/"}
"""The parts of the objective that the report has at another path than the model's name for them."""


def model_fits(state: Tcsam02State, largest_gradient: float) -> dict[str, Any]:
    return {
        "objfun": state.total,
        "maxGrad": largest_gradient,
        **_without_data(state),
        **fleet_fits(state),
        "growthdata": Entries(list(_growth_data(state))),
        "chelaheightdata": Entries([]),
        "maturityogivedata": Entries(list(_ogive_data(state))),
        "effortdata": Entries([]),
    }


def _without_data(state: Tcsam02State) -> dict[str, Any]:
    """The penalties, the priors and the likelihood of recruitment, as far as they have a weight."""
    lists: dict[str, Any] = {name: {} for name in ("penalties", "penFDevs", "priors", "components")}
    weights = state.term_weights
    for path, value in state.named_terms.items():
        moved = next((to + path.removeprefix(own) for own, to in _MOVED.items() if path.startswith(own)), path)
        *names, number = moved.split("/")
        if names[0] in lists:
            level, kind = lists, "pen" if path.startswith("penalties") else "nll"
            for name in names:
                level = level.setdefault(name, {})
            level[number] = {"wgt": weights[path], kind: value / weights[path], "objfun": value}
    return lists


def _growth_data(state: Tcsam02State) -> Iterator[tuple[str, Entries]]:
    """The state has the rows of all datasets and sexes end to end."""
    fitted, first = np.array([state.predicted_increments, state.increment_scales, state.increment_likelihoods]), 0
    for data in state.stock.tcsam02.datasets.growth:
        by_sex = []
        for molts in (molts for molts in data.by_sex if molts.rows):
            by_sex.append((SEXES[molts.sex], _molts(molts, data.weight, fitted[:, first : first + len(molts.rows)])))
            first += len(molts.rows)
        yield data.name, Entries(by_sex)


def _ogive_data(state: Tcsam02State) -> Iterator[tuple[str, dict[str, Any]]]:
    fitted, first = state.ogives, 0
    for data in (data for data in state.stock.tcsam02.datasets.ogives if data.rows):
        yield data.name, _ogives(data, *fitted[:, first : first + len(data.rows)])
        first += len(data.rows)


def _root_mean_square(scores: Floats) -> float:
    return float(np.sqrt(np.mean(scores**2))) if len(scores) else 0.0


def _molts(molts: Molts, weight: float, fitted: Floats) -> dict[str, Any]:
    """The residuals are from the mode of the gamma distribution. Rows that a peel leaves out are left out here too."""
    kept = fitted[1] > 0
    years, before, after = np.array([(row.year, row.before, row.after) for row in molts.rows])[kept].T
    increment, scale, likelihood = fitted[:, kept]
    mode, variance = before + increment - scale, increment * scale
    scores = (after - mode) / np.sqrt(variance)
    return {
        "type": "gamma",
        "wgt": weight,
        "nll": likelihood.sum(),
        "objfun": weight * likelihood.sum(),
        "years": years,
        "zPre": before,
        "zPst": after,
        "mnZ": before + increment,
        "mdZ": mode,
        "vrZ": variance,
        "beta": scale,
        "ibeta": 1 / scale,
        "alpha": increment / scale,
        "nlls": likelihood,
        "diffs": after - mode,
        "zscrs": scores,
        "rmse": _root_mean_square(scores),
    }


def _ogives(data: OgiveData, predicted: Floats, likelihood: Floats) -> dict[str, Any]:
    columns = [(row.year, row.size, row.size_class, row.sample_size, row.mature) for row in data.rows]
    years, sizes, classes, sample_sizes, observed = np.array(columns).T
    is_fitted = (predicted > 0) & (predicted < 1)
    residuals = np.where(is_fitted, observed - predicted, 0.0)
    scores = residuals * np.sqrt(sample_sizes / np.where(is_fitted, predicted * (1 - predicted), 1.0))
    return {
        "fleet": data.survey,
        "sex": SEXES[data.sex],
        "type": "binomial",
        "wgt": data.weight,
        "nll": likelihood.sum(),
        "objfun": data.weight * likelihood.sum(),
        "y": years,
        "n": sample_sizes,
        "z": sizes,
        "i": classes,
        "obsPM": observed,
        "modPM": predicted,
        "nlls": likelihood,
        "diffs": residuals,
        "zscrs": scores,
        "rmse": _root_mean_square(scores[is_fitted]),
    }
