"""The Tier 4 fallback, from a CSV file of survey biomass or from one of an assessment's indices."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from numbers import Integral, Real
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

from gmacspy.config import Years
from gmacspy.errors import InputError, Location
from gmacspy.formats import survey_series
from gmacspy.formats.survey_series import Observation
from gmacspy.management.fallback import Choices, Fallback
from gmacspy.management.reference import Reference
from gmacspy.output.tables import fallback as fallback_tables
from gmacspy.output.tables.origin import origin
from gmacspy.workflow.steps.arguments import AnyPath, optional_path
from gmacspy.workflow.steps.best_fit import Subject, find_fit
from gmacspy.workflow.steps.findings import Findings
from gmacspy.workflow.steps.folders import input_paths
from gmacspy.workflow.steps.listener import Listener, Log
from gmacspy.workflow.steps.table_folder import write_tables

FORMAT_VERSION = 1
DROP = "drop"
_LARGEST_BUFFER = 0.5
_NOT_MATURE_MALES = (
    "This index is not of mature males alone, on which Tier 4 rests. For the chapter, give their biomass in a CSV file."
)


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Tier4Findings(Findings):
    bmsy: float
    """In the survey's weight unit, as are `ofl` and `abc`."""
    status: float
    ofl: float
    abc: float


class _Survey(NamedTuple):
    series: list[Observation]
    name: str
    defaults: dict[str, Any]
    """The model's values for the fields of `Choices`; none for a CSV file."""
    inputs: list[Path]
    origin: dict[str, Any] | None = None
    model_ofl: float | None = None
    caveat: str = ""


def tier4(
    source: Subject | AnyPath,
    *,
    index: int | str | Sequence[int | str] = (),
    m: float | None = None,
    years: tuple[int, int] | None = None,
    gamma: float | None = None,
    buffer: float | None = None,
    zeros: float | str | None = None,
    out: AnyPath | None = None,
    listener: Listener | None = None,
) -> Tier4Findings:
    """Smooth a survey's biomass and apply the Tier 4 control rule to it, as `gmacspy tier4` does.

    `source` is the path of a CSV file with the columns year, biomass and cv, or else an assessment or its fit. `years`
    are the first and the last of those whose mean is BMSY. The tables are `biomass` and `advice`.
    """
    log, out = Log(listener), optional_path(out)
    given, stand_in = _given(m, years, gamma, buffer), _stand_in(zeros)
    names = [str(name) for name in (index if isinstance(index, list | tuple) else [index])]
    if isinstance(source, str | PathLike):
        survey = _from_file(Path(source), names, given, stand_in)
    else:
        survey = _from_model(source, names, stand_in, out, log)
    found = Fallback.of(survey.series, _choices(survey, given, log))
    if found.log_biomass.process_sd == 0.0:
        log.warn(["the surveys differ no more than their CVs explain, so the smoothed biomass never changes"])
    tables = fallback_tables.tables(found)
    record = {"format_version": FORMAT_VERSION, "survey": survey.name, "caveat": survey.caveat, "origin": survey.origin}
    return Tier4Findings(
        tables=tables,
        bmsy=found.bmsy,
        status=found.status,
        ofl=found.ofl,
        abc=found.abc,
        summary=fallback_tables.summary(found, survey.name, survey.model_ofl) + survey.caveat,
        folder=write_tables("tier4", tables, record, out, survey.inputs, log),
        notes=log.notes,
    )


