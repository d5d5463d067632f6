"""The files of biology and of observations."""

from typing import Any

from gmacspy.config import limits
from gmacspy.config import tcsam02 as config
from gmacspy.formats.fields import INTEGER, NUMBER, WORD, Field, width_of
from gmacspy.formats.reader import Reader
from gmacspy.formats.stream import BLANK
from gmacspy.formats.tcsam02.fields import (
    BOOLEAN,
    GROUP,
    MATURITY,
    SEX,
    YEAR,
    Block,
    count,
    keyword,
    keywords,
    records,
    section,
    steering,
    value,
    values,
    version,
)

BIOLOGY_VERSION = "2023.03.07"
_MOST_GROUPS = 27
_NAME, _SURVEY = Field("name", WORD), Field("survey", WORD)
_GROUPING = Field("grouping", keywords(config.Grouping))
_FITTING = (Field("likelihood", keywords(config.Likelihood)), Field("weight", NUMBER))
_USE = Field("use", NUMBER)
_SAMPLE_SIZE = Field("sample_size", NUMBER)


def read_biology(reader: Reader) -> config.Biology:
    keyword(reader, "BIO_DATA")
    version(reader, "biology", [BIOLOGY_VERSION])
    found = values(reader, Field("recruitment_lag", INTEGER), Field("weight_unit", keywords(config.WeightUnit)))
    fields = (SEX, MATURITY, Field("alpha", NUMBER), Field("beta", NUMBER))
    weights = records(reader, fields, count(reader, "weights_at_size", _MOST_GROUPS), "weight at size")
    found |= values(reader, Field("fishing_time", NUMBER), Field("mating_time", NUMBER))
    timing = (YEAR, Field("fishing", NUMBER), Field("mating", NUMBER))
    unusual = records(reader, timing, count(reader, "unusual_years", limits.YEARS), "timing")
    return config.Biology(
        weights=tuple(config.WeightAtSize(**row) for row in weights),
        unusual_years=tuple(config.Timing(**row) for row in unusual),
        **found,
        **section(reader),
    )


def read_fleet(reader: Reader, configuration: config.Configuration) -> config.Fleet:
    keyword(reader, "FISHERY", "SURVEY")
    name = value(reader, _NAME)
    has = {
        kind: steering(reader, Field(f"has_{kind}", BOOLEAN)) for kind in ("index", "retained", "discarded", "total")
    }
    has_effort = steering(reader, Field("has_effort", BOOLEAN))
    head = section(reader)
    catches: dict[str, Any] = {
        kind: _catch(reader, f"{kind} catch") if is_there else None for kind, is_there in has.items()
    }
    return config.Fleet(name, **catches, effort=_effort(reader, configuration) if has_effort else None, **head)


def _catch(reader: Reader, title: str) -> config.Catch:
    keyword(reader, "CATCH_DATA")
    has = [steering(reader, Field(f"has_{kind}", BOOLEAN)) for kind in ("abundance", "biomass", "compositions")]
    where = section(reader)["where"]
    abundance = biomass = None
    if has[0]:
        abundance = config.Abundance(**_totals(reader, "AGGREGATE_ABUNDANCE", config.CountUnit, f"{title} in numbers"))
    if has[1]:
        biomass = config.Biomass(**_totals(reader, "AGGREGATE_BIOMASS", config.WeightUnit, f"{title} in weight"))
    compositions = _compositions(reader, f"{title} by size") if has[2] else None
    return config.Catch(abundance, biomass, compositions, where=where)


def _totals(reader: Reader, word: str, units: Any, title: str) -> dict[str, Any]:
    keyword(reader, word)
    found = values(reader, _GROUPING, *_FITTING)
    n_years = count(reader, "years", limits.YEARS)
    found |= values(reader, Field("unit", keywords(units)))
    fields = (_USE, YEAR, Field("value", NUMBER), Field("cv", NUMBER))
    series = []
    for _ in range(count(reader, "factor_combinations", _MOST_GROUPS)):
        group = reader.record(GROUP, BLANK, title)
        rows = tuple(config.TotalRow(**row) for row in records(reader, fields, n_years, title))
        series.append(config.TotalSeries(**group, rows=rows))
    return found | {"series": tuple(series)} | section(reader)


