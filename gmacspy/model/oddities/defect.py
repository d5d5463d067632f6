"""A row of the table of defects. `gmacspy.defects` gathers the rows, which stand in the packages that they concern."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple

from gmacspy.config import Arithmetic, Assessment
from gmacspy.errors import Location, Note
from gmacspy.model.table import Catalogue, catalogue_of

GMACS, TCSAM02 = "GMACS", "TCSAM02"


class Stage(StrEnum):
    """The first results that a defect changes. It can change those of every later stage too."""

    FIT = "fit"
    REFERENCE_POINTS = "reference points"
    PROJECTIONS = "projections"


class Place(NamedTuple):
    """Where the input files meet a defect."""

    where: Location | None
    field: str
    detail: str = ""
    """What the defect does here, if there is more to say than its sentence does."""


Finder = Callable[[Catalogue], Iterator[Place]]
"""Gives each place at which a defect can change the numbers of an assessment."""


@dataclass(frozen=True)
class Defect:
    """A repeatable fault of GMACS or of TCSAM02, which gmacspy reproduces unless it is asked to correct it."""

    name: str
    stage: Stage
    topic: str
    sentence: str
    """What the program does."""
    correction: str
    """What gmacspy does once the defect is corrected. It is empty if there is no correction."""
    why_unclear: str
    """Why there is no correction, if there is none."""
    is_in: Callable[[Arithmetic], bool] = field(repr=False)
    """Whether a release with that arithmetic has the defect."""
    find: Finder = field(repr=False)
    assumes: str = ""
    """What the correction takes for a value that the files do not give, to follow the word "assuming"."""
    program: str = GMACS

    @property
    def is_correctable(self) -> bool:
        return bool(self.correction)

    def is_of_program_of(self, assessment: Assessment) -> bool:
        return self.program == (TCSAM02 if assessment.tcsam02 else GMACS)

    def place(self, assessment: Assessment) -> Place | None:
        """The first place at which the defect acts on the assessment; None if it does not, or is corrected there."""
        is_in_release = self.is_of_program_of(assessment) and self.is_in(assessment.release.arithmetic)
        if self.name in assessment.corrections or not is_in_release:
            return None
        return next(self.find(catalogue_of(assessment)), None)

    def affects(self, assessment: Assessment) -> bool:
        """Whether the defect can change this assessment's numbers. The input files decide this, without a fit."""
        return self.place(assessment) is not None

    def warning(self, assessment: Assessment) -> Note | None:
        place = self.place(assessment)
        if place is None:
            return None
        sentences = [f"as in {self.program}, {self.sentence[0].lower()}{self.sentence[1:]}", place.detail]
        if self.is_correctable:
            sentences.append(f"--correct {self.name} puts this right.")
        return Note(" ".join(filter(None, sentences)).removesuffix("."), place.where, place.field)


class Topic:
    """The defects under one heading of the table."""

    def __init__(self, title: str, stage: Stage = Stage.FIT, program: str = GMACS):
        self.title, self.stage, self.program = title, stage, program
        self.defects: list[Defect] = []

    def defect(
        self,
        name: str,
        sentence: str,
        *,
        correction: str = "",
        why_unclear: str = "",
        assumes: str = "",
        is_in: Callable[[Arithmetic], bool] = lambda arithmetic: True,
    ) -> Callable[[Finder], Defect]:
        """Add a row. This decorates the function that finds where the defect acts."""

        def add(find: Finder) -> Defect:
            words = sentence, correction, why_unclear
            self.defects.append(Defect(str(name), self.stage, self.title, *words, is_in, find, assumes, self.program))
            return self.defects[-1]

        return add
