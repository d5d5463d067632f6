"""The tables that more than one of Gmacsall.out, gmacs.rep1, gmacs.rep and personal.rep hold."""

from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from gmacspy.arrays import Floats
from gmacspy.errors import InputError
from gmacspy.management.periods import periods_as_reported
from gmacspy.output.gmacs.layouts import ReportLayout
from gmacspy.output.gmacs.listing import Listing
from gmacspy.output.gmacs.median import median_despite_nan
from gmacspy.output.gmacs.text import Lines, cells, matrix, records, spaced
from gmacspy.results import Results
from gmacspy.results.tables import Frame, Grid
from gmacspy.version import __version__

TOTALS = {
    "Catch_data": "catch",
    "Index_data": "index",
    "Size_data": "size",
    "Stock_recruitment": "recruitment",
    "Tagging_data": "tagging",
    "Growth_data": "growth",
}
"""The terms that the original numbers 1 to 6, by its names for them."""
SINGLE_TOTALS = {
    "Penalties": "penalties",
    "Priors": "priors",
    "Initial_size_structure": "initial_size_structure",
    "Positive_growth_penalty": "positive_growth",
}
PENALTIES = {
    1: "Mean_Fbar=0",
    2: "Mean_Fdev",
    6: "Rec_dev",
    7: "Sex_ratio",
    8: "Molt_prob",
    9: "Smooth_select",
    10: "Init_numbers",
    11: "Fdevs_(flt)",
    12: "Fdovs_(flt)",
    13: "SelDevs",
}
"""The penalties that the file lists, by the original's number for each."""


class Named(NamedTuple):
    """A vector or matrix that three files print under one name."""

    name: str
    values: ArrayLike
    cell: str = " %8.4f"
    kind: str = "vector "

    def plain(self) -> Lines:
        """The lines for gmacs.rep: the name, and then the numbers."""
        if np.ndim(self.values) == 0:
            return [self.name, self.cell[1:] % self.values]
        return [self.name, *(matrix(self.values, self.cell) or [""])]

    def typed(self) -> Lines:
        """The lines for Gmacsall.out and gmacs.rep1, where the name is followed by "vector" or "matrix"."""
        if np.ndim(self.values) == 2:
            return [f"{self.name}: matrix", *self.plain()[1:], ">EOM<"]
        return [f"{self.name}: {self.kind}", *self.plain()[1:]]


def spellings(misspells_biomass: bool) -> dict[str, str]:
    """The original's spelling of codes, where it differs from ours. Scripts match these words."""
    return {"both": "undetermined", "biomass": "biommass" if misspells_biomass else "biomass"}


def spelled(frame: Frame, words: dict[str, str], *names: str) -> Frame:
    """The table with the codes in these columns replaced by their entries in `words`."""
    return frame | {name: [words.get(word, word) for word in frame[name]] for name in names}


