"""A fitted model, as one of those that a page shows."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.config.release import LimitRule
from gmacspy.defects import Defect, corrections_in_effect
from gmacspy.output.html import series, units
from gmacspy.output.html.charts import BLUE
from gmacspy.output.html.names import spaced
from gmacspy.results import Results


@dataclass(frozen=True, eq=False)
class Run:
    results: Results
    name: str = "Model"
    colour: str = BLUE
    basis: str = ""
    """A sentence that says where the fit came from."""
    warnings: tuple[str, ...] = ()
    stated_unit: units.WeightUnit | None = None
    """The weight unit, if the user has said what it is."""

    @cached_property
    def unit(self) -> units.WeightUnit:
        return self.stated_unit or units.weight_unit(self.results)

    @cached_property
    def numbers_unit(self) -> units.NumbersUnit:
        return units.numbers_unit(self.results, self.unit)

    @property
    def years(self) -> Floats:
        return np.array(self.results.state.stock.years, float)

    @property
    def looks_ahead(self) -> bool:
        """Whether the OFL is for the year after the model's last. In early Gmacs it is for the last year itself."""
        return self.results.state.stock.arithmetic.limit_rule is LimitRule.BY_TIER

    @property
    def advice_year(self) -> int:
        """The year that the OFL is for."""
        return self.results.state.stock.years[-1] + self.looks_ahead

    @cached_property
    def corrections(self) -> list[Defect]:
        """The defects of GMACS that are corrected, and would otherwise affect the model."""
        return corrections_in_effect(self.results.assessment)

    @cached_property
    def fleets(self) -> list[str]:
        """The fleets' names, numbered where the data file repeats one."""
        names: list[str] = []
        for name in self.results.assessment.data.fleets:
            names.append(series.unused(name, names))
        return names

    @cached_property
    def catches(self) -> dict[str, series.Observations]:
        return series.catches(self.results)

    @cached_property
    def indices(self) -> dict[str, series.Observations]:
        return series.indices(self.results)

    @cached_property
    def compositions(self) -> dict[str, series.Composition]:
        return series.compositions(self.results)


Runs = Sequence[Run]


def page_title(runs: Runs) -> str:
    return f"Comparison of {len(runs)} models" if len(runs) > 1 else spaced(runs[0].results.assessment.settings.stock)


def have_one_unit(runs: Runs) -> bool:
    return len({run.unit.label.lower() for run in runs}) == 1


def in_weight(runs: Runs, quantity: str) -> str:
    """A label for a weight, with its unit."""
    return f"{quantity} ({runs[0].unit.label if have_one_unit(runs) else 'units differ'})"


def in_numbers(runs: Runs, quantity: str) -> str:
    """A label for a number of crab, with the unit that the weights at size bear out."""
    labels = {run.numbers_unit.label for run in runs}
    return f"{quantity} ({min(labels) if len(labels) == 1 else 'units differ'})"


def biomass_name(runs: Runs) -> str:
    is_male = all(run.results.assessment.control.options.ssb_lambda == 1 for run in runs)
    return "Mature male biomass" if is_male else "Spawning biomass"
