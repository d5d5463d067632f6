"""The report's lists `mp` and `mr`: the estimated processes, and the population and catches that follow from them."""

from typing import Any

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.config.tcsam02 import Combination, Process
from gmacspy.model.tcsam02.state import Tcsam02State
from gmacspy.output.tcsam02.axes import ReportAxes

_MALES, _MATURE, _IMMATURE, _NEW_SHELL = 0, 0, 1, 0
_TINY = 1e-5  # what TCSAM02 adds to the denominator of a share mature


def processes(state: Tcsam02State, axes: ReportAxes) -> dict[str, Any]:
    parameters, mortality = state.stock.tcsam02.parameters, state.natural_mortality
    by_size = state.base_mortality
    return {
        "wAtZ_xmz": axes.array(_weights(state), "xmz"),
        "M_c": axes.array(_at_reference_size(state, by_size), "c"),
        "M_cz": axes.array(by_size, "cz"),
        "M_cy": axes.array(_mortality_by_year(state), "cy"),
        "M_yxmsz": axes.array(mortality, "xmyz", "s"),
        "prM2M_cz": axes.array(_by_combination(state, parameters.maturing, state.maturing[:, None]), "cz"),
        "prM2M_yxz": axes.array(state.maturing, "xyz"),
        "T_list": _growth(state, axes),
        "R_list": _recruitment(state, axes),
        "F_list": _fisheries(state, axes),
        "S_list": _surveys(state, axes),
    }


def _weights(state: Tcsam02State) -> Floats:
    """In kg, by sex, maturity and size."""
    return state.stock.weights[:, :, 0]


def _cells(combination: Combination) -> set[tuple[int, int, int]]:
    """Each year, sex and maturity state of a combination. The last two count from 0."""
    sexes, states = ([code - 1] if code else [0, 1] for code in (combination.sex, combination.maturity))
    return {(year, sex, maturity) for year in combination.years for sex in sexes for maturity in states}


def _own_cells(state: Tcsam02State, process: Process) -> list[list[tuple[int, int, int]]]:
    """For each combination, those of its cells that the model has and that no later combination takes over."""
    taken: set[tuple[int, int, int]] = set()
    own = []
    for combination in reversed(process.combinations):
        cells = _cells(combination) - taken
        own.append(sorted(cell for cell in cells if cell[0] in state.stock.years))
        taken |= cells
    return own[::-1]


def _by_combination(state: Tcsam02State, process: Process, values: Floats) -> Floats:
    """Each combination's part of an array by sex, maturity and year, in its first year. NaN if it applies nowhere."""
    values, first_year = np.broadcast_to(values, (2, 2, *values.shape[2:])), state.stock.years.start
    parts = np.full((len(process.combinations), *values.shape[3:]), np.nan)
    for number, cells in enumerate(_own_cells(state, process)):
        for year, sex, maturity in cells[:1]:
            parts[number] = values[sex, maturity, year - first_year]
    return parts


def _at_reference_size(state: Tcsam02State, by_size: Floats) -> Floats:
    """M at the reference size, where it falls with size. `by_size` has the combinations first and the sizes last."""
    parameters = state.stock.tcsam02.parameters
    is_scaled = np.array([each.size_scaling > 0 for each in parameters.natural_mortality.combinations])
    return np.asarray(
        (by_size[..., 0].T * np.where(is_scaled, state.stock.mid_points[0] / parameters.mortality_size, 1)).T
    )


def _mortality_by_year(state: Tcsam02State) -> Floats:
    """By combination and year; outside its years it has no deviation."""
    process, years = state.stock.tcsam02.parameters.natural_mortality, state.stock.years
    mortality, by_size = state.natural_mortality, state.base_mortality[:, None, :1].repeat(len(years), axis=1)
    for number, cells in enumerate(_own_cells(state, process)):
        for year, sex, maturity in cells:
            by_size[number, year - years.start] = mortality[sex, maturity, year - years.start, 0]
    return _at_reference_size(state, by_size)


def _growth(state: Tcsam02State, axes: ReportAxes) -> dict[str, Any]:
    process, periods = state.stock.tcsam02.parameters.growth, state.growth_periods
    matrices, increments = (
        np.array([of_sex[own] for of_sex, own in zip(by_period, periods, strict=True)])
        for by_period in (state.growth, state.increments)
    )
    sizes = increments + state.stock.mid_points
    return {
        "mnZAM_cz": axes.array(_by_combination(state, process, sizes[:, None]), "cz"),
        "T_czz": axes.array(_by_combination(state, process, matrices[:, None]), "cZz"),
        "mnZAM_yxsz": axes.array(np.concatenate([sizes, sizes[:, -1:]], axis=1), "xYz", "s"),
    }


