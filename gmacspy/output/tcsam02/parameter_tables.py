"""The four CSV files of the parameters, at the start of the fit and at its end."""

from typing import Any

from gmacspy.arrays import Floats
from gmacspy.config.tcsam02 import Family
from gmacspy.model.tcsam02_catalogue import Tcsam02Catalogue
from gmacspy.output.tables.csv_text import csv_text
from gmacspy.results import Results
from gmacspy.results.tables import frame

PARAMETER_TABLES = tuple(
    f"tcsam02.params.{which}.{when}.csv" for which in ("all", "active") for when in ("init", "final")
)
_COLUMNS = (
    *("index", "phase", "min_index", "max_index", "parameter_scale"),
    *("min_arith", "max_arith", "value_arith", "min_param", "max_param", "value_param"),
    *("name", "type", "category", "process", "label"),
)
_HEADINGS = {
    "recruitment": ("population processes", "recruitment"),
    "initial_numbers": ("population processes", "N-at-Z"),
    "natural_mortality": ("population processes", "natural mortality"),
    "growth": ("population processes", "growth"),
    "maturing": ("population processes", "maturity"),
    "selectivities": ("selectivity", "selectivity"),
    "fisheries": ("fisheries", "fisheries"),
    "surveys": ("surveys", "surveys"),
    "dirichlet": ("likelihood", "Dirichlet-Multinomial"),
    "strategy": ("MSE-related", "ln-scale directed fishery capture rate"),
}
"""The category and the process under which each family is listed."""


def parameter_tables(results: Results) -> dict[str, str]:
    """rTCSAM02 joins the first and last values row by row, so both files of active parameters have the same rows."""
    catalogue, fit = results.model.catalogue, results.fit
    assert isinstance(catalogue, Tcsam02Catalogue)
    files = {}
    for when, values in (("init", fit.table.start if results.start is None else results.start), ("final", fit.values)):
        rows = _rows(catalogue, values)
        for which, chosen in (("all", rows), ("active", [row for row in rows if row[_COLUMNS.index("phase")] > 0])):
            files[f"tcsam02.params.{which}.{when}.csv"] = csv_text(frame(_COLUMNS, chosen))
    return files


def _rows(catalogue: Tcsam02Catalogue, values: Floats) -> list[tuple[Any, ...]]:
    table, untransformed, rows = catalogue.table, catalogue.arithmetic(values), []
    for process_name, process in catalogue.stock.tcsam02.parameters.processes():
        for family in process.families:
            for number, (row, positions) in enumerate(zip(family.rows, catalogue.places[family.name], strict=True), 1):
                about = *_name_and_type(family, number), *_HEADINGS[process_name], row.label
                for index, k in enumerate(positions, 1):
                    place = index, int(table.phase[k]), 1, len(positions), row.scale.value
                    numbers = row.lower, row.upper, untransformed[k], table.lower[k], table.upper[k], values[k]
                    rows.append((*place, *map(float, numbers), *about))
    return rows


def _name_and_type(family: Family, number: int) -> tuple[str, str]:
    if not family.is_vectors:
        return f"{family.name}[{number}]", "param_init_bounded_number"
    return family.name, "param_init_bounded_dev_vector" if family.is_deviations else "param_init_bounded_vector"
