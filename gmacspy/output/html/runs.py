"""A fitted model, as one of those that a page shows."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.config.release import LimitRule
from gmacspy.output.html import series
from gmacspy.output.html.charts import BLUE
from gmacspy.results import Results


@dataclass(frozen=True, eq=False)
class Run:
    results: Results
    name: str = "Model"
    colour: str = BLUE
    basis: str = ""
    """A sentence on where the fit is from."""
    warnings: tuple[str, ...] = ()

    @property
    def years(self) -> Floats:
        return np.array(self.results.state.stock.years, float)

    @property
    def looks_ahead(self) -> bool:
        """Whether status and the OFL are for the year after the last. Early Gmacs's are for the last."""
        return self.results.state.stock.arithmetic.limit_rule is LimitRule.BY_TIER

    @cached_property
    def fleets(self) -> list[str]:
        """Their names, told apart if the data file repeats one."""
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


def in_weight(runs: Runs, quantity: str) -> str:
    return _with_unit(quantity, {run.results.assessment.settings.weight_unit for run in runs})


def in_numbers(runs: Runs, quantity: str) -> str:
    return _with_unit(quantity, {run.results.assessment.settings.numbers_unit for run in runs})


def _with_unit(quantity: str, units: set[str]) -> str:
    return f"{quantity} ({min(units) if len({unit.lower() for unit in units}) == 1 else 'units differ'})"


def biomass_name(runs: Runs) -> str:
    is_male = all(run.results.assessment.control.options.ssb_lambda == 1 for run in runs)
    return "Mature male biomass" if is_male else "Spawning biomass"
