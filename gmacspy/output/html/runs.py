"""A fitted model, as one of those that a page shows."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.defects import Defect, corrections_in_effect
from gmacspy.output.html import series, units
from gmacspy.output.html.charts import BLUE
from gmacspy.output.html.names import spaced
from gmacspy.results import Results

OWN_UNITS = "each model's own units"
"""What a label says if the models' units are not all known, so that nothing is converted."""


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
        return self.results.state.stock.arithmetic.limit_rule.looks_ahead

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


class Scale(NamedTuple):
    """A unit for a figure or a table, and the factor that takes each run's values to it."""

    label: str
    factors: dict[Run, float]


def weight_scale(runs: Runs) -> Scale:
    """The first run's unit of weight."""
    return _scale(runs, [run.unit[:2] for run in runs], runs[0].unit.label, runs[0].unit.kilograms)


def numbers_scale(runs: Runs, label: str) -> Scale:
    """Crab in "thousands" or "millions", from the units that the weights at size bear out."""
    return _scale(runs, [run.numbers_unit for run in runs], label, units.NUMBERS_LABELS[label])


def _scale(runs: Runs, own: list[tuple[str, float | None]], label: str, size: float | None) -> Scale:
    """`own` has the label and the size of each run's unit. Nothing is converted unless all the sizes are known."""
    if size and all(own_size for _, own_size in own):
        return Scale(label, {run: (own_size or size) / size for run, (_, own_size) in zip(runs, own, strict=True)})
    return Scale(own[0][0] if len(runs) == 1 else OWN_UNITS, dict.fromkeys(runs, 1.0))


def biomass_name(runs: Runs) -> str:
    is_male = all(run.results.assessment.control.options.ssb_lambda == 1 for run in runs)
    return "Mature male biomass" if is_male else "Spawning biomass"
