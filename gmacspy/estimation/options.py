"""What a user can choose about a fit."""

from dataclasses import dataclass
from enum import StrEnum


class GradientMethod(StrEnum):
    ADJOINT = "adjoint"
    """The model's own gradient; complex step for a model that has none."""
    COMPLEX_STEP = "complex-step"
    FINITE_DIFFERENCE = "finite-difference"


@dataclass(frozen=True)
class FitOptions:
    gradient: GradientMethod = GradientMethod.ADJOINT
    first_phase: int = 1
    """`-phase`. A number past the last phase means the last."""
    last_phase: int | None = None
    """`-maxph`. Parameters of later phases stay at their starting values."""
    max_evaluations: int | None = None
    """`-maxfn`: the search's limit in each phase. With 0 the starting values are evaluated as in the last phase."""
    tolerance: float = 1e-6
    """`-crit`: the largest gradient of a converged fit, on ADMB's scale."""
    newton_steps: int = 0
    """`-hess_step`: further Newton steps once the tolerance is met, for as long as they shrink the gradient."""
    stop_after: int | None = None
    """`-stopAfterFnCall`: stop, in whatever phase, after this many evaluations in all, and take no Hessian."""
    hessian: bool = True
    """False for `-nohess`."""
    threads: int | None = None
    """For the columns of a Hessian; all cores by default. The result does not depend on it."""
