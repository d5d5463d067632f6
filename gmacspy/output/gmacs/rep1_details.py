"""The tables that gmacs.rep1 gains with release 2.20.35: likelihoods, cohorts, maturity ogives and whole samples."""

from collections.abc import Iterator

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.config import EffortExtrapolation, MaturityOgives
from gmacspy.model.kernels.population import MATURE, NEW_SHELL
from gmacspy.model.terms.ogives import shares_in_bins
from gmacspy.output.gmacs.shared import PENALTIES, SINGLE_TOTALS, TOTALS, Tables
from gmacspy.output.gmacs.text import Lines, cells, dataframe, matrix, records, rows, ruled, spaced
from gmacspy.results.cohorts import cohort_progression
from gmacspy.results.compositions import in_file_order
from gmacspy.results.fits import word
from gmacspy.results.tables import Frame, Grid

DECIMALS = 10
CELL = f" %.{DECIMALS}f"
_TINY = 1e-10
"""What the original adds to the number of crab before it takes the mature share."""


def ogive_bins(tables: Tables) -> Lines:
    """The lines that the head of the file gains if there are maturity ogives."""
    ogives = tables.stock.data.ogives
    if ogives is None:
        return []
    return [f"mmodZCs:{cells(ogives.bin_edges, CELL)}", f"mmodZBs:{cells(_bin_middles(ogives), CELL)}"]


def likelihoods(tables: Tables) -> Lines:
    header = "term type year fleet units sex maturity nll emphasis objfun_value"
    return ruled(dataframe("Likelihood_summary", header, [*_totals(tables), *_by_series(tables), *_by_year(tables)]))


def _row(term: str, kind: str, raw: float, emphasis: float, net: float | None = None, **labels: object) -> str:
    columns = (labels.get(name, "NA") for name in ("year", "fleet", "units", "sex", "maturity"))
    return f"{term} {kind} {spaced(columns)}{cells([raw, emphasis, raw * emphasis if net is None else net], CELL)}"


def _totals(tables: Tables) -> Iterator[str]:
    """A row for each kind of data and for each penalty. A kind has no one emphasis, so its row shows 1."""
    state = tables.state
    for name, term in (TOTALS | {"MMO_data": "maturity_ogives"} | SINGLE_TOTALS).items():
        if term in state.terms:
            yield _row(name, "summary", state.terms[term].sum(), 1.0, state.weighted[term])
        if term == "catch":
            yield _row("Catch_data_alt", "summary", catch_likelihoods(tables).sum(), 1.0)
    yield _row("Total", "summary", state.total, 1.0)
    for number, name in PENALTIES.items():
        yield _row(name, "penalty", state.terms["penalties"][number - 1], state.emphasis["penalties"][number - 1])


def _by_series(tables: Tables) -> Iterator[str]:
    state, data = tables.state, tables.stock.data

    def series(name: str, term: str, number: int, kind: str, raw: float | None = None, **labels: object) -> str:
        values = state.terms[term]
        emphasis = np.broadcast_to(state.emphasis[term], values.shape)[number - 1]
        spelt = {key: "undetermined" if label == "both" else label for key, label in labels.items()}
        return _row(name, kind, values[number - 1] if raw is None else raw, emphasis, None, **spelt)

    catch_series, by_row = np.array(tables.frames.catch_fits["series"]), catch_likelihoods(tables)
    for name in ("Catch_data", "Catch_data_alt"):
        for number, catch in ((number, each[0]) for number, each in enumerate(data.catches, 1) if each):
            raw = by_row[catch_series == number].sum() if name.endswith("alt") else None
            labels = {"fleet": data.fleets[catch.fleet - 1], "units": word(catch.units), "sex": word(catch.sex)}
            yield series(name, "catch", number, word(catch.kind), raw, **labels)
    for number, index in sorted({row.series: row for row in reversed(data.indices)}.items()):
        labels = {"fleet": data.fleets[index.fleet - 1], "units": word(index.units), "sex": word(index.sex)}
        yield series("Index_data", "index", number, "index_data", None, **labels, maturity=word(index.maturity))
    # As in the original, a group has the labels of the series with the same number, and the shell stands under units.
    for number, samples in enumerate(data.compositions[: len(state.terms["size"])], 1):
        for sample in samples[:1]:
            labels = {"fleet": data.fleets[sample.fleet - 1], "units": word(sample.shell), "sex": word(sample.sex)}
            yield series("Size_data", "size", number, word(sample.kind), None, **labels, maturity=word(sample.maturity))
    for name, term in (("Tagging_data", "tagging"), ("Growth_data", "growth")):
        for number, sex in enumerate(tables.sexes, 1):
            yield series(name, term, number, name.lower(), sex=sex)
    yield _row("Growth_data", "posfun", state.weighted["positive_growth"], 1.0)


