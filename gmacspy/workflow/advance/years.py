"""Which of the years in the control and projection files mean "the last", and so move on with the model's last year."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from gmacspy.config import Control, Periods, WeightKind, Years
from gmacspy.config.older import MortalityChange
from gmacspy.config.projection import RANGES
from gmacspy.config.shapes import groups, sexes
from gmacspy.errors import Location
from gmacspy.formats.editing.stated import Stated, StatedFiles
from gmacspy.workflow.advance.yearly_blocks import YearlyGroup, yearly_groups

_WINDOW = 5
"""A range of at most this many years, up to the last, is taken for "the last few years"."""
_RECENT = 5
"""A range that ends at most this many years before the last may have been meant to follow it."""
_SHORTEST_ERA = 4
"""A shorter block may be an event, such as a die-off, that is meant to be over."""
_OF_RECRUITS = ("recruitment", "sex_ratio")
_QUANTITIES = {"fishing": "F", "mortality": "M", "m_shares": "shares of M", "sex_ratio": "sex ratio"}


class Move(NamedTuple):
    """What becomes of one year, or of one range of years."""

    name: str
    """Moves of the same name are copies of one setting, as the rows of one period of an older curve are."""
    old: Sequence[float]
    """These are `Stated` numbers, except where a release has no setting for them."""
    new: Sequence[float]
    reason: str
    is_close_call: bool = False
    """Whether assessors differ on years like these, so that the choice needs a look."""
    can_be_set: bool = True
    """Whether the sheet may give other years. It may not if more would have to change with them."""
    gains_block: bool = False
    """Whether the range grows by a block of its own, so that no year in the file changes."""

    def edits(self) -> list[tuple[Stated, float]]:
        """Each number of the files that changes, with its new value."""
        pairs = () if self.gains_block else zip(self.old, self.new, strict=True)
        return [(old, new) for old, new in pairs if isinstance(old, Stated) and old != new]

    @property
    def is_moved(self) -> bool:
        return tuple(self.old) != tuple(self.new)

    @property
    def where(self) -> Location | None:
        return next((year.where for year in reversed(self.old) if isinstance(year, Stated)), None)


def in_words(years: Sequence[float]) -> str:
    return (" to " if len(years) == 2 else " ").join(f"{year:g}" for year in years)


def moves(files: StatedFiles, environment_ends: dict[int, int]) -> list[Move]:
    """A decision on each year that the files state. `environment_ends` has next year's end of each of those series."""
    control, last = files.assessment.control, files.assessment.data.last_year
    found = [
        _range("recruitment deviations", control.options.deviation_years, last, of_recruits=True, can_slide=False),
        *_bias_ramp(control.options.bias_ramp, last),
        *_blocks(files, last),
        *_treatments(control, environment_ends, last),
        *_knots(files, last),
        *_curve_periods(files, last),
        *_older_changes(files, last),
        *_projection_file(files, last),
    ]
    return [move for move in found if move.where or move.name == "last projected year"]


def _on(year: int) -> int:
    """A minus sign before a year is a switch, and stays."""
    return year + 1 if year > 0 else year - 1


def _why_it_stays(end: float, last: int) -> tuple[str, bool]:
    """The reason for leaving an end that is not the last year, and whether that is a close call."""
    if end > last:
        return "it already reaches beyond the last year", False
    short = last - end
    return f"it ends {short:g} year{'s' * (short != 1)} before the last", short <= _RECENT


def _range(name: str, years: Years, last: int, of_recruits: bool = False, can_slide: bool = True) -> Move:
    """The last year's recruits are poorly known, so a range of recruitment often ends a year before the last."""
    first, end = years
    if end == 0:
        new_end, reason = 0, "it ends in 0, which stands for the last year"
    elif abs(end) == last:
        new_end, reason = _on(end), "it ends in the last year"
    elif of_recruits and end == last - 1:
        new_end, reason = _on(end), "it leaves out only the last year's recruits"
    else:
        return Move(name, years, years, *_why_it_stays(abs(end), last))
    length = (abs(end) or last) - abs(first) + 1
    if not can_slide or first in (0, -1):
        return Move(name, years, (first, new_end), reason)
    if length > _WINDOW:
        is_close_call = end != 0 and length <= 2 * _WINDOW
        reason += f", but its {length} years are not taken for a moving window" * is_close_call
        return Move(name, years, (first, new_end), reason, is_close_call)
    window = "a single year" if length == 1 else f"a moving window of {length} years"
    return Move(name, years, (_on(first), new_end), f"{reason}, and is taken for {window}", end == 0)


