"""Reading all the files of a TCSAM02 model, starting from its configuration file."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from gmacspy.config import InputFile
from gmacspy.config.rules.findings import Findings
from gmacspy.config.rules.tcsam02 import check_configuration
from gmacspy.config.tcsam02 import Configuration, Datasets, Tcsam02
from gmacspy.errors import InputError, Location, Note
from gmacspy.formats import paths, releases
from gmacspy.formats.reader import Reader, Stop
from gmacspy.formats.tcsam02 import data_files
from gmacspy.formats.tcsam02.configuration_file import Named, read_configuration, read_datasets
from gmacspy.formats.tcsam02.options_file import read_options
from gmacspy.formats.tcsam02.parameters_file import read_parameters


class Read(NamedTuple):
    model: Tcsam02 | None
    """None if a file could not be read. The rules for valid input have been applied only to the configuration."""
    files: dict[str, InputFile]
    """Every file that was read, by its part: configuration, parameters, options, datasets, biology, fisheries 1..."""
    errors: list[Note]
    warnings: list[Note]


def read(path: Path) -> Read:
    """A mistake in one file does not stop the others from being read, so that all can be listed at once."""
    files = _Files()
    configuration = files.read("configuration", path, read_configuration)
    if configuration:
        found = Findings()
        check_configuration(found, configuration)
        files.errors += found.errors
    if not configuration or files.errors:
        return Read(None, files.sources, files.errors, files.warnings)

    def named(part: str) -> Path | None:
        key = f"{part}_file"
        return files.find(path, Named(getattr(configuration, key), configuration.places[key], f"{part} file"))

    parameters = files.read("parameters", named("parameters"), read_parameters, configuration)
    options = files.read("options", named("options"), read_options, configuration)
    datasets = _datasets(files, named("datasets"), configuration)
    model = None if files.errors or not datasets else Tcsam02(configuration, datasets, options, parameters)
    return Read(model, files.sources, files.errors, files.warnings)


def _datasets(files: "_Files", path: Path | None, configuration: Configuration) -> Datasets | None:
    listed = files.read("datasets", path, read_datasets)
    if not path or not listed:
        return None
    readers: dict[str, tuple[Any, ...]] = {
        "fisheries": (data_files.read_fleet, configuration),
        "surveys": (data_files.read_fleet, configuration),
        "growth": (data_files.read_growth,),
        "chela_heights": (data_files.read_chela_heights,),
        "ogives": (data_files.read_ogives,),
    }
    biology = files.read("biology", files.find(path, listed["biology"][0]), data_files.read_biology)
    found = {
        kind: tuple(files.read(f"{kind} {k}", files.find(path, name), *how) for k, name in enumerate(listed[kind], 1))
        for kind, how in readers.items()
    }
    places = {kind: names[0].where for kind, names in listed.items() if names}
    return Datasets(biology, **found, where=Location(str(path)), places=places)


class _Files:
    """Gathers the digests, errors and warnings of the files as they are read."""

    def __init__(self) -> None:
        self.sources: dict[str, InputFile] = {}
        self.errors: list[Note] = []
        self.warnings: list[Note] = []

    def find(self, naming_file: Path, named: Named) -> Path | None:
        try:
            return paths.named_in_settings(naming_file, *named, self.warnings)
        except InputError as error:
            self.errors += error.problems
            return None

    def read(self, part: str, path: Path | None, layout: Callable[..., Any], *context: Any) -> Any:
        """What `layout` makes of the file; None if the file has errors."""
        if path is None:
            return None
        try:
            source = paths.Source.read(path)
        except InputError as error:
            self.errors += error.problems
            return None
        self.sources[part] = source.file
        reader = Reader(source.words, releases.release().layout)
        try:
            found = layout(reader, *context)
        except Stop:
            found = None
        if errors := reader.trail.errors():
            self.errors += map(_of_tcsam02, errors)
            return None
        self.warnings += map(_of_tcsam02, reader.trail.all_warnings())
        if not reader.is_at_end():
            message = "the file's counts and switches call for nothing from here on, so the rest of it is not read"
            self.warnings.append(Note(message, source.words.where(reader.position)))
        return found


def _of_tcsam02(note: Note) -> Note:
    """What the reader says of how GMACS takes a damaged number is true of any program built on ADMB."""
    return note._replace(message=note.message.replace("GMACS", "TCSAM02"))
