"""The changes that lead from A to B, and the assessment that any set of them gives."""

from collections.abc import Collection, Iterator
from contextlib import suppress
from typing import NamedTuple

from gmacspy import formats
from gmacspy.config import Assessment, Data, Release
from gmacspy.config.rules import validate
from gmacspy.config.rules.data import is_fitted
from gmacspy.config.slips.compositions import muted_series
from gmacspy.errors import InputError
from gmacspy.formats import releases
from gmacspy.workflow.comparison.changes import RELEASE
from gmacspy.workflow.comparison.matching import Names
from gmacspy.workflow.comparison.pair import Pair
from gmacspy.workflow.comparison.sides import Side
from gmacspy.workflow.comparison.wording import Sentence, sentences
from gmacspy.workflow.diff import conversions

_MOST_NAMED = 4


class Stage(NamedTuple):
    """An assessment on the way from A to B."""

    side: Side
    names: Names | None
    """What its fleets and series are called in every stage. None if A and B cannot be matched."""


class Crossing:
    """A and B restated in one release, `working`, whose files can be written. It is B's own wherever that will do."""

    def __init__(self, a: Side, b: Side, working: Release) -> None:
        """Raises InputError if they cannot both be restated in that release."""
        self.a, self.b, self.working = a, b, working
        self.pair = Pair(a.under(working), b.under(working))
        self.ends_in_other_release = working != b.assessment.release
        self.topics = dict.fromkeys([RELEASE] * (working != a.assessment.release), RELEASE)
        """The topic of each change, by its name and in the usual order."""
        self.topics |= {name: change.topic for name, change in self.pair.changes.items()}
        self._unfitted = {*_unfitted(a.assessment.data), *_unfitted(b.assessment.data)}
        self._muted = {*_muted(a.assessment, self.pair.names[0]), *_muted(b.assessment, self.pair.names[1])}
        self._can_put_off_release = RELEASE in self.topics and self._comes_back_unchanged()
        self._stages: dict[frozenset[str], Stage | InputError] = {}
        if refusal := self.refusal(self.topics):
            raise refusal

    @classmethod
    def between(cls, a: Side, b: Side) -> "Crossing | None":
        """None if no release's files can hold the assessments on the way."""
        if a.assessment.tcsam02 or b.assessment.tcsam02:
            return None
        usual = map(releases.release, (releases.DEFAULT, releases.NAMES[0], releases.NAMES[-1]))
        for working in dict.fromkeys([b.assessment.release, a.assessment.release, *usual]):
            if not working.layout.is_read_only:
                with suppress(InputError):
                    return cls(a, b, working)
        return None

    def stage(self, made: Collection[str]) -> Stage:
        """A with the named changes made. Raises InputError if they do not fit together.

        They must give valid files, which leave out no observations that both A and B would fit.
        """
        key = frozenset(made)
        if key not in self._stages:
            try:
                self._stages[key] = self._built(key)
            except InputError as error:
                self._stages[key] = error
        if isinstance(found := self._stages[key], InputError):
            raise found
        return found

    def refusal(self, made: Collection[str]) -> InputError | None:
        """Why these changes cannot be made without others, if they cannot."""
        try:
            self.stage(made)
        except InputError as error:
            return error
        return None

    def told(self, names: Collection[str]) -> tuple[str, ...]:
        """What these changes are, as `gmacspy diff` says it."""
        release = _release_changed(self.a, self.pair.a, self.pair.a) if RELEASE in names else []
        changes = (change for name, change in self.pair.changes.items() if name in names)
        return tuple(map(str, release + sentences(changes)))

    def told_of_last_release(self) -> tuple[str, ...]:
        return tuple(map(str, _release_changed(self.pair.b, self.b, self.pair.b)))

    def how_releases_differ(self, side: Side) -> list[str]:
        """A sentence, if the working release computes A or B otherwise than its own does."""
        fields = releases.differences_that_matter(side.assessment, self.working)
        named = ", ".join(field.replace("_", " ") for field in fields[:_MOST_NAMED]) + ", and more" * bool(
            fields[_MOST_NAMED:]
        )
        return [f"The two releases compute this model differently ({named}); see docs/releases.md."] * bool(fields)

    def _built(self, made: frozenset[str]) -> Stage:
        side, names = self.pair.between(made - {RELEASE})
        validate(side.assessment)
        if RELEASE in self.topics and RELEASE not in made:
            if not self._can_put_off_release:
                raise InputError(f"they cannot be written for GMACS {self.a.assessment.release.name}")
            side = side.under(self.a.assessment.release)
            validate(side.assessment)
        if unfitted := set(_unfitted(side.assessment.data)) - self._unfitted:
            raise InputError(f"the model would not reach the data of {max(unfitted)[0]}")
        if muted := [name for name in _muted(side.assessment, names) if name not in self._muted]:
            release = side.assessment.release.name
            raise InputError(f"{release} would take the sample sizes of 0 in {muted[0]} to mean that it has no crab")
        formats.write(side.assessment)
        return Stage(side, names)

    def _comes_back_unchanged(self) -> bool:
        """Whether A loses nothing on the way to the working release and back, so that steps can be taken in its own."""
        try:
            back = self.pair.a.under(self.a.assessment.release)
        except InputError:
            return False
        return not Pair(self.a, back).changes


def _release_changed(old: Side, new: Side, converted: Side) -> list[Sentence]:
    change = f"{old.assessment.release.name}, now {new.assessment.release.name}"
    return [Sentence(RELEASE, "Release", change), *conversions(converted)]


def _muted(assessment: Assessment, names: Names) -> Iterator[str]:
    return (names.compositions[position] for position in muted_series(assessment))


def _unfitted(data: Data) -> Iterator[tuple[int, str]]:
    """The year and the kind of each observation that lies outside the model's years."""
    yield from ((row.year, "catch") for rows in data.catches for row in rows if row.year not in data.years)
    for kind, series in (("index", [data.indices]), ("composition", data.compositions)):
        yield from ((row.year, kind) for rows in series for row in rows if not is_fitted(data, row.year, row.season))
