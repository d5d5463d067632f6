"""Take the last year out of each stock and into a sheet, and see whether `gmacspy advance` puts it back.

python -m validation.round_trip CASES
"""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import click

import gmacspy
from gmacspy import formats
from gmacspy.config import Assessment, Control, Data, FleetCurves, Probability, WeightKind
from gmacspy.config.slips.series import like_rows
from gmacspy.formats.editing.stated import read_stated
from gmacspy.formats.editing.update import Update
from gmacspy.output.tables.csv_text import csv_text
from gmacspy.workflow.advance import advance
from gmacspy.workflow.advance.plan import environment_ends
from gmacspy.workflow.advance.series import numbered, yearly_series
from gmacspy.workflow.advance.yearly_blocks import yearly_groups
from gmacspy.workflow.advance.years import Move, moves


class RoundTrip(NamedTuple):
    assessment: Assessment
    """As `advance` made it."""
    n_rows: int
    chosen: list[str]
    """The ranges of years that the sheet had to give, since no rule leads to them from the year before."""


def round_trip(assessment: Assessment, scratch: Path) -> RoundTrip:
    earlier = _written(_year_before(assessment), scratch / "earlier")
    kept = {series.name: series.rows for series in yearly_series(read_stated(earlier))}
    lines: list[dict[str, Any]] = [
        {"series": series.name, "year": year} | series.cells(row)
        for series in yearly_series(read_stated(assessment))
        for year, row in series.rows.items()
        if year not in kept[series.name]
    ]
    n_rows, proposed = len(lines), {move.name: tuple(move.new) for move in _moves(earlier)}
    chosen = [move for move in _moves(assessment) if tuple(move.old) != proposed[move.name]]
    lines += [{"series": move.name} | {numbered(k): year for k, year in enumerate(move.old, 1)} for move in chosen]
    columns = dict.fromkeys(column for line in lines for column in line)
    (scratch / "next.csv").write_text(
        csv_text({column: [line.get(column, "") for line in lines] for column in columns}), "utf-8"
    )
    found = advance(earlier, rows=scratch / "next.csv", carry_fit=False, out=scratch / "next")
    assert found.assessment
    return RoundTrip(found.assessment, n_rows, [move.name for move in chosen])


def _moves(assessment: Assessment) -> list[Move]:
    files = read_stated(assessment)
    return moves(files, {number: end + 1 for number, end in environment_ends(yearly_series(files), []).items()})


def _year_before(assessment: Assessment) -> Assessment:
    """Without the last row of each series that reaches the last year, and with the years that would move put back."""
    files, last = read_stated(assessment), assessment.data.last_year
    update = Update(files)
    for move in moves(files, dict.fromkeys(range(1, len(files.assessment.data.environment_series) + 1), last + 2)):
        for old, new in move.edits():
            update.set_number(old, 2 * old - new)  # type: ignore[operator]
    earlier = update.assessment(derived_year=lambda year: year - (year >= last))
    control, weights = earlier.control, earlier.control.weights
    for group in yearly_groups(files.assessment):
        control = _without_last_block(control, group.number)
    if weights.kind is WeightKind.BY_YEAR:
        n_groups = len(control.mortality)
        weights = weights.for_years(n_groups, len(weights.rows) // n_groups - 1)
    control = replace(
        control, weights=weights, selectivity=_shorter(control.selectivity), retention=_shorter(control.retention)
    )
    return replace(earlier, data=_without_last_year(earlier.data, last), control=control)


def _without_last_block(control: Control, number: int) -> Control:
    """For a group with a block for each year, in which given probabilities change."""

    def shorter(by_sex: tuple[Probability, ...]) -> tuple[Probability, ...]:
        return tuple(replace(each, given=each.given[:-1]) if each.block_group == number else each for each in by_sex)

    groups = tuple(blocks[:-1] if k == number else blocks for k, blocks in enumerate(control.block_groups, 1))
    return replace(control, block_groups=groups, molting=shorter(control.molting), maturing=shorter(control.maturing))


def _shorter(fleets: tuple[FleetCurves, ...]) -> tuple[FleetCurves, ...]:
    return tuple(
        replace(fleet, curves=tuple(replace(curve, given=curve.given[:-1]) for curve in fleet.curves))
        for fleet in fleets
    )


def _without_last_year(data: Data, last: int) -> Data:
    taken = {id(series.rows[-1]) for series in like_rows(data) if series.rows[-1].year >= last and series.rows[1:]}
    ends = [series.years.last - (series.years.last >= last) for series in data.environment_series]

    def kept(rows: Sequence[Any]) -> tuple[Any, ...]:
        return tuple(row for row in rows if id(row) not in taken)

    ogives = data.ogives and replace(data.ogives, rows=tuple(row for row in data.ogives.rows if row.year <= last))
    return replace(
        data,
        last_year=last - 1,
        m_shares=data.m_shares[:-1] or data.m_shares,
        catches=tuple(map(kept, data.catches)),
        indices=kept(data.indices),
        compositions=tuple(map(kept, data.compositions)),
        ogives=ogives,
        environment_series=tuple(
            replace(series, years=series.years._replace(last=end))
            for series, end in zip(data.environment_series, ends, strict=True)
        ),
        environment=tuple(row for row in data.environment if row.year <= ends[row.series - 1]),
    )


def _written(assessment: Assessment, folder: Path) -> Assessment:
    names = {"data_file": "model.dat", "control_file": "model.ctl", "projection_file": "model.prj"}
    texts = formats.write(replace(assessment, settings=replace(assessment.settings, **names)))  # type: ignore[arg-type]
    folder.mkdir()
    for name, text in zip(("gmacs.dat", *names.values()), texts, strict=True):
        (folder / name).write_text(text, "utf-8")
    return formats.load(folder, release=assessment.release.name)


@click.command()
@click.argument("cases", type=click.Path(path_type=Path, exists=True))
def main(cases: Path) -> None:
    """Print a row for each of the stocks in the folder CASES. The exit status is 1 if any differs."""
    click.echo(
        "| Stock | Rows | Ranges given in the sheet | Objective before | After | `diff` |\n|---|---|---|---|---|---|"
    )
    all_agree = True
    for folder in sorted(cases.glob("stocks/*")):
        original, pin = gmacspy.load(folder / "input"), folder / "points" / "optimum.pin"
        with TemporaryDirectory() as scratch:
            trip = round_trip(original, Path(scratch))
            again = gmacspy.load(Path(scratch, "next"))
            before, after = (gmacspy.evaluate(each, pin=pin).fit.objective for each in (original, again))
            is_same = gmacspy.diff(original, again).ok
        all_agree &= is_same and before == after
        cells = folder.name, trip.n_rows, ", ".join(trip.chosen) or "none", f"{before:.6f}", f"{after:.6f}"
        click.echo(f"| {' | '.join(map(str, cells))} | {'no difference' if is_same else 'differs'} |")
    raise SystemExit(0 if all_agree else 1)


if __name__ == "__main__":
    main()
