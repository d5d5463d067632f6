"""Choosing the equations of an assessment, and the kind of state that goes with them."""

from gmacspy.arrays import Floats
from gmacspy.model.catalogue import Catalogue
from gmacspy.model.equations import Equations
from gmacspy.model.kernels.evaluation import Workspace
from gmacspy.model.state import State
from gmacspy.model.tcsam02.equations import Tcsam02Equations
from gmacspy.model.tcsam02.state import Tcsam02State
from gmacspy.model.tcsam02_catalogue import Tcsam02Catalogue


def equations_of(catalogue: Catalogue, start: Floats) -> Equations:
    if isinstance(catalogue, Tcsam02Catalogue):
        return Tcsam02Equations(catalogue, start)
    return Equations(catalogue, start)


def state_of(equations: Equations, work: Workspace) -> State:
    return (Tcsam02State if isinstance(equations, Tcsam02Equations) else State)(equations, work)
