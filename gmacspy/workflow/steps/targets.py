"""The strategies that a projection is asked to add to its F levels: catches, shares of the ABC and harvest rules."""

import math
import re
from collections.abc import Mapping, Sequence
from numbers import Integral, Real
from os import PathLike
from pathlib import Path
from typing import Any

from gmacspy.arrays import Floats
from gmacspy.errors import InputError, Location
from gmacspy.formats.sheet import read_sheet
from gmacspy.formats.text import NUMBER
from gmacspy.management.targets import Aim, Target
from gmacspy.model.engine import Model
from gmacspy.workflow.steps.arguments import AnyPath
from gmacspy.workflow.steps.assess import EVALUATE, assess
from gmacspy.workflow.steps.harvest_rules import ChosenRule, RuleOptions
from gmacspy.workflow.steps.listener import Log

Catch = float | Mapping[int, float] | AnyPath
"""One catch for all years, catches by year, a CSV file of them, or a text such as "500,400" with one for each year."""
Catches = Catch | Sequence[Catch]

_THOUSANDS = re.compile(r"[0-9]{1,2}(,[0-9]{3})+|.*,0[0-9].*")
"""Text such as 1,500, which may well be one catch and not two."""
_MOST_LISTED = 3


class TargetOptions:
    """The caller's arguments. They are read and checked at once, so that a mistake costs no fit."""

    def __init__(
        self,
        catch: Catches,
        retained: Catches,
        abc_share: float | Sequence[float],
        rule: AnyPath | Sequence[AnyPath],
        rule_options: RuleOptions,
    ):
        self._catches = [
            *(_Catch(Aim.DEAD_CATCH, "--catch", each) for each in _listed(catch)),
            *(_Catch(Aim.RETAINED_CATCH, "--retained", each) for each in _listed(retained)),
        ]
        self._shares = [_share(share) for share in _listed(abc_share)]
        self._rules = [ChosenRule(name, rule_options) for name in _listed(rule)]
        if not self._rules:
            rule_options.require_none("goes with --rule")
        self.is_empty = not (self._catches or self._shares or self._rules)
        self.files = [file for catch in self._catches for file in catch.files]
        self.files += [file for chosen in self._rules for file in chosen.files]

    def targets(self, model: Model, values: Floats, years: range, log: Log) -> list[Target]:
        """`values` is a parameter vector at which the model's units, and the rules' inputs, can be checked."""
        targets = [catch.target(years) for catch in self._catches]
        targets += [Target(Aim.SHARE_OF_ABC, f"{100 * share:g}% of the ABC", (share,)) for share in self._shares]
        for chosen in self._rules:
            results = assess(model.assessment, EVALUATE, values, model=model)
            named = chosen.for_model(results, log)
            named.applied_to(results.state)  # This refuses a rule whose inputs the model lacks.
            targets.append(Target(Aim.STATE_TAC, f"Rule {named.rule.name}", rule=named))
        return targets


def _listed(value: Any) -> list[Any]:
    return list(value) if isinstance(value, list | tuple) else [value]


def _share(share: Any) -> float:
    if not (isinstance(share, Real) and 0.0 <= float(share) <= 1.0):
        raise InputError(f"expected a share from 0 to 1, found {share!r}", field="--abc-share")
    return float(share)


class _Catch:
    """Catches by year. Their years are known only if they come from a file or a dictionary."""

    def __init__(self, aim: Aim, flag: str, catch: Any):
        self._aim, self._flag, self._years, self._name = aim, flag, list[int](), ""
        self.files: list[Path] = []
        if isinstance(catch, Mapping):
            if not all(isinstance(year, Integral) for year in catch):
                raise InputError(f"expected whole years, found {list(catch)}", field=flag)
            self._years = sorted(catch)
            amounts = [catch[year] for year in self._years]
        elif isinstance(catch, str) and all(NUMBER.fullmatch(part.strip()) for part in catch.split(",")):
            amounts = self._typed(catch)
        elif isinstance(catch, str | PathLike):
            amounts = self._read(Path(catch))
        else:
            amounts = [catch]
        if not (amounts and all(isinstance(amount, Real) and 0.0 <= float(amount) < math.inf for amount in amounts)):
            raise InputError(f"expected catches of 0 or more, found {catch!r}", self._where, flag)
        self._amounts = tuple(map(float, amounts))

    @property
    def _where(self) -> Location | None:
        return Location(str(self.files[0])) if self.files else None

    def _typed(self, text: str) -> list[float]:
        if _THOUSANDS.fullmatch(text):
            one, several = text.replace(",", ""), ",".join(f"{float(part):.1f}" for part in text.split(","))
            raise InputError(
                f"{text} could be one catch or one for each year; write {one} or {several}", None, self._flag
            )
        return [float(part) for part in text.split(",")]

    def _read(self, path: Path) -> list[float]:
        if not path.exists():
            raise InputError(f"{path} is no file, and no list of catches such as 500,400", field=self._flag)
        self.files, self._name, by_year = [path], f"in {path.name}", {}
        for row in read_sheet(path, ("year", "catch")).rows:
            if row.integer("year") in by_year:
                raise row.error("year", f"{row.integer('year')} has two catches")
            if row.number("catch") < 0.0:
                raise row.error("catch", "cannot be negative")
            by_year[row.integer("year")] = row.number("catch")
        self._years = sorted(by_year)
        return [by_year[year] for year in self._years]

    def target(self, years: range) -> Target:
        if self._years and self._years != list(range(years.start, years.start + len(self._years))):
            found = ", ".join(map(str, self._years))
            message = f"the years must follow one another from the first projected one, {years.start}, and are {found}"
            raise InputError(message, self._where, self._flag)
        listed = ", ".join(f"{amount:g}" for amount in self._amounts[:_MOST_LISTED])
        name = self._name or listed + ", ..." * (len(self._amounts) > _MOST_LISTED)
        return Target(self._aim, f"{'Dead' if self._aim is Aim.DEAD_CATCH else 'Retained'} catch {name}", self._amounts)
