"""The tables and the console text of `gmacspy tier4`."""

import numpy as np

from gmacspy.management.fallback import Fallback
from gmacspy.results.tables import Frame

_Z95 = 1.959964


def tables(found: Fallback) -> dict[str, Frame]:
    level, sd, process_sd = found.log_biomass
    by_year = {
        "biomass": found.biomass,
        "sd_log": sd,
        "lower": np.exp(level - _Z95 * sd),
        "upper": np.exp(level + _Z95 * sd),
        "observed": found.observed,
        "cv": found.cv,
    }
    choices = found.choices
    advice = {
        "year": found.years[-1],
        "biomass": float(found.biomass[-1]),
        "bmsy": found.bmsy,
        "status": found.status,
        "fofl": found.fofl,
        "ofl": found.ofl,
        "abc": found.abc,
        "bmsy_first_year": choices.years.first,
        "bmsy_last_year": choices.years.last,
        **{name: float(getattr(choices, name)) for name in ("m", "gamma", "alpha", "beta", "buffer")},
        "process_sd": process_sd,
    }
    return {
        "biomass": {"year": list(found.years)} | {name: column.tolist() for name, column in by_year.items()},
        "advice": {name: [value] for name, value in advice.items()},
    }


def summary(found: Fallback, survey: str, model_ofl: float | None) -> str:
    choices, (_, sd, process_sd) = found.choices, found.log_biomass
    rule = f"M is {choices.m:.4g} and gamma {choices.gamma:g}"
    if found.status <= choices.beta:
        rule = f"status is at or below {choices.beta:g}, so the directed fishery is closed; bycatch is not in this OFL"
    rows = [
        (f"Biomass in {found.years[-1]}", found.biomass[-1], f"SD of its logarithm {sd[-1]:.3f}"),
        ("BMSY", found.bmsy, f"the mean of {choices.years.first} to {choices.years.last}"),
        ("Status", found.status, ""),
        ("FOFL", found.fofl, rule),
        ("OFL", found.ofl, "FOFL times biomass" + (f"; the model's is {model_ofl:.6g}" if model_ofl else "")),
        ("ABC", found.abc, f"a buffer of {100 * choices.buffer:g}%"),
    ]
    return "\n".join(
        [
            f"Tier 4 fallback from {survey}, in the survey's weight unit.",
            f"The smoothed logarithm of biomass has a process error of {process_sd:.3f} a year.",
            "",
            *(f"{name:<17}{value:>10.6g}   {remark}".rstrip() for name, value, remark in rows),
            "",
        ]
    )
