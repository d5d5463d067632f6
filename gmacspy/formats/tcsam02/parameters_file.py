"""The model parameters info file (MPI)."""

from dataclasses import replace
from functools import cache
from typing import Any, NamedTuple

from gmacspy.config import tcsam02 as config
from gmacspy.config.tcsam02 import FAMILIES, Density, IndexKind, Scale
from gmacspy.formats.fields import INTEGER, NUMBER, WORD, Field, Integer, Label
from gmacspy.formats.reader import Reader
from gmacspy.formats.stream import BLANK
from gmacspy.formats.tcsam02.fields import (
    BOOLEAN,
    GROUP,
    SEX,
    SWITCH,
    Block,
    ahead,
    count,
    keyword,
    keywords,
    records,
    value,
    version,
)

VERSION = "2023.03.10"


class Columns(NamedTuple):
    """The word that opens a process, and the columns of its combinations before and after those of its families."""

    keyword: str
    before: tuple[Field, ...]
    after: tuple[Field, ...] = ()


def columns(configuration: config.Configuration) -> dict[str, Columns]:
    years = Field("years", Block(configuration.first_year, configuration.last_year))
    fleet = Field("fleet", INTEGER)
    selectivity, retention, availability, extrapolation, size_scaling = (
        Field(key, INTEGER) for key in ("selectivity", "retention", "availability", "extrapolation", "size_scaling")
    )
    curve = (Field("full_size", NUMBER), Field("curve", keywords(config.CurveName)))
    return {
        "recruitment": Columns("recruitment", (years,), (Field("weight", NUMBER),)),
        "initial_numbers": Columns("initialNatZ", GROUP),
        "natural_mortality": Columns("natural_mortality", (years, *GROUP), (size_scaling,)),
        "growth": Columns("growth", (years, SEX), (Field("size_a", NUMBER), Field("size_b", NUMBER))),
        "maturing": Columns("molt_to_maturity", (years, SEX)),
        "selectivities": Columns("selectivities", (years,), curve),
        "fisheries": Columns("fisheries", (fleet, years, *GROUP), (selectivity, retention, extrapolation)),
        "surveys": Columns("surveys", (fleet, years, *GROUP), (availability, selectivity)),
        "dirichlet": Columns("DirichletMultinomial", (fleet,)),
        "strategy": Columns("MSE", (fleet,)),
    }


_LABEL = Field("label", WORD)
_DENSITY = keywords(Density)
_INDEX_KIND = keywords(IndexKind)
_NOTHING = Label({"none": ()})
_ID = Field("id", INTEGER)
_SETTINGS = (
    Field("jitter", SWITCH),
    Field("lower", NUMBER),
    Field("upper", NUMBER),
    Field("start", NUMBER),
    Field("scale", Label({scale.value: scale for scale in Scale} | {"NONE": Scale.ARITHMETIC})),
    Field("phase", INTEGER),
    Field("resample", SWITCH),
    Field("prior_weight", NUMBER),
)


def read_parameters(reader: Reader, configuration: config.Configuration) -> config.Parameters:
    version(reader, "parameter", [VERSION])
    where, found = reader.where, {}
    for name, layout in columns(configuration).items():
        keyword(reader, layout.keyword)
        heading = reader.where
        if name == "natural_mortality":
            found["mortality_size"] = value(reader, Field("mortality_size", NUMBER))
        combinations = _combinations(reader, FAMILIES[name], layout)
        if combinations:
            keyword(reader, "PARAMETERS")
            families = tuple(_family(reader, family, configuration) for family in FAMILIES[name])
        else:
            families = tuple(config.Family(family, where=heading) for family in FAMILIES[name])
        found[name] = config.Process(combinations, families, where=heading)
    return config.Parameters(**found, where=where, places={"mortality_size": reader.places["mortality_size"]})


def _combinations(reader: Reader, families: tuple[str, ...], layout: Columns) -> tuple[config.Combination, ...]:
    keyword(reader, "PARAMETER_COMBINATIONS")
    uses = [Field(family, Integer(0)) for family in families]
    fields = (Field("id", WORD), *layout.before, *uses, *layout.after, _LABEL)
    combinations = []
    for row in records(reader, fields, count(reader, "combinations"), layout.keyword):
        del row["id"]
        used = tuple(config.Use(family, row.pop(family)) for family in families)
        combinations.append(config.Combination(uses=used, **row))
    return tuple(combinations)


def _family(reader: Reader, name: str, configuration: config.Configuration) -> config.Family:
    """The rows may come in any order of their ids. After them come the vectors' own phases and starts, by id."""
    keyword(reader, name)
    family = config.Family(name, where=reader.where)
    n_rows = count(reader, f"rows_of_{name}")
    rows: dict[int, dict[str, Any]] = {}
    for _ in range(n_rows):
        row = _row(reader, family, configuration)
        if not 1 <= row["id"] <= n_rows or row["id"] in rows:
            raise reader.refuse(f"expected each id from 1 to {n_rows} once, found {row['id']}", f"{name}, id")
        rows[row["id"]] = row
    return replace(family, rows=tuple(_definition(reader, name, rows[number]) for number in sorted(rows)))


def _row(reader: Reader, family: config.Family, configuration: config.Configuration) -> dict[str, Any]:
    """Two of a row's words decide what the others are, so those are looked at first."""
    head: tuple[Field, ...] = (_ID,)
    if family.is_vectors:
        by_year = ahead(reader, head).upper() == IndexKind.YEAR.value
        ends = (configuration.first_year, configuration.last_year) if by_year else (1, configuration.n_classes)
        lists = (Field("has_phases", BOOLEAN), Field("has_starts", BOOLEAN))
        head += (Field("index_kind", _INDEX_KIND), Field("indices", Block(*ends)), *lists)
    head += _SETTINGS
    density = _DENSITY.meanings.get(ahead(reader, head).lower(), Density.NONE)
    return reader.record((*head, *_prior_fields(density), _LABEL), BLANK, family.name)


@cache
def _prior_fields(density: Density) -> tuple[Field, ...]:
    sizes = {"prior_parameters": density.n_parameters, "prior_constants": density.n_constants}
    lists = (Field(key, NUMBER, size=size) if size else Field(key, _NOTHING) for key, size in sizes.items())
    return (Field("prior", _DENSITY), *lists)


def _definition(reader: Reader, name: str, row: dict[str, Any]) -> config.Definition:
    size = len(row["indices"]) if "indices" in row else 1
    phases = _own_list(reader, name, row, Field("phases", INTEGER)) if row.get("has_phases") else None
    starts = _own_list(reader, name, row, Field("starts", NUMBER)) if row.get("has_starts") else None
    as_read = ("label", "lower", "upper", "scale", "phase", "jitter", "resample", "index_kind", "indices", "where")
    return config.Definition(
        starts=starts or (row["start"],) * size,
        phases=phases or (row["phase"],) * size,
        prior=config.Prior(row["prior"], row["prior_weight"], row["prior_parameters"], row["prior_constants"]),
        **{key: row[key] for key in as_read if key in row},
    )


def _own_list(reader: Reader, name: str, row: dict[str, Any], field: Field) -> tuple[Any, ...]:
    label = f"{name}[{row['id']}]"
    if not row["indices"]:
        raise reader.refuse(f"its {field.name} cannot be read without its block", label, row["where"])
    number, found = reader.row((_ID, field.times(len(row["indices"]))), BLANK, label)
    if number != row["id"]:
        raise reader.refuse(
            f"expected the id {row['id']} and then that vector's {field.name}, found id {number}", label
        )
    return tuple(found)
