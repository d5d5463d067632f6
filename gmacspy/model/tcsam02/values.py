"""The parameters of a TCSAM02 model as formulas, found by family and by combination."""

import numpy as np

from gmacspy.arrays import Floats, Ints
from gmacspy.config.tcsam02 import Combination, Scale
from gmacspy.formulas import Formula, exp, logistic
from gmacspy.model.inputs import Inputs
from gmacspy.model.tcsam02_catalogue import Tcsam02Catalogue
from gmacspy.model.tcsam02_stock import Tcsam02Stock


class Values(Inputs):
    """Every value that its methods give is untransformed."""

    catalogue: Tcsam02Catalogue
    stock: Tcsam02Stock

    def __init__(self, catalogue: Tcsam02Catalogue, start: Floats):
        super().__init__(catalogue, start)
        self.parameters, self.options = self.stock.tcsam02.parameters, self.stock.tcsam02.options
        self._rows: dict[tuple[str, int], Formula] = {}

    def row(self, family: str, number: int) -> Formula:
        """The values of one row of a family, counted from 1."""
        if (family, number) not in self._rows:
            row, values = (
                self.parameters.family(family).rows[number - 1],
                self[self.catalogue.places[family][number - 1]],
            )
            if row.scale is Scale.LOG:
                values = exp(values)
            elif row.scale is Scale.LOGIT:
                values = row.lower + (row.upper - row.lower) * logistic(values)
            self._rows[family, number] = values
        return self._rows[family, number]

    def rows(self, family: str) -> list[Formula]:
        return [self.row(family, number + 1) for number in range(len(self.catalogue.places[family]))]

    def of(self, combination: Combination, family: str, otherwise: float = 0.0) -> Formula:
        """The single parameter that a combination takes from a family, or `otherwise` if it takes none."""
        number = combination.row(family)
        return self.row(family, number)[0] if number else self.constant(otherwise)

    def sum_of(self, combination: Combination, *families: str) -> Formula:
        return self.stacked([self.of(combination, family) for family in families]).sum()

    def deviations(self, combination: Combination, family: str, years: Ints) -> Formula:
        """A combination's deviations in those years, counted from 0. They are zero in a year that has none."""
        deviations, number = self.zeros(len(years)), combination.row(family)
        if not number:
            return deviations
        places = {year: place for place, year in enumerate(self.parameters.family(family).rows[number - 1].indices)}
        chosen = np.array([places.get(year + self.stock.years.start, -1) for year in years.tolist()], int)
        return deviations.replace(chosen >= 0, self.row(family, number)[chosen[chosen >= 0]])

    def stacked(self, values: list[Formula]) -> Formula:
        """Single values as a vector, which may be empty."""
        return Formula(self.sheet, np.array([value.slots for value in values], int))
