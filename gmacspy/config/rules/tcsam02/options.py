"""The rules for the options file."""

from gmacspy.config.rules.findings import Findings
from gmacspy.config.tcsam02 import CurvePrior, EffortPeriod, FixedCurve, Tcsam02

_WEIGHTS = {
    "mortality_smoothness": "pDevsM",
    "maturing_smoothness": "pvLgtPrM2M",
    "maturing_decrease_weights": "pvLgtPrM2M",
    "curve_smoothness": "pvNPSel",
}
"""The lists that have a weight for each vector of a family."""


def check_options(found: Findings, inputs: Tcsam02) -> None:
    options, parameters = inputs.options, inputs.parameters
    for key, family in _WEIGHTS.items():
        has, due = len(getattr(options, key)), len(parameters.family(family).rows)
        expected = f"a weight for each of the {due} vectors of {family}"
        found.require(has >= due, expected, has, options.place(key), key.replace("_", " "))
    found.require(
        options.growth_reach >= 1, "at least 1", options.growth_reach, options.place("growth_reach"), "growth reach"
    )
    for curve in options.fixed_curves:
        _on_own_classes(found, curve, ("values",), "empirical selectivity")
    for prior in options.curve_priors:
        _on_own_classes(found, prior, ("p1", "p2"), "selectivity prior")
        found.within(
            prior.curve, 1, len(parameters.selectivities.combinations), prior.where, "selectivity prior, curve"
        )
    for period in options.effort_periods:
        _effort_period(found, inputs, period)
    _extrapolations(found, inputs)
    _ofl_averages(found, inputs)


def _on_own_classes(found: Findings, curve: FixedCurve | CurvePrior, vectors: tuple[str, ...], title: str) -> None:
    found.increasing(curve.size_breaks, curve.where, f"{title}, size breaks")
    due = len(curve.size_breaks) - 1
    for key in vectors:
        has = len(getattr(curve, key))
        found.require(has == due > 0, "a value for each size class", has, curve.where, f"{title}, {key}")


def _effort_period(found: Findings, inputs: Tcsam02, period: EffortPeriod) -> None:
    configuration = inputs.configuration
    effort = next((fleet.effort for fleet in inputs.datasets.fisheries if fleet.name == period.fishery), None)
    if not effort or not effort.rows:
        found.require(False, "a fishery whose file has effort", period.fishery, period.where, "effort averaging")
        return
    years = [year for year in period.years if configuration.first_year <= year <= configuration.last_year]
    if found.require(bool(years), "some of the model's years", "none", period.where, "effort averaging, years"):
        first, last = min(row.year for row in effort.rows), max(row.year for row in effort.rows)
        expected = f"years within those of the effort of {period.fishery}, {first} to {last}"
        outside = next((year for year in years if not first <= year <= last), None)
        found.require(outside is None, expected, outside, period.where, "effort averaging, years")


def _extrapolations(found: Findings, inputs: Tcsam02) -> None:
    options, fisheries = inputs.options, inputs.configuration.fisheries
    n_rows, title = len(inputs.parameters.family("pLnEffX").rows), "capture rate averaging"
    for row in options.extrapolations:
        found.require(row.fishery in fisheries, f"one of {', '.join(fisheries)}", row.fishery, row.where, title)
        found.within(row.parameter, 0, n_rows, row.where, f"{title}, parameter")
        if found.within(row.period, 1, len(options.effort_periods), row.where, f"{title}, period"):
            other = options.effort_periods[row.period - 1].fishery
            found.expect(other == row.fishery, f"a period of {row.fishery}", f"one of {other}", row.where, title)


def _ofl_averages(found: Findings, inputs: Tcsam02) -> None:
    configuration, options, title = inputs.configuration, inputs.options, "averages for the OFL"
    names = tuple(average.fishery for average in options.ofl_averages)
    expected = f"one for each of {', '.join(configuration.fisheries)}, in that order"
    found.require(names == configuration.fisheries, expected, ", ".join(names), options.where, title)
    n_years = configuration.assessment_year - configuration.first_year
    for average in options.ofl_averages:
        found.within(average.n_years, 1, n_years, average.place("n_years"), f"{title}, number of years")