def _compositions(reader: Reader, title: str) -> config.Compositions | None:
    keyword(reader, "SIZE_FREQUENCY_DATA")
    found = values(reader, _GROUPING, *_FITTING, Field("tails", NUMBER, size=2))
    n_years = count(reader, "years", limits.YEARS)
    found |= values(reader, Field("unit", WORD))
    n_breaks = count(reader, "size_breaks", limits.SIZE_CLASSES + 1, lowest=2)
    breaks = reader.vector(Field("size_breaks", NUMBER), n_breaks, BLANK, title)
    fields = (_USE, Field("dirichlet", INTEGER), YEAR, _SAMPLE_SIZE, Field("numbers", NUMBER, size=n_breaks - 1))
    series, is_sound = [], True
    for _ in range(count(reader, "factor_combinations", _MOST_GROUPS)):
        group = reader.record(GROUP, BLANK, title)
        if found["weight"] == 0 and _passes_over_damage(reader, n_years, width_of(fields), title):
            is_sound = False
            continue
        rows = tuple(config.SizeRow(**row) for row in records(reader, fields, n_years, title))
        series.append(config.SizeSeries(**group, rows=rows))
    found |= section(reader)
    return config.Compositions(**found, size_breaks=breaks, series=tuple(series)) if is_sound else None


def _passes_over_damage(reader: Reader, n_rows: int, width: int, title: str) -> bool:
    """Move past the rows of a table that has no weight, if each has its line and one of them has a mistyped number.

    TCSAM02 runs on with such a number, and since the table changes no estimate, the slip can go unnoticed for years.
    """
    words, position, damaged = reader.words, reader.position, None
    for _ in range(n_rows):
        end = words.line_spans.get(position, position)
        if abs(end - position - width) > 1:
            return False
        if damaged is None and None in words.numbers[position:end]:
            damaged = words.numbers.index(None, position)
        position = end
    if damaged is None:
        return False
    message = f"expected a number, found {words.words[damaged][:40]!r}; the table's weight is 0, so it is left out"
    reader.warn(message, title, words.where(damaged))
    reader.position = position
    return True


def _effort(reader: Reader, configuration: config.Configuration) -> config.Effort:
    keyword(reader, "EFFORT_DATA")
    years = Field("averaging_years", Block(configuration.first_year, configuration.last_year))
    found = values(reader, years, *_FITTING, Field("unit", WORD))
    rows = records(reader, (YEAR, Field("effort", NUMBER)), count(reader, "years", limits.YEARS, 1), "effort")
    return config.Effort(**found, rows=tuple(config.EffortRow(**row) for row in rows), **section(reader))


def read_growth(reader: Reader) -> config.GrowthData:
    keyword(reader, "GROWTH_DATA")
    found = values(reader, _NAME, *_FITTING)
    fields = (YEAR, Field("before", NUMBER), Field("after", NUMBER))
    by_sex = []
    for _ in range(count(reader, "sexes", 2)):
        sex, where = steering(reader, SEX), reader.where
        rows = records(reader, fields, count(reader, "molts", limits.ROWS), "molts")
        by_sex.append(config.Molts(sex, tuple(config.Molt(**row) for row in rows), where=where))
    return config.GrowthData(**found, by_sex=tuple(by_sex), **section(reader))


def read_chela_heights(reader: Reader) -> config.ChelaData:
    keyword(reader, "CHELAHEIGHT_DATA")
    found = values(reader, _NAME, _SURVEY, *_FITTING)
    fields = (YEAR, Field("size", NUMBER), _SAMPLE_SIZE, Field("mature", NUMBER))
    rows = records(reader, fields, count(reader, "observations", limits.ROWS), "chela heights")
    return config.ChelaData(**found, rows=tuple(config.ChelaRow(**row) for row in rows), **section(reader))


def read_ogives(reader: Reader) -> config.OgiveData:
    keyword(reader, "MATURITYOGIVE_DATA")
    found = values(reader, _NAME, _SURVEY, SEX, *_FITTING)
    n_classes = count(reader, "size_classes", limits.SIZE_CLASSES, lowest=1)
    breaks = reader.vector(Field("size_breaks", NUMBER), n_classes + 1, BLANK, "maturity ogives")
    fields = (YEAR, Field("size", NUMBER), Field("size_class", INTEGER), _SAMPLE_SIZE, Field("mature", NUMBER))
    rows = records(reader, fields, count(reader, "observations", limits.ROWS), "maturity ogives")
    ogives = tuple(config.OgiveRow(**row) for row in rows)
    return config.OgiveData(**found, size_breaks=breaks, rows=ogives, **section(reader))
