"""The report's fits to the catches, indices and size compositions of the fleets."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.config import Units
from gmacspy.config.tcsam02 import Abundance, Biomass, Catch, Compositions, Likelihood
from gmacspy.config.tcsam02.series import Crab, Source, sources
from gmacspy.model.tcsam02.state import AggregateFit, SizeFit, Tcsam02State
from gmacspy.output.tcsam02.axes import MATURITIES, SEXES, SHELLS
from gmacspy.output.tcsam02.estimates import as_biomass, catches
from gmacspy.output.tcsam02.r_code import Array, Entries

_DIRICHLET_NAMES = {Likelihood.DIRICHLET: "DirichletMultinomial", Likelihood.DIRICHLETP: "DirichletMultinomialP"}


def fleet_fits(state: Tcsam02State) -> dict[str, Entries]:
    """The lists `fisheries` and `surveys`, by fleet, kind of catch and kind of data."""
    inputs, caught = state.stock.tcsam02, catches(state)
    totals, sizes = state.aggregate_fits, state.size_fits
    fleets: dict[str, dict[str, list[tuple[str, Any]]]] = {
        kind: {name: [] for name in getattr(inputs.configuration, kind)} for kind in ("fisheries", "surveys")
    }
    for source, catch in sources(inputs):
        numbers = caught[source.kind][source.fleet - state.stock.n_fisheries * source.is_survey]
        own_totals = [fit for fit in totals if fit.series.source == source]
        own_sizes = [fit for fit in sizes if fit.series.source == source]
        parts = [*_totals(state, source, catch, numbers, own_totals)]
        if catch.compositions and (years := _compositions(state, catch.compositions, own_sizes)):
            parts.append(("n.at.z", Entries(years)))
        kind, name, report_kind = source.path.split("/")[0], source.name, source.path.split("/")[-1]
        fleets[kind][name].append((report_kind, Entries(parts)))
    return {kind: Entries([(name, Entries(own)) for name, own in fleets[kind].items()]) for kind in fleets}


def _named(crab: Crab) -> dict[str, str]:
    return {"x": SEXES[crab.sex], "m": MATURITIES[crab.maturity], "s": SHELLS[crab.shell]}


def _totals(
    state: Tcsam02State, source: Source, catch: Catch, numbers: Floats, fits: list[AggregateFit]
) -> Iterator[tuple[str, Any]]:
    """`numbers` are the fleet's catch by sex, maturity, shell, year and size."""
    tables: list[tuple[str, Units, Abundance | Biomass | None, Floats]] = [
        ("abundance", Units.NUMBERS, catch.abundance, numbers),
        ("biomass", Units.BIOMASS, catch.biomass, as_biomass(state, numbers)),
    ]
    for name, units, table, amounts in tables:
        own = [fit for fit in fits if fit.series.units == units]
        if table and own:
            series = [_named(fit.series.crab) | {"nll": _series(state, source, fit, amounts)} for fit in own]
            yield name, {"fit.type": table.grouping.value, "fits": Entries([("", each) for each in series])}


def _series(state: Tcsam02State, source: Source, fit: AggregateFit, amounts: Floats) -> dict[str, Any]:
    """TCSAM02 gives the predictions in all the model's years, and the rest in the years of the data."""
    series, kept = fit.series, fit.in_model
    use, years, observed, cv = np.array([(row.use, row.year, row.value, row.cv) for row in series.rows])[kept].T
    is_log = series.likelihood is Likelihood.LOGNORMAL
    sd, likelihood = fit.sd[kept], np.nan_to_num(fit.likelihood[kept], posinf=0.0, neginf=0.0)
    scores = np.divide(fit.residuals[kept], sd, out=np.zeros(len(sd)), where=sd > 0)
    predicted = amounts[tuple(slice(code - 1, code) if code else slice(None) for code in series.crab)].sum((0, 1, 2, 4))
    model_years = [("", range(state.stock.years.start, state.stock.years.start + len(predicted)))]
    by_row = {
        "obs": observed,
        "sdobs": np.sqrt(np.log1p(cv**2)) if is_log else cv * observed,
        "stdv": sd,
        "diffs": fit.residuals[kept],
        "zscrs": scores,
        "nlls": likelihood,
        "useFlgs": use,
    }
    additional = state.surveys.additional_cv[source.fleet - state.stock.n_fisheries] if source.is_survey else None
    return {
        "nll.type": series.likelihood.value.lower(),
        "wgt": series.weight,
        "nll": likelihood.sum(),
        "objfun": series.weight * likelihood.sum() * series.is_fitted,
        "mod": Array(predicted, model_years),
        **({} if additional is None else {"xcv": Array(additional, model_years)}),
        **{name: Array(values, [("", years.tolist())]) for name, values in by_row.items()},
        "rmse": np.sqrt(np.mean(scores[use > 0] ** 2)) if use.any() else 0.0,
    }


def _compositions(state: Tcsam02State, table: Compositions, fits: list[SizeFit]) -> list[tuple[str, Any]]:
    """An entry for each year and group of crab, under the year. The parts of an extended composition each have one."""
    sizes, entries = state.stock.mid_points.tolist(), []
    for fit in fits:
        for row, year in enumerate(fit.years.tolist()):
            for part, crab in enumerate(fit.series.crab):
                cells = slice(part * len(sizes), (part + 1) * len(sizes))
                about = {"fit.type": table.grouping.value, "y": year, **_named(crab), "zBs": sizes}
                entries.append((str(year), about | {"fit": _composition(state, fit, row, cells)}))
    return sorted(entries, key=lambda entry: int(entry[0]))


def _composition(state: Tcsam02State, fit: SizeFit, row: int, cells: slice) -> dict[str, Any]:
    series, sample_size = fit.series, float(fit.sample_sizes[row])
    observed, predicted = fit.observed[row, cells], fit.predicted[row, cells]
    floor = state.stock.arithmetic.tcsam02_multinomial_floor if series.likelihood is Likelihood.MULTINOMIAL else 0.0
    own: dict[str, Any] = {}
    with np.errstate(divide="ignore", invalid="ignore"):
        if series.likelihood in _DIRICHLET_NAMES:
            effective_size = (1 + sample_size * fit.theta) / (1 + fit.theta)
            own, likelihood = {"nEff": effective_size, "theta": fit.theta}, float(fit.likelihood[row])
        else:
            ratios = np.log((observed + floor) / (predicted + floor))
            by_cell = np.where(observed > 0, sample_size * observed * ratios, 0.0)
            by_cell *= series.likelihood is not Likelihood.NONE
            effective_size, likelihood, own = sample_size, float(by_cell.sum()), {"nlls": by_cell}
        variance = (predicted + floor) * (1 - predicted - floor) / effective_size
        scores = np.where(variance > 0, (observed - predicted) / np.sqrt(variance), 0.0)
        implied_size = predicted @ (1 - predicted) / np.sum((observed - predicted) ** 2) if sample_size else 0.0
    own |= {"obs": observed, "mod": predicted, "diffs": observed - predicted, "zscrs": scores}
    by_size = [("size", state.stock.mid_points.tolist())]
    return {
        "nll.type": _DIRICHLET_NAMES.get(series.likelihood, series.likelihood.value.lower()),
        "yr": fit.years[row],
        "wgt": series.weight,
        "nll": likelihood,
        "objfun": series.weight * likelihood,
        "ss": sample_size,
        "effN": implied_size,
        **{name: Array(values, by_size) if np.ndim(values) else values for name, values in own.items()},
    }
