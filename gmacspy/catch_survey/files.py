"""The catch-survey model's own .ctl and .dat files. Both are bare runs of numbers that end in 999."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from gmacspy.arrays import Floats, Ints
from gmacspy.catch_survey.config import (
    Bycatch,
    CatchSurvey,
    Control,
    Data,
    Edition,
    Fishery,
    Observers,
    SampleSizeCaps,
    Survey,
    Weights,
)
from gmacspy.catch_survey.conventions import CV_TERMS
from gmacspy.catch_survey.scenarios import scenario_from
from gmacspy.config import Layout, limits
from gmacspy.errors import InputError
from gmacspy.formats.fields import NUMBER, Count, Field, Integer, Kind, Unexpected
from gmacspy.formats.reader import Reader, Stop
from gmacspy.formats.stream import BLANK
from gmacspy.formats.text import Words, read_text

END_MARK = 999
CONTROL_LENGTHS = {Edition.OF_2011: 45, Edition.OF_2015: 48}
"""How many values a control file has before its end mark. A GMACS control file has hundreds."""
_SHARED = ("M", "M98", "Qts", "Qps", "logN1o", "logN2o", "logN3o", "logit_p12", "logit_p23", "s_ts", "s_ps", "s_pf")
PHASES = (*_SHARED, "mean_log_Fpf", "log_Fpf_dev", "mean_log_New", "log_New_dev")
STARTS = (*_SHARED, "mean_log_Fpf", "mean_log_New")

Content = TypeVar("Content")


class _Measure(Kind):
    """A kind of field: a number that must pass a test."""

    def __init__(self, expected: str, allows: Callable[[float], bool]) -> None:
        self.expected, self._allows = expected, allows

    def decode(self, value: float) -> float:
        if not self._allows(value):
            raise Unexpected(self.placeholder)
        return value


POSITIVE = _Measure("a number above 0", lambda value: value > 0)
AMOUNT = _Measure("a number, at least 0", lambda value: value >= 0)
SHARE = _Measure("a number from 0 to 1", lambda value: 0 <= value <= 1)


def recognises(path: Path) -> bool:
    """Whether this is a control file of the catch-survey model, even one that has lost or gained a few values."""
    try:
        return path.is_file() and path.stat().st_size < 100_000 and _edition(_words(path)) is not None
    except InputError:
        return False


def load(control_file: Path, data_file: Path | None = None, settings: Mapping[str, Any] | None = None) -> CatchSurvey:
    """Read an assessment. Unless it is given, the data file is the .dat file with the control file's name.

    `settings` holds values for the fields of `Scenario`, which are checked here.
    """
    words = _words(control_file)
    edition = _edition(words)
    if edition is None:
        raise InputError("is not a control file of the catch-survey model", words.where(0))
    data_file = data_file or _beside(control_file)
    control = _read(words, lambda reader: _control(reader, edition))
    data = _read(_words(data_file), lambda reader: _data(reader, edition))
    return CatchSurvey(edition, data, control, scenario_from(settings or {}, edition, data), control_file, data_file)


def _words(path: Path) -> Words:
    return Words(read_text(path), str(path))


def _edition(words: Words) -> Edition | None:
    """The edition whose control file is nearest to this one in length, or None if it is another kind of file."""
    ends_early = END_MARK in words.numbers[40:54]
    numbers_go_on = len(words) > 60 and None not in words.numbers[40:60]  # as in a GMACS file that has a 999 there
    if not ends_early or numbers_go_on:
        return None
    length = words.numbers.index(END_MARK, 40)
    return min(Edition, key=lambda edition: abs(CONTROL_LENGTHS[edition] - length))


def _beside(control_file: Path) -> Path:
    """The .dat file that has the control file's name, in whatever letter case."""
    wanted = control_file.with_suffix(".dat")
    if wanted.exists():
        return wanted
    return next((path for path in wanted.parent.iterdir() if path.name.lower() == wanted.name.lower()), wanted)


def _read(words: Words, layout: Callable[[Reader], Content]) -> Content:
    reader = Reader(words, Layout())
    try:
        content = layout(reader)
        reader.mark(END_MARK, "")
    except Stop:
        raise InputError.of(reader.trail.errors()) from None
    if problems := reader.trail.errors():
        raise InputError.of(problems)
    return content


