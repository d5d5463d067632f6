"""The total allowable catch under one of the State of Alaska's harvest rules, from a fit or from survey numbers."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

from gmacspy.errors import InputError, Location
from gmacspy.formats import harvest_rules
from gmacspy.formats.text import read_bytes
from gmacspy.management.harvest import Application
from gmacspy.output.tables import harvest
from gmacspy.output.tables.harvest import FederalLimit
from gmacspy.output.tables.origin import origin
from gmacspy.workflow.steps.arguments import AnyPath, optional_path
from gmacspy.workflow.steps.assess import EVALUATE, assess
from gmacspy.workflow.steps.best_fit import Subject, assessment_of, find_fit
from gmacspy.workflow.steps.findings import Findings
from gmacspy.workflow.steps.folders import input_paths, output_folder
from gmacspy.workflow.steps.harvest_rules import ChosenRule, Given, RuleOptions
from gmacspy.workflow.steps.listener import Listener, Log
from gmacspy.workflow.steps.table_folder import write_tables

FORMAT_VERSION = 1


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class TacFindings(Findings):
    million_lb: float = math.nan
    """The retained catch that the rule allows, as is `tonnes`."""
    tonnes: float = math.nan


def tac(
    source: Subject | AnyPath | None = None,
    *,
    rule: AnyPath | None = None,
    given: Given = (),
    population: bool = False,
    weight_unit: str | None = None,
    copy_rule: AnyPath | None = None,
    out: AnyPath | None = None,
    listener: Listener | None = None,
) -> TacFindings:
    """Work out a harvest rule step by step, as `gmacspy tac` does. This is a calculation, and not the State's decision.

    `source` is an assessment or its fit, or the path of a CSV file with the columns name, value and unit. `given` has
    values that replace the source's, such as {"legal_weight": "6.5 lb"}; with all the rule's inputs there, no source is
    needed. The tables are `steps` and `advice`. With `copy_rule`, the rule is only written to that new file.
    """
    log, out = Log(listener), optional_path(out)
    table, subject = (Path(source), None) if isinstance(source, str | PathLike) else (None, source)
    options = RuleOptions(given, population, weight_unit)
    chosen = ChosenRule(rule or _stocks_rule(subject), options, table)
    if copy_rule:
        return _copied(chosen.files[0], Path(copy_rule), log)
    if subject is None:
        options.require_none("is for an assessment, and not for survey numbers", "population", "weight_unit")
        chosen.warn_of_unused(log)
        application, federal, record, inputs = Application(chosen.rule, chosen.given, None), FederalLimit(), None, []
    else:
        best = find_fit(subject, out, log)
        results = assess(best.assessment, EVALUATE, best.estimates(log), model=best.model)
        named, points = chosen.for_model(results, log), results.points
        application, federal = named.applied_to(results.state), FederalLimit()
        if points and math.isfinite(points.abc):
            retained = best.assessment.projection.abc_buffer * points.ofl_retained
            federal = FederalLimit(*(weight * named.scale.million_pounds for weight in (points.abc, retained)))
        record, inputs = origin(best.assessment, results.state.total), input_paths(best.assessment)
    federal = federal if chosen.abc is None else FederalLimit(chosen.abc)
    tables = harvest.tables(application, federal)
    _require_finite(tables["steps"]["name"], tables["steps"]["value"], chosen)
    about = {"title": chosen.rule.title, "source": chosen.rule.source, "note": chosen.rule.note, "origin": record}
    return TacFindings(
        tables=tables,
        million_lb=tables["advice"]["tac_million_lb"][0],
        tonnes=tables["advice"]["tac_t"][0],
        summary=harvest.summary(application, tables, federal),
        folder=write_tables("tac", tables, {"format_version": FORMAT_VERSION} | about, out, inputs + chosen.files, log),
        notes=log.notes,
    )


def _stocks_rule(subject: Subject | None) -> str:
    """The one rule that is for a stock of this name."""
    stock = "" if subject is None else assessment_of(subject).settings.stock
    names = harvest_rules.rules_for(stock)
    if len(names) != 1:
        reason = f", since the stock's name, {stock}, does not settle it" if stock else ""
        choices = ", ".join(names or harvest_rules.SHIPPED)
        raise InputError(f"is needed{reason}: one of {choices}, or a file of your own", field="--rule")
    return names[0]


def _require_finite(names: Sequence[str], values: Sequence[float], chosen: ChosenRule) -> None:
    for name, value in zip(names, values, strict=True):
        if not math.isfinite(value):
            raise InputError(f"comes to {value}; does it divide by zero?", chosen.rule.quantities[name].where, name)


def _copied(rule: Path, copy: Path, log: Log) -> TacFindings:
    if copy.exists():
        raise InputError("exists already, and is left as it is", Location(str(copy)), "--copy-rule")
    with output_folder(copy.parent, [], log) as folder:
        folder.write({copy.name: read_bytes(rule)})
    return TacFindings(tables={}, summary=f"The rule is in {copy}. Change it, and then give --rule {copy}")
