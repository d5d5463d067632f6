"""What `gmacspy audit` finds in a real assessment."""

import math
from collections.abc import Iterator

from validation.cases import Case, Row, gmacspy, read_rows

_LEAST_SHOWN = 0.001


def audit(case: Case) -> Iterator[Row]:
    """A row for each defect that moves biomass or the advice by 0.1%, and one for all, from GMACS's own optimum."""
    with case.copy_of_inputs() as folder:
        pin = (case.folder / "points" / "optimum.pin").absolute()
        gmacspy(folder, "run", "-nohess", "-ainp", str(pin), *case.about.get("flags", []))
        gmacspy(folder, "audit", *_release(case))
        effects = read_rows(folder / "audit" / "effects.csv")
    for effect in sorted(effects, key=lambda effect: effect["defect"] == "all"):
        changes = [float(effect[f"{name}_change"].replace("NA", "nan")) for name in ("last_ssb", "bmsy", "ofl")]
        if effect["defect"] == "all" or any(abs(change) >= _LEAST_SHOWN for change in changes):
            name = f"all {len(effects) - 1}" if effect["defect"] == "all" else f"`{effect['defect']}`"
            objective = (
                f"{float(effect['objective_change']):+z.2f}" if effect["converged"] == "TRUE" else "not converged"
            )
            yield Row([case.folder.name, name, objective, *map(_percent, changes)])


def _percent(change: float) -> str:
    """The cell is empty for a model that has no reference points."""
    return "" if math.isnan(change) else f"{change:+z.1%}"


def _release(case: Case) -> list[str]:
    """The case's `--release`, if its flags have one. Its other flags are those of `run` alone."""
    flags = case.about.get("flags", [])
    return flags[flags.index("--release") :][:2] if "--release" in flags else []
