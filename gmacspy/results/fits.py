"""Catches, indices, and growth and maturity data beside what the model predicts for them."""

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.config import IndexRow
from gmacspy.model.state import State
from gmacspy.results.tables import Frame, frame


def word(code: object) -> str:
    """The word that a table shows for a code of the input files, such as "female" for a sex of 2."""
    return getattr(code, "name", str(code)).lower()


def catch_fits(state: State) -> Frame:
    """A row for each catch in the model's years. Compare `predicted` with `observed` times `multiplier`."""
    stock = state.stock
    names = (
        "series year season fleet sex kind units observed multiplier cv effort handling_mortality predicted residual"
    )
    rows = [
        (
            *(series, row.year, row.season, stock.data.fleets[row.fleet - 1], word(row.sex), word(row.kind)),
            *(word(row.units), row.value, row.multiplier, row.cv, row.effort, row.handling_mortality, *fitted),
        )
        for series, (data, fit) in enumerate(zip(stock.data.catches, state.catches, strict=True), 1)
        for row, *fitted in zip(data, fit.predicted.tolist(), fit.residuals.tolist(), strict=True)
        if row.year in stock.years
    ]
    return frame(names.split(), rows)


def index_fits(state: State) -> Frame:
    """A row for each observation of an index.

    `sd` is the standard deviation of the log residual in the likelihood, and `residual` has been divided by it.
    """
    stock, fit = state.stock, state.indices
    catchability, additional_cv = state.catchability.tolist(), state.additional_cv.tolist()

    def total_cv(row: IndexRow) -> float:
        return stock.total_cv(row, additional_cv[row.q_index - 1][row.year - stock.years.start])

    names = "series q_index year season fleet sex maturity units timing observed cv total_cv q predicted sd residual"
    rows = [
        (
            *(row.series, row.q_index, row.year, row.season, stock.data.fleets[row.fleet - 1], word(row.sex)),
            *(word(row.maturity), word(row.units), row.timing, row.value, row.cv, total_cv(row)),
            *(catchability[row.series - 1][row.year - stock.years.start], predicted, sd, residual / sd),
        )
        for row, predicted, residual, sd in zip(stock.data.indices, fit.predicted, fit.residuals, fit.sd, strict=True)
        if stock.is_observed(row.year, row.season)
    ]
    return frame(names.split(), rows)


def index_statistics(fits: Frame, n_series: int) -> Frame:
    """For each index, the SD and the median absolute value of its standardised residuals."""
    series, residuals = np.array(fits["series"]), np.array(fits["residual"])
    rows = [(number, *sdnr_and_mar(residuals[series == number])) for number in range(1, n_series + 1)]
    return frame(("series", "sdnr", "mar"), rows)


def increment_fits(state: State) -> Frame:
    """A row for each observed growth increment. `predicted` is zero where the likelihood leaves a row out."""
    data = state.stock.data.increments
    fitted = zip(data, state.predicted_increments.tolist(), state.increment_likelihoods.tolist(), strict=False)
    rows = [(word(row.sex), row.size, row.increment, row.cv, *fit) for row, *fit in fitted]
    return frame(("sex", "size", "observed", "cv", "predicted", "likelihood"), rows)


def ogive_fits(state: State) -> Frame:
    """A row for each point of a maturity ogive. `observed` and `predicted` are the mature share of new-shell males."""
    stock, ogives = state.stock, state.stock.data.ogives
    rows = [
        (row.year, stock.data.fleets[row.fleet - 1], row.size, row.sample_size, row.share_mature, *fit)
        for row, fit in zip(ogives.rows if ogives else (), state.ogives.T.tolist(), strict=True)
        if stock.is_observed(row.year, row.season)
    ]
    return frame(("year", "fleet", "size", "sample_size", "observed", "predicted", "likelihood"), rows)


def sdnr_and_mar(residuals: Floats) -> tuple[float, float]:
    """The standard deviation of normalised residuals (SDNR), and their median absolute value (MAR).

    Of two middle values the median is the lower, as in the original. Residuals that are not numbers are left out, such
    as the robust likelihood's in a cell that holds a whole sample.
    """
    residuals = residuals[~np.isnan(residuals)]
    if not residuals.size:
        return 0.0, 0.0
    return float(np.std(residuals)), float(np.sort(np.abs(residuals))[(residuals.size - 1) // 2])
