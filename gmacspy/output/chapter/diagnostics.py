"""The tables of Mohn's rho and of the jitter's optima, from the files that those commands left."""

import csv
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from gmacspy.output.chapter.table import ChapterTable, Column, by_model, numbers, with_decimals, words
from gmacspy.output.html import stored
from gmacspy.output.html.content import number
from gmacspy.output.html.many_fits import QUANTITIES, failures
from gmacspy.output.html.runs import Run, have_one_unit
from gmacspy.output.html.sections import results_of
from gmacspy.output.html.stored import Rows, read_rows

_ADVICE = ("last_ssb", "bmsy", "status", "ofl")


class _Stored(NamedTuple):
    rows: Rows
    runs: Rows
    caution: str
    """Sentences for the caption, so that results which are out of date or incomplete cannot pass for good ones."""


def of(folders: Mapping[Run, Sequence[Path]], warn: Callable[[str], None]) -> Iterator[ChapterTable]:
    """The tables for the runs whose folders have such results. `warn` is told of those that are in doubt."""
    is_comparison = len(folders) > 1
    for command, file, make in (("retro", "rho", _rho), ("jitter", "optima", _optima)):
        try:
            found = {run: _read(run, command, file, own, is_comparison) for run, own in folders.items()}
            known = {run: each for run, each in found.items() if each}
            if known:
                table = make(known, is_comparison)
                yield table._replace(caption=table.caption + "".join(each.caution for each in known.values()))
            for each in known.values():
                if each.caution:
                    warn(f"tables/{table.name}:{each.caution}")
        except (OSError, ValueError, LookupError, TypeError, csv.Error) as error:
            warn(f"The results of {command} cannot be read ({type(error).__name__}: {error}), and have no table.")


def _read(run: Run, command: str, file: str, folders: Sequence[Path], is_comparison: bool) -> _Stored | None:
    folder = results_of(command, folders)
    if folder is None:
        return None
    rows, runs = read_rows(folder / f"{file}.csv"), read_rows(folder / "runs.csv")
    cautions = " ".join([*stored.doubts(folder, run.results), *failures(runs)])
    caution = (f" Caution for {run.name}: " if is_comparison else " Caution: ") + cautions if cautions else ""
    return _Stored(rows, runs, caution) if any(map(len, rows.values())) else None


def _rho(found: Mapping[Run, _Stored], is_comparison: bool) -> ChapterTable:
    rhos = [dict(each.rows.each("quantity", "rho")) for each in found.values()]
    columns = [
        numbers(name, QUANTITIES.get(name, name), (own.get(name, math.nan) for own in rhos), with_decimals(3))
        for name in dict.fromkeys(name for own in rhos for name in own)
    ]
    peels = [each.rows["peels"][0] for each in found.values()]
    columns.append(numbers("peels", "Peels that converged", peels, with_decimals(0)))
    turned = by_model(columns, [run.name for run in found])
    if not is_comparison:
        turned[1] = turned[1]._replace(key="value", heading="Value")
    caption = "Mohn's rho. It is the mean relative difference, in each peel's last year, from the fit to all years."
    return ChapterTable("rho", caption, turned)


def _advice(optima: Sequence[Rows]) -> list[Column]:
    def values(name: str) -> list[float]:
        return [value for rows in optima for value in rows[name]]

    return [numbers(name, QUANTITIES[name], values(name), number) for name in _ADVICE]


def _optima(found: Mapping[Run, _Stored], is_comparison: bool) -> ChapterTable:
    whole, runs = with_decimals(0), list(found)
    if not is_comparison:
        [(optima, fits, _)] = found.values()
        columns = [
            words("optimum", "Optimum", map(int, optima["optimum"])),
            numbers("count", "Fits", optima["count"], whole),
            numbers("objective", "Objective", optima["objective"], with_decimals(3)),
            numbers("above_best", "Above the lowest", optima["above_best"], with_decimals(3)),
            *_advice([optima]),
        ]
        caption = f"The optima that the jitter's {len(fits['run'])} fits reached. Weights are in {runs[0].unit.label}."
        return ChapterTable("jitter", caption, columns)
    lowest = [each.rows.only(each.rows["optimum"] == 1) for each in found.values()]
    columns = [
        numbers("fits", "Fits", (len(each.runs["run"]) for each in found.values()), whole),
        numbers("optima", "Optima reached", (len(each.rows["optimum"]) for each in found.values()), whole),
        numbers("count", "Fits at the lowest", (rows["count"][0] for rows in lowest), whole),
        numbers("objective", "Lowest objective", (rows["objective"][0] for rows in lowest), with_decimals(3)),
        *_advice(lowest),
        *[words("unit", "Weight unit", (run.unit.label for run in runs))] * (not have_one_unit(runs)),
    ]
    caption = "The jitter of each model, and the advice at the lowest optimum."
    caption += f" Weights are in {runs[0].unit.label}." * have_one_unit(runs)
    return ChapterTable("jitter", caption, by_model(columns, [run.name for run in runs]))