def _control(reader: Reader, edition: Edition) -> Control:
    is_2015 = edition is Edition.OF_2015
    phases = {name: reader.value(Field(f"phase of {name}", Integer(-99, 99)), None) for name in PHASES}
    terms = [term for term in Weights._fields if is_2015 or "discards" not in term]
    fields = [
        Field(f"{term} CV", POSITIVE) if is_2015 and term in CV_TERMS else Field(f"{term} weight", AMOUNT)
        for term in terms
    ]
    weights = reader.row(fields[:-4], BLANK, "likelihood weights") + reader.row(fields[-4:], BLANK, "penalty weights")
    starts = {name: reader.value(Field(f"start of {name}", NUMBER), None) for name in STARTS}
    caps = [reader.value(Field("largest effective sample size", POSITIVE), None) for _ in range(3 + is_2015)]
    by_term = dict.fromkeys(Weights._fields, 0.0) | dict(zip(terms, weights, strict=True))
    return Control(phases, starts, Weights(**by_term), SampleSizeCaps(caps[0], caps[1], caps[2], caps[-1]))


def _data(reader: Reader, edition: Edition) -> Data:
    is_2015 = edition is Edition.OF_2015
    first_year = reader.value(Field("first_year", Integer(0, 9999)), None)
    years = int(reader.value(Field("number_of_years", Count(limits.YEARS, lowest=2)), None))
    weights = reader.vector(Field("stage_weight", POSITIVE), 3, BLANK)
    ratio = reader.value(Field("ratio of retained to legal weight", POSITIVE), None) if is_2015 else 1.0
    pot, fixed_gear, trawl = reader.vector(Field("handling_mortality", SHARE), 3, BLANK)
    trawl_survey = _survey(reader, "trawl survey", years, has_biomass=is_2015)
    pot_survey = _survey(reader, "pot survey", years, has_biomass=False)
    columns = [("catch", POSITIVE), ("timing", SHARE), ("effort", NUMBER), ("retained_weight", POSITIVE)]
    fished, (catch, timing, _, retained) = _table(reader, "fishery", years, columns)
    observers = _observers(reader, years, has_discards=is_2015)
    bycatch = Bycatch(*_table(reader, "groundfish bycatch", years, [("trawl", AMOUNT), ("fixed_gear", AMOUNT)]))
    return Data(
        first_year=first_year,
        year_count=years,
        sublegal_weights=np.array(weights[:2]),
        retained_to_legal_weight=ratio,
        pot_handling_mortality=pot,
        bycatch_handling_mortality=np.array([trawl, fixed_gear]),
        trawl_survey=trawl_survey,
        pot_survey=pot_survey,
        fishery=Fishery(fished, catch, timing, retained),
        observers=observers,
        bycatch=bycatch,
    )


def _survey(reader: Reader, title: str, year_count: int, has_biomass: bool) -> Survey:
    columns = [("crab_measured", POSITIVE), *_STAGES, ("abundance", POSITIVE), ("abundance_CV", POSITIVE)]
    columns += [("biomass", POSITIVE), ("biomass_CV", POSITIVE)] * has_biomass
    years, table = _table(reader, title, year_count, columns)
    return Survey(years, table[0], table[1:4], *table[4:])


def _observers(reader: Reader, year_count: int, has_discards: bool) -> Observers:
    years, counts = _table(reader, "observers", year_count, _STAGES)
    if not has_discards:
        return Observers(years, counts, *np.zeros((2, len(years))))
    discards = reader.vector(Field("discarded_biomass", AMOUNT), len(years), BLANK)
    rates = reader.vector(Field("legal_discard_rate", SHARE), len(years), BLANK)
    return Observers(years, counts, np.array(discards), np.array(rates))


_STAGES = [(f"stage_{stage}", AMOUNT) for stage in (1, 2, 3)]


def _table(reader: Reader, title: str, year_count: int, columns: Sequence[tuple[str, Kind]]) -> tuple[Ints, Floats]:
    """Read a table: the number of rows, the year of each (counted from 1), and then the rows.

    Returns the years, counted from 0, and the values as (column, row).
    """
    count = reader.value(Field(f"{title}, number of years", Count(year_count, lowest=1)), None)
    years = reader.vector(Field("year_index", Integer(1, year_count)), count, BLANK, title)
    if len(set(years)) < count and not reader.trail.problems:
        raise reader.refuse("a year is listed twice", f"{title}, year index")
    rows = reader.table([Field(*column) for column in columns], count, BLANK, title)
    for row in rows:
        if "stage_1" in row and not any(row[stage] for stage, _ in _STAGES):
            raise reader.refuse("no stage has any crab; leave the year out", title, row["where"])
    return np.array(years) - 1, np.array([[row[key] for row in rows] for key, _ in columns], dtype=float)