class Tables:
    """The results, with the parts of the reports that are written more than once."""

    def __init__(self, results: Results, layout: ReportLayout) -> None:
        self.results, self.listing, self.layout = results, Listing(results), layout
        self.grids, self.frames = results.grids, results.frames
        self.state, self.stock = results.state, results.state.stock
        self.sizes = " ".join(f"{size:g}" for size in self.stock.mid_points)
        self.sexes = self.grids.numbers.axes["sex"]
        # The next run tells the release from this line, so it names the one that was read.
        self.title = f"## GMACS Version {results.assessment.release.name}; ** gmacspy {__version__} **"

    def weighted(self, term: str) -> Floats:
        return self.state.terms[term] * self.state.emphasis[term]

    def general(self) -> Lines:
        """The lines that open a report: the stock, its units and the model's dimensions."""
        lines = (f"{name + ':':<28}\t {fact}" for name, fact in self.facts.items())
        return [f"Stock being assessed: {self.results.assessment.settings.stock}", "", "#--General information", *lines]

    @property
    def facts(self) -> dict[str, object]:
        settings, data, stock = self.results.assessment.settings, self.stock.data, self.stock
        return {
            "Weight unit": settings.weight_unit,
            "Numbers unit": settings.numbers_unit,
            "Year_range": f"{stock.years[0]} {stock.years[-1]} # actual data file end year is {data.last_year}",
            "Number of seasons": stock.n_seasons,
            "Number_of_fleets": stock.n_fleets,
            "Fleets": spaced(data.fleets),
            "Number of sexes": stock.n_sexes,
            "Number of shell conditions": stock.n_shells,
            "Number of maturity states": stock.n_maturities,
            "Number of size classes": stock.n_classes,
            "Max size classes": cells(data.top_class, " %d"),
            "size_breaks": cells(stock.size_breaks),
            "size_midpoints": cells(stock.mid_points),
        }

    def reference_names(self, overall: str, by_fleet: str) -> list[str]:
        """The name of each reference point. Both arguments list names between bars; {} stands for a fleet's number."""
        fleets = range(1, self.stock.n_fleets + 1)
        return overall.split("|") + [name.format(fleet) for name in by_fleet.split("|") for fleet in fleets]

    @cached_property
    def summary(self) -> Lines:
        """The rows of the yearly summary. A standard error that gmacs.dat does not ask for is printed as zero."""
        results, state = self.results, self.state
        settings, values = results.assessment.settings, results.headline
        errors = results.errors.refilled(np.nan_to_num(results.errors.flat()))
        columns = [state.ssb, values.log_ssb, errors.log_ssb * settings.sd_ssb, state.ssa]
        # The original prints zeros for dynamic B0 unless one of these makes it run the model without fishing.
        has_b0 = bool(settings.reference_points or settings.sd_dynamic_b0 or results.derived)
        columns += [has_b0 * np.exp(values.log_dynamic_b0), has_b0 * values.log_dynamic_b0, errors.log_dynamic_b0]
        for sex, recruits in enumerate(state.recruits):
            columns += [recruits, values.log_recruits[sex], errors.log_recruits[sex] * settings.sd_recruits]
        columns += [values.mean_f, errors.mean_f * settings.sd_mean_f, *results.removals]
        columns += [state.recruitment_deviations, state.logit_male_share, state.recruitment_residuals]
        return [f"{year}{line}" for year, line in zip(self.stock.years, matrix(np.transpose(columns)), strict=True)]

    def index_rows(self, words: dict[str, str], q_column: bool = True, more: str = "", decimals: int = 4) -> Lines:
        template = "{series} {q_index} " if q_column else "{series} "
        template += "{year} {fleet} {season} {sex} {maturity} {observed:f} {cv:f} {total_cv:f} "
        template += "{units} {q:f} {timing:f} {predicted:f}"
        return records(spelled(self.frames.index_fits, words, "sex", "maturity", "units"), template + more, decimals)

    def curves(self) -> dict[str, Grid]:
        """Selectivity, retention and discarding as (year, sex, fleet, size), with the year after the last included."""
        names = {"slx_capture": "selectivity", "slx_retaind": "retention", "slx_discard": "discarding"}
        return {name: getattr(self.grids, grid).by("year", "sex", "fleet") for name, grid in names.items()}

    def first_and_last_curves(self, heading: str, cell: str) -> Lines:
        """Selectivity of every fleet, and retention of the first, in the first and last years."""
        state, ends = self.state, {self.stock.years[0]: 0, self.stock.years[-1]: self.stock.n_years - 1}
        lines = [heading]
        for year, place in ends.items():
            for sex, fleet in np.ndindex(self.stock.n_sexes, self.stock.n_fleets):
                lines.append(f"{year} {sex + 1} {fleet + 1} {cells(state.selectivity[fleet, sex, place], cell)}")
        retained = (f"{year} 1 1 {cells(state.retention[0, 0, place], cell)}" for year, place in ends.items())
        return [*lines, "retained", *retained]

    def by_period(self, grids: tuple[Grid, ...]) -> list[tuple[str, int, Floats]]:
        """Each matrix of growth or of size transitions, with its sex and the number of its period."""
        return [
            (grid.axes["sex"][0], period, values) for grid in grids for period, values in enumerate(grid.values[0], 1)
        ]

    @cached_property
    def named(self) -> dict[str, Named]:
        sizes = self.frames.composition_statistics
        spreads = np.transpose([sizes["sdnr"], sizes["mar"]])
        for row, group in zip(spreads, self.results.compositions, strict=True):
            if np.isnan(group.residuals).any():
                row[:] = np.nan, median_despite_nan(np.abs(group.residuals).ravel().tolist())
        items = (
            Named("maturity", self.grids.share_mature.values),
            Named("log_q_catch", [fit.log_q for fit in self.state.catches]),
            Named("sdnr_MAR_cpue", np.zeros((self.stock.data.n_indices, 2))),  # the original never fills it
            Named("sdnr_MAR_lf", spreads),
            Named("Francis_weights", sizes["francis_weight"]),
        )
        return {item.name: item for item in items}

    def named_reference(self, limit_vectors: bool = False) -> list[Named]:
        results, projection = self.results, self.results.assessment.projection
        points = None if self.stock.peel else results.points
        first, last = projection.reference_periods.recruitment
        with suppress(InputError):  # the years need make no sense if no reference points are asked for
            first, last = periods_as_reported(self.stock, projection.reference_periods).recruitment

        def by_sex(values: ArrayLike) -> Floats:
            return np.append(values, [0.0, 0.0])[:2]

        items = [
            Named("spr_syr", first, " %8d"),
            Named("spr_nyr", last, " %8d"),
            Named("spr_rbar", by_sex(points.recruits if points else ())),
            Named("proj_rbar", by_sex(points.projection_recruits if points else ())),
            Named("spr_sexr", points.male_share if points else 0.0),
            Named("spr_fofl", points.share_of_fmsy if points else 0.0, " %12.8f", "vector"),
            *[Named("spr_cofl", points.ofl if points else 0.0)] * limit_vectors,
            Named("spr_cofl_ret", points.ofl_retained if points else 0.0),
            *[Named("Bmsy", points.bmsy if points else 0.0)] * limit_vectors,
        ]
        if projection.yield_curve and projection.solve_msy:
            items.append(Named("spr_yield", results.yield_curve * (points is not None)))
        return items

    @cached_property
    def named_penalties(self) -> list[Named]:
        return [
            Named("nlogPenalty", self.state.terms["penalties"]),
            Named("priorDensity", self.listing.priors),
            Named("grwthPosFun", self.state.weighted["positive_growth"]),
        ]
