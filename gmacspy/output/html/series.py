"""The data and their predictions, series by series, under titles by which different models' series are matched."""

from collections.abc import Container, Iterable, Iterator, Sequence
from itertools import count
from typing import Any, NamedTuple

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.config import CompositionLikelihood, Data
from gmacspy.output.html import residuals
from gmacspy.results import Results
from gmacspy.results.compositions import Group, in_file_order
from gmacspy.results.fits import word
from gmacspy.results.tables import Frame

_SHOWN = {
    "maturity": {"mature": "mature", "immature": "immature"},
    "shell": {"new": "new-shell", "old": "old-shell"},
    "sex": {"male": "males", "female": "females", "both": "both sexes"},
    "kind": {"total": "total", "retained": "retained", "discarded": "discarded"},
}


class Observations(NamedTuple):
    """A series of catches or of an index, with its predictions. Each array has a value for each year with data."""

    is_biomass: bool
    years: Floats
    observed: Floats
    """The observations, with NaN where effort stands in for a catch."""
    predicted: Floats
    input_sd: Floats
    """The standard deviation of the logarithm that the data file's CV gives."""
    sd: Floats
    """The standard deviation of the logarithm that the likelihood uses."""
    residuals: Floats
    """The logarithm of observed over predicted, divided by `sd`."""

    def times(self, factor: float) -> "Observations":
        """The same series in another unit."""
        return self._replace(observed=factor * self.observed, predicted=factor * self.predicted)


class Composition(NamedTuple):
    """One series of size compositions. Matrices are (row, size class); joined series together sum to one."""

    number: int
    years: Floats
    breaks: Floats
    sample_sizes: Floats
    """The effective size of each row's whole sample, including any series that is joined to this one."""
    observed: Floats
    predicted: Floats
    pearson: Floats
    one_step: Floats

    @property
    def sizes(self) -> Floats:
        return (self.breaks[:-1] + self.breaks[1:]) / 2


def described(fleet: str, codes: dict[str, Any]) -> str:
    """A title such as "NMFS: mature females", made from the words for a row's codes."""
    maturity, shell, sex, kind = (words.get(codes.get(name, ""), "") for name, words in _SHOWN.items())
    crab = " ".join(filter(None, (maturity, shell, sex)))
    return f"{fleet}: {crab}" + (f", {kind}" if kind else "")


def title_of(data: Data, rows: Sequence[Any]) -> str:
    """A title for these rows of the data file. It leaves out any code in which the rows differ."""
    fleets = " and ".join(dict.fromkeys(data.fleets[row.fleet - 1] for row in rows))
    codes = {name: {word(getattr(row, name, "")) for row in rows} for name in _SHOWN}
    if not {row.fleet for row in rows} & {series[0].fleet for series in data.catches if series}:
        del codes["kind"]  # a survey has no kind of catch
    return described(fleets, {name: min(words) if len(words) == 1 else "both" for name, words in codes.items()})


def unused(title: str, taken: Container[str]) -> str:
    """The title, with "set 2" or a later number added if it is already taken."""
    return next(name for n in count(1) if (name := title if n == 1 else f"{title}, set {n}") not in taken)


def _split(frame: Frame) -> Iterator[tuple[str, dict[str, Floats]]]:
    """Split the fits into sets of rows that can each be drawn as one line, and give each a title.

    A set is of one series and one kind of crab, and also of one season if a year has several.
    """
    names = [name for name in ("series", "fleet", "units", *_SHOWN) if name in frame]
    columns = {name: np.array(column) for name, column in frame.items()}
    keys = list(zip(*(frame[name] for name in names), strict=True))
    for key in dict.fromkeys(keys):
        codes, rows = dict(zip(names, key, strict=True)), np.flatnonzero([other == key for other in keys])
        rows = rows[np.argsort(columns["year"][rows], kind="stable")]
        title, seasons = described(codes["fleet"], codes), columns["season"][rows]
        parts = {title: rows}
        if len(set(columns["year"][rows])) < len(rows) and len(set(seasons)) > 1:
            parts = {f"{title}, season {season}": rows[seasons == season] for season in np.unique(seasons)}
        for title, part in parts.items():
            yield title, {name: column[part] for name, column in columns.items()}


def _keyed(series: Iterable[tuple[str, Observations]]) -> dict[str, Observations]:
    """The series by title. A series in numbers says so, so that it is never matched with another model's biomass."""
    found: dict[str, Observations] = {}
    for title, one in series:
        found[unused(title if one.is_biomass else f"{title}, in numbers", found)] = one
    return found


def catches(results: Results) -> dict[str, Observations]:
    def observations(rows: dict[str, Floats]) -> Observations:
        observed, sd = rows["observed"] * rows["multiplier"], np.sqrt(np.log1p(rows["cv"] ** 2))
        observed = np.where(observed > 0, observed, np.nan)
        standardised = np.log(observed / rows["predicted"]) / sd
        is_biomass = rows["units"][0] == "biomass"
        return Observations(is_biomass, rows["year"], observed, rows["predicted"], sd, sd, standardised)

    return _keyed((title, observations(rows)) for title, rows in _split(results.frames.catch_fits))


def indices(results: Results) -> dict[str, Observations]:
    def observations(rows: dict[str, Floats]) -> Observations:
        fitted = rows["predicted"], np.sqrt(np.log1p(rows["cv"] ** 2)), rows["sd"], rows["residual"]
        return Observations(rows["units"][0] == "biomass", rows["year"], rows["observed"], *fitted)

    return _keyed((title, observations(rows)) for title, rows in _split(results.frames.index_fits))


def compositions(results: Results) -> dict[str, Composition]:
    """Each series of size compositions by title, without the rows that hold no sample."""
    stock, found = results.state.stock, dict[str, Composition]()
    for group in in_file_order(results.compositions):
        fit, sizes = group.fit, group.effective_sizes(group.weighted_sizes)
        matrices = fit.observed, fit.predicted, *_residuals(group, sizes)
        for part in group.parts:
            years = np.array([row.year for row in part.rows], float)
            rows = np.array([n for n in np.argsort(years, kind="stable") if fit.observed[n, part.cells].any()], int)
            if rows.size:
                breaks = stock.size_breaks[: part.cells.stop - part.cells.start + 1]
                cut = (matrix[rows, part.cells] for matrix in matrices)
                title = unused(title_of(stock.data, part.rows), found)
                found[title] = Composition(part.series, years[rows], breaks, sizes[rows], *cut)
    return found


def _residuals(group: Group, sizes: Floats) -> tuple[Floats, Floats]:
    """The Pearson and the one-step-ahead residuals, each (row, cell). Rows that are not fitted get NaN."""
    fit, random = group.fit, np.random.default_rng(group.number)
    is_fitted = (group.weighted_sizes > 0) & (group.likelihood != CompositionLikelihood.IGNORED)
    observed = np.where((is_fitted & fit.observed.any(axis=1))[:, None], fit.observed, np.nan)
    if group.likelihood == CompositionLikelihood.DIRICHLET:
        one_step = residuals.dirichlet(observed, fit.predicted, sizes)
    elif group.likelihood == CompositionLikelihood.DIRICHLET_MULTINOMIAL:
        one_step = residuals.dirichlet_multinomial(observed, fit.predicted, group.weighted_sizes, group.factor, random)
    else:
        one_step = residuals.multinomial(observed, fit.predicted, sizes, random)
    return residuals.pearson(observed, fit.predicted, sizes), one_step
