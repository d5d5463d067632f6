"""What differs in meaning between two assessments, whatever their layouts, releases and comments."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

from gmacspy.catch_survey import files
from gmacspy.catch_survey.config import CatchSurvey
from gmacspy.catch_survey.model import CatchSurveyModel
from gmacspy.config import Assessment
from gmacspy.config.rules import validate
from gmacspy.errors import InputError
from gmacspy.formats.paths import find
from gmacspy.formats.pin import read_pin
from gmacspy.formats.releases import differences_that_matter
from gmacspy.formats.text import read_bytes
from gmacspy.results import Results
from gmacspy.results.tables import frame
from gmacspy.workflow.comparison.as_written import catch_survey_parts, tcsam02_parts, written_differences
from gmacspy.workflow.comparison.changes import PINNED, RELEASE
from gmacspy.workflow.comparison.pair import Pair
from gmacspy.workflow.comparison.sides import Side, fixed_by_pin, side_of
from gmacspy.workflow.comparison.wording import Sentence, sentences
from gmacspy.workflow.load import load
from gmacspy.workflow.steps.arguments import AnyPath
from gmacspy.workflow.steps.best_fit import Subject, assessment_of
from gmacspy.workflow.steps.findings import Findings
from gmacspy.workflow.steps.listener import Listener, Log
from gmacspy.workflow.steps.starting_values import choose_start, without_jitter


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Differences(Findings):
    differences: tuple[str, ...]
    """A sentence for each difference. There are none if the two assessments mean the same."""

    @property
    def ok(self) -> bool:
        """Whether nothing differs, so that the command would exit with 0."""
        return not self.differences


def diff(a: Subject | AnyPath, b: Subject | AnyPath, *, listener: Listener | None = None) -> Differences:
    """Say what differs in meaning between two assessments, as `gmacspy diff` does. Nothing is fitted or written.

    Each is an assessment, a fit or a path. One of the catch-survey model is the path of its control file.
    The sentences are in `differences`, and in the table of that name with their topics. `ok` is true if there are none.
    """
    log, first, second, remark = Log(listener), _read(a), _read(b), []
    if _model(first) != _model(second):
        found = [Sentence(RELEASE, "Model", f"{_model(first)}, now {_model(second)}; their files cannot be compared")]
    elif isinstance(first, CatchSurvey) or isinstance(second, CatchSurvey) or first.assessment.tcsam02:
        found = written_differences(_as_written(first), _as_written(second))
    else:
        old, new = first.assessment.release.name, second.assessment.release.name
        found = [Sentence(RELEASE, "Release", f"{old}, now {new}")] * (old != new)
        if found and (_may_be(first.assessment, second.assessment) or _may_be(second.assessment, first.assessment)):
            found, remark = [], [f"Release: read as {old} and as {new}, but the files fit both and both compute alike."]
        pair = Pair(*_in_one_release(first, second))
        found += [*conversions(pair.a, pair.b), *sentences(pair.changes.values())]
        log.warn(_remarks(pair))
    lines = tuple(map(str, found))
    return Differences(
        tables={"differences": frame(Sentence._fields, found)},
        differences=lines,
        summary="\n".join([*remark, *(lines or ["The two assessments mean the same."])]),
        notes=log.notes,
    )


def conversions(*sides: Side) -> Iterator[Sentence]:
    """What `gmacspy upgrade` would warn of, in bringing these into the release that they now have."""
    for side in sides:
        for note in side.notes:
            yield Sentence(RELEASE, ", ".join(filter(None, ("Release", note.field))), note.message)


def _side(subject: Subject) -> Side:
    """The assessment with the values that its pin fixes."""
    assessment = assessment_of(subject)
    if not isinstance(assessment, Assessment):
        raise TypeError(f"expected what gmacspy.load or gmacspy.fit returns, found {type(assessment).__name__}")
    validate(assessment)
    pin = subject.start if isinstance(subject, Results) else choose_start(without_jitter(assessment)).values
    return side_of(assessment, pin)


def _read(given: Subject | AnyPath) -> Side | CatchSurvey:
    if not isinstance(given, str | PathLike):
        return _side(given)
    return files.load(Path(given)) if files.recognises(Path(given)) else _side(load(given))


def _model(side: Side | CatchSurvey) -> str:
    return (
        "the catch-survey model" if isinstance(side, CatchSurvey) else "TCSAM02" if side.assessment.tcsam02 else "GMACS"
    )


def _as_written(side: Side | CatchSurvey) -> dict[str, Any]:
    if isinstance(side, Side):
        return tcsam02_parts(side.assessment) | {PINNED: side.pinned}
    pin, table = find(side.control_file.parent, f"{side.control_file.stem}.pin"), CatchSurveyModel(side).parameters
    return catch_survey_parts(side) | {
        PINNED: fixed_by_pin(table, read_pin(read_bytes(pin), table, pin)) if pin else {}
    }


def _may_be(one: Assessment, other: Assessment) -> bool:
    """Whether the files of one name no release, and could as well be for that of the other, with the same results."""
    is_guess = one.release_basis.startswith("the newest") and other.release in one.candidates
    return is_guess and not differences_that_matter(one, other.release)


def _in_one_release(a: Side, b: Side) -> tuple[Side, Side]:
    """Both in B's release, or else in A's. If neither can be converted, they are compared as they are."""
    with suppress(InputError):
        return a.under(b.assessment.release), b
    with suppress(InputError):
        return a, b.under(a.assessment.release)
    return a, b


def _remarks(pair: Pair) -> Iterator[str]:
    """What a reader may expect among the differences, although no result depends on it."""
    a, b = pair.a.assessment, pair.b.assessment
    if pair.a.has_pin or pair.b.has_pin:
        unpinned = Pair(pair.a._replace(has_pin=False), pair.b._replace(has_pin=False))
        if sentences(unpinned.changes.values()) != sentences(pair.changes.values()) and not a.control.older:
            yield "the control files' starting values differ, but are not listed, since a pin takes their place"
    if a.settings.stock != b.settings.stock and all("stock" in each.settings.places for each in (a, b)):
        yield f"the stock was called {a.settings.stock}, and is now called {b.settings.stock}"
    for old, new in zip(a.data.fleets, pair.names[0].fleets, strict=True):
        if new in b.data.fleets and old != new:
            yield f"fleet {old} is taken to be the one now called {new}"
