"""Reading what the original found when it was last run in a folder: its estimates, its objective and its OFL."""

import math
import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import product
from pathlib import Path
from typing import NamedTuple

import numpy as np

from gmacspy.arrays import Flags, Floats
from gmacspy.errors import InputError
from gmacspy.formats import releases
from gmacspy.formats.paths import find
from gmacspy.formats.pin import read_pin
from gmacspy.parameters import ParameterTable

_NUMBER = r"([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)"
_PAR_OBJECTIVE = re.compile(rf"function value *= *{_NUMBER}")
_OUR_OBJECTIVE = re.compile(rf'"objective": {_NUMBER}')
_TOTAL = re.compile(rf"(?m)^Total *: *{_NUMBER}")
_OFL = re.compile(rf"(?im)^[\d :]*OFL *\(tot\) *:? *{_NUMBER}")
_OFL_ON_ITS_OWN = re.compile(rf"(?m)^spr_cofl\s+{_NUMBER}")
_FLEET_OFL = re.compile(rf"(?m)^Ofl \(\d+\) *: *{_NUMBER}")
_TCSAM02_OBJECTIVE = re.compile(rf"objFun={_NUMBER}")
_TCSAM02_OFL = re.compile(rf"ptrOFLResults=list\(OFL={_NUMBER}")
_PARAMETER_LIST = re.compile(r"(?s)Estimated parameters: dataframe(.*?)>EOD<")
_OLDER_PARAMETER_LIST = re.compile(r"(?s)#Parameter_count[^\n]*\n(.*?)\n\s*\n")
_ESTIMATE = re.compile(rf"(?m)^ *\d+ (?:: )?[^:\n]+: *{_NUMBER}(?: +(-?\d+)(?!\S))?")
"""A row of the list of parameters: its estimate, and its phase if it has one."""


class EarlierResult(NamedTuple):
    path: Path
    """The file that holds the estimates: gmacs.par, or Gmacsall.out."""
    text: str
    objective: float
    ofl: float | None
    """None unless Gmacsall.out states one for the same fit."""
    release: str | None
    """The release that Gmacsall.out names, if it is of the same fit."""

    @property
    def is_coarse(self) -> bool:
        """Whether the estimates have only the four decimals that Gmacsall.out gave them before 2.01."""
        return self.path.suffix.lower() != ".par" and re.search(r"(?m)^Total *: *-?\d+\.\d{4}\s", self.text) is not None

    @property
    def is_of_first_phase(self) -> bool:
        """Whether the run stopped after one evaluation. Its objective then lacks the terms of later phases."""
        return re.search(r"Number of function evaluations: 1\s", self.text[:1000]) is not None

    def estimates(self, table: ParameterTable, labels: Sequence[str]) -> Floats | None:
        """The whole parameter vector, or None if the file is of a model with other parameters."""
        if self.path.suffix.lower() == ".par":
            try:
                return read_pin(self.text.encode("latin-1"), table, self.path)
            except InputError:
                return None
        listing = _PARAMETER_LIST.search(self.text) or _OLDER_PARAMETER_LIST.search(self.text)
        rows = _ESTIMATE.findall(listing[1] if listing else "")
        fitting = [is_listed for is_listed in _listings(table, labels) if is_listed.sum() == len(rows)]
        if not fitting:
            return None
        # Two listings may be equally long. In the wrong one the rows have slipped, and their phases show it.
        is_estimated = np.array([int(phase or 0) > 0 for _, phase in rows])
        is_listed = max(fitting, key=lambda each: int(np.sum((table.phase[each] > 0) == is_estimated)))
        values = table.start.copy()
        values[is_listed] = [float(estimate) for estimate, _ in rows]
        return values


