"""Whether the units that gmacs.dat names can be believed.

They are only words, and the model works in whatever units its data have. Many folders name units that they do not use,
such as "millions" for single crab. The weights at size show this: they are in the weight unit per unit of numbers, so
the two words together say what a crab weighs.
"""

import re

from gmacspy.results import Results

_POUND = 0.45359237
_KILOGRAMS = {
    **dict.fromkeys(("g", "gram"), 1e-3),
    **dict.fromkeys(("kg", "kilogram"), 1.0),
    **dict.fromkeys(("lb", "pound"), _POUND),
    **dict.fromkeys(("t", "mt", "ton", "tonne", "metricton"), 1e3),
    **dict.fromkeys(("kt", "kiloton", "kilotonne"), 1e6),
}
_CRAB = dict.fromkeys(("", "one", "crab", "individual", "number"), 1.0)
_MULTIPLES = {"million": 1e6, "1000000": 1e6, "thousand": 1e3, "1000": 1e3}
_LIKELY_KILOGRAMS = 0.02, 20.0
"""The range for a crab of the heaviest size class. It spans a factor of 1,000, so only one multiple can fit it."""


def _size(word: str, units: dict[str, float]) -> float | None:
    """How many kilograms, or crab, a word such as "1000_lbs" or "Millions" stands for. None if it is not known."""
    letters = re.sub("[^a-z0-9]", "", word.lower())
    found = re.fullmatch(f"(?:({'|'.join(_MULTIPLES)})s?(?:of)?)?(.*?)s?", letters)
    if not letters or not found or found[2] not in units:
        return None
    return _MULTIPLES.get(found[1], 1.0) * units[found[2]]


def heaviest_crab(results: Results) -> float | None:
    """The kilograms that a crab of the heaviest class weighs if both units are as named. None if one is not known."""
    settings = results.assessment.settings
    kilograms, crab = _size(settings.weight_unit, _KILOGRAMS), _size(settings.numbers_unit, _CRAB)
    return float(results.state.stock.weights.max()) * kilograms / crab if kilograms and crab else None


def are_confirmed(results: Results) -> bool:
    """Whether the two units are known words that give a crab a likely weight."""
    kilograms = heaviest_crab(results)
    return kilograms is not None and _LIKELY_KILOGRAMS[0] <= kilograms < _LIKELY_KILOGRAMS[1]


def described(results: Results) -> str:
    """A note on the units, to go under a table of weights."""
    settings, kilograms = results.assessment.settings, heaviest_crab(results)
    note = f"The weight unit is as gmacs.dat names it: {settings.weight_unit}."
    if kilograms is None or are_confirmed(results):
        return note
    return (
        f"{note} With numbers in {settings.numbers_unit}, the heaviest crab would weigh {kilograms:.2g} kg, so one of "
        "those two words is wrong. They are only labels, and change no result."
    )
