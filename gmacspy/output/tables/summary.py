"""The main results for programs, in gmacspy.json."""

import json
import math
from typing import Any

from gmacspy.config import Assessment, FutureRecruitment, InputFile
from gmacspy.defects import corrections_in_effect
from gmacspy.output.record import RunRecord
from gmacspy.results import Results
from gmacspy.results.tables import Frame
from gmacspy.version import __version__

FORMAT_VERSION = 1
"""Rises when a key of gmacspy.json goes or changes its meaning; new keys leave it alone."""


def json_text(results: Results, record: RunRecord) -> str:
    assessment, fit, frames = results.assessment, results.fit, results.frames
    inputs = _input_files(assessment) | {"start": record.start_file}
    convergence = fit.convergence
    content = {
        "format_version": FORMAT_VERSION,
        "gmacspy_version": __version__,
        "release": assessment.release.name,
        "stock": assessment.settings.stock,
        "units": {"weight": assessment.settings.weight_unit, "numbers": assessment.settings.numbers_unit},
        "inputs": {name: _described(file) for name, file in inputs.items() if file},
        "corrections": [defect.name for defect in corrections_in_effect(assessment)],
        "peel": assessment.settings.peel,
        "jitter_seed": record.jitter_seed,
        "simulation_seed": record.simulation_seed,
        "doubts": [str(doubt) for doubt in results.doubts],
        "objective": results.state.total,
        "likelihoods": results.state.weighted,
        "convergence": {
            "attempted": convergence.attempted,
            "converged": bool(convergence.converged),
            "largest_gradient": convergence.largest_gradient,
            "positive_definite": convergence.positive_definite,
            "phase": fit.phase.number,
            "estimated_parameters": int(fit.estimated.sum()),
            "left_out_parameters": results.left_out_parameters,
            "evaluations": fit.evaluations,
            "at_bounds": convergence.at_bounds,
            "problems": convergence.problems(),
        },
        "reference_points": _reference_points(frames.reference_points) if results.points else None,
        "completed_year": (year := results.completed_year) and year._asdict() | {"over_msst": year.over_msst},
        "stock_recruit_curve": _curve(results),
        "economic_yield": (mey := results.economic_yield) and mey._asdict() | {"f": mey.f.tolist()},
        "ssb": _rows(frames.ssb),
        "recruits": _rows(frames.recruits),
        "index_statistics": _rows(frames.index_statistics),
        "composition_statistics": _rows(frames.composition_statistics),
    }
    return json.dumps(_finite(content), indent=1) + "\n"


def _input_files(assessment: Assessment) -> dict[str, InputFile | None]:
    if assessment.files and assessment.tcsam02:
        parts = ("configuration", "datasets", "parameters", "options")
        return dict(zip(parts, assessment.files, strict=True)) | assessment.data_files
    return assessment.files._asdict() if assessment.files else {}


def _curve(results: Results) -> dict[str, Any] | None:
    curve = results.points.curve if results.points else None
    return curve._asdict() | {"kind": FutureRecruitment(curve.kind).name.lower()} if curve else None


def _reference_points(frame: Frame) -> dict[str, Any]:
    overall: dict[str, Any] = {}
    by_quantity: dict[str, list[Any]] = {}
    for row in _rows(frame):
        estimate = {"value": row["value"], "standard_error": row["standard_error"]}
        if row["fleet"]:
            by_quantity.setdefault(row["quantity"], []).append(estimate)
        else:
            overall[row["quantity"]] = estimate
    fleets = [fleet for fleet, quantity in zip(frame["fleet"], frame["quantity"], strict=True) if quantity == "fmsy"]
    return overall | {"fleets": _rows({"fleet": fleets, **by_quantity})}


def _rows(frame: Frame) -> list[dict[str, Any]]:
    return [dict(zip(frame, row, strict=True)) for row in zip(*frame.values(), strict=True)]


def _described(file: InputFile) -> dict[str, str]:
    return {"path": str(file.path), "sha256": file.sha256}


def _finite(content: Any) -> Any:
    """JSON has no NaN; null stands for it."""
    if isinstance(content, dict):
        return {key: _finite(value) for key, value in content.items()}
    if isinstance(content, list):
        return list(map(_finite, content))
    return None if isinstance(content, float) and not math.isfinite(content) else content