def _by_year(tables: Tables) -> Iterator[str]:
    ogives, fits = tables.stock.data.ogives, tables.frames.ogive_fits
    if ogives:
        for year in _years(tables):
            raw = sum(value for at, value in zip(fits["year"], fits["likelihood"], strict=True) if at == year)
            yield _row("MMOD_data", "mmod_data", raw, ogives.emphasis, year=year)


def catch_likelihoods(tables: Tables) -> Floats:
    """By row of the catch fits: the negative log density of the residual, even where the objective leaves it out."""
    fits = tables.frames.catch_fits
    variance = np.log1p(np.square(fits["cv"]))
    return np.asarray(0.5 * (np.log(2 * np.pi * variance) + np.square(fits["residual"]) / variance))


def catch_columns(tables: Tables) -> Frame:
    """The columns that the fits to catches gain: the catch that effort implies, and each row's likelihood."""
    data, implied = tables.stock.data, []
    sets_f = data.effort_extrapolation == EffortExtrapolation.TCSAM02  # then the implied catch is the predicted one
    for series, fit in zip(data.catches, tables.state.catches, strict=True):
        for row, catch in zip(series, (fit.predicted if sets_f else fit.from_effort).tolist(), strict=True):
            if row.year in tables.stock.years:
                implied.append(catch if row.value <= 0 < row.effort else 0.0)
    return {"from_effort": implied, "likelihood": catch_likelihoods(tables).tolist()}


def composition_columns(tables: Tables) -> Frame:
    """The columns that the fits to compositions gain: where each cell is, counted from 1, and its sample size."""
    columns: dict[str, list[float]] = {name: [] for name in ("row", "group_row", "cell", "group_cell", "effective")}
    for group in in_file_order(tables.results.compositions):
        n_rows = len(group.fit.rows)
        for part in group.parts:
            for cell in range(part.cells.start, part.cells.stop):
                columns["row"] += (group.fit.rows + 1).tolist()
                columns["group_row"] += range(1, n_rows + 1)
                columns["cell"] += [cell - part.cells.start + 1] * n_rows
                columns["group_cell"] += [cell + 1] * n_rows
                columns["effective"] += (group.factor * group.fit.input_sizes).tolist()
    return dict(columns)


def samples(tables: Tables) -> Lines:
    """Three lines for each sample. The original's header has the year under effN and the sample size under iSize."""
    lines: Lines = []
    for group in (group for group in tables.results.compositions if group.parts):
        arrays = (matrix(array, CELL) for array in (group.fit.observed, group.fit.predicted, group.residuals))
        sizes = group.factor * group.fit.input_sizes
        for place, (row, size, *three) in enumerate(zip(group.parts[0].rows, sizes, *arrays, strict=True), 1):
            head = f"{group.number} {place} {row.year}{CELL % size}"
            lines += (f"{head} {kind}{line}" for kind, line in zip(("obs", "pre", "res"), three, strict=True))
    return ruled(dataframe("Size_fit_info", "aggID aggRw effN iSize type ", lines))


