"""tcsam02.rep, which is R code for one list, `res`."""

from itertools import groupby
from typing import Any

import numpy as np

from gmacspy.config.tcsam02 import Combination, Tcsam02
from gmacspy.model.tcsam02.state import Tcsam02State
from gmacspy.output.record import RunRecord
from gmacspy.output.tcsam02.axes import MATURITIES, SEXES, SHELLS, ReportAxes
from gmacspy.output.tcsam02.estimates import population, processes
from gmacspy.output.tcsam02.fits import model_fits
from gmacspy.output.tcsam02.r_code import Array, Entries, r_code
from gmacspy.results import Results
from gmacspy.version import __version__

_PROCESSES = {"rec": "recruitment", "nm": "natural_mortality", "grw": "growth", "mat": "maturing"}
"""Those whose estimates the report has by combination, under its names for them."""


def rep_text(results: Results, record: RunRecord) -> str:
    state, inputs = results.state, results.assessment.tcsam02
    assert isinstance(state, Tcsam02State) and inputs
    axes, unfished = ReportAxes(inputs.configuration), results.model.evaluate(results.fit.values, fished=False)
    assert isinstance(unfished, Tcsam02State)
    content = {
        "mode": "estModMode",
        **({} if record.jitter_seed is None else {"jitter": record.jitter_seed}),
        "objFun": state.total,
        "maxGrad": results.fit.largest_gradient,
        "mc": _configuration(inputs, axes, results.assessment.settings.peel),
        "mpi": {key: _combinations(getattr(inputs.parameters, name).combinations) for key, name in _PROCESSES.items()},
        "mp": processes(state, axes),
        "mr": population(state, axes),
        "model.fits": model_fits(state, results.fit.largest_gradient),
        **({"ptrOFLResults": _ofl(results, state, axes)} if results.reference else {}),
        "res": {"MB_yx": axes.array(state.mature_biomass, "xy"), "dB0_yx": axes.array(unfished.mature_biomass, "xy")},
    }
    return f"# Written by gmacspy {__version__}\nres={r_code(content)}\n"


def _configuration(inputs: Tcsam02, axes: ReportAxes, peel: int) -> dict[str, Any]:
    configuration, labels = inputs.configuration, axes.labels

    def named(values: Any) -> dict[str, Any]:
        return {"n": len(values), "nms": [value.replace("_", " ") for value in values]}

    def numbered(values: Any) -> dict[str, Any]:
        return {"n": len(values), "nms": [f"{value:g}" for value in values], "vls": values}

    years = {
        "n": configuration.last_year - configuration.first_year,
        "mny": configuration.first_year,
        "asy": configuration.assessment_year,
        "mxy": configuration.last_year,
        "mnyAvgRec": configuration.first_recruitment_year,
        "mxyOffsetAvgRec": configuration.recruitment_offset,
        "yRetro": peel,
    }
    dimensions = {
        "y": numbered(labels["Y"]) | years,
        **{key: named(labels[key]) for key in "xmsfv"},
        "zLims": {"maxZRec": configuration.max_recruit_size, "maxZs": configuration.max_sizes},
        "z": numbered(configuration.midpoints),
        "zc": numbered(configuration.size_breaks),
    }
    return {
        "configName": configuration.name,
        "dims": dimensions,
        "flags": {"runOpMod": configuration.operating_model_only, "fitToPriors": configuration.fit_priors},
        "fnMPI": configuration.parameters_file,
        "fnMDS": configuration.datasets_file,
        "fnMOs": configuration.options_file,
    }


def _combinations(combinations: tuple[Combination, ...]) -> dict[str, Any]:
    rows = (
        {
            "label": each.label,
            "YEAR_BLOCK": _block(each.years),
            "SEX": SEXES[each.sex],
            "MATURITY_STATE": MATURITIES[each.maturity],
            "SHELL_CONDITION": SHELLS[each.shell],
        }
        for each in combinations
    )
    return {"pgi": {"pcs": Entries([(str(number), row) for number, row in enumerate(rows, 1)])}}


def _block(years: tuple[int, ...]) -> str:
    """As the parameter file writes years, such as [1948:1979;1985]."""
    runs = ([year for _, year in run] for _, run in groupby(enumerate(years), lambda pair: pair[1] - pair[0]))
    return "[" + ";".join(f"{run[0]}:{run[-1]}" if run[1:] else str(run[0]) for run in runs) + "]"


def _ofl(results: Results, state: Tcsam02State, axes: ReportAxes) -> dict[str, Any]:
    """rTCSAM02 takes the first nine by their places."""
    assert results.reference
    details, fisheries = results.reference.details(state), axes.labels["f"]
    limit = details.limit
    # The first row is the directed fishery's retained catch, and its own row then has only its discards.
    by_fishery = np.vstack([limit.retained, limit.catch.T[: len(fisheries)]])
    by_fishery[1] -= limit.retained
    return {
        "OFL": limit.catch.sum(),
        "Fofl": limit.fofl,
        "prjB": limit.biomass,
        "curB": details.current_biomass,
        "Fmsy": limit.proxy.multiple,
        "Bmsy": limit.bmsy,
        "MSY": details.msy,
        "B100": limit.unfished_biomass,
        "avgRec": limit.recruits.sum(),
        "avgRecM": limit.recruits[0],
        "avgRecF": limit.recruits[1],
        "ofl_fx": Array(by_fishery, [("f", ["directed fishery", *fisheries]), ("x", axes.labels["x"])]),
        "finlNatZ_xmsz": axes.array(state.final_numbers, "xmsz"),
    }
