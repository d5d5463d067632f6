"""The catch-survey model's parameter table, with the published programs' names, order and bounds."""

from typing import NamedTuple

import numpy as np

from gmacspy.catch_survey.config import CatchSurvey, Edition, Molting
from gmacspy.parameters import Block, ParameterTable

TAGGED_MOLT_PROBABILITY = 0.91
UNBOUNDED = (-np.inf, np.inf)
FIXED = -1


class _Entry(NamedTuple):
    """One block of the .par file. A phase or start of None is taken from the control file."""

    block: str
    meaning: str
    bounds: tuple[float, float]
    labels: tuple[str, ...] = ()
    """A label for each value if the block is a vector, and none if it is a single number."""
    like: str = ""
    """The block whose phase and starting value it takes from the control file, if not its own."""
    phase: int | None = None
    start: float | None = None
    sums_to_zero: bool = False
    first_index: int = 1


def parameter_table(assessment: CatchSurvey) -> ParameterTable:
    control = assessment.control
    names: list[str] = []
    blocks, rows = [], []
    for entry in _published(assessment) + _of_scenario(assessment):
        size, source = len(entry.labels) or 1, entry.like or entry.block
        blocks.append(Block(entry.block, len(names), size, bool(entry.labels), entry.sums_to_zero, entry.first_index))
        names += [f"{entry.meaning}_{label}" for label in entry.labels] or [entry.meaning]
        start = control.starts[source] if entry.start is None else entry.start
        lower, upper = entry.bounds
        start = start if lower <= start <= upper else (lower + upper) / 2
        rows += [(start, lower, upper, control.phases[source] if entry.phase is None else entry.phase)] * size
    starts, lowers, uppers, phases = np.array(rows, dtype=float).T.copy()
    return ParameterTable(tuple(names), tuple(blocks), starts, lowers, uppers, phases.astype(np.int64))


def _years(assessment: CatchSurvey, years: np.ndarray | range) -> tuple[str, ...]:
    return tuple(str(assessment.data.first_year + year) for year in years)


def _selectivity(block: str, meaning: str, bounds: tuple[float, float], like: str = "") -> _Entry:
    return _Entry(block, f"{meaning}_selectivity", bounds, ("stage_1", "stage_2"), like)


def _deviations(block: str, meaning: str, bounds: tuple[float, float], labels: tuple[str, ...]) -> _Entry:
    return _Entry(block, f"{meaning}_deviation", bounds, labels, start=0.0, sums_to_zero=True)


def _published(assessment: CatchSurvey) -> list[_Entry]:
    """The parameters of the published program, in the order of its .par file."""
    data, scenario = assessment.data, assessment.scenario
    event = _Entry("M98", "natural_mortality_1998", UNBOUNDED, phase=None if scenario.mortality_event else FIXED)
    trawl_q = _Entry("Qts", "trawl_survey_q", UNBOUNDED)
    if assessment.edition is Edition.OF_2011:
        bycatch_bounds, highest_trawl_f = (-5.0, 5.0), 4.0
        observation = [
            trawl_q,
            _Entry("Qps", "pot_survey_q", (0.5, 10.0)),
            _selectivity("s_ts", "trawl_survey", (0.2, 2.0)),
            _selectivity("s_ps", "pot_survey", (0.2, 1.5)),
            _selectivity("s_pf", "fishery", (0.2, 1.5)),
        ]
    else:
        bycatch_bounds, highest_trawl_f = (-6.0, 6.0), -4.0
        unused = _deviations("log_M_dev", "unused_log_M", (-2.0, 2.0), _years(assessment, range(data.year_count - 1)))
        late_fishery = _selectivity("s_pf2", "late_fishery", (0.01, 2.0), like="s_pf")
        observation = [
            unused._replace(phase=FIXED),
            trawl_q,
            _Entry("Qps", "pot_survey_q", (1.0, 7.0)),
            _selectivity("s_ts", "trawl_survey", (0.01, 2.0)),
            _selectivity("s_ps", "pot_survey", (0.01, 2.0)),
            _selectivity("s_pf1", "fishery", (0.01, 2.0), like="s_pf"),
            late_fishery if scenario.discards else late_fishery._replace(phase=FIXED),
        ]
    recruit_years, bycatch_years = _years(assessment, range(1, data.year_count)), _years(assessment, data.bycatch.years)
    return [
        _Entry("M", "natural_mortality", UNBOUNDED),
        event,
        *observation,
        *(_Entry(f"logN{stage}o", f"log_initial_numbers_stage_{stage}", (5.0, 10.0)) for stage in (1, 2, 3)),
        *(_Entry(name, f"unused_{name}", UNBOUNDED, phase=FIXED) for name in ("logit_p12", "logit_p23")),
        _Entry("mean_log_Fpf", "mean_log_directed_F", (-3.0, 0.0)),
        _deviations("log_Fpf_dev", "log_directed_F", (-10.0, 10.0), _years(assessment, data.fishery.years)),
        _Entry("mean_log_New", "mean_log_recruits", (5.0, 10.0)),
        _deviations("log_New_dev", "log_recruits", (-5.0, 3.0), recruit_years)._replace(first_index=2),
        _Entry("mean_log_Fgft", "mean_log_trawl_F", (-12.0, highest_trawl_f), phase=4, start=highest_trawl_f / 2 - 6),
        _Entry("mean_log_Fgff", "mean_log_fixed_gear_F", (-12.0, -4.0), phase=4, start=-8.0),
        _deviations("log_Fgft_dev", "log_trawl_F", bycatch_bounds, bycatch_years)._replace(phase=5),
        _deviations("log_Fgff_dev", "log_fixed_gear_F", bycatch_bounds, bycatch_years)._replace(phase=5),
    ]


def _of_scenario(assessment: CatchSurvey) -> list[_Entry]:
    """The parameters that the scenario adds."""
    scenario = assessment.scenario
    molt = _Entry("m1", "molt_probability", (0.01, 0.99), phase=3, start=TAGGED_MOLT_PROBABILITY)
    steps = _years(assessment, range(1, assessment.data.year_count))
    wanted = [
        (scenario.trawl_selectivity_change, _selectivity("s_ts2", "late_trawl_survey", (0.01, 2.0), like="s_ts")),
        (scenario.pot_selectivity_change, _selectivity("s_ps2", "late_pot_survey", (0.01, 2.0), like="s_ps")),
        (scenario.molting, molt if scenario.molting is Molting.ESTIMATED else molt._replace(phase=FIXED)),
        (scenario.molting_change, molt._replace(block="m2", meaning="late_molt_probability")),
        (scenario.additional_cv, _Entry("addcv", "pot_survey_additional_cv", (0.0, 4.0), phase=3, start=0.5)),
        (scenario.trawl_selectivity_walk, _Entry("rw_dev", "trawl_selectivity_step", (-3.0, 3.0), steps, "", 3, 0.0)),
    ]
    return [entry for switch, entry in wanted if switch]
