"""An assessment's objective, its gradient, and the model's state, at any parameter vector."""

import threading
from typing import Any

import numpy as np

from gmacspy.arrays import Floats, Numbers
from gmacspy.config import Assessment
from gmacspy.model.equations import Equations
from gmacspy.model.kernels.evaluation import Workspace, differentiate, evaluate
from gmacspy.model.plan import make_arrays, make_plan, make_workspace
from gmacspy.model.state import State
from gmacspy.model.table import Catalogue
from gmacspy.parameters import Phase

_EVERYTHING = -1


class Model:
    """Its methods may be called from several threads; each works in memory of its own."""

    def __init__(self, assessment: Assessment, start: Floats | None = None):
        """`start` is where the fit begins, if not at the control file's values. One selectivity curve depends on it."""
        self.assessment = assessment
        self.catalogue = Catalogue(assessment)
        self.stock, self.parameters, self.labels = self.catalogue.stock, self.catalogue.table, self.catalogue.labels
        self.last_phase = Phase(self.parameters.last_phase, is_last=True)
        self._start = self.parameters.start if start is None else np.array(start, float)
        self._equations = Equations(self.catalogue, self._start)
        self._plan = make_plan(self._equations)
        self._blank = self._equations.inputs.sheet.blank()
        self._estimated_sources: dict[int, int] = {}
        self._local = threading.local()

    def __reduce__(self) -> tuple[Any, ...]:
        return Model, (self.assessment, self._start)

    def _evaluate(self, x: Numbers, phase: Phase, fished: bool = True, compositions: bool = True) -> Workspace:
        inputs = self._equations.inputs.vector(x, phase, fished)
        if len(inputs) != len(self._plan.input_slots):
            raise ValueError(f"the model has {len(self.parameters)} parameters, not {len(x)}")
        # A workspace is put back only once it is up to date, so a failed evaluation leaves nothing stale.
        workspaces = vars(self._local)
        work, changed = workspaces.pop(inputs.dtype.name, None), 0
        if work is None:
            work, changed = make_workspace(self._plan, self._blank, inputs.dtype), _EVERYTHING
        evaluate(self._plan, work, inputs, changed, compositions)
        workspaces[inputs.dtype.name] = work
        return work

    def value(self, x: Numbers, phase: Phase) -> Any:
        """A float for real `x`, and a complex number for complex `x`."""
        try:
            return self._evaluate(x, phase).arrays.values[self._plan.objective].item()
        except ZeroDivisionError:  # where real arithmetic would give infinity
            return complex(np.nan, np.nan)

    def value_and_gradient(self, x: Floats, phase: Phase) -> tuple[float, Floats]:
        """The gradient is meaningful only for the parameters that are estimated in that phase."""
        work, plan = self._evaluate(x, phase), self._plan
        if not hasattr(self._local, "adjoints"):
            self._local.adjoints = make_arrays(plan, len(self._blank))
        if phase.number not in self._estimated_sources:
            sources = plan.input_sources[: len(x)][self.parameters.estimated(phase.number)]
            self._estimated_sources[phase.number] = int(np.bitwise_or.reduce(sources))
        adjoints, buffer = self._local.adjoints
        buffer.fill(0.0)
        differentiate(plan, work, adjoints, self._estimated_sources[phase.number])
        return float(work.arrays.values[plan.objective]), adjoints.values[plan.input_slots[: len(x)]]

    def evaluate(self, x: Floats, phase: Phase | None = None, fished: bool = True, compositions: bool = True) -> State:
        """As in the last phase, by default.

        Without `fished` no crab dies by fishing, which gives dynamic B0; only the population then means anything.
        Without `compositions` it is quicker, but they and the total are not worked out.
        """
        return State(self._equations, self._evaluate(x, phase or self.last_phase, fished, compositions))
