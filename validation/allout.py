"""Reading Gmacsall.out, whether GMACS or gmacspy wrote it, and finding where two of them differ."""

import math
import re
from collections.abc import Collection, Iterator
from itertools import zip_longest
from typing import NamedTuple

REFERENCE_POINTS = ("BMSY", "Bcurr/BMSY", "OFL(tot)", "Fmsy (1)", "Fofl (1)")
_HEADING = re.compile(r"-*(.+?) *: *(dataframe|list|matrix|vector) *")
_DIFFERS_BETWEEN_RUNS = ("## GMACS", "#--Start", "#--Finish", "#--Runtime", "#--Number of function", "Maximum gradient")
_ANYTHING = "*"


class Tolerance(NamedTuple):
    relative: float
    absolute: float

    def allows(self, ours: float, theirs: float) -> bool:
        return abs(ours - theirs) <= self.absolute + self.relative * abs(theirs)


LIKELIHOOD = Tolerance(1e-7, 1e-3)
QUANTITY = Tolerance(1e-4, 1e-6)


class Report(NamedTuple):
    text: str

    @property
    def likelihoods(self) -> dict[str, float]:
        """Each kind of likelihood times its emphasis, and "Total"."""
        block = self.text[self.text.index("Catch_data:") :]
        block = block[: block.index("\n", block.index("Total:"))]
        return {line.partition(":")[0]: float(line.split()[-1]) for line in block.splitlines()}

    @property
    def estimates(self) -> dict[str, tuple[float, float]]:
        """The reference points, and each year's biomass and male recruits, with a standard error for each.

        Those of biomass and recruits are of the logarithm. Zero stands for what was not worked out.
        """
        found = {}
        for name in REFERENCE_POINTS:
            if row := re.search(rf"^{re.escape(name)} *: *(\S+) +(\S+)", self.text, re.MULTILINE):
                found[name] = float(row[1]), float(row[2])
        summary = re.search(r"^#?Year SSB .*\n((?:\d{4} .*\n)+)", self.text, re.MULTILINE)
        years = [line.split() for line in summary[1].splitlines()] if summary else []
        for name, value, error in (("biomass", 1, 3), ("recruits", 8, 10)):
            has_errors = all(float(year[error]) > 0 for year in years)  # GMACS leaves stale memory in the column if not
            for year in years:
                found[f"{name} in {year[0]}"] = float(year[value]), float(year[error]) if has_errors else 0.0
        return found

    def rows(self, has_names: bool) -> Iterator[tuple[str, list[str]]]:
        """The words of each line, with the name of its table. Words that cannot be compared are blanked out."""
        table, header = "the opening", list[str]()
        for line in self.text.splitlines():
            words = line.split()
            if not words or line.startswith(_DIFFERS_BETWEEN_RUNS):
                continue
            if heading := _HEADING.fullmatch(line):
                table = heading[1]
            if line.startswith("#"):  # scripts count comment lines, and do not read them
                words = ["#"]
            elif table == "Estimated parameters" and words[0].isdigit():
                words = _parameter(line, has_names)
            elif table == "Summary" and words[0] == "Year":
                header = words
            elif table == "Summary":  # GMACS fills these columns only when it works out standard errors
                unfilled = {place for place, name in enumerate(header) if name.startswith(("log(", "SD("))}
                words = [_ANYTHING if place in unfilled else word for place, word in enumerate(words)]
            yield table, words


def _parameter(line: str, has_name: bool) -> list[str]:
    """A row of the parameters without its gradient and standard error, which one evaluation by GMACS does not give."""
    head, _, tail = line.rpartition(":")
    numbers = tail.split()
    if len(numbers) > 2:  # a fixed parameter has only its value and phase
        numbers[-3:-1] = _ANYTHING, _ANYTHING
    return [*(head.split() if has_name else head.split()[:1]), *numbers]


def _first_difference(ours: dict[str, float], theirs: dict[str, float], tolerance: Tolerance) -> str:
    for name, value in theirs.items():
        if not tolerance.allows(found := ours.get(name, math.nan), value):
            return f"{name} is {found:.10g} ({value:.10g})"
    return ""


def likelihoods_differ(ours: Report, theirs: Report) -> str:
    """The first likelihood that differs, in words, or "" if all agree. The next functions answer in the same way."""
    return _first_difference(ours.likelihoods, theirs.likelihoods, LIKELIHOOD)


def estimates_differ(ours: Report, theirs: Report, tolerance: Tolerance = QUANTITY) -> str:
    our_values = {name: value for name, (value, _) in ours.estimates.items()}
    their_values = {name: value for name, (value, _) in theirs.estimates.items() if value}
    return _first_difference(our_values, their_values, tolerance)


def standard_errors_differ(ours: Report, theirs: Report, tolerance: Tolerance) -> str:
    our_errors = {f"the SE of {name}": error for name, (_, error) in ours.estimates.items()}
    their_errors = {f"the SE of {name}": error for name, (_, error) in theirs.estimates.items() if error}
    return _first_difference(our_errors, their_errors, tolerance)


def tables_differ(ours: Report, theirs: Report, has_names: bool, skipped: Collection[str]) -> str:
    """Compares every word of every table but those `skipped`, and the parameters' names only if `has_names`."""
    our_rows, their_rows = ([row for row in one.rows(has_names) if row[0] not in skipped] for one in (ours, theirs))
    for (_, our_words), (table, their_words) in zip_longest(our_rows, their_rows, fillvalue=("the end", [])):
        for our_word, their_word in zip_longest(our_words, their_words, fillvalue="nothing"):
            if not _same_word(our_word, their_word):
                return f"{table} has {our_word} ({their_word})"
    return ""


def _same_word(ours: str, theirs: str) -> bool:
    try:
        return ours == theirs or not math.isfinite(float(theirs)) or QUANTITY.allows(float(ours), float(theirs))
    except ValueError:
        return False
