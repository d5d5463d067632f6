"""The projected years' own M, selectivity, growth and mean recruitment, where blocks or links reach into them."""

from dataclasses import replace
from typing import TypeVar

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.config import Assessment, Periods, Years
from gmacspy.errors import InputError
from gmacspy.management.conditions import average_conditions
from gmacspy.management.fleets import Fleets
from gmacspy.management.year import Conditions
from gmacspy.model.engine import Model
from gmacspy.model.state import State

Row = TypeVar("Row")


def takes_own_years(written: Periods) -> bool:
    """Whether a minus sign in the projection file asks for each projected year's own values."""
    return min(written.growth_year, written.mortality.first, written.selectivity.first) < 0


def follows_mean_recruitment(assessment: Assessment) -> bool:
    """Whether resampled recruits are to follow a change in mean recruitment."""
    variation = assessment.control.leading.log_r_mean.variation
    return assessment.release.arithmetic.projects_mean_recruitment and bool(variation.rows)


class Future:
    """A second model that has the projected years as well as the fitted ones, with nobody fishing in them."""

    def __init__(self, model: Model, years: range):
        self._years, self._written = years, model.assessment.projection.projection_periods
        self._model = Model(_lengthened(model.assessment, len(years)))
        if len(self._model.parameters) != len(model.parameters):
            message = (
                "a random walk reaches into the projected years, where it has no deviations; end its block earlier"
            )
            raise InputError(message, self._written.where, "years of the projections")

    def evaluate(self, x: Floats) -> State:
        return self._model.evaluate(x, compositions=False)

    def conditions(self, state: State, periods: Periods, fleets: Fleets) -> list[Conditions]:
        """The conditions of each projected year. `periods` apply to whatever is not marked with a minus sign."""
        written = self._written
        handling = np.pad(fleets.handling_mortality, ((0, len(self._years)), (0, 0)), "edge")

        def of(year: int) -> Conditions:
            own = replace(
                periods,
                mortality=Years(year, year) if written.mortality.first < 0 else periods.mortality,
                selectivity=Years(year, year) if written.selectivity.first < 0 else periods.selectivity,
                growth_year=year if written.growth_year < 0 else periods.growth_year,
            )
            return average_conditions(state, own, fleets.future_seasons, handling, periods.growth_year)

        return [of(year) for year in self._years]


def mean_recruitment(state: State) -> Floats:
    """The recruits of both sexes without their deviation, by year."""
    return np.asarray(state.recruits.sum(axis=0) / np.exp(state.recruitment_deviations))


def _lengthened(assessment: Assessment, extra: int) -> Assessment:
    """Add years, in which tables repeat their last row. The peel stays, so blocks and deviations keep their years."""
    data, control = assessment.data, assessment.control
    last_fitted = data.last_year - assessment.settings.peel

    def longer(rows: tuple[Row, ...]) -> tuple[Row, ...]:
        return rows + rows[-1:] * extra

    weights = control.weights.for_years(data.n_sexes * data.n_maturities, len(data.years) + extra + 1)
    selectivity, retention = (
        tuple(replace(fleet, curves=tuple(replace(c, given=longer(c.given)) for c in fleet.curves)) for fleet in fleets)
        for fleets in (control.selectivity, control.retention)
    )
    data = replace(
        data,
        last_year=data.last_year + extra,
        m_shares=longer(data.m_shares) if len(data.m_shares) > 1 else data.m_shares,
        catches=tuple(tuple(row for row in series if row.year <= last_fitted) for series in data.catches),
    )
    control = replace(control, weights=weights, selectivity=selectivity, retention=retention)
    return replace(assessment, data=data, control=control)