def _year(name: str, year: int, last: int) -> Move:
    if year == 0:
        return Move(name, (year,), (year,), "0 stands for the last year")
    if abs(year) == last:
        return Move(name, (year,), (_on(year),), "it is the last year")
    return Move(name, (year,), (year,), "it is not the last year", last - abs(year) <= _RECENT)


def _bias_ramp(ramp: tuple[int, int, int, int], last: int) -> Iterator[Move]:
    """The correction falls off over the last years, in which recruitment is poorly known, if it falls at all."""
    rises, full, falls, gone = ramp
    if falls in (last, last + 1) or (gone in (last, last + 1) and last - 2 * _RECENT <= falls <= gone):
        yield Move("bias ramp", ramp, (rises, full, falls + 1, gone + 1), "it falls off at the end of the model")
    else:
        is_recent = last - _RECENT <= gone <= last + 1
        yield Move("bias ramp", ramp, ramp, "its end is not tied to the last year", is_recent)


def _block(name: str, block: Years, starts: Sequence[int], last: int) -> Move:
    """`starts` has the first year of each block of its group. Blocks for surveys end in the year after the last."""
    first, end = block
    if end == 0:
        return Move(name, block, block, "0 stands for the last year")
    if end + 1 in starts:
        return Move(name, block, block, "the next block follows it", first == end >= last)
    if first == end:
        return Move(name, block, block, "it is a single year", end >= last)
    if end in (last, last + 1):
        reason = "it ends in the last year" if end == last else "it ends in the year after the last"
        return Move(name, block, (first, end + 1), reason, end - first + 1 < _SHORTEST_ERA)
    reason, is_recent = _why_it_stays(end, last)
    return Move(name, block, block, reason, is_recent and first == max(starts))


def _blocks(files: StatedFiles, last: int) -> Iterator[Move]:
    by_group: dict[str, list[Years]] = {}
    for record in files.control.with_key("block"):
        by_group.setdefault(record.label, []).append(record.values["block"])
    yearly = {f"block group {group.number}": group for group in yearly_groups(files.assessment)}
    for name, blocks in by_group.items():
        n_in_run = len(yearly[name].run) if name in yearly else 0
        for number, block in enumerate(blocks[: len(blocks) - n_in_run], 1):
            yield _block(f"{name} block {number}", block, [each.first for each in blocks], last)
        if name in yearly:
            yield _yearly_blocks(name, yearly[name])


def _yearly_blocks(name: str, group: YearlyGroup) -> Move:
    first, end = group.run[0].first, group.run[-1].last
    reason = f"it has a block for each year, and gains one for {end + 1}"
    copies = {"rows of its parameters": group.parameters, "given growth": group.matrices}
    if copied := " and ".join(words for words, parts in copies.items() if parts):
        reason += f", with a copy of the {copied} for {end}"
    return Move(name, (first, end), (first, end + 1), reason, bool(copied), can_be_set=False, gains_block=True)


def _treatments(control: Control, environment_ends: dict[int, int], last: int) -> Iterator[Move]:
    for treatment, terms in enumerate(control.treatments, 1):
        for number, term in enumerate(terms, 1):
            if term.years is None:
                continue
            name, (first, end) = f"treatment {treatment} term {number}", term.years
            if first == end or end not in (last, last + 1):
                yield Move(name, term.years, term.years, "it standardises a series over fixed years")
            elif environment_ends.get(term.series, 0) > end:
                yield Move(name, term.years, (first, end + 1), "it standardises a series up to the last year")
            else:
                yield Move(name, term.years, term.years, "it moves only when its series has the next year")


