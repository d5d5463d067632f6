"""What each defect of GMACS costs one assessment, found by refitting with it corrected."""

import math
import textwrap
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from gmacspy import defects
from gmacspy.config import Assessment
from gmacspy.defects import Defect, Stage
from gmacspy.output.audit import ALL, QUANTITIES, effect_sentences
from gmacspy.results.tables import Frame, frame
from gmacspy.workflow.parallel.outcomes import Outcome, runs_table
from gmacspy.workflow.parallel.session import failures, inputs_file, open_session, unconverged
from gmacspy.workflow.parallel.tasks import FitAll, Refit, as_values
from gmacspy.workflow.steps.arguments import AnyPath, optional_path
from gmacspy.workflow.steps.best_fit import Subject, find_fit
from gmacspy.workflow.steps.findings import Findings
from gmacspy.workflow.steps.folders import input_paths
from gmacspy.workflow.steps.listener import Listener, Log


def audit(
    assessment: Subject,
    *,
    out: AnyPath | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    listener: Listener | None = None,
) -> Findings:
    """Refit with each defect that affects the model corrected, and then with all, as `gmacspy audit` does.

    The tables are `effects`, largest first; `unmeasured`, for defects that no refit can measure; and `runs`.
    """
    log, out = Log(listener), optional_path(out)
    best = find_fit(assessment, out, log)
    with open_session("audit", input_paths(best.assessment), out, jobs, scheduler, log) as session:
        found = corrected_fits(*session.base_fit(best), session.fit_all)
        tables = found.tables()
        session.write(tables, inputs_file(best.assessment, found.best))
    outcomes = [found.best, *found.outcomes.values()]
    return Findings(
        tables=tables,
        summary=_summary(tables),
        notes=log.notes,
        problems=(*failures(outcomes), *unconverged(outcomes)),
        folder=session.path,
    )


@dataclass(frozen=True)
class Audit:
    best: Outcome
    outcomes: dict[str, Outcome]
    """By the name of the defect that is corrected, or `ALL`."""
    unmeasured: dict[Defect, str]
    """The other defects that affect the model, each with the reason why it is not measured."""

    def tables(self) -> dict[str, Frame]:
        names = ["none", *self.outcomes]
        unmeasured = [(defect.name, defect.sentence, reason) for defect, reason in self.unmeasured.items()]
        return {
            "effects": self._effects(),
            "unmeasured": frame(("defect", "description", "reason"), unmeasured),
            "runs": runs_table({"corrected": names}, [self.best, *self.outcomes.values()]),
        }

    def _effects(self) -> Frame:
        """The objective's change is a difference. The others are shares of the best fit's values."""
        before, rows = self.best.management, []
        for name, outcome in self.outcomes.items():
            row: dict[str, Any] = {"defect": name, "converged": outcome.converged, "objective": outcome.objective}
            row["objective_change"] = outcome.objective - self.best.objective
            for quantity in QUANTITIES:
                value = outcome.management[quantity]
                change = value / before[quantity] - 1 if before[quantity] else math.nan
                row |= {quantity: value, f"{quantity}_change": change}
            rows.append(row | {"description": "" if name == ALL else defects.DEFECTS[name].sentence})
        columns = [column for quantity in ("objective", *QUANTITIES) for column in (quantity, f"{quantity}_change")]
        rows.sort(key=lambda row: [-abs(np.nan_to_num(row[f"{name}_change"])) for name in ("ofl", "last_ssb")])
        return frame(("defect", "converged", *columns, "description"), [list(row.values()) for row in rows])


def corrected_fits(base: Refit, best: Outcome, fit_all: FitAll) -> Audit:
    """Every refit carries on from the best fit, so that it shows the correction and not a jump between optima."""
    assessment, affecting = base.assessment, defects.affecting(base.assessment)
    reasons = {defect: _why_unmeasured(defect, assessment) for defect in affecting}
    variants = {defect.name: defects.corrected(assessment, defect.name) for defect in affecting if not reasons[defect]}
    if len(variants) > 1:
        variants[ALL] = defects.all_corrected(assessment)

    def task(name: str, corrected: Assessment) -> Refit:
        near = defects.carried_over(np.array(best.values), assessment, corrected)
        return replace(base, label=f"{name} corrected", assessment=corrected, near=as_values(near))

    outcomes = fit_all([task(name, corrected) for name, corrected in variants.items()])
    unmeasured = {defect: reason for defect, reason in reasons.items() if reason}
    return Audit(best, dict(zip(variants, outcomes, strict=True)), unmeasured)


def _why_unmeasured(defect: Defect, assessment: Assessment) -> str:
    """The reason in a sentence; empty if a refit does measure the defect."""
    if not defect.is_correctable:
        return f"It has no correction. {defect.why_unclear}"
    if defect.stage is Stage.PROJECTIONS:
        return f"It changes only projections. Compare `gmacspy project` with and without --correct {defect.name}."
    if defect.stage is Stage.REFERENCE_POINTS and not assessment.settings.reference_points:
        return "It changes only reference points, and gmacs.dat asks for none."
    return ""


def _summary(tables: dict[str, Frame]) -> str:
    effects = [dict(zip(tables["effects"], row, strict=True)) for row in zip(*tables["effects"].values(), strict=True)]
    paragraphs = effect_sentences(effects)
    if names := tables["unmeasured"]["defect"]:
        paragraphs.append(f"No refit can measure {', '.join(names)}; unmeasured.csv says why.")
    return "\n".join(["", *(textwrap.fill(paragraph, 110, subsequent_indent="    ") for paragraph in paragraphs)])
