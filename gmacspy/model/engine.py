"""An assessment's objective, its gradient, and the model's state, at any parameter vector."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import Any

import numpy as np

from gmacspy.arrays import Floats, Numbers
from gmacspy.compiling.jit import for_types_of
from gmacspy.config import Assessment
from gmacspy.model.assembly import equations_of, state_of
from gmacspy.model.kernels.evaluation import Plan, differentiate, evaluate
from gmacspy.model.plan import make_arrays, make_plan, make_workspace
from gmacspy.model.state import State
from gmacspy.model.table import catalogue_of
from gmacspy.parameters import Phase

_EVERYTHING = -1


class _Memory:
    """What one evaluation works in, and the kernels as they are compiled for its kind of number."""

    def __init__(self, plan: Plan, blank: Floats, inputs: Numbers):
        self._plan = plan
        self.work = make_workspace(plan, blank, inputs.dtype)
        self.adjoints, self.adjoint_buffer = make_arrays(plan, len(blank))
        self.evaluate = for_types_of(evaluate, plan, self.work, inputs, _EVERYTHING, True)

    @cached_property
    def differentiate(self) -> Callable[..., None]:
        return for_types_of(differentiate, self._plan, self.work, self.adjoints, self.adjoint_buffer, _EVERYTHING)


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
        self._start = self.parameters.start if start is None else np.array(start, float)
        self._equations = equations_of(self.catalogue, self._start)
        self._plan = make_plan(self._equations)
        self._blank = self._equations.inputs.sheet.blank()
        self._estimated_sources: dict[int, int] = {}
        self._idle: dict[str, list[_Memory]] = {"f": [], "c": []}  # real and complex

    def __reduce__(self) -> tuple[Any, ...]:
        return Model, (self.assessment, self._start)

    @contextmanager
    def _evaluated(self, x: Numbers, phase: Phase, fished: bool = True, compositions: bool = True) -> Iterator[_Memory]:
        """Lend out memory in which the model is worked out at `x`. It is kept for reuse unless the call fails."""
        inputs = self._equations.inputs.vector(x, phase, fished)
        if len(inputs) != len(self._plan.input_slots):
            raise ValueError(f"the model has {len(self.parameters)} parameters, not {len(x)}")
        idle = self._idle[inputs.dtype.kind]
        try:
            memory, changed = idle.pop(), 0
        except IndexError:
            memory, changed = _Memory(self._plan, self._blank, inputs), _EVERYTHING
        memory.evaluate(self._plan, memory.work, inputs, changed, compositions)
        yield memory
        idle.append(memory)

    def value(self, x: Numbers, phase: Phase) -> Any:
        """The objective at `x`. It is a float for a real `x`, and a complex number for a complex `x`."""
        try:
            with self._evaluated(x, phase) as memory:
                return memory.work.arrays.values[self._plan.objective].item()
        except ZeroDivisionError:  # where real arithmetic would give infinity
            return complex(np.nan, np.nan)

    def value_and_gradient(self, x: Floats, phase: Phase) -> tuple[float, Floats]:
        """The objective and its gradient. Only the entries of the parameters estimated in that phase are meaningful."""
        plan = self._plan
        if phase.number not in self._estimated_sources:
            sources = plan.input_sources[: len(x)][self.parameters.estimated(phase.number)]
            self._estimated_sources[phase.number] = int(np.bitwise_or.reduce(sources))
        with self._evaluated(x, phase) as memory:
            estimated = self._estimated_sources[phase.number]
            memory.differentiate(plan, memory.work, memory.adjoints, memory.adjoint_buffer, estimated)
            gradient = memory.adjoints.values[plan.input_slots[: len(x)]]
            return float(memory.work.arrays.values[plan.objective]), gradient

    def evaluate(self, x: Floats, phase: Phase | None = None, fished: bool = True, compositions: bool = True) -> State:
        """The state of the model at `x`, in the last phase unless another is given.

        Without `fished` no crab dies by fishing, which gives dynamic B0; only the population then means anything.
        Without `compositions` the call is quicker, but neither they nor the total are worked out.
        """
        with self._evaluated(x, phase or self.last_phase, fished, compositions) as memory:
            return state_of(self._equations, memory.work)