def cohorts(tables: Tables) -> Lines:
    """A cohort that starts in the smallest class, and one with the sizes of recruits; unfished, and then fished."""
    state = tables.state
    smallest = np.zeros_like(state.recruit_sizes)
    smallest[:, 0] = 1.0
    starts = [(sizes, is_fished) for is_fished in (False, True) for sizes in (smallest, state.recruit_sizes)]
    header = f"year season sex maturity shell{cells(tables.stock.mid_points, CELL)}"
    bodies = (rows(cohort_progression(state, *start), CELL) for start in starts)
    return ruled(*(dataframe(f"CohortProgression{number}", header, body) for number, body in enumerate(bodies, 1)))


def ogives(tables: Tables) -> Lines:
    """The predicted ogives, of the population and as the survey sees it, by size class and by the data's bins."""
    stock, data = tables.stock, tables.stock.data.ogives
    if data is None:
        return []
    shares, middles = shares_in_bins(stock.size_breaks, data.bin_edges), _bin_middles(data)

    def predicted(name: str, males: Floats, sizes: Floats) -> Lines:
        mature, total = males[:, MATURE], males.sum(axis=1)
        axes = {"year": _years(tables), "type": ("matN", "totN", "prMat"), "size": sizes.tolist()}
        grid = Grid(axes, np.stack([mature, total, mature / (total + _TINY)], axis=1))
        return dataframe(name, f"year type{cells(sizes, CELL)}", rows(grid, CELL))

    frames = []
    for name, males in zip(("PredictedMMOs", "PredictedSurveyMMOs"), _new_shell_males(tables, data), strict=True):
        frames += [predicted(name, males, stock.mid_points), predicted(f"{name}P", males @ shares.T, middles)]
    remapping = Grid({"size": stock.mid_points.tolist(), "bin": middles.tolist()}, shares.T).long()
    body = records(remapping, "{size:f} {bin:f} {value:f}", DECIMALS)
    return ruled(*frames, _ogive_fits(tables), dataframe("zbRemapper", "mdlZB obsZB val", body))


def _new_shell_males(tables: Tables, data: MaturityOgives) -> tuple[Floats, Floats]:
    """By year + 1, maturity and size: those at the start of each year, and those seen in the years with ogives."""
    state, stock = tables.state, tables.stock
    by_season = state.numbers[:, :, 0, :, NEW_SHELL]
    present = np.concatenate([by_season[:, 0], state.final_numbers[None, 0, :, NEW_SHELL]])
    seen = np.zeros_like(present)
    for row in reversed(data.rows):  # a year's first row says which survey saw all its crab
        if stock.is_observed(row.year, row.season):
            year = row.year - stock.years.start
            males = present[year] if row.season == 1 else by_season[year, row.season - 1]
            seen[year] = males * state.selectivity[row.fleet - 1, 0, year] * state.catchability[row.series - 1, year]
    return present, seen


def _ogive_fits(tables: Tables) -> Lines:
    fits = tables.frames.ogive_fits
    predicted = np.array(fits["predicted"])
    residuals, variance = np.array(fits["observed"]) - predicted, predicted * (1 - predicted)
    weights = np.divide(fits["sample_size"], variance, out=np.zeros_like(variance), where=variance > 0)
    more = {"residual": residuals.tolist(), "score": (residuals * np.sqrt(weights)).tolist()}
    template = "{year} {size:f} {sample_size:f} {observed:f} {predicted:f} {residual:f} {score:f} {likelihood:f}"
    return dataframe("likeSummaryMMOsP", "year zb ss obs prd res zscr nll", records(fits | more, template, DECIMALS))


def _years(tables: Tables) -> range:
    return range(tables.stock.years.start, tables.stock.years.stop + 1)


def _bin_middles(ogives: MaturityOgives) -> Floats:
    edges = np.array(ogives.bin_edges)
    return np.asarray((edges[:-1] + edges[1:]) / 2)
