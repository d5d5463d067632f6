"""The parameter vector of a TCSAM02 model, in the order and on the scales of tcsam02.par."""

import math

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.config import Parameter, Prior
from gmacspy.config.tcsam02 import Combination, Definition, Family, IndexKind, Process
from gmacspy.config.tcsam02 import Scale as WrittenScale
from gmacspy.model.catalogue import Catalogue
from gmacspy.model.entries import Entry, Scale, keeping_its_start
from gmacspy.model.tcsam02_stock import Tcsam02Stock

_LARGEST_LOGIT = 25.0
_SEEN_BY_THE_LAST_SURVEY = ("growth", "maturing", "surveys")


def as_estimated(row: Definition, value: float) -> float:
    """A start or a bound, on the scale on which its row is estimated."""
    if row.scale is WrittenScale.LOG:
        return math.log(value)
    if row.scale is WrittenScale.LOGIT:
        if row.lower < value < row.upper:
            return math.log((value - row.lower) / (row.upper - value))
        return -_LARGEST_LOGIT if value <= row.lower else _LARGEST_LOGIT
    return value


class Tcsam02Catalogue(Catalogue):
    """Each value is a block of its own, such as `pDevsLnR[43]`. Its name adds its row's label, and its year or size.

    A peel keeps the whole vector, as in TCSAM02, and fixes the parameters that only later years have.
    """

    stock: Tcsam02Stock
    _kind_of_stock = Tcsam02Stock

    def _lay_out(self) -> None:
        self.places: dict[str, list[list[int]]] = {}
        """By family and row: the positions of the row's values."""
        self.log_mean_f, self.log_female_offsets = [], []
        for name, process in self.stock.tcsam02.parameters.processes():
            for family in process.families:
                self.places[family.name] = [
                    self._row(family, row, self._phases(name, process, family, number))
                    for number, row in enumerate(family.rows, 1)
                ]
                if not family.rows:
                    self._number(family.name, Entry(f"{family.name}_none", 0.0, -1.0, 1.0, -1))

    def _splits(self) -> tuple[tuple[int, int], ...]:
        return ()

    def arithmetic(self, x: Floats) -> Floats:
        """A whole parameter vector, with each value untransformed."""
        values = np.array(x, float)
        for family in self.stock.tcsam02.parameters.families():
            for row, positions in zip(family.rows, self.places[family.name], strict=True):
                if row.scale is WrittenScale.LOG:
                    values[positions] = np.exp(values[positions])
                elif row.scale is WrittenScale.LOGIT:
                    values[positions] = row.lower + (row.upper - row.lower) / (1.0 + np.exp(-values[positions]))
        return values

    def _row(self, family: Family, row: Definition, phases: list[int]) -> list[int]:
        scale = Scale.LOG_WITH_NATURAL_PRIOR if row.scale is WrittenScale.LOG else Scale.NATURAL
        bounds = as_estimated(row, row.lower), as_estimated(row, row.upper)
        word = "_" if row.index_kind is IndexKind.YEAR else "_class_"
        endings = [f"{word}{index}" for index in row.indices] or [""]
        positions = []
        for start, written_phase, phase, ending in zip(row.starts, row.phases, phases, endings, strict=True):
            label = f"{family.name}[{self._next(family.name)}]_{row.label}{ending}"
            written = Parameter(start, row.lower, row.upper, Prior(), written_phase, where=row.where)
            entry = Entry(label, as_estimated(row, start), *bounds, phase, written, scale)
            positions.append(self._number(family.name, keeping_its_start(entry)))
            self.blocks[-1] = self.blocks[-1]._replace(holds_deviations=family.is_deviations, is_jittered=row.jitter)
        return positions

    def _phases(self, name: str, process: Process, family: Family, number: int) -> list[int]:
        """The phases of one row's values. A peel fixes those that no year before its end has."""
        row = family.rows[number - 1]
        if not self.stock.peel or name in ("initial_numbers", "dirichlet", "strategy"):
            return list(row.phases)
        users = [(k, each) for k, each in enumerate(process.combinations, 1) if each.row(family.name) == number]
        ends = [(each, self._last_year(name, k)) for k, each in users]
        if family.is_deviations:
            last = max((end for _, end in ends), default=self.stock.years[-1])
            return [phase if year <= last else -abs(phase) for phase, year in zip(row.phases, row.indices, strict=True)]
        is_kept = any(_begins_by(each, end) for each, end in ends)
        return [phase if is_kept else -abs(phase) for phase in row.phases]

    def _last_year(self, process: str, combination: int) -> int:
        """The last year in which a combination counts. What the surveys use counts for a year longer."""
        surveys = self.stock.tcsam02.parameters.surveys.combinations
        is_of_survey = process == "selectivities" and any(
            combination in (each.selectivity, each.availability) for each in surveys
        )
        return self.stock.years[-1] + (is_of_survey or process in _SEEN_BY_THE_LAST_SURVEY)


def _begins_by(combination: Combination, year: int) -> bool:
    return any(own <= year for own in combination.years)
