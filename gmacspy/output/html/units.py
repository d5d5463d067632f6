"""The units of a model's weights and numbers, as far as they can be known.

The units in gmacs.dat are only words, and the model works in whatever units its data have. Older releases name none,
and many folders name units that they do not use, such as "millions" for single crab. Two things show this. The weights
at size are in the weight unit per unit of numbers, so the two words together say what a crab weighs. And the weight
unit alone says what the stock weighs.
"""

import math
import re
from typing import NamedTuple

import numpy as np

from gmacspy.config import Assessment, Settings
from gmacspy.errors import InputError
from gmacspy.results import Results

POUND, TONNE = 0.45359237, 1000.0
"""In kilograms."""
_KILOGRAMS = {
    **dict.fromkeys(("g", "gram"), 1e-3),
    **dict.fromkeys(("kg", "kilogram"), 1.0),
    **dict.fromkeys(("lb", "pound"), POUND),
    **dict.fromkeys(("t", "mt", "ton", "tonne", "metricton"), TONNE),
    **dict.fromkeys(("kt", "kiloton", "kilotonne"), 1000 * TONNE),
}
_CRAB = dict.fromkeys(("", "one", "crab", "individual", "number"), 1.0)
_MULTIPLES = {"million": 1e6, "1000000": 1e6, "thousand": 1e3, "1000": 1e3}
_WEIGHT_LABELS = {
    "g": 1e-3,
    "kg": 1.0,
    "t": TONNE,
    "1,000 t": 1e3 * TONNE,
    "million t": 1e6 * TONNE,
    "lb": POUND,
    "1,000 lb": 1e3 * POUND,
    "million lb": 1e6 * POUND,
}
NUMBERS_LABELS = {"crab": 1.0, "thousands": 1e3, "millions": 1e6, "billions": 1e9}
_LIKELY_CRAB = 0.02, 20.0
"""Kilograms for a crab of the heaviest size class. They span a factor of 1,000, so only one multiple can fit."""
_LIKELY_STOCK = TONNE, 1e6 * TONNE
"""Kilograms for a stock's median spawning biomass. That of snow crab, the largest, is about a fifth of the most."""
EXAMPLES = "t, 1000_t, kg, lb, 1000_lb or million_lb"


class WeightUnit(NamedTuple):
    label: str
    """What an axis or a table shows, such as "1,000 t"."""
    kilograms: float | None
    """None if it is not known."""
    basis: str = ""
    """Why it is taken to be this, or why it is not known. It is a clause, such as "gmacs.dat says so"."""


class NumbersUnit(NamedTuple):
    label: str
    crab: float | None
    """How many crab it stands for; None if that is not known."""


_UNKNOWN_WEIGHT = "model's units"
THOUSAND_TONNES, MILLION_POUNDS = (WeightUnit(label, _WEIGHT_LABELS[label]) for label in ("1,000 t", "million lb"))


def _size(word: str, units: dict[str, float]) -> float | None:
    """How many kilograms, or crab, a word such as "1000_lbs" or "Millions" stands for. None if it is not known."""
    letters = re.sub("[^a-z0-9]", "", word.lower())
    found = re.fullmatch(f"(?:({'|'.join(_MULTIPLES)})s?(?:of)?)?(.*?)s?", letters)
    if not letters or not found or found[2] not in units:
        return None
    return _MULTIPLES.get(found[1], 1.0) * units[found[2]]


def _weight_label(kilograms: float | None) -> str | None:
    return next((label for label, size in _WEIGHT_LABELS.items() if kilograms and math.isclose(size, kilograms)), None)


def shown(word: str) -> str:
    """A unit of weight as it is printed: "1000_mt" is "1,000 t"."""
    return _weight_label(_size(word, _KILOGRAMS)) or word.replace("_", " ")


def kilograms_in(word: str) -> float | None:
    return _size(word, _KILOGRAMS)


def crab_in(word: str) -> float | None:
    return _size(word, _CRAB)