def _given(m: float | None, years: tuple[int, int] | None, gamma: float | None, buffer: float | None) -> dict[str, Any]:
    """The fields of `Choices` that the caller has set."""
    for flag, value in (("--m", m), ("--gamma", gamma)):
        if value is not None and not (isinstance(value, Real) and 0.0 < value < math.inf):
            raise InputError(f"expected a number above 0, found {value!r}", field=flag)
    if buffer is not None and not (isinstance(buffer, Real) and 0.0 <= buffer <= _LARGEST_BUFFER):
        message = f"expected 0 to {_LARGEST_BUFFER}, found {buffer!r}. For an ABC that is 80% of the OFL, give 0.2"
        raise InputError(message, field="--buffer")
    if years is not None:
        is_pair = isinstance(years, Sequence) and len(years) == 2 and all(isinstance(year, Integral) for year in years)
        if not is_pair or years[0] > years[1]:
            raise InputError(f"expected the first year and then the last, found {years!r}", field="--years")
    named = {"m": m, "years": years and Years(*map(int, years)), "gamma": gamma, "buffer": buffer}
    return {name: value for name, value in named.items() if value is not None}


def _stand_in(zeros: float | str | None) -> float | None:
    """The biomass that takes the place of a zero. It is NaN, which means no survey, if zeros are dropped."""
    if zeros is None:
        return None
    if zeros == DROP:
        return math.nan
    with suppress(TypeError, ValueError):
        if 0.0 < float(zeros) < math.inf:
            return float(zeros)
    raise InputError(f"expected {DROP} or a biomass above 0, found {zeros!r}", field="--zeros")


def _from_file(path: Path, names: list[str], given: dict[str, Any], stand_in: float | None) -> _Survey:
    if names:
        raise InputError("picks a series of an assessment, and a CSV file has only one", field="--index")
    series = survey_series.checked(survey_series.read_series(path), stand_in, Location(str(path)))
    for name, meaning in (("m", "natural mortality"), ("years", "the first and last year of the mean that is BMSY")):
        if name not in given:
            raise InputError(f"is needed with a CSV file: {meaning}", field=f"--{name}")
    return _Survey(series, path.name, {}, [path])


def _from_model(subject: Subject, names: list[str], stand_in: float | None, out: Path | None, log: Log) -> _Survey:
    best = find_fit(subject, out, log)
    assessment, projection = best.assessment, best.assessment.projection
    rows = survey_series.index_rows(assessment.data, names, best.model.stock.years.stop)
    observations = [Observation(row.year, row.value, row.cv, row.where) for row in rows]
    series = survey_series.checked(observations, stand_in, rows[0].where)
    if series[-1].year < (last_year := best.model.stock.years[-1]):
        log.warn([f"the index ends in {series[-1].year} and the model in {last_year}, so this advice is out of date"])
    reference, state = Reference(best.model), best.model.evaluate(best.estimates(log))
    defaults = {
        "m": reference.tier_4_m(state),
        "years": reference.periods.recruitment,
        "gamma": projection.gamma,
        "alpha": projection.alpha,
        "beta": projection.beta,
    }
    if projection.abc_buffer:  # TCSAM02 sets no ABC.
        defaults["buffer"] = round(1.0 - projection.abc_buffer, 12)
    name, record = survey_series.described(assessment.data, rows), origin(assessment, state.total)
    model_ofl = reference.solve(state).ofl if assessment.settings.reference_points else None
    caveat = "" if survey_series.is_of_mature_males(assessment, rows) else _NOT_MATURE_MALES
    return _Survey(series, name, defaults, input_paths(assessment), record, model_ofl, caveat)


def _choices(survey: _Survey, given: dict[str, Any], log: Log) -> Choices:
    """The model's years for BMSY are cut to those of the survey. Years that the caller gives must lie within them."""
    choices, first, last = Choices(**survey.defaults | given), survey.series[0].year, survey.series[-1].year
    within = Years(max(choices.years.first, first), min(choices.years.last, last))
    if within != choices.years:
        message = f"{choices.years.first} to {choices.years.last} reaches beyond the survey's years, {first} to {last}"
        if "years" in given or within.first > within.last:
            raise InputError(message, field="--years")
        log.warn([f"the model's period for BMSY of {message}, so {within.first} to {within.last} is taken"])
    return choices._replace(years=within)
