"""What a user can choose about a fit."""

from dataclasses import dataclass
from enum import StrEnum


class GradientMethod(StrEnum):
    ADJOINT = "adjoint"
    """The model's own gradient, by reverse-mode differentiation. A model that has none gets the complex step."""
    COMPLEX_STEP = "complex-step"
    FINITE_DIFFERENCE = "finite-difference"


@dataclass(frozen=True)
class FitOptions:
    gradient: GradientMethod = GradientMethod.ADJOINT
    first_phase: int = 1
    """`-phase`: the phase in which the fit begins. A number past the last phase means the last."""
    last_phase: int | None = None
    """`-maxph`: the phase with which the fit ends. Parameters of later phases stay at their starting values."""
    max_evaluations: int | None = None
    """`-maxfn`: the most evaluations in each phase. With 0 the starting values are evaluated as in the last phase."""
    tolerance: float = 1e-6
    """`-crit`: the largest gradient of a converged fit, on ADMB's scale."""
    newton_steps: int = 0
    """`-hess_step`: further Newton steps once the tolerance is met, for as long as they shrink the gradient."""
    stop_after: int | None = None
    """`-stopAfterFnCall`: stop, in whatever phase, after this many evaluations in all, and take no Hessian."""
    hessian: bool = True
    """Whether the Hessian is taken at the end, for standard errors. `-nohess` turns it off."""
    threads: int | None = None
    """How many threads share the columns of a Hessian; all cores by default. The result does not depend on it."""
