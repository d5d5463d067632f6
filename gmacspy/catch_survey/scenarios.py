"""From the settings of a scenario file to a checked `Scenario`."""

import math
from collections.abc import Mapping
from dataclasses import fields
from typing import Any

from gmacspy.catch_survey.config import Data, Edition, Molting, Scenario
from gmacspy.errors import InputError

SETTINGS = tuple(field.name for field in fields(Scenario))
ONLY_IN_2015 = ("discards", "likelihood_of_2014")


def scenario_from(settings: Mapping[str, Any], edition: Edition, data: Data) -> Scenario:
    scenario = Scenario(**{name: _checked(name, value, edition, data) for name, value in settings.items()})
    if scenario.molting_change and not scenario.molting:
        raise InputError(f"needs molting to be set too, to {' or '.join(Molting)}", field="molting_change")
    return scenario


def _checked(name: str, value: Any, edition: Edition, data: Data) -> Any:
    if name not in SETTINGS:
        raise InputError(f"is not a setting of the catch-survey model, which has {', '.join(SETTINGS)}", field=name)
    if name in ONLY_IN_2015 and edition is not Edition.OF_2015:
        raise InputError("applies only to files in the format of 2015", field=name)
    if isinstance(getattr(Scenario, name), bool):
        expected, is_valid = "true or false", isinstance(value, bool)
    elif value is None:
        return None
    elif name == "molting":
        expected, is_valid = " or ".join(Molting), value in list(Molting)
    elif name.endswith("_change"):
        years = range(data.first_year + 1, data.first_year + data.year_count)
        expected, is_valid = f"a year from {years[0]} to {years[-1]}", type(value) is int and value in years
    else:
        expected, is_valid = "a weight above 0", type(value) in (int, float) and 0 < value < math.inf
    if not is_valid:
        raise InputError(f"expected {expected}, found {value!r}", field=name)
    return Molting(value) if name == "molting" else value
