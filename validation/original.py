"""The tables that compare gmacspy with GMACS itself, at given parameters and after a whole fit."""

import shutil
from collections.abc import Iterator
from pathlib import Path

from validation import allout
from validation.allout import Report, Tolerance
from validation.cases import Case, Row, beside, gmacspy, read_text

SAME_OBJECTIVE = 0.01
FITTED = Tolerance(2e-3, 1e-6)
STANDARD_ERROR = Tolerance(0.02, 1e-4)
AGREE, NO_REFERENCE = "agree", "no reference"


def _run(case: Case, pin: Path | None = None) -> Report:
    """Evaluate the model at the pin's parameters, or without one fit it from the control file's starting values."""
    with case.copy_of_inputs() as folder:
        flags = ["-nox", *case.about.get("flags", [])]
        if pin:
            shutil.copyfile(pin, folder / "point.pin")
            flags += ["-ainp", "point.pin", "-maxfn", "0", "-nohess"]
        gmacspy(folder, "run", *flags)
        return Report(read_text(folder / "Gmacsall.out"))


def _at_given_parameters(case: Case, every_table: bool) -> str:
    """The first difference at any of the case's points. Older releases lay their tables out in other ways."""
    pins = sorted(case.folder.glob("points/*.pin"))
    has_names, skipped = not case.about.get("mislabelled_parameters"), case.about.get("unreliable_tables", ())
    for pin in pins:
        ours, theirs = _run(case, pin), Report(read_text(pin.with_suffix(".out.gz")))
        difference = allout.likelihoods_differ(ours, theirs) or allout.estimates_differ(ours, theirs)
        if every_table and not difference:
            difference = allout.tables_differ(ours, theirs, has_names, skipped)
        if difference:
            return f"at {pin.name}, {difference}"
    return AGREE if pins else NO_REFERENCE


def _whole_fits(case: Case) -> tuple[Report, Report] | None:
    reference = case.folder / "fit" / "Gmacsall.out.gz"
    return (_run(case), Report(read_text(reference))) if reference.exists() else None


def _verdict(case: Case, fits: tuple[Report, Report] | None) -> tuple[str, bool]:
    """How the whole fits compare, and whether that is agreement. Only a stock with several optima may end higher."""
    if fits is None:
        return NO_REFERENCE, True
    ours, theirs = fits
    excess = ours.likelihoods["Total"] - theirs.likelihoods["Total"]
    if abs(excess) <= SAME_OBJECTIVE:
        difference = allout.estimates_differ(*fits, FITTED) or allout.standard_errors_differ(*fits, STANDARD_ERROR)
        return difference or AGREE, not difference
    if excess < 0:
        return "a lower optimum", True
    return f"an optimum {excess:.2f} higher", bool(case.about.get("several_optima"))


def stock(case: Case) -> Iterator[Row]:
    points, fits = _at_given_parameters(case, every_table=True), _whole_fits(case)
    verdict, agrees = _verdict(case, fits)
    numbers = [""] * 3
    if fits:
        (ofl, error), (their_ofl, their_error) = (report.estimates.get("OFL(tot)", (0.0, 0.0)) for report in fits)
        total, their_total = (report.likelihoods["Total"] for report in fits)
        error, their_error = (float(f"{value:.4g}") for value in (error, their_error))  # four digits, and no exponent
        numbers = [beside(total, their_total, ".3f"), beside(ofl, their_ofl, ".5g"), beside(error, their_error, "g")]
    yield Row([case.folder.name, points, verdict, *numbers], agrees and points in (AGREE, NO_REFERENCE))


def release(case: Case) -> Iterator[Row]:
    points = _at_given_parameters(case, every_table=False)
    verdict, agrees = _verdict(case, _whole_fits(case))
    if points != NO_REFERENCE or verdict != NO_REFERENCE:
        yield Row([case.folder.name, points, verdict], agrees and points in (AGREE, NO_REFERENCE))
