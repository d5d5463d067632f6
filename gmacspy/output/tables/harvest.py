"""The tables and the console text of `gmacspy tac`."""

import math
import textwrap
from typing import NamedTuple

from gmacspy.config.harvest_rule import Count, Mean, Role
from gmacspy.management.harvest import Application
from gmacspy.results.tables import Frame, frame

TONNES_PER_MILLION_POUNDS = 453.59237
CAVEAT = "This is a calculation, and not the State's decision. The State may use other estimates, or set a lower catch."
_HEADINGS = {Role.INPUT: "Inputs", Role.STEP: "Steps", Role.CLOSURE: "Closed if", Role.LIMIT: "Limits"}


class FederalLimit(NamedTuple):
    """In millions of pounds; NaN where it is not known."""

    abc: float = math.nan
    retained: float = math.nan
    """The part of the ABC that would be retained, with the fleets fishing as they do in the OFL."""


def tables(application: Application, federal: FederalLimit) -> dict[str, Frame]:
    rule, (values, catch) = application.rule, application.worked_out()
    closures = [name for name in rule.named(Role.CLOSURE) if values[name]]
    binding = closures[0] if closures else min(rule.named(Role.LIMIT), key=values.__getitem__)
    steps = [
        (str(quantity.role), name, value, quantity.dimension.unit, name == binding, _basis(application, name))
        for name, value in values.items()
        for quantity in [rule.quantities[name]]
    ]
    advice = {
        "year": application.census.fishery_year if application.census else math.nan,
        "rule": rule.name,
        "is_closed": bool(closures),
        "set_by": binding,
    }
    for name, weight in (("tac", catch), ("abc", federal.abc), ("retained_abc", federal.retained)):
        advice |= {f"{name}_million_lb": weight, f"{name}_t": weight * TONNES_PER_MILLION_POUNDS}
    return {
        "steps": frame(("kind", "name", "value", "unit", "binds", "basis"), steps),
        "advice": {name: [value] for name, value in advice.items()},
    }


def _basis(application: Application, name: str) -> str:
    """Where a quantity's value comes from."""
    quantity, census = application.rule.quantities[name], application.census
    if name in application.given:
        return "given"
    if census and isinstance(quantity.definition, Mean):
        first, last = census.years_of(quantity.definition, application.rule.count_behind(quantity.definition))
        return f"the mean of {quantity.definition.of} from {first} to {last}"
    if census and isinstance(quantity.definition, Count):
        time = "at mating in" if quantity.definition.at_mating else "at the start of"
        return f"{census.described(quantity.definition)}, {time} {census.years(quantity.definition)[-1]}"
    return quantity.text


def verdict(set_by: str, is_closed: bool, tac: float, federal: FederalLimit) -> list[str]:
    """Sentences on the catch, on what sets it, and on how it stands beside the ABC."""

    def weight(million_pounds: float) -> str:
        return f"{million_pounds:,.3f} million lb ({million_pounds * TONNES_PER_MILLION_POUNDS:,.0f} t)"

    lines = [
        f"The rule closes the fishery: {set_by} holds."
        if is_closed
        else f"The rule gives a TAC of {weight(tac)} of retained crab. The limit that binds is {set_by}."
    ]
    if math.isfinite(federal.abc):
        retained = f", of which {weight(federal.retained)} would be retained" if federal.retained >= 0.0 else ""
        lines.append(f"The ABC is {weight(federal.abc)} of dead catch{retained}.")
    if tac > federal.abc:
        lines.append("The rule's TAC is above the ABC, so the State could not set it.")
    elif tac > federal.retained:
        lines.append("With the discards and bycatch that die, the rule's TAC would pass the ABC.")
    return lines


def summary(application: Application, found: dict[str, Frame], federal: FederalLimit) -> str:
    rule, steps = application.rule, found["steps"]
    advice = {name: column[0] for name, column in found["advice"].items()}
    lines = ["", *textwrap.wrap(f"{rule.title}. Source: {rule.source} {rule.note}", 110)]
    width, kind_above = max(map(len, steps["name"])), ""
    for kind, name, value, unit, _, basis in zip(*steps.values(), strict=True):
        lines += ["", _HEADINGS[kind]] * (kind != kind_above)
        shown = ("yes" if value else "no") if kind == Role.CLOSURE else f"{value:.5g}"
        lines.append(f"  {name:<{width}} {shown:>9} {unit:<12}  {basis}")
        kind_above = kind
    sentences = verdict(advice["set_by"], advice["is_closed"], advice["tac_million_lb"], federal)
    return "\n".join([*lines, "", *sentences, CAVEAT])