def _knots(files: StatedFiles, last: int) -> Iterator[Move]:
    assessment = files.assessment
    for group, rates in zip(groups(assessment.data), assessment.control.mortality, strict=True):
        if rates.spline_knots:
            name, knots = f"knots of M of {group}", [knot.start for knot in rates.spline_knots]
            if knots[-1] in (last, last + 1):
                yield Move(name, knots, [*knots[:-1], knots[-1] + 1], "the last knot is at the end of the model")
            else:
                yield Move(name, knots, knots, "the last knot is not at the end of the model")


def _curve_periods(files: StatedFiles, last: int) -> Iterator[Move]:
    """Before 2.20, each row of a curve names the years of its period, and in any other year the curve is 1.

    So even a period of one year moves. So does one that ends two years after the last, which means the last: only an
    end in the year after the last reaches that year.
    """
    records = [record for record in files.control.with_key("years") if "fleet" in record.values]
    for record in records:
        years, sex = record.values["years"], record.values["sex"]
        starts = [
            other.values["years"].first
            for other in records
            if other.label == record.label and (sex == other.values["sex"] or not sex or not other.values["sex"])
        ]
        name = record.label + (
            f", {sexes(files.assessment.data)[sex - 1]}" if 0 < sex <= files.assessment.data.n_sexes else ""
        )
        if years.last + 1 in starts:
            move = Move(name, years, years, "the next period follows it")
        elif last <= years.last <= last + 2:
            move = Move(name, years, (years.first, years.last + 1), "it is the curve's last period")
        else:
            move = Move(name, years, years, *_why_it_stays(years.last, last))
        yield move._replace(name=f"{name}, {in_words(years)}", can_be_set=False)
        if (walk := record.values.get("walk_years")) and walk.last > 0:
            move = _block(f"link or walk on {name}, {in_words(walk)}", walk, [walk.first], last)
            yield move._replace(can_be_set=False)


def _older_changes(files: StatedFiles, last: int) -> Iterator[Move]:
    """The years in which M, growth, molting and high grading change, in the releases before 2.20."""
    older, names = files.assessment.control.older, sexes(files.assessment.data)
    if older is None:
        return
    for sex, record in zip(names, files.control.with_key("m_years"), strict=True):
        name, years, kind = f"changes of M of {sex}", record.values["m_years"], older.mortality_changes.kind
        if kind in (MortalityChange.REPLACING_BLOCKS, MortalityChange.MULTIPLYING_BLOCKS) and len(years) > 1:
            past_the_end = int(kind is MortalityChange.MULTIPLYING_BLOCKS)  # Its blocks end the year before the next.
            block = _block(name, Years(years[-2], years[-1] - past_the_end), [years[-2]], last)
            yield block._replace(old=years, new=(*years[:-1], block.new[1] + past_the_end))
        else:
            yield Move(name, years, years, "each change starts in a fixed year")
    for process in ("growth", "molting", "maturing"):
        for sex, record in zip(names, files.control.with_key(f"{process}_years"), strict=False):
            years = record.values[f"{process}_years"]
            name, is_recent = f"periods of {process} of {sex}", any(year >= last for year in years)
            yield Move(name, years, years, "the last runs on by itself", is_recent, can_be_set=False)
    years = [each.year for each in older.high_grading]
    yield Move("high grading", years, years, "each row is for one year", last in years, can_be_set=False)


def _projection_file(files: StatedFiles, last: int) -> Iterator[Move]:
    assessment = files.assessment
    projection = assessment.projection
    yield from _periods("reference", projection.reference_periods, last)
    if projection.projection_periods is not projection.reference_periods:
        yield from _periods("projection", projection.projection_periods, last)
    yield _range("resampled recruitment", projection.resampled_years, last, of_recruits=True)
    end = projection.last_year
    sets_rows = assessment.release.layout.control.weights_cover_projections
    is_free = isinstance(end, Stated) and not (sets_rows and assessment.control.weights.kind is WeightKind.BY_YEAR)
    yield Move("last projected year", (end,), (end + 1,), "projections keep their length", can_be_set=is_free)


def _periods(use: str, periods: Periods, last: int) -> Iterator[Move]:
    for key in RANGES:
        yield _range(f"{use} {_QUANTITIES.get(key, key)}", getattr(periods, key), last, of_recruits=key in _OF_RECRUITS)
    yield _year(f"{use} growth", periods.growth_year, last)
