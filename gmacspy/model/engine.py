"""An assessment's objective, its gradient, and the model's state, at any parameter vector."""

from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

from gmacspy.arrays import Floats, Numbers
from gmacspy.compiling.jit import for_types_of
from gmacspy.config import Assessment
from gmacspy.model.assembly import equations_of, state_of
from gmacspy.model.kernels.evaluation import COMPOSITIONS, TOTALS, Adjoints, Plan, run_model
from gmacspy.model.plan import make_arrays, make_plan, make_workspace
from gmacspy.model.state import State
from gmacspy.model.table import catalogue_of
from gmacspy.parameters import Phase

_EVERYTHING = -1

Found = TypeVar("Found")


class _Memory:
    """What one evaluation works in, and the kernel as it is compiled for its kind of number."""

    def __init__(self, plan: Plan, blank: Floats, inputs: Numbers):
        self.work = make_workspace(plan, blank, inputs.dtype)
        self.adjoints = None if np.iscomplexobj(inputs) else Adjoints(*make_arrays(plan, len(blank)))
        self.run_model = for_types_of(run_model, plan, self.work, self.adjoints, inputs, _EVERYTHING, True, 0)


class Model:
    """The model of one assessment. Threads may share it, since each call works in memory that no other is using."""

    def __init__(self, assessment: Assessment, start: Floats | None = None):
        """`start` is where the fit begins, if not at the control file's values.

        The model needs it because the original's four-parameter double normal keeps its peak at the starting value.
        """
        self.assessment = assessment
        self.catalogue = catalogue_of(assessment)
        self.stock, self.parameters, self.labels = self.catalogue.stock, self.catalogue.table, self.catalogue.labels
        self.last_phase = Phase(self.parameters.last_phase, is_last=True)
        self._start = self._start_from(start)
        self._equations = equations_of(self.catalogue, self._start)
        self._plan = make_plan(self._equations)
        self._parameter_slots = self._plan.input_slots[: len(self.parameters)]
        self._blank = self._equations.inputs.sheet.blank()
        self._estimated_sources: dict[int, int] = {}
        self._idle: dict[str, list[_Memory]] = {"f": [], "c": []}  # real and complex

    def __reduce__(self) -> tuple[Any, ...]:
        return Model, (self.assessment, self._start)

    def _start_from(self, start: Floats | None) -> Floats:
        return self.catalogue.table.start if start is None else np.array(start, float)

    def starting_at(self, start: Floats | None) -> "Model":
        """The model of the same assessment for another start. It shares this one's equations if it can."""
        if self._equations.inputs.uses_start:
            return Model(self.assessment, start)
        other = object.__new__(Model)
        vars(other).update(vars(self), _start=self._start_from(start))
        return other

    def _worked_out(
        self, read: Callable[[_Memory], Found], inputs: Numbers, compositions: bool = True, estimated: int = 0
    ) -> Found:
        """Work the model out in idle memory, and `read` from that. It is kept for reuse unless the call fails."""
        if len(inputs) != len(self._plan.input_slots):
            others = len(self._plan.input_slots) - len(self.parameters)
            raise ValueError(f"the model has {len(self.parameters)} parameters, not {len(inputs) - others}")
        idle = self._idle[inputs.dtype.kind]
        try:
            memory, changed = idle.pop(), 0
        except IndexError:
            memory, changed = _Memory(self._plan, self._blank, inputs), _EVERYTHING
        memory.run_model(self._plan, memory.work, memory.adjoints, inputs, changed, compositions, estimated)
        found = read(memory)
        idle.append(memory)
        return found

    def _objective(self, memory: _Memory) -> Any:
        return memory.work.arrays.values.item(self._plan.objective)

    def _objective_and_gradient(self, memory: _Memory) -> tuple[float, Floats]:
        assert memory.adjoints
        return self._objective(memory), memory.adjoints.arrays.values[self._parameter_slots]

    def value(self, x: Numbers, phase: Phase) -> Any:
        """The objective at `x`. It is a float for a real `x`, and a complex number for a complex `x`."""
        try:
            return self._worked_out(self._objective, self._equations.inputs.vector(x, phase))
        except ZeroDivisionError:  # where real arithmetic would give infinity
            return complex(np.nan, np.nan)

    def value_and_gradient(self, x: Floats, phase: Phase) -> tuple[float, Floats]:
        """The objective and its gradient. Only the entries of the parameters estimated in that phase are meaningful."""
        if phase.number not in self._estimated_sources:
            sources = self._plan.input_sources[: len(self.parameters)][self.parameters.estimated(phase.number)]
            self._estimated_sources[phase.number] = int(np.bitwise_or.reduce(sources)) | TOTALS | COMPOSITIONS
        inputs = self._equations.inputs.vector(x, phase)
        return self._worked_out(self._objective_and_gradient, inputs, estimated=self._estimated_sources[phase.number])

    def evaluate(self, x: Floats, phase: Phase | None = None, fished: bool = True, compositions: bool = True) -> State:
        """The state of the model at `x`, in the last phase unless another is given.

        Without `fished` no crab dies by fishing, which gives dynamic B0; only the population then means anything.
        Without `compositions` the call is quicker, but neither they nor the total are worked out.
        """
        inputs = self._equations.inputs.vector(x, phase or self.last_phase, fished)
        return self._worked_out(lambda memory: state_of(self._equations, memory.work), inputs, compositions)