def stated_unit(word: str) -> WeightUnit:
    """The weight unit that the user has stated, which is believed whatever the files say."""
    if not isinstance(word, str) or not (kilograms := kilograms_in(word)):
        raise InputError(f"expected a unit such as {EXAMPLES}, found {word!r}", field="--weight-unit")
    return WeightUnit(shown(word), kilograms, f"--weight-unit says {word}")


def is_named(assessment: Assessment) -> bool:
    """Whether the files or the caller name a weight unit. If not, the settings hold only the default."""
    settings = assessment.settings
    return "weight_unit" in settings.places or settings.weight_unit != Settings.weight_unit


def weight_unit(results: Results) -> WeightUnit:
    """The unit that gmacs.dat names, unless the model's own numbers speak against it.

    A control file with no gmacs.dat has the default unit. A gmacs.dat that is too old to name one has none.
    """
    assessment = results.assessment
    if assessment.tcsam02:
        return THOUSAND_TONNES._replace(basis="TCSAM02 converts all its data to that unit")
    word, basis = assessment.settings.weight_unit, f"gmacs.dat names {assessment.settings.weight_unit}"
    if not is_named(assessment):
        if assessment.files and assessment.files.settings:
            return WeightUnit(_UNKNOWN_WEIGHT, None, "its gmacs.dat names none")
        basis = f"without a gmacs.dat the default is {word}"
    if not (kilograms := kilograms_in(word)):
        return WeightUnit(shown(word), None, f"{basis}, which is not a unit that gmacspy knows")
    other = _weight_by_numbers(results, kilograms)
    suggestion = f"; by the weights at size it is {label}" if (label := _weight_label(other)) else ""
    if not _is_likely_stock(results, kilograms):
        tonnes = _typical_biomass(results) * kilograms / TONNE
        return WeightUnit(_UNKNOWN_WEIGHT, None, f"{basis}, but then the stock would weigh {tonnes:,.0f} t{suggestion}")
    if other:
        numbers = assessment.settings.numbers_unit
        return WeightUnit(_UNKNOWN_WEIGHT, None, f"{basis}, but if numbers are in {numbers}, as it says{suggestion}")
    return WeightUnit(shown(word), kilograms, "gmacs.dat says so" if is_named(assessment) else basis)


def _typical_biomass(results: Results) -> float:
    return float(np.median(results.state.ssb))


def _is_likely_stock(results: Results, kilograms: float) -> bool:
    return _LIKELY_STOCK[0] <= _typical_biomass(results) * kilograms <= _LIKELY_STOCK[1]


def _weight_by_numbers(results: Results, kilograms: float) -> float | None:
    """Another weight unit than the one named, if the unit of numbers calls for it and it gives a likely stock."""
    named, implied = _size(results.assessment.settings.numbers_unit, _CRAB), _implied_numbers(results, kilograms).crab
    if not named or not implied or named == implied:
        return None
    other = kilograms * named / implied
    return other if _is_likely_stock(results, other) else None


def _implied_numbers(results: Results, kilograms: float) -> NumbersUnit:
    heaviest = float(results.state.stock.weights.max()) * kilograms
    fitting = (unit for unit in NUMBERS_LABELS.items() if _LIKELY_CRAB[0] <= heaviest / unit[1] < _LIKELY_CRAB[1])
    return NumbersUnit(*next(fitting, ("model's numbers", None)))


def numbers_unit(results: Results, weight: WeightUnit) -> NumbersUnit:
    """The one multiple of crab that gives the heaviest of them a likely weight, if the weight unit is known."""
    return _implied_numbers(results, weight.kilograms or math.nan)


def described(results: Results, weight: WeightUnit) -> str:
    """A note on the units, to go under a table of weights."""
    if weight.kilograms is None:
        return f"The weight unit is not known: {weight.basis}."
    note, word = f"Weights are in {weight.label}: {weight.basis}.", results.assessment.settings.numbers_unit
    named, numbers = _size(word, _CRAB), numbers_unit(results, weight)
    if not is_named(results.assessment) or not named or not numbers.crab or named == numbers.crab:
        return note
    counted = "single crab" if numbers.crab == 1 else numbers.label
    return f"{note} The weights at size then show that the model counts {counted}, and not {word.lower()}."
