"""Print the tables of docs/validation.md, in Markdown, from a folder of reference cases."""

from collections.abc import Callable, Iterator
from fnmatch import fnmatch
from pathlib import Path
from typing import NamedTuple

import click

from gmacspy.errors import InputError
from validation import defects, original, papers, tcsam02
from validation.cases import Case, Row, RunFailed

NEEDS = """This needs a folder of reference cases, which are other people's work and so are not in the repository:

    make validate CASES=folder        or        python -m validation folder

Each case is a folder in stocks/, releases/, papers/ or tcsam02/ there. It holds about.json, the model's files in
input/, and what the original made of them. docs/validation.md has the layout, and where they are published."""


class Table(NamedTuple):
    cases: str
    """The pattern that its cases' folders match."""
    rows: Callable[[Case], Iterator[Row]]
    header: str


_FITTED = "Scenario | Parameters | Objective | Mature male biomass"
TABLES = {
    "stocks": Table(
        "stocks/*", original.stock, "Case | At given parameters | Whole fit | Objective | OFL | Its standard error"
    ),
    "releases": Table("releases/*", original.release, "Case | At given parameters | Whole fit"),
    "defects": Table("stocks/*", defects.audit, "Case | Corrected | Objective | Last year's biomass | BMSY | OFL"),
    "tcsam02": Table("tcsam02/*", tcsam02.at_given_parameters, "Case | Quantity | Value | Largest difference"),
    "tanner-ofl": Table("tcsam02/tanner-2025", tcsam02.from_gmacs, "Calculation | BMSY | FOFL | OFL | Change"),
    "smbkc-2011": Table("papers/smbkc-2011", papers.st_matthew_2011, f"{_FITTED} | BMSY | OFL"),
    "smbkc-2015": Table("papers/smbkc-2015", papers.st_matthew_2015, f"{_FITTED} | BMSY | OFL"),
    "smbkc-2016": Table("papers/smbkc-2016-*", papers.st_matthew_2016, f"{_FITTED}, t | FOFL"),
    "bbrkc-2017": Table("papers/bbrkc-2017-*", papers.bristol_bay_2017, f"{_FITTED}, t | BMSY, t | FOFL | OFL, t"),
    "bbrkc-2017-optima": Table(
        "papers/bbrkc-2017-*",
        papers.bristol_bay_2017_optima,
        "Scenario | Optimum | Objective | Mature male biomass, t | FOFL | OFL, t",
    ),
}


def _print(name: str, folders: list[Path]) -> bool:
    """Print a table row by row, since each takes a while. Returns whether every case ran and agreed."""
    table, all_agree = TABLES[name], True
    click.echo(f"\n{name}\n\n| {table.header} |\n|{'---|' * len(table.header.split('|'))}")
    for folder in folders:
        try:
            for row in table.rows(Case.read(folder)):
                click.echo(f"| {' | '.join(row.cells)} |")
                all_agree &= row.agrees
        except (RunFailed, InputError, OSError, ValueError, LookupError) as error:
            click.echo(f"{folder} could not be compared. {type(error).__name__}: {error}", err=True)
            all_agree = False
    return all_agree


@click.command()
@click.argument("cases", required=False, type=click.Path(path_type=Path))
@click.option("--table", "names", multiple=True, type=click.Choice(list(TABLES)), help="Print only this table.")
@click.option("--case", "patterns", multiple=True, help="Run only the cases of this name; * stands for any text.")
def main(cases: Path | None, names: tuple[str, ...], patterns: tuple[str, ...]) -> None:
    """Print the tables of docs/validation.md from the reference cases in the folder CASES.

    Both options can be repeated. The exit status is 1 if gmacspy differs from the original or a case cannot be run.
    """
    chosen = {}
    for name in names or TABLES:
        found = sorted(file.parent for file in cases.glob(f"{TABLES[name].cases}/about.json")) if cases else []
        chosen[name] = [folder for folder in found if any(fnmatch(folder.name, one) for one in patterns or "*")]
    if not any(chosen.values()):
        click.echo(f"No such cases were found in {cases}.\n{NEEDS}" if cases else NEEDS, err=True)
        raise SystemExit(2)
    agreements = [_print(name, folders) for name, folders in chosen.items() if folders]
    raise SystemExit(0 if all(agreements) else 1)


if __name__ == "__main__":
    main()
