"""The sloping control rule of the crab fishery management plan, as plain arithmetic that any model can use.

Status is spawning biomass after the fishery as a share of BMSY, so it depends on the F that the rule sets. The
size-structured model also compiles `slope` as a @kernel.
"""

from collections.abc import Callable


def slope(status: float, alpha: float) -> float:
    """FOFL / FMSY on the sloping part of the rule: 0 at a status of alpha, 1 at BMSY."""
    return (status - alpha) / (1.0 - alpha)


def share_of_fmsy(status: float, alpha: float, beta: float) -> float:
    """FOFL / FMSY at a given status. At or below beta the directed fishery is closed."""
    return 0.0 if status <= beta else min(1.0, max(0.0, slope(status, alpha)))


def solve_share_of_fmsy(status_after: Callable[[float], float], alpha: float, beta: float) -> float:
    """FOFL / FMSY, where `status_after(share)` is the status left by fishing at that share of FMSY.

    The fishery is closed only if the stock would be at or below beta without it.
    """
    if status_after(1.0) >= 1.0:
        return 1.0
    if share_of_fmsy(status_after(0.0), alpha, beta) == 0.0:
        return 0.0
    from scipy.optimize import brentq

    return float(brentq(lambda share: slope(status_after(share), alpha) - share, 0.0, 1.0, xtol=1e-15, rtol=1e-14))