def _listings(table: ParameterTable, labels: Sequence[str]) -> Iterator[Flags]:
    """Which entries of the parameter vector Gmacsall.out lists, for each way in which a release may write it.

    From 2.20.14 it leaves out every placeholder. Earlier releases differ in which of three kinds of row they leave out.
    """
    families = np.array([block.name.partition("[")[0] for block in table.blocks for _ in range(block.size)])
    is_placeholder = np.array([label.endswith("_none") for label in labels])
    yield ~is_placeholder
    is_unused_f = is_placeholder & np.isin(families, ["log_fdev", "log_fdov"])
    is_unused_link = is_placeholder & np.isin(families, ["slx_env_pars", "sel_devs"])
    is_fixed_m = (families == "m_mat_mult") & (table.phase <= 0)
    for omits_f, omits_links, omits_m in product((False, True), repeat=3):
        yield ~(is_unused_f & omits_f | is_unused_link & omits_links | is_fixed_m & omits_m)


def earlier_results(folder: Path) -> list[EarlierResult]:
    """The fits that another program left in a folder. There are two if gmacs.par and Gmacsall.out disagree."""
    (par_path, par), (report_path, report) = (_text(folder, name) for name in ("gmacs.par", "Gmacsall.out"))
    objective, total = _number(_PAR_OBJECTIVE, par), _number(_TOTAL, report)
    report_is_ours = "gmacspy" in report[:1000]
    is_one_fit = _is_same(objective, total)
    ofl = None if report_is_ours else _stated_ofl(report)
    release = releases.named_in(report[:1000])
    # gmacs.par does not name its program, so it is known by the objective that the files beside it state.
    is_in_our_summary = _is_same(objective, _number(_OUR_OBJECTIVE, _text(folder, "gmacspy.json")[1]))
    par_is_ours = report_is_ours if is_one_fit else is_in_our_summary
    results = []
    if objective is not None and not par_is_ours:
        its_ofl = ofl if is_one_fit or _rounds_to_total(objective, report) else None
        results.append(EarlierResult(par_path, par, objective, its_ofl, release if is_one_fit else None))
    if total is not None and not report_is_ours and not is_one_fit:
        results.append(EarlierResult(report_path, report, total, ofl, release))
    return results


def earlier_tcsam02_result(folder: Path) -> EarlierResult | None:
    """The fit that TCSAM02 left in a folder, if it left one."""
    path, par = _text(folder, "tcsam02.par")
    objective = _number(_PAR_OBJECTIVE, par)
    if objective is None or _is_same(objective, _number(_OUR_OBJECTIVE, _text(folder, "gmacspy.json")[1])):
        return None
    report = _text(folder, "tcsam02.rep")[1]
    is_one_fit = _is_same(objective, _number(_TCSAM02_OBJECTIVE, report[:1000]))
    if is_one_fit and "gmacspy" in report[:1000]:
        return None
    return EarlierResult(path, par, objective, _number(_TCSAM02_OFL, report) if is_one_fit else None, None)


def _stated_ofl(report: str) -> float | None:
    """The OFL in Gmacsall.out, or None if it has none that can be believed.

    In its table of derived quantities the values have sometimes slipped against their names, so that the row of the
    OFL holds BMSY or another neighbour. The older reports also state the OFL on its own, which is safe. In the later
    ones a slip shows, because the fleets' OFLs do not add up to the total.
    """
    if on_its_own := _number(_OFL_ON_ITS_OWN, report):
        return on_its_own
    ofl, of_fleets = _number(_OFL, report), [float(number) for number in _FLEET_OFL.findall(report)]
    if not ofl or (of_fleets and not math.isclose(sum(of_fleets), ofl, rel_tol=1e-3)):
        return None
    return ofl


def _rounds_to_total(objective: float, report: str) -> bool:
    """Before 2.01, Gmacsall.out gives the objective to no more than four decimals."""
    total = _TOTAL.search(report)
    return total is not None and abs(objective - float(total[1])) <= 10.0 ** int(Decimal(total[1]).as_tuple().exponent)


def _is_same(one: float | None, other: float | None) -> bool:
    return one is not None and other is not None and abs(one - other) <= 1e-8 * max(1.0, abs(other))


def _text(folder: Path, name: str) -> tuple[Path, str]:
    """A file that is missing or cannot be read counts as empty, since it is only evidence."""
    path = find(folder, name) or folder / name
    try:
        return path, path.read_bytes().decode("latin-1") if path.is_file() else ""
    except OSError:
        return path, ""


def _number(pattern: re.Pattern[str], text: str) -> float | None:
    match = pattern.search(text)
    return float(match[1]) if match else None
