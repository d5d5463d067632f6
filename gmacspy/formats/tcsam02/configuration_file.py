"""The model configuration file (MCI), and the datasets file, which between them name all the others."""

from typing import NamedTuple

from gmacspy.config import limits
from gmacspy.config.tcsam02 import Configuration
from gmacspy.errors import Location
from gmacspy.formats.fields import INTEGER, NUMBER, WORD, Field, FileName, Integer
from gmacspy.formats.reader import Reader
from gmacspy.formats.tcsam02.fields import BOOLEAN, SWITCH, count, section, value, values, version

VERSION = "2023.03.23"
_YEAR = Integer(1, limits.LATEST_YEAR)
_KINDS_OF_DATA = ("fisheries", "surveys", "growth", "chela_heights", "ogives")


class Named(NamedTuple):
    """A file, and the place that names it."""

    name: str
    where: Location
    field: str


def read_configuration(reader: Reader) -> Configuration:
    version(reader, "configuration", [VERSION])
    found = values(
        reader,
        Field("name", WORD),
        Field("first_year", _YEAR),
        Field("assessment_year", _YEAR),
        Field("first_recruitment_year", _YEAR),
        Field("recruitment_offset", INTEGER),
        Field("smallest_size", NUMBER),
        Field("largest_size", NUMBER),
        Field("class_width", NUMBER),
        Field("max_sizes", NUMBER, size=2),
        Field("max_recruit_size", NUMBER),
    )
    for fleets in ("fisheries", "surveys"):
        found[fleets] = value(reader, Field(fleets, WORD, size=count(reader, fleets, limits.FLEETS)))
    found |= values(
        reader,
        Field("operating_model_only", BOOLEAN),
        Field("fit_priors", BOOLEAN),
        Field("parameters_file", FileName()),
        Field("datasets_file", FileName()),
        Field("options_file", FileName()),
        Field("jitter", SWITCH),
        Field("jitter_fraction", NUMBER),
        Field("resample", SWITCH),
        Field("variance_inflation", NUMBER),
    )
    return Configuration(**found, **section(reader))


def read_datasets(reader: Reader) -> dict[str, list[Named]]:
    """The files, by the field of `Datasets` that each goes into."""
    named = {"biology": [_named(reader, "biology_file")]}
    for kind in _KINDS_OF_DATA:
        named[kind] = [_named(reader, f"file_of_{kind}") for _ in range(count(reader, f"files_of_{kind}"))]
    return named


def _named(reader: Reader, key: str) -> Named:
    field = Field(key, FileName())
    return Named(value(reader, field), reader.places[key], field.name)
