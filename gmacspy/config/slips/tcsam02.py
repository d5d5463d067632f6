"""Slips in the files of TCSAM02. Most are a block of years that was left behind when a year of data was added."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

from gmacspy.config import Assessment
from gmacspy.config.slips.compositions import towering_cells
from gmacspy.config.slips.outliers import beyond_all, spikes
from gmacspy.config.tcsam02 import Compositions, Fleet, Grouping, SizeRow, Tcsam02, TotalRow, Totals
from gmacspy.errors import Note


def _inputs(assessment: Assessment) -> Tcsam02:
    assert assessment.tcsam02
    return assessment.tcsam02


def _fitted(fleets: Iterable[Fleet]) -> Iterator[tuple[Fleet, str, Totals | Compositions]]:
    """Each table that bears on the fit, with its fleet and its name in messages."""
    for fleet in fleets:
        for kind, catch in fleet.catches():
            tables = {"in numbers": catch.abundance, "in weight": catch.biomass, "by size": catch.compositions}
            for what, table in tables.items():
                if table and table.weight and table.grouping is not Grouping.NONE:
                    yield fleet, f"{kind} catch {what}", table


def _used_rows(table: Totals | Compositions) -> Iterator[list[TotalRow | SizeRow]]:
    for series in table.series:
        rows: Sequence[TotalRow | SizeRow] = series.rows
        yield [row for row in rows if row.use > 0]


def _all_fleets(inputs: Tcsam02) -> tuple[Fleet, ...]:
    return inputs.datasets.fisheries + inputs.datasets.surveys


def odd_years(assessment: Assessment) -> Iterator[Note]:
    """A year that comes twice in a table, or is out of order."""
    for _, title, table in _fitted(_all_fleets(_inputs(assessment))):
        rows = next(_used_rows(table), [])
        is_rising = sum(before.year < after.year for before, after in pairwise(rows)) > len(rows) / 2
        for before, after in pairwise(rows):
            if before.year == after.year:
                yield Note(f"{after.year} comes twice; both rows are fitted", after.where, f"{title}, year")
            elif is_rising and after.year < before.year:
                yield Note(f"is {after.year}, but the row before has {before.year}", after.where, f"{title}, year")


def odd_values(assessment: Assessment) -> Iterator[Note]:
    inputs = _inputs(assessment)
    for _, title, table in _fitted(_all_fleets(inputs)):
        for rows in _used_rows(table):
            if isinstance(table, Totals):
                yield from spikes(rows, "value", f"{title}, value")
                yield from beyond_all(rows, "cv", f"{title}, cv")
    for fleet in inputs.datasets.fisheries:
        yield from spikes(fleet.effort.rows if fleet.effort else (), "effort", "effort")


def odd_sizes(assessment: Assessment) -> Iterator[Note]:
    """TCSAM02 pools a table's series before it fits them, so these are judged as they are pooled."""
    for rows in assessment.data.compositions:
        yield from beyond_all(rows, "sample_size", "size compositions, sample size")
        yield from towering_cells(rows, "size compositions")


def data_without_parameters(assessment: Assessment) -> Iterator[Note]:
    """Observations of a year that the model lacks, or in which their fleet has no combination, and so no catch."""
    inputs = _inputs(assessment)
    configuration = inputs.configuration
    for kind, last in (("fisheries", configuration.last_year), ("surveys", configuration.assessment_year)):
        combinations = getattr(inputs.parameters, kind).combinations
        named: set[tuple[str, int]] = set()
        for fleet, title, table in _fitted(getattr(inputs.datasets, kind)):
            number = getattr(configuration, kind).index(fleet.name) + 1
            years = {year for each in combinations if each.fleet == number for year in each.years}
            for row in (row for rows in _used_rows(table) for row in rows if (fleet.name, row.year) not in named):
                is_empty = not (row.value if isinstance(row, TotalRow) else any(row.numbers))
                if not configuration.first_year <= row.year <= last:
                    message = f"is {row.year}, but the model's {kind} run from {configuration.first_year} to {last}"
                    message += ", so the row is not fitted"
                elif row.year not in years and not is_empty:
                    message = f"is {row.year}, but no combination of the {kind} gives {fleet.name} that year"
                    message += ", so the model has it catch nothing"
                else:
                    continue
                named.add((fleet.name, row.year))
                yield Note(message, row.where, f"{title}, year")


def curves_left_behind(assessment: Assessment) -> Iterator[Note]:
    """A curve is 0 outside its own block of years."""
    inputs = _inputs(assessment)
    parameters, configuration = inputs.parameters, inputs.configuration
    for kind, last in (("fisheries", configuration.last_year), ("surveys", configuration.assessment_year)):
        for user in getattr(parameters, kind).combinations:
            for column in ("selectivity", "retention", "availability"):
                if (number := getattr(user, column)) > 0:
                    curve = parameters.selectivities.combinations[number - 1]
                    years = {year for year in user.years if configuration.first_year <= year <= last}
                    if missing := years - set(curve.years):
                        message = f"leave out {_listed(missing)}, when {user.label} uses it, so its {column} is then 0"
                        yield Note(message, curve.where, "selectivities, years")


def deviations_left_behind(assessment: Assessment) -> Iterator[Note]:
    """Deviations of recruitment or of a capture rate that stop short of the last years in which they are used."""
    inputs = _inputs(assessment)
    parameters, last = inputs.parameters, inputs.configuration.last_year
    for process, name in ((parameters.recruitment, "pDevsLnR"), (parameters.fisheries, "pDevsLnC")):
        for number, row in enumerate(parameters.family(name).rows, 1):
            years = {year for user in process.combinations if user.row(name) == number for year in user.years}
            if missing := {year for year in years if max(row.indices) < year <= last}:
                message = f"end in {max(row.indices)}, but a combination uses them in {_listed(missing)} too"
                yield Note(message, row.where, f"{name}[{number}], years")


def _listed(years: set[int]) -> str:
    ordered = [str(year) for year in sorted(years)]
    return " and ".join(ordered) if len(ordered) < 3 else f"{len(ordered)} years from {ordered[0]} to {ordered[-1]}"
