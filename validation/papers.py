"""The tables that set gmacspy's fits beside those of four published assessments."""

import json
import shutil
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from validation.cases import Case, Row, beside, gmacspy, read_rows

_NAMES = {"cv": "CV", "m": "M", "free-q": "free q", "variable-m": "variable M"}


def _batch(case: Case, scenarios: str) -> dict[str, dict[str, str]]:
    """The rows of runs.csv by scenario, for one of the batch files beside this module."""
    with case.copy_of_inputs() as folder:
        shutil.copyfile(Path(__file__).with_name(scenarios), folder / scenarios)
        gmacspy(folder, "batch", scenarios)
        return {row["name"]: row for row in read_rows(folder / "batch" / "runs.csv")}


def _fit(folder: Path, *flags: str) -> dict[str, Any]:
    gmacspy(folder, "run", "-nox", "-nohess", *flags)
    found = json.loads((folder / "gmacspy.json").read_bytes())
    points = found["reference_points"]
    return {
        "parameters": str(found["convergence"]["estimated_parameters"]),
        "objective": found["objective"],
        "biomass": found["ssb"][-1]["value"],
        "bmsy": points["bmsy"]["value"],
        "fofl": points["fleets"][0]["fofl"]["value"],
        "ofl": points["ofl"]["value"],
    }


def _scenario(case: Case) -> str:
    """The scenario's name: what follows the stock and year in that of the folder."""
    name = case.folder.name.split("-", 2)[2]
    return _NAMES.get(name, name)


def st_matthew_2011(case: Case) -> Iterator[Row]:
    paper = case.about["published"]
    published = {
        "as published": [paper[name] for name in ("parameters", "total_objective", "MMB", "Bmsy_F35", "OFL")],
        "constant M": [None, paper["total_without_1998_mortality"], None, None, None],
    }
    formats = {"parameters": ".0f", "objective": ".2f", "biomass": ".2f", "bmsy": ".2f", "ofl": ".2f"}
    for name, fit in _batch(case, "smbkc-2011.yaml").items():
        pairs = zip(formats.items(), published.get(name, [None] * len(formats)), strict=True)
        yield Row([name, *(beside(fit[column], theirs, digits, "g") for (column, digits), theirs in pairs)])


def st_matthew_2015(case: Case) -> Iterator[Row]:
    columns = (
        ("parameters", "Total est para", ".0f"),
        ("objective", "Total", ".2f"),
        ("biomass", "MMB2015", ".3f"),
        ("bmsy", "Bmsy (mill.lbs)", ".3f"),
        ("ofl", "OFL2015", ".3f"),
    )
    for name, fit in _batch(case, "smbkc-2015.yaml").items():
        paper = case.about["published"]["table_10a"][name]
        yield Row([name, *(beside(fit[ours], paper[theirs], digits) for ours, theirs, digits in columns)])


def st_matthew_2016(case: Case) -> Iterator[Row]:
    paper = case.about["published"]
    with case.copy_of_inputs() as folder:
        fit = _fit(folder)
    numbers = (
        beside(fit["objective"], paper["total_objective"], ".3f", "g"),
        beside(fit["biomass"], paper["MMB"], ".2f", "g"),
        beside(fit["fofl"], paper["FOFL"], ".3f", "g"),
    )
    yield Row([_scenario(case), fit["parameters"], *numbers])


def _initial_numbers(case: Case, folder: Path) -> list[str]:
    """Write the 1975 abundances that the program of 2017 had in its code, and give the option that names the file."""
    fixed = case.about["hard_coded_in_the_program"]
    rows = (" ".join(map(str, fixed[f"N1975_newshell_{sex}"])) for sex in ("male", "female"))
    (folder / "n1975.txt").write_text("\n".join(rows) + "\n", "ascii")
    return ["--initial-numbers", "n1975.txt"]


def bristol_bay_2017(case: Case) -> Iterator[Row]:
    paper = case.about["published"]
    with case.copy_of_inputs() as folder:
        fit = _fit(folder, *_initial_numbers(case, folder))
    columns = ("biomass", "MMB", ".0f"), ("bmsy", "Bmsy", ".0f"), ("fofl", "FOFL", ".3f"), ("ofl", "OFL", ".0f")
    numbers = (beside(fit[ours], paper[theirs], digits) for ours, theirs, digits in columns)
    yield Row([_scenario(case), fit["parameters"], f"{fit['objective']:.2f}", *numbers])


def bristol_bay_2017_optima(case: Case) -> Iterator[Row]:
    with case.copy_of_inputs() as folder:
        gmacspy(folder, "jitter", "-n", "10", *_initial_numbers(case, folder))
        optima = read_rows(folder / "jitter" / "optima.csv")
    nearest = min(optima, key=lambda optimum: abs(float(optimum["last_ssb"]) - case.about["published"]["MMB"]))
    columns = ("objective", ".2f"), ("last_ssb", ".0f"), ("fofl", ".3f"), ("ofl", ".0f")
    for which, optimum in (("lowest", optima[0]), ("nearest the paper's biomass", nearest)):
        yield Row([_scenario(case), which, *(beside(optimum[name], None, digits) for name, digits in columns)])
