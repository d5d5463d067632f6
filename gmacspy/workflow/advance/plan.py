"""Putting the sheet's rows and the moved years into next year's assessment, and into its files."""

from dataclasses import replace
from typing import Any, NamedTuple

from gmacspy.config import Assessment, Control, Curve, FleetCurves
from gmacspy.config.rules import validate
from gmacspy.errors import InputError, Note
from gmacspy.formats.editing.stated import Stated, StatedFiles
from gmacspy.formats.editing.update import Row, Update
from gmacspy.workflow.advance.rows import Entry, Filled
from gmacspy.workflow.advance.series import Kind, Series
from gmacspy.workflow.advance.yearly_blocks import add_block, yearly_groups
from gmacspy.workflow.advance.years import Move, moves


class Plan(NamedTuple):
    assessment: Assessment
    """Next year's, as it is meant to be."""
    entries: list[Entry]
    moves: list[Move]


def environment_ends(all_series: list[Series], entries: list[Entry]) -> dict[int, int]:
    """The last year of each environmental series, by its number, once the entries are added."""
    return {
        series.number: max([*series.rows, *(entry.year for entry in entries if entry.series is series)])
        for series in all_series
        if series.kind is Kind.ENVIRONMENT
    }


def planned(files: StatedFiles, all_series: list[Series], filled: Filled) -> Plan:
    """Make every change in the texts of `files`. Raises InputError unless the result can be run."""
    update, last = Update(files), files.assessment.data.last_year
    entries = [*filled.entries, *_repeated_rows(all_series, filled.entries)]
    for entry in sorted(entries, key=lambda entry: entry.year):
        _enter(update, entry)
    _extend_environment(update, entries)
    decided = [
        move._replace(new=chosen.years, reason="the sheet says so", is_close_call=False)
        if (chosen := filled.years.get(move.name))
        else move
        for move in moves(files, environment_ends(all_series, entries))
    ]
    for move in decided:
        for old, new in move.edits():
            update.set_number(old, new)
    for group in yearly_groups(files.assessment):
        add_block(update, group)
    (stated_last,) = files.dimensions.with_key("last_year")
    files.dimensions.text.replace(stated_last.positions[0], str(last + 1))

    assessment = update.assessment(derived_year=lambda year: year + (year >= last))
    assessment = replace(assessment, control=_with_flat_years(assessment.control, last), files=None, notes=())
    plan = Plan(assessment, entries, decided)
    _validate(plan, filled)
    return plan


def _repeated_rows(all_series: list[Series], entries: list[Entry]) -> list[Entry]:
    """A table by year cannot do without its new row, so it repeats its last, as the sheet may have revised that."""
    given = {(entry.series, entry.year): entry.cells for entry in entries}
    return [
        Entry(series, last + 1, given.get((series, last)) or series.cells(series.rows[last]), None)
        for series in all_series
        if series.kind is Kind.TABLE and (series, (last := series.last_year) + 1) not in given
    ]


def _enter(update: Update, entry: Entry) -> None:
    series, year = entry.series, entry.year

    def row_like(model: Row) -> Row:
        row = series.row_like(model, year, entry.cells)
        return row if isinstance(row, tuple) else replace(row, where=entry.where)

    if series.kind is Kind.GROWTH:
        update.add(row_like(series.table[-1]), "", like=series.table[-1], beside=series.table[-1])
    elif entry.is_revision:
        update.revise(series.rows[year], row_like(series.rows[year]))
    elif year < min(series.rows):
        first = series.rows[min(series.rows)]
        update.add(row_like(first), str(year), like=first, beside=first, comes_before=True)
    else:
        model = series.rows[max(each for each in series.rows if each < year)]
        update.add(row_like(model), str(year), like=model, beside=_end_of_run(series, model, year))


def _end_of_run(series: Series, model: Row, year: int) -> Row:
    """The row after which a new one goes. Where a table goes by year and then by sex or size, it keeps that order."""
    if series.kind is Kind.TABLE:
        return model
    position = next(k for k, row in enumerate(series.table) if row is model)
    end = model
    for row in series.table[position + 1 :]:
        if getattr(row, "series", 0) != getattr(model, "series", 0) or not end.year <= row.year < year:
            break
        end = row
    return end


def _extend_environment(update: Update, entries: list[Entry]) -> None:
    """The data file counts the rows of an environmental series by its first and last year."""
    added = [
        entry.series.number for entry in entries if entry.series.kind is Kind.ENVIRONMENT and not entry.is_revision
    ]
    for number in set(added):
        end: Any = update.files.assessment.data.environment_series[number - 1].years.last
        update.set_number(end, end + added.count(number))


def _with_flat_years(control: Control, last: int) -> Control:
    """Before 2.20, a curve that no period covered at the end of the model is flat at its new end too."""

    def curve(old: Curve) -> Curve:
        later = (year + 1 for year in old.flat_years if year >= last)
        return replace(old, flat_years=(*(year for year in old.flat_years if year <= last), *later))

    def fleets(old: tuple[FleetCurves, ...]) -> tuple[FleetCurves, ...]:
        return tuple(replace(fleet, curves=tuple(map(curve, fleet.curves))) for fleet in old)

    return replace(control, selectivity=fleets(control.selectivity), retention=fleets(control.retention))


def _validate(plan: Plan, filled: Filled) -> None:
    """Apply the rules for valid input. An error names the row of the sheet that caused it, where there is one."""
    data = plan.assessment.data
    shares = {
        f"m_shares[{entry.year - data.first_year}]": entry.where
        for entry in plan.entries
        if entry.where and any(field.key == "m_shares" for field in entry.series.columns.values())
    }
    try:
        validate(replace(plan.assessment, data=replace(data, places=data.places | shares)))
    except InputError as error:
        raise InputError.of(_in_the_sheet(note, plan, filled) for note in error.problems) from None


def _in_the_sheet(note: Note, plan: Plan, filled: Filled) -> Note:
    place = note.where and note.where[:2]
    for entry in plan.entries:
        if entry.where and entry.where[:2] == place:
            columns = (column for column in entry.series.columns if note.field.endswith(column.replace("_", " ")))
            return Note(note.message, entry.where, next((f"column {column}" for column in columns), note.field))
    for move in plan.moves:
        places = [year.where[:2] for year in move.old if isinstance(year, Stated)]
        if move.name in filled.years and place in places:
            return Note(note.message, filled.years[move.name].where, move.name)
    return note._replace(message=f"{note.message}, as next year's files would have it")
