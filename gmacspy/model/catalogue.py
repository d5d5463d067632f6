"""The parameters of an assessment, in the order of the .par file, and where each process finds its own."""

import math
from collections.abc import Iterable, Sequence
from itertools import compress
from typing import NamedTuple

import numpy as np

from gmacspy.config import (
    AdditionalCV,
    Assessment,
    Catchability,
    FleetCurves,
    Mortality,
    MortalitySteps,
    Parameter,
    PriorKind,
    Probability,
    Variation,
    Varying,
)
from gmacspy.config.corrections import Correction
from gmacspy.config.older import CurvePeriod, CurveVariation
from gmacspy.model import labels
from gmacspy.model.entries import Entry, Scale, entry_of
from gmacspy.model.labels import MATURITIES, SEXES
from gmacspy.model.stock import Stock
from gmacspy.parameters import Block, ParameterTable

_TINY_F = 1e-14
_DEVIATION_BOUND, _FEMALE_F_DEVIATION_BOUND, _LOGIT_BOUND = 12.0, 10.0, 100.0
_M_STEP_BOUND = 3.0
_NEVER_JITTERED = ("M_pars_est", "log_fbar", "par_devs")
_JITTER_BOUNDS = {"rec_dev_est": 8.0}


class Placed(NamedTuple):
    """Where a parameter, and those that vary it over time, are in the parameter vector."""

    base: int
    variation: Variation
    blocks: list[int]
    link: list[int]
    walk: list[int]


class PlacedMortality(NamedTuple):
    """Where the parameters of one row of the table of M are in the parameter vector."""

    rate: Placed
    by_size: list[int]
    spline_values: list[int]
    steps: list[int]


class PlacedWalk(NamedTuple):
    """A walk's years, and where their deviations are in the parameter vector."""

    label: str
    years: list[int]
    sigma: float
    positions: list[int]


class PlacedVariation(NamedTuple):
    """Where the link coefficient and the deviations of a curve's parameter are, in the releases before 2.20."""

    period: CurvePeriod
    variation: CurveVariation
    link: list[int]
    deviations: list[int]


