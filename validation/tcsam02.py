"""The tables that compare gmacspy with TCSAM02, and TCSAM02's OFL with that of the same model in GMACS."""

from collections.abc import Iterator
from pathlib import Path

import gmacspy
from gmacspy.model.tcsam02.state import Tcsam02State
from gmacspy.results import Results
from validation.cases import Case, Row, beside, read_rows

SAME_OBJECTIVE, SAME_TERM, SAME_ESTIMATE = 1e-6, 1e-3, 1e-4
"""The first and the last are relative."""
TRANSLATION = "releases/tanner-2.20.37"


def _evaluated(folder: Path, pin: Path, *corrections: str) -> Results:
    assessment = gmacspy.load(folder, correct=corrections)
    return gmacspy.fit(assessment, pin=pin, binary_pin=pin.suffix == ".bar", max_evaluations=0, hessian=False)


def _at_authors_estimates(case: Case, *corrections: str) -> Results:
    return _evaluated(case.folder / "input", case.folder / "input" / "tcsam02.best.bar", *corrections)


def _one_number(case: Case, name: str, label: str, ours: float, tolerance: float) -> Row:
    difference = abs(ours / case.about[name] - 1)
    cells = [case.folder.name, label, beside(ours, case.about[name], ".4f"), f"{difference:.0e} of it"]
    return Row(cells, difference <= tolerance)


def at_given_parameters(case: Case) -> Iterator[Row]:
    results = _at_authors_estimates(case)
    assert isinstance(results.state, Tcsam02State)
    yield _one_number(case, "objective", "objective", results.fit.objective, SAME_OBJECTIVE)

    ours = results.state.named_terms
    theirs = {row["term"]: float(row["objective"]) for row in read_rows(case.folder / "terms.csv")}
    worst = max(abs(ours.get(name, 0.0) - theirs.get(name, 0.0)) for name in ours | theirs)
    yield Row([case.folder.name, f"each of {len(theirs)} terms", "", f"{worst:.0e}"], worst <= SAME_TERM)

    by_year = zip(read_rows(case.folder / "mature_biomass.csv"), results.state.mature_biomass.T, strict=True)
    pairs = [(own[sex], float(row[name])) for row, own in by_year for sex, name in enumerate(("male", "female"))]
    worst = max(abs(own - other) / (other or 1.0) for own, other in pairs)
    yield Row([case.folder.name, "mature biomass by sex and year", "", f"{worst:.0e} of it"], worst <= SAME_ESTIMATE)

    points = results.points
    assert points
    advice = {
        "mean_recruitment": ("mean recruitment", points.recruits.sum()),
        "b100": ("unfished biomass", points.unfished_biomass),
        "bmsy": ("BMSY", points.bmsy),
        "fmsy": ("FMSY", points.fmsy[0]),
        "fofl": ("FOFL", points.fofl[0]),
        "projected_biomass": ("projected biomass", points.biomass),
        "ofl": ("OFL", points.ofl),
    }
    for name, (label, value) in advice.items():
        yield _one_number(case, name, label, float(value), SAME_ESTIMATE)


def from_gmacs(case: Case) -> Iterator[Row]:
    """Each model is at its author's estimates, and each row changes one thing in the row above."""
    folder = case.folder.parents[1] / TRANSLATION / "input"
    [pin] = folder.glob("gmacs_*.par")
    steps = {
        "GMACS": _evaluated(folder, pin),
        "GMACS, `--correct future-catch`": _evaluated(folder, pin, "future-catch"),
        "GMACS, and `--correct idle-handling`": _evaluated(folder, pin, "future-catch", "idle-handling"),
        "TCSAM02, `--correct tcsam02-mean-f`": _at_authors_estimates(case, "tcsam02-mean-f"),
        "TCSAM02": _at_authors_estimates(case),
    }
    before = None
    for label, results in steps.items():
        points = results.points
        assert points
        change = "" if before is None else f"{points.ofl - before:+.3f}"
        yield Row([label, f"{points.bmsy:.3f}", f"{points.fofl[0]:.4f}", f"{points.ofl:.3f}", change])
        before = points.ofl