def _recruitment(state: Tcsam02State, axes: ReportAxes) -> dict[str, Any]:
    process, recruits = state.stock.tcsam02.parameters.recruitment, state.recruits
    shares, sizes = recruits / recruits.sum(axis=0), state.recruit_sizes[_MALES]
    return {
        "R_y": axes.array(recruits.sum(axis=0), "y"),
        "R_yx": axes.array(shares, "xy"),
        "R_yz": axes.array(sizes, "z", "y"),
        "Rx_c": axes.array(_by_combination(state, process, shares[_MALES][None, None]), "c"),
        "R_cz": axes.array(np.tile(sizes, (len(process.combinations), 1)), "cz"),
    }


def _fisheries(state: Tcsam02State, axes: ReportAxes) -> dict[str, Any]:
    fisheries = slice(state.stock.n_fisheries)
    rates = state.f[fisheries, :, :, state.stock.fishing_season]
    selectivity, retention = (curve[fisheries, :, :-1] for curve in (state.selectivity, state.retention))
    captured, killed = (rates[..., None] * curve for curve in (selectivity, state.vulnerability[fisheries]))
    by_size = {
        "sel": selectivity,
        "ret": retention,
        "cpF": captured,
        "rmF": captured * retention,
        "dmF": killed - captured * retention,
        "tmF": killed,
    }
    return {
        "hm_fy": axes.array(state.handling_mortality[fisheries], "fy"),
        "cpF_fyxms": axes.array(rates, "fxy", "ms"),
        "tmF_yxmsz": axes.array(killed.sum(axis=0), "xyz", "ms"),
        **{f"{name}_fyxmsz": axes.array(values, "fxyz", "ms") for name, values in by_size.items()},
    }


def _surveys(state: Tcsam02State, axes: ReportAxes) -> dict[str, Any]:
    surveys = state.surveys
    return {
        "xcv_vy": axes.array(surveys.additional_cv, "vY"),
        "avl_vyxmsz": axes.array(surveys.availability, "vxYz", "ms"),
        "sel_vyxmsz": axes.array(surveys.selectivity, "vxYz", "ms"),
        "A_vyxms": axes.array(surveys.largest_availability, "vxY", "ms"),
        "Q_vyxms": axes.array(surveys.available_catchability, "vxY", "ms"),
        "Q_vyxmsz": axes.array(state.survey_q, "vxYz", "ms"),
    }


def catches(state: Tcsam02State) -> dict[str, Floats]:
    """The numbers of each kind of catch, by fleet of its own kind, sex, maturity, shell, year and size."""
    captured, retained = state.captured, state.retained
    return {"index": state.surveyed, "total": captured, "retained": retained, "discarded": captured - retained}


def as_biomass(state: Tcsam02State, numbers: Floats) -> Floats:
    """In 1000 t, from numbers whose last axes are sex, maturity, shell, year and size."""
    return np.asarray(numbers * _weights(state)[:, :, None, None, :])


def _share_mature(numbers: Floats) -> Floats:
    """Of new-shell males, from numbers whose last axes are sex, maturity, shell, year and size."""
    mature, immature = (numbers[..., _MALES, maturity, _NEW_SHELL, :, :] for maturity in (_MATURE, _IMMATURE))
    return np.asarray(mature / (mature + immature + _TINY))


def population(state: Tcsam02State, axes: ReportAxes) -> dict[str, Any]:
    numbers = np.moveaxis(np.concatenate([state.numbers[:, 0], state.final_numbers[None]]), 0, -2)
    caught = catches(state)
    kinds = {"cp": caught["total"], "ds": caught["discarded"], "rm": caught["retained"], "dm": state.discard_mortality}
    surveyed, surveyed_biomass = caught["index"], as_biomass(state, caught["index"])
    return {
        "iN_xmsz": axes.array(state.numbers[0, 0], "xmsz"),
        "P_list": {
            "MB_yx": axes.array(state.mature_biomass, "xy"),
            "N_yxmsz": axes.array(numbers, "xmsYz"),
            "B_yxmsz": axes.array(as_biomass(state, numbers), "xmsYz"),
            "prM_yz": axes.array(_share_mature(numbers), "Yz"),
        },
        "F_list": {
            **{f"{kind}N_fyxmsz": axes.array(values, "fxmsyz") for kind, values in kinds.items()},
            **{f"{kind}B_fyxmsz": axes.array(as_biomass(state, values), "fxmsyz") for kind, values in kinds.items()},
        },
        "S_list": {
            "MB_vyx": axes.array(surveyed_biomass[:, :, _MATURE].sum(axis=(2, 4)), "vxY"),
            "N_vyxmsz": axes.array(surveyed, "vxmsYz"),
            "B_vyxmsz": axes.array(surveyed_biomass, "vxmsYz"),
            "prM_vyz": axes.array(_share_mature(surveyed), "vYz"),
        },
    }
