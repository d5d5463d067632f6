"""Everything that a fit found, in one object. Reports, figures and scripts read it and never run the model."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.config import Assessment
from gmacspy.errors import Doubt, Note
from gmacspy.estimation import Derived, Fit
from gmacspy.management.economics import EconomicYield
from gmacspy.management.reference import Reference, ReferencePoints
from gmacspy.management.removals import removals
from gmacspy.model.engine import Model
from gmacspy.model.state import State
from gmacspy.results import fits
from gmacspy.results.compositions import Group, composition_fits, composition_statistics
from gmacspy.results.grids import SEXES, Grids, grids
from gmacspy.results.headline import Headline, reference_names
from gmacspy.results.status import CompletedYear
from gmacspy.results.tables import Frame, Grid, frame, stacked


class Frames(NamedTuple):
    """Standard errors are NaN where there are none; `sd_log` is that of the logarithm."""

    parameters: Frame
    likelihoods: Frame
    reference_points: Frame
    ssb: Frame
    mature_numbers: Frame
    dynamic_b0: Frame
    recruits: Frame
    mean_f: Frame
    removals: Frame
    """The biomass that each fleet kills."""
    catch_fits: Frame
    index_fits: Frame
    index_statistics: Frame
    composition_fits: Frame
    composition_statistics: Frame
    increment_fits: Frame
    ogive_fits: Frame


class EarlierFit(NamedTuple):
    """What another program had found in the same folder. The OFL is None if its files state none."""

    objective: float
    ofl: float | None


@dataclass(frozen=True, eq=False)
class Results:
    assessment: Assessment
    model: Model
    fit: Fit
    state: State
    """The model at the estimates."""
    reference: Reference | None
    points: ReferencePoints | None
    """None, like `reference`, unless gmacs.dat asks for reference points."""
    headline: Headline
    derived: Derived | None
    """The covariance of `headline.flat()`; None without a positive-definite Hessian."""
    notes: tuple[Note, ...]
    """Warnings about the results."""
    start: Floats | None = None
    """The parameter vector at which the fit began, if that was not the control file's."""
    doubts: tuple[Doubt, ...] = ()
    """The reasons to think that the advice may be wrong."""
    earlier: EarlierFit | None = None
    """Set by the run that replaces another program's results, for comparison."""
    sd_report: Derived | None = None
    """For a TCSAM02 model with standard errors: the quantities that tcsam02.std lists after the parameters."""

    @property
    def left_out_parameters(self) -> int:
        """How many parameters have a phase that the fit never came to, because of gmacs.dat or of -maxph."""
        return self.model.catalogue.held_back + int((self.fit.table.phase > self.fit.phase.number).sum())

    @property
    def completed_year(self) -> CompletedYear | None:
        """The biomass by which the stock is judged overfished or not; None without reference points."""
        return CompletedYear.of(self.state, self.points) if self.points else None

    @cached_property
    def errors(self) -> Headline:
        """The standard errors of `headline`; NaN where there are none."""
        missing = np.full_like(self.headline.flat(), np.nan)
        errors = self.headline.refilled(self.derived.standard_errors if self.derived else missing)
        if not self.assessment.settings.sd_dynamic_b0:
            errors = errors._replace(log_dynamic_b0=np.full_like(errors.log_dynamic_b0, np.nan))
        return errors

    @cached_property
    def removals(self) -> Floats:
        """Biomass by year, in rows: retained, all dead, and dead by each fleet."""
        return removals(self.state)

    @cached_property
    def yield_curve(self) -> Floats:
        """For 101 values of F: biomass over unfished, biomass over BMSY, F and retained yield. Zeros without MSY."""
        if self.reference and self.points and self.points.curve:
            return self.reference.yield_curve(self.state, self.points)
        return np.zeros((101, 4))

    @cached_property
    def economic_yield(self) -> EconomicYield | None:
        """None unless the projection file asks for FMEY."""
        return self.reference.economic_yield(self.state, self.points) if self.reference and self.points else None

    @cached_property
    def compositions(self) -> list[Group]:
        pairs = zip(self.state.compositions, self.state.sample_size_factors.tolist(), strict=True)
        return [Group(number, fit, self.state.stock, factor) for number, (fit, factor) in enumerate(pairs, 1)]

    def family(self, name: str) -> list[Floats]:
        """The estimates in each block of the .par file that has this name, such as `log_fdev`."""
        values = self.state.parameters
        return [values[block.span] for block in self.fit.table.blocks if block.name.partition("[")[0] == name]

    @cached_property
    def grids(self) -> Grids:
        return grids(self.state)

    @cached_property
    def frames(self) -> Frames:
        state, years, errors = self.state, self.state.stock.years, self.errors
        by_year = {"year": years}
        recruits = Grid({"sex": SEXES[: state.stock.n_sexes], "year": years}, state.recruits)
        index_fits = fits.index_fits(state)
        return Frames(
            parameters=self._parameters(),
            likelihoods=self._likelihoods(),
            reference_points=self._reference_points(),
            ssb=by_year | {"value": state.ssb.tolist(), "sd_log": errors.log_ssb.tolist()},
            mature_numbers=by_year | {"value": state.ssa.tolist()},
            dynamic_b0=by_year
            | {"value": np.exp(self.headline.log_dynamic_b0).tolist(), "sd_log": errors.log_dynamic_b0.tolist()},
            recruits=recruits.long() | {"sd_log": errors.log_recruits.ravel().tolist()},
            mean_f=by_year | {"value": self.headline.mean_f.tolist(), "standard_error": errors.mean_f.tolist()},
            removals=Grid({"fleet": state.stock.data.fleets, "year": years}, self.removals[2:]).long(),
            catch_fits=fits.catch_fits(state),
            index_fits=index_fits,
            index_statistics=fits.index_statistics(index_fits, state.stock.data.n_indices),
            composition_fits=composition_fits(self.compositions),
            composition_statistics=composition_statistics(self.compositions),
            increment_fits=fits.increment_fits(state),
            ogive_fits=fits.ogive_fits(state),
        )

    @cached_property
    def tables(self) -> dict[str, Frame]:
        """`frames` and `grids` alike in long format, by name. A TCSAM02 model also has `named_terms`."""
        parts = {name: (grid,) if isinstance(grid, Grid) else grid for name, grid in self.grids._asdict().items()}
        tables = self.frames._asdict() | {name: stacked([grid.long() for grid in part]) for name, part in parts.items()}
        named = list(self.state.named_terms.items())
        return tables | ({"named_terms": frame(("term", "value"), named)} if named else {})

    def _parameters(self) -> Frame:
        fit, table = self.fit, self.fit.table
        errors = np.nan if fit.standard_errors is None else fit.standard_errors
        columns = {
            "value": self.state.parameters,
            "standard_error": np.where(fit.estimated, errors, np.nan),
            "estimated": fit.estimated,
            "phase": table.phase,
            "lower": table.lower,
            "upper": table.upper,
            "prior": self.state.terms["priors"],
            "gradient": fit.gradient,
        }
        return {"name": table.names} | {name: column.tolist() for name, column in columns.items()}

    def _likelihoods(self) -> Frame:
        """The priors are one row; `parameters` has each."""
        terms = self.state.terms | {"priors": self.state.terms["priors"].sum(keepdims=True)}
        emphasis = self.state.emphasis | {"priors": np.ones(1)}
        rows = [
            (name, number, float(value), float(weight), float(value * weight))
            for name, values in terms.items()
            for number, (value, weight) in enumerate(np.broadcast(np.atleast_1d(values), emphasis[name]), 1)
        ]
        return frame(("term", "number", "raw", "emphasis", "value"), rows)

    def _reference_points(self) -> Frame:
        names = [*reference_names(self.assessment.data.fleets), ("projected_biomass", ""), ("abc", "")]
        values, errors = ([*h.reference, *h.projected_biomass, *h.abc] for h in (self.headline, self.errors))
        rows = [(*name, float(value), float(error)) for name, value, error in zip(names, values, errors, strict=True)]
        return frame(("quantity", "fleet", "value", "standard_error"), rows if self.points else [])
