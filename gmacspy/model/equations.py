"""The whole model as formulas: processes, then what they predict, then the objective as a sum of named terms."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.config import IncrementRow, TagRow
from gmacspy.config.parameters import Located
from gmacspy.formulas import Formula, dot, join
from gmacspy.model.inputs import Inputs
from gmacspy.model.processes.fishing import fishing
from gmacspy.model.processes.gear import gear
from gmacspy.model.processes.growth import growth
from gmacspy.model.processes.initial import initial
from gmacspy.model.processes.molting import maturing, molting
from gmacspy.model.processes.natural_mortality import natural_mortality
from gmacspy.model.processes.older_gear import older_gear
from gmacspy.model.processes.recruitment import recruitment
from gmacspy.model.sampling import Sampler
from gmacspy.model.schedule import Processes, Schedule
from gmacspy.model.table import Catalogue
from gmacspy.model.terms.catch import catch
from gmacspy.model.terms.compositions import Compositions, Scorer
from gmacspy.model.terms.growth_data import increment_emphasis, increments, tagging
from gmacspy.model.terms.indices import indices
from gmacspy.model.terms.ogives import ogives
from gmacspy.model.terms.penalties import penalties
from gmacspy.model.terms.priors import priors
from gmacspy.model.terms.recruitment import recruitment_fit

ByRow = tuple[Formula, Sequence[Located | None]]
"""Values, and the rows of the input files that they belong to."""


class Term(NamedTuple):
    """One named part of the objective, such as the catches, with a value for each of its series."""

    values: Formula
    emphasis: Floats
    """The weight of each value in the objective."""
    rows: Sequence[ByRow] = ()
    """What each row of the input adds, so that a value that is not finite can be traced to its line."""


class Equations:
    """Every formula of one assessment's model."""

    def __init__(self, catalogue: Catalogue, start: Floats):
        self.stock = stock = catalogue.stock
        self.inputs = inputs = Inputs(catalogue, start)
        self.gear = older_gear(inputs, stock.control.older) if stock.control.older else gear(inputs)
        recruits = recruitment(inputs)
        self.processes = processes = Processes(
            natural_mortality(inputs),
            fishing(inputs, self.gear),
            growth(inputs),
            molting(inputs),
            maturing(inputs),
            recruits,
            initial(inputs, recruits),
        )
        self.schedule = Schedule(inputs, processes)
        self.sampler = sampler = Sampler(inputs, self.schedule)

        self.catches = [catch(inputs, sampler, self.gear, processes.fishing.f, rows) for rows in stock.data.catches]
        self.indices = indices(inputs, sampler, self.gear)
        f = processes.fishing.f
        self.compositions: Scorer = Compositions(inputs, sampler, self.gear, self.indices.catchability, f)
        data = stock.data.ogives
        self.ogives = ogives(inputs, sampler, self.gear, self.indices.catchability, data) if data else None
        self.recruitment_fit = recruitment_fit(inputs, sampler, processes)
        self.increments = increments(inputs, processes.growth)
        self.terms = self._terms()
        self._add_up()

    def _add_up(self) -> None:
        self.total = dot(
            join(term.values for term in self.terms.values()),
            np.concatenate([term.emphasis for term in self.terms.values()]),
        )
        self.objective = self.total + self.inputs.centring_penalty
        """What is minimised. The centring penalty is zero at an optimum, so there it equals the total."""

    def _terms(self) -> dict[str, Term]:
        inputs, processes, data, control = self.inputs, self.processes, self.stock.data, self.stock.control
        catches = [(fit.likelihood, rows) for fit, rows in zip(self.catches, data.catches, strict=True)]
        groups = self.compositions.groups
        sizes = [(g.likelihood, [data.compositions[g.series[0]][row] for row in g.rows]) for g in groups]
        tags = tagging(inputs, processes.growth, processes.molting, self.gear.selectivity)
        densities, rows = priors(inputs), [entry.row for entry in inputs.catalogue.entries]
        increment_rows = self._by_sex(self.increments.by_row, data.increments)
        terms = {
            "catch": self._summed(catches, control.catch_emphasis),
            "index": self._summed(self._by_series(), [q.emphasis for q in control.catchability]),
            "size": self._summed(sizes, [group.emphasis for group in groups]),
            "recruitment": Term(self.recruitment_fit.likelihood, np.ones(3)),
            "tagging": self._summed(self._by_sex(tags, data.tags), control.tag_emphasis),
            "growth": self._summed(increment_rows, increment_emphasis(self.stock)),
            "penalties": Term(penalties(inputs, processes, self.gear.roughness), np.array(control.penalties)),
            "priors": Term(densities, np.ones(len(rows)), [(densities, rows)]),
            "initial_size_structure": Term(processes.initial.penalty[None], np.ones(1)),
            "positive_growth": Term(self.increments.penalty[None], np.ones(1)),
        }
        if self.ogives and data.ogives:
            terms["maturity_ogives"] = self._summed([(self.ogives.likelihood, data.ogives.rows)], data.ogives.emphasis)
        return terms

    def _summed(self, parts: Sequence[ByRow], emphasis: Sequence[float] | float) -> Term:
        """A term with one value for each part, which is the sum over that part's rows."""
        values = join([self.inputs.zeros(0), *(values.sum()[None] for values, _ in parts)])
        return Term(values, np.broadcast_to(np.array(emphasis, float), len(parts)), parts)

    def _by_series(self) -> list[ByRow]:
        rows = self.stock.data.indices
        return _split(self.indices.likelihood, rows, [row.series for row in rows], self.stock.data.n_indices)

    def _by_sex(self, values: Formula, rows: Sequence[TagRow | IncrementRow]) -> list[ByRow]:
        return _split(values, rows, [row.sex for row in rows], self.stock.n_sexes)


def _split(values: Formula, rows: Sequence[Located], keys: Sequence[int], n_keys: int) -> list[ByRow]:
    """Divide values and their rows into groups, by keys that count from 1."""
    groups = (np.flatnonzero(np.array(keys) == key) for key in range(1, n_keys + 1))
    return [(values[numbers], [rows[number] for number in numbers.tolist()]) for numbers in groups]
