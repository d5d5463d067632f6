"""Choosing the equations of an assessment, and the kind of state that goes with them."""

from gmacspy.arrays import Floats
from gmacspy.model.catalogue import Catalogue
from gmacspy.model.equations import Equations
from gmacspy.model.kernels.evaluation import Workspace
from gmacspy.model.state import State


def equations_of(catalogue: Catalogue, start: Floats) -> Equations:
    return Equations(catalogue, start)


def state_of(equations: Equations, work: Workspace) -> State:
    return State(equations, work)