class Catalogue:
    """Every parameter of an assessment, and its position. Use `catalogue_of`, and change nothing in it.

    Its lists are in the order of the control file's. None stands where a process mirrors another.
    """

    _kind_of_stock = Stock

    def __init__(self, assessment: Assessment):
        self.assessment = assessment
        self.stock = self._kind_of_stock(assessment)
        self.entries: list[Entry] = []
        self.blocks: list[Block] = []
        self.walks: list[PlacedWalk] = []
        self._last_phase = assessment.settings.last_phase
        self.held_back = 0
        """How many parameters are fixed only because their phase is after the last in gmacs.dat."""
        self._counts: dict[str, int] = {}

        self.high_grading: list[int] = []
        self.curve_variations: list[PlacedVariation] = []
        """This and its neighbours are empty unless the control file is one of those from 2019 to 2.10."""
        self.initial_deviations: list[int] = []
        self.mortality_changes: list[int] = []
        self._lay_out()
        self.labels = tuple(entry.label for entry in self.entries)
        self.table = self._table()

    def _lay_out(self) -> None:
        """Add every parameter, in the order of the .par file."""
        stock, control = self.stock, self.stock.control
        self.leading = self._leading()
        self.growth = [self._growth(sex) for sex in range(stock.n_sexes)]
        self.molting = self._probabilities("Molt", control.molting)
        self.maturing = self._probabilities("Mature", control.maturing)
        self.mortality = [self._mortality(group, rates) for group, rates in enumerate(control.mortality)]
        if stock.arithmetic.uniform_priors_use_columns:  # this holds for the rows so far, and not for later ones
            self.entries = [entry._replace(prior=entry.row.prior) if entry.row else entry for entry in self.entries]
        self.selectivity = self._curves("selectivity", "Sel", control.selectivity)
        self.retention = self._curves("retention", "Ret", control.retention)
        self.log_mean_f, self.f_deviations, self.log_female_offsets, self.female_f_deviations = self._fishing()
        self.recruitment_deviations, self.logit_male_share = self._recruitment()
        self._fitting()
        self._deviations_of_walks()

    def _fitting(self) -> None:
        control = self.stock.control
        self.log_sample_size_factors = [
            self._number("log_vn", entry_of(f"Log_vn_size_comp_{group + 1}", row, Scale.LOG))
            for group, row in enumerate(control.sample_size_factors)
        ]
        self.catchability = [self._catchability(*series) for series in enumerate(control.catchability)]
        self.log_additional_cv = [self._additional_cv(*series) for series in enumerate(control.additional_cv)]

    @property
    def life_history(self) -> list[Placed]:
        """Every base parameter of growth, molting and maturing."""
        return [placed for process in self.growth + self.molting + self.maturing for placed in process]

    @property
    def gear(self) -> list[Placed]:
        """Every base parameter of selectivity and retention."""
        return [placed for sex in self.selectivity + self.retention for curve in sex for placed in curve]

    def _splits(self) -> tuple[tuple[int, int], ...]:
        """Each year's recruits, and the share of them that is male."""
        return tuple(zip(self.recruitment_deviations, self.logit_male_share, strict=False))

    def _table(self) -> ParameterTable:
        keeps_fixed = self.stock.corrects(Correction.FIXED_ON_A_BOUND)

        def start_of(entry: Entry) -> float:
            return entry.start if keeps_fixed and entry.is_fixed_elsewhere else entry.first_value

        numbers = np.array([(start_of(entry), entry.lower, entry.upper, entry.phase) for entry in self.entries])
        start, lower, upper, phase = numbers.T.copy()
        names = labels.unique_names(list(self.labels))
        columns = start, lower, upper, phase.astype(int)
        for column in columns:
            column.flags.writeable = False  # every user of the assessment shares them
        return ParameterTable(names, tuple(self.blocks), *columns, self._splits())

    # Adding entries

    def _add(self, name: str, entries: Sequence[Entry], **layout: int) -> list[int]:
        """Add one block of the .par file, and give the positions of its parameters."""
        first = len(self.entries)
        self.held_back += sum(entry.phase > max(self._last_phase, 0) for entry in entries)
        self.entries += [entry._replace(phase=-1) if entry.phase > self._last_phase else entry for entry in entries]
        family = name.partition("[")[0]
        block = Block(name, first, len(entries))._replace(**layout)  # type: ignore[arg-type]
        block = block._replace(holds_deviations=block.is_vector or family == "par_devs")
        self.blocks.append(
            block._replace(is_jittered=family not in _NEVER_JITTERED, jitter_bound=_JITTER_BOUNDS.get(family))
        )
        return list(range(first, len(self.entries)))

    def _next(self, stem: str) -> int:
        return self._counts.get(stem, 0) + 1

    def _subscripted(self, stem: str) -> str:
        self._counts[stem] = self._next(stem)
        return f"{stem}[{self._counts[stem]}]"

    def _number(self, stem: str, entry: Entry) -> int:
        """Add a single parameter as the next block of its family, such as `M_pars_est[3]`."""
        return self._add(self._subscripted(stem), [entry])[0]

    def _numbered(self, stem: str, label: str, rows: Iterable[Parameter], scale: Scale = Scale.NATURAL) -> list[int]:
        return [self._number(stem, entry_of(f"{label}{number + 1}", row, scale)) for number, row in enumerate(rows)]

    def _walk(self, label: str, variation: Variation, sigma: float) -> list[int]:
        """Note a walk, and give the list of its positions. That is filled last, since deviations end the vector."""
        positions: list[int] = []
        if variation.walk:
            years = [year for block in self.stock.blocks(variation.year_group) for year in block]
            self.walks.append(PlacedWalk(label, years, sigma, positions))
        return positions

    def _long_rows(
        self,
        stem: str,
        rows: Sequence[Varying],
        spellings: Sequence[tuple[str, str, str, str]],
        scales: tuple[Scale, Scale, Scale] = (Scale.NATURAL,) * 3,
    ) -> list[Placed]:
        """Add all the base rows of a process, and then the rows that each one's blocks and link add.

        Each spelling holds the labels of the base, the blocks, the link and the walk. `scales` are for the first three.
        """
        pairs = list(zip(rows, spellings, strict=True))
        bases = [self._number(stem, entry_of(spelling[0], row.parameter, scales[0])) for row, spelling in pairs]
        placed = []
        for base, (row, (_, block, link, walk)) in zip(bases, pairs, strict=True):
            variation = row.variation
            block += f"_block_group_{variation.block_group}_block_"
            blocks = self._numbered(stem, block, variation.block_values, scales[1])
            coefficients = self._numbered(stem, f"{link}_par_", variation.link_coefficients, scales[2])
            sigma = float(np.float32(variation.walk_sigma))  # the original reads it in single precision
            placed.append(Placed(base, variation, blocks, coefficients, self._walk(walk, variation, sigma)))
        return placed

    # The processes

    def _leading(self) -> list[Placed]:
        blocks = Scale.LOG if self.stock.arithmetic.logs_leading_blocks else Scale.NATURAL
        names = enumerate(labels.leading(self.stock), 1)
        spellings = [(name, name, f"Env_link_{name}", f"theta_{number}_par") for number, name in names]
        return self._long_rows(
            "T_pars_est", self.stock.control.leading.rows, spellings, (Scale.NATURAL, blocks, Scale.LOG)
        )

    def _growth_rows(self, rows: Sequence[Varying], spellings: list[labels.Spelling], sex: int) -> list[Placed]:
        link = f"G_Env_link_{SEXES[sex]}_env_link"
        return self._long_rows("G_pars_est", rows, [(base, stem, link, stem) for base, stem in spellings])

    def _growth(self, sex: int) -> list[Placed]:
        growth = self.stock.control.growth[sex]
        return self._growth_rows(growth.parameters, labels.growth(growth, SEXES[sex], self.stock.n_classes), sex)

    def _probabilities(self, process: str, by_sex: Sequence[Probability]) -> list[list[Placed]]:
        return [
            self._growth_rows(p.parameters, labels.probability(process, p.kind, SEXES[sex], len(p.parameters)), sex)
            for sex, p in enumerate(by_sex)
        ]

    def _mortality(self, group: int, rates: Mortality) -> PlacedMortality | None:
        if rates.parameter is None:
            return None
        sex, maturity = divmod(group, self.stock.n_maturities)
        stem, crab, variation = "M_pars_est", f"{SEXES[sex]}_{MATURITIES[maturity]}", rates.variation
        base = self._number(stem, entry_of(f"M_base_{crab}", rates.parameter))
        by_size = self._numbered(stem, f"M_{crab}_size_break_", rates.size_values)
        self._numbered(stem, f"M_{crab}_spline_knot_", rates.spline_knots)
        spline = self._numbered(stem, f"M_{crab}_spline_value_", rates.spline_values)
        blocks = self._numbered(stem, f"M_{crab}_block_group_{variation.block_group}_block_", variation.block_values)
        link = self._numbered(stem, f"M_{crab}_env_link_par_", variation.link_coefficients)
        walk = self._walk(f"M_{group + 1}_par_1", variation, variation.walk_sigma)
        return PlacedMortality(
            Placed(base, variation, blocks, link, walk), by_size, spline, self._steps(sex, rates.steps)
        )

    def _steps(self, sex: int, steps: MortalitySteps | None) -> list[int]:
        years = [year for year in steps.years if year in self.stock.years] if steps else []
        if not steps or not years:
            return []
        entries = [
            Entry(f"M_{SEXES[sex]}_dev_{year}", 0.0, -_M_STEP_BOUND, _M_STEP_BOUND, steps.phase) for year in years
        ]
        return self._add("m_dev_females" if sex else "m_dev", entries, is_vector=True, sums_to_zero=True)

    def _curves(self, process: str, short: str, by_fleet: Sequence[FleetCurves]) -> list[list[list[Placed]]]:
        """Add the parameters of selectivity or of retention. Their places are by sex, fleet and parameter."""
        scales = Scale.LOG_WITH_NATURAL_PRIOR, Scale.LOG_WITH_NATURAL_PRIOR, Scale.NATURAL
        placed: list[list[list[Placed]]] = [[] for _ in range(self.stock.n_sexes)]
        for sex, of_sex in enumerate(placed):
            for fleet, curves in zip(self.stock.data.fleets, by_fleet, strict=True):
                curve, head = curves.curves[sex], f"{fleet}_{SEXES[sex]}_"
                walk = f"Selectivity_{process}_{SEXES[sex]}_{fleet}_par_"
                spellings = [
                    (f"{short}_{head}base_{end}", f"{short}_{head}{end}", f"Env_link_{head}{end}", f"{walk}{number}")
                    for number, end in enumerate(labels.curve(curve, self.stock.n_classes), 1)
                ]
                of_sex.append(self._long_rows("S_pars_est", curve.parameters, spellings, scales))
        return placed

    def _fishing(self) -> tuple[list[int], list[list[int]], list[int], list[list[int]]]:
        fleets = list(enumerate(zip(self.stock.data.fleets, self.stock.control.fishing, strict=True)))

        arithmetic = self.stock.arithmetic
        placeholder = [("none", True)] * arithmetic.has_placeholder_deviations
        offsets = [
            f.midway_female_start if arithmetic.female_offset_starts_midway else f.female_start for _, (_, f) in fleets
        ]

        def mean(stem: str, name: str, start: float, bounds: tuple[float, float], phase: int) -> int:
            return self._number(stem, Entry(f"{stem.capitalize()}_{name}", math.log(start + _TINY_F), *bounds, phase))

        def deviations(stem: str, fleet: int, name: str, bounds: tuple[float, float], phase: int) -> list[int]:
            """The positions of the deviations that are in use. A fleet without any has one as a placeholder."""
            stock, females = self.stock, stem == "log_fdov"
            years, seasons = stock.deviation_times(fleet, females)
            times = [f"year_{stock.years[y]}_season_{s + 1}" for y, s in zip(years, seasons, strict=True)]
            in_use = stock.uses_deviations(fleet, females).tolist()
            if females and sum(in_use) < 2 and not stock.arithmetic.estimates_lone_female_deviation:
                phase = -1
            entries = [
                Entry(f"{stem.capitalize()}_{name}_{time}", sum(bounds) / 2, *bounds, phase if is_used else -1)
                for time, is_used in list(zip(times, in_use, strict=True)) or placeholder
            ]
            positions = self._add(self._subscripted(stem), entries, is_vector=True)
            return list(compress(positions, in_use)) or positions[:1]

        female_bounds = -_FEMALE_F_DEVIATION_BOUND, _FEMALE_F_DEVIATION_BOUND
        return (
            [mean("log_fbar", name, f.start, f.mean_bounds, f.phase) for _, (name, f) in fleets],
            [deviations("log_fdev", fleet, name, f.deviation_bounds, f.phase) for fleet, (name, f) in fleets],
            [mean("log_foff", name, offsets[fleet], f.female_bounds, f.female_phase) for fleet, (name, f) in fleets],
            [deviations("log_fdov", fleet, name, female_bounds, f.female_phase) for fleet, (name, f) in fleets],
        )

    def _recruitment(self) -> tuple[list[int], list[int]]:
        options, years = self.stock.options, self.stock.deviation_years

        def by_year(name: str, start: float, bound: float, phase: int, **layout: int) -> list[int]:
            entries = [Entry(f"{name.capitalize()}_{year}", start, -bound, bound, phase) for year in years]
            return self._add(name, entries, is_vector=True, first_index=years.start, **layout)

        share = options.male_share
        logit = math.log(share / (1 - share)) if 0 < share < 1 else math.inf
        phase = options.sex_ratio_phase if self.stock.n_sexes == 2 else -1
        return (
            by_year(
                "rec_dev_est",
                0.0,
                self.stock.arithmetic.recruitment_deviation_bound,
                options.deviation_phase,
                sums_to_zero=self.stock.arithmetic.recruitment_deviations_sum_to_zero,
            ),
            by_year("logit_rec_prop_est", logit, _LOGIT_BOUND, phase, sums_to_zero=True),
        )

    def _index_rows(self, entries: list[int], variation: Variation, walk: list[int]) -> Placed:
        base, *others = entries
        n_blocks = len(variation.block_values)
        return Placed(base, variation, others[:n_blocks], others[n_blocks:], walk)

    def _catchability(self, series: int, q: Catchability) -> Placed | None:
        if q.parameter is None:
            return None
        positions = []
        for row in (q.parameter, *q.variation.rows):
            entry = entry_of(f"Survey_q_survey_{self._next('survey_q')}", row)
            positions.append(self._number("survey_q", entry._replace(phase=-1) if q.analytic else entry))
        walk = self._walk(f"q_survey_{series + 1}_par_1", q.variation, q.variation.walk_sigma)
        return self._index_rows(positions, q.variation, walk)

    def _additional_cv(self, series: int, cv: AdditionalCV) -> Placed | None:
        if cv.parameter is None:
            return None
        control, positions = self.stock.control, []
        is_at_zero = self.stock.arithmetic.additional_cv_prior_is_at_zero
        scale = Scale.LOG_WITH_PRIOR_AT_ZERO if is_at_zero else Scale.LOG_WITH_NATURAL_PRIOR
        n_unmirrored = sum(other.parameter is not None for other in control.additional_cv)
        for row in (cv.parameter, *cv.variation.rows):
            number = self._next("log_add_cv")
            entry = entry_of(f"Log_add_cvt_survey_{number}", row, scale)
            if number > n_unmirrored and row.prior.kind == PriorKind.UNIFORM:
                entry = entry._replace(prior=row.prior)  # the original puts the bounds in place of only so many
            positions.append(self._number("log_add_cv", entry))
        # The original looks for the walk's sigma in the index's row of q.
        with_sigma = cv if self.stock.corrects(Correction.CV_WALK_SIGMA) else control.catchability[series]
        walk = self._walk(f"add_cv_survey_{series + 1}_par_1", cv.variation, with_sigma.variation.walk_sigma)
        return self._index_rows(positions, cv.variation, walk)

    def _deviations_of_walks(self) -> None:
        phase, bounds = self.stock.options.walk_phase, (-_DEVIATION_BOUND, _DEVIATION_BOUND)
        self._last_phase = max(self._last_phase, phase)  # the original's last phase does not hold these back
        for walk in self.walks:
            entries = (Entry(f"{walk.label}_dev_for_year_{year}", 0.0, *bounds, phase) for year in walk.years)
            walk.positions.extend(self._number("par_devs", entry) for entry in entries)
        if "par_devs" not in self._counts:
            self._number("par_devs", Entry("Dummy_dev_par", 0.0, *bounds, -1))
