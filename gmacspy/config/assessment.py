"""A whole assessment: the contents of its four input files, and the release of GMACS that they were written for."""

from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import NamedTuple

from gmacspy.config.control import Control
from gmacspy.config.corrections import corrected_arithmetic, correction_names
from gmacspy.config.data import Data
from gmacspy.config.projection import Projection
from gmacspy.config.release import Arithmetic, Release
from gmacspy.config.settings import Settings
from gmacspy.config.tcsam02.inputs import Tcsam02
from gmacspy.errors import Note


class InputFile(NamedTuple):
    path: Path
    sha256: str


class InputFiles(NamedTuple):
    """The files that an assessment was read from.

    Those of TCSAM02 are, in this order, its configuration, datasets, parameter and options files.
    """

    settings: InputFile | None
    """gmacs.dat, if there was one."""
    data: InputFile
    control: InputFile
    projection: InputFile


@dataclass(frozen=True)
class Assessment:
    """Everything in the input files, as the user wrote it: no logarithm is taken, no year peeled, no unit scaled."""

    settings: Settings
    data: Data
    control: Control
    projection: Projection
    release: Release
    release_basis: str = field(default="", compare=False, repr=False)
    """Why the files were read as that release, to complete "Read as GMACS 2.20.34, ..."."""
    files: InputFiles | None = field(default=None, compare=False, repr=False)
    notes: tuple[Note, ...] = field(default=(), compare=False, repr=False)
    """Warnings from reading: things that the original runs on with, and that the user should know of."""
    corrections: tuple[str, ...] = ()
    """The defects of GMACS that are corrected and not reproduced, by their names in `gmacspy.defects`."""
    candidates: tuple[Release, ...] = field(default=(), compare=False, repr=False)
    """The releases that the files may be for, starting with the one that was taken. None are left if it was named."""
    tcsam02: Tcsam02 | None = field(default=None, repr=False)
    """The files of a TCSAM02 model. If there are any, `data` and `control` only describe them in the terms of GMACS."""
    data_files: dict[str, InputFile] = field(default_factory=dict, compare=False, repr=False)
    """The files that TCSAM02's datasets file names, by their part: "biology", "fisheries 1" and so on."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "corrections", correction_names(self.corrections))

    def __repr__(self) -> str:
        """Saved fits are recognised by this text, so it has `tcsam02` only when there is one."""
        names = [field.name for field in fields(self) if field.repr] + ["tcsam02"] * bool(self.tcsam02)
        return f"Assessment({', '.join(f'{name}={getattr(self, name)!r}' for name in names)})"

    @property
    def input_files(self) -> list[InputFile]:
        """Every file that was read."""
        return [file for file in (*(self.files or ()), *self.data_files.values()) if file]

    @property
    def program(self) -> str:
        """The program that the files were written for."""
        return "TCSAM02" if self.tcsam02 else "GMACS"

    @property
    def program_and_release(self) -> str:
        """Such as "GMACS 2.20.34". Only one version of TCSAM02 is read, so it has no number."""
        return self.program if self.tcsam02 else f"{self.program} {self.release.name}"

    @property
    def stem(self) -> str:
        """How the names of that program's outputs begin, as in gmacs.par."""
        return self.program.lower()

    @property
    def arithmetic(self) -> Arithmetic:
        """The release's arithmetic, with the corrections that some other release has made."""
        return corrected_arithmetic(self.release.arithmetic, self.corrections)
