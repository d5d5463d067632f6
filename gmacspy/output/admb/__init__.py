"""ADMB's own files, for any parameter table, as the bytes to be written."""

from collections.abc import Sequence

from gmacspy.estimation import Derived, Estimate, Fit
from gmacspy.output.admb.binary import bar_bytes, cov_bytes, hes_bytes, psv_bytes
from gmacspy.output.admb.tables import cor_bytes, eva_text, gradient_text, par_text, std_text

__all__ = ["hessian_files", "par_text", "phase_files", "psv_bytes"]


def phase_files(stem: str, estimate: Estimate) -> dict[str, bytes]:
    """The files that ADMB writes as a phase ends, by name: the parameters in text and binary, and the gradient."""
    number, is_last = estimate.phase
    ending = "ar" if is_last else f"{number:02d}"
    return {
        f"{stem}.p{ending}": par_text(estimate).encode(),
        f"{stem}.b{ending}": bar_bytes(estimate.values),
        f"gradient.{'dat' if is_last else number}": gradient_text(estimate).encode(),
    }


def hessian_files(stem: str, fit: Fit, derived: Derived | None = None, labels: Sequence[str] = ()) -> dict[str, bytes]:
    """What ADMB writes once it has a Hessian, by file name. `labels` has a name for each derived quantity."""
    if fit.curvature is None:
        return {}
    files = {"admodel.hes": hes_bytes(fit), f"{stem}.eva": eva_text(fit.curvature).encode()}
    if fit.covariance_root is not None:
        files["admodel.cov"] = cov_bytes(fit)
        files[f"{stem}.std"] = std_text(fit, derived, labels).encode()
        files[f"{stem}.cor"] = cor_bytes(fit, derived, labels)
    return files
