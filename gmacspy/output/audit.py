"""An audit's effects in words, for the console and for the report."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

ALL = "all"
"""The name of the fit with every correction."""
QUANTITIES = {"last_ssb": "last year's biomass", "bmsy": "BMSY", "status": "status", "ofl": "the OFL", "abc": "the ABC"}
NEGLIGIBLE = 0.0005
"""A smaller share would be shown as 0.0%."""

Effect = Mapping[str, Any]
"""A row of effects.csv."""


def is_negligible(effect: Effect) -> bool:
    return bool(effect["converged"]) and not any(abs(effect[f"{name}_change"]) >= NEGLIGIBLE for name in QUANTITIES)


def effect_sentences(effects: Sequence[Effect]) -> list[str]:
    """A paragraph for each defect that matters, then one for those that do not, and then one for all together."""
    if not effects:
        return ["No defect that has a correction affects this model's fit or reference points."]
    single = [effect for effect in effects if effect["defect"] != ALL]
    paragraphs = [
        f"Correcting {effect['defect']} {_consequence(effect)}. The defect: {effect['description']}"
        for effect in single
        if not is_negligible(effect)
    ]
    if slight := [effect["defect"] for effect in single if is_negligible(effect)]:
        paragraphs.append(f"These move neither biomass nor the advice by {NEGLIGIBLE:.2%}: {', '.join(slight)}.")
    return paragraphs + [
        f"Correcting them all, as --corrected does, {_consequence(effect)}."
        for effect in effects
        if effect["defect"] == ALL
    ]


def _consequence(effect: Effect) -> str:
    """What the correction does, as the rest of a sentence. The ABC moves as the OFL does, and is left out."""
    if math.isnan(effect["objective"]):
        return "gives a fit that fails; runs.csv says why"
    changes = [
        f"{QUANTITIES[name]} by {effect[f'{name}_change']:+.1%}"
        + (f" (to {effect[name]:.6g})" if name == "ofl" else "")
        for name in ("ofl", "last_ssb", "bmsy", "status")
        if abs(effect[f"{name}_change"]) >= NEGLIGIBLE
    ]
    if abs(effect["objective_change"]) >= 0.005:
        changes.append(f"the objective by {effect['objective_change']:+.2f}")
    listed = " and ".join(filter(None, [", ".join(changes[:-1]), *changes[-1:]]))
    caveat = "" if effect["converged"] else ", in a fit that did NOT converge"
    return f"moves {listed or 'nothing'}{caveat}"
