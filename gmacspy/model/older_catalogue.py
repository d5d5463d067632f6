"""The parameter vector of the releases from 2019 to 2.10, in the order and under the names of their .par file."""

import math
from collections.abc import Sequence

from gmacspy.config import CONSTANT, CurveKind, Mortality, Parameter, Probability, Varying
from gmacspy.config.older import CurvePeriod, MortalityChange, OlderOptions, n_mortality_values
from gmacspy.model import labels
from gmacspy.model.catalogue import Catalogue, Placed, PlacedMortality, PlacedVariation
from gmacspy.model.entries import Entry, Scale, entry_of, keeping_its_start
from gmacspy.model.labels import MATURITIES, SEXES

_DEVIATION_BOUND, _INITIAL_DEVIATION_BOUND = 12.0, 14.0
_FREE_CURVES = (CurveKind.BY_CLASS, CurveKind.FIRST_CLASSES)


class OlderCatalogue(Catalogue):
    """A parameter has the label that it has in later releases, so that a pin can be carried over by name."""

    def _lay_out(self) -> None:
        control, layout = self.stock.control, self.assessment.release.layout.older
        assert control.older
        self.older: OlderOptions = control.older
        for sex, row in enumerate(self.older.unused_leading_m):
            self._number("theta", entry_of(f"M_unused_{SEXES[sex]}", row))
        mature = () if layout.is_transitional else control.mortality[:: self.stock.n_maturities]
        base_m = [self._rate("theta", sex, 0, rates.parameter) for sex, rates in enumerate(mature)]
        names = labels.leading(self.stock)
        self.leading = [
            self._periods("theta", [row], [(name, name)])[0]
            for row, name in zip(control.leading.rows, names, strict=True)
        ]
        self.growth = [
            self._periods("Grwth", growth.parameters, labels.growth(growth, SEXES[sex], self.stock.n_classes))
            for sex, growth in enumerate(control.growth)
        ]
        self.molting = self._probabilities("Molt", control.molting)
        self.maturing = self._probabilities("Mature", control.maturing)
        n_with_columns = len(self.entries)
        if layout.is_transitional:
            self.mortality = [self._mortality(group, rates) for group, rates in enumerate(control.mortality)]
        self._curve_periods()
        self.high_grading = [
            self._number(
                "Asymret", entry_of(f"High_grading_{self._crab(each.fleet, each.sex)}_{each.year}", each.share)
            )
            for each in self.older.high_grading
        ]
        if layout.curve_walks:
            self._links_and_walks()
        self.log_mean_f, self.f_deviations, self.log_female_offsets, self.female_f_deviations = self._fishing()
        self.initial_deviations = [] if layout.is_transitional else self._initial_deviations()
        self.recruitment_deviations, self.logit_male_share = self._recruitment()
        self.mortality_changes = self._mortality_changes()
        if layout.is_transitional:
            for sex, row in enumerate(self.older.unused_immature_m):
                self._number("m_mat_mult", entry_of(f"M_unused_{SEXES[sex]}_immature", row))
        else:
            self.mortality = self._with_immature_rates(base_m, control.mortality)
        self._fitting()
        if layout.is_transitional:
            self._deviations_of_walks()
        # Only the leading and growth rows take a uniform prior's limits from its columns, or scale a beta prior.
        for position, entry in enumerate(self.entries):
            if entry.row and position < n_with_columns:
                self.entries[position] = entry._replace(prior=entry.row.prior)
            else:
                self.entries[position] = entry._replace(prior_spans_bounds=False)

    def _crab(self, fleet: int, sex: int) -> str:
        return f"{self.stock.data.fleets[fleet - 1]}_{SEXES[sex - 1]}"

    def _rate(self, stem: str, sex: int, maturity: int, row: Parameter | None) -> PlacedMortality | None:
        if row is None:
            return None
        position = self._number(stem, entry_of(f"M_base_{SEXES[sex]}_{MATURITIES[maturity]}", row))
        return PlacedMortality(Placed(position, CONSTANT, [], [], []), [], [], [])

    def _periods(self, stem: str, rows: Sequence[Varying], spellings: Sequence[labels.Spelling]) -> list[Placed]:
        """Add all the parameters of a process's first period, then all those of its second, and so on."""
        placed = [
            Placed(self._number(stem, entry_of(base, row.parameter)), row.variation, [], [], [])
            for row, (base, _) in zip(rows, spellings, strict=True)
        ]
        for block in range(len(rows[0].variation.block_values) if rows else 0):
            for each, (_, label) in zip(placed, spellings, strict=True):
                entry = entry_of(_in_block(label, each, block + 1), each.variation.block_values[block])
                each.blocks.append(self._number(stem, entry))
        return placed

    def _probabilities(self, process: str, by_sex: Sequence[Probability]) -> list[list[Placed]]:
        return [
            self._periods("Grwth", p.parameters, labels.probability(process, p.kind, SEXES[sex], len(p.parameters)))
            for sex, p in enumerate(by_sex)
        ]

    def _curve_periods(self) -> None:
        stock = self.stock
        self.selectivity = [[[] for _ in range(stock.n_fleets)] for _ in range(stock.n_sexes)]
        self.retention = [[[] for _ in range(stock.n_fleets)] for _ in range(stock.n_sexes)]
        for period in self.older.curve_periods:
            if period.placeholder:
                row, short = period.placeholder, "Ret" if period.is_retention else "Sel"
                start = math.log(row.start) if row.start > 0 else 0.0
                label = f"{short}_{self._crab(period.fleet, period.sex)}_none"
                self._number("log_slx_pars", Entry(label, start, start - 1.0, start + 1.0, -1))
            else:
                self._curve_period(period)

    def _curve_period(self, period: CurvePeriod) -> None:
        control, arithmetic = self.stock.control, self.stock.arithmetic
        fleets, places = (
            (control.retention, self.retention) if period.is_retention else (control.selectivity, self.selectivity)
        )
        curve, placed = fleets[period.fleet - 1].curves[period.sex - 1], places[period.sex - 1][period.fleet - 1]
        head = f"{'Ret' if period.is_retention else 'Sel'}_{self._crab(period.fleet, period.sex)}_"
        is_of_share = curve.kind in _FREE_CURVES and arithmetic.free_curve_priors_are_of_shares
        scale = Scale.LOG_WITH_PRIOR_OF_SHARE if is_of_share else Scale.LOG_WITH_NATURAL_PRIOR

        def add(label: str, row: Parameter) -> int:
            entry = entry_of(label, row, scale)
            return self._number(
                "log_slx_pars", keeping_its_start(entry) if arithmetic.curves_keep_their_starts else entry
            )

        for k, (row, end) in enumerate(zip(curve.parameters, labels.curve(curve, self.stock.n_classes), strict=True)):
            if period.block:
                label = _in_block(f"{head}{end}", placed[k], period.block)
                placed[k].blocks.append(add(label, row.variation.block_values[period.block - 1]))
            else:
                placed.append(Placed(add(f"{head}base_{end}", row.parameter), row.variation, [], [], []))

    def _links_and_walks(self) -> None:
        """The deviations of one period go by year, and within a year by parameter. Neither vector is ever empty."""
        periods, bounds = self.older.curve_periods, (-_DEVIATION_BOUND, _DEVIATION_BOUND)
        self.curve_variations = [PlacedVariation(p, each, [], []) for p in periods for each in p.variations]

        def label(placed: PlacedVariation) -> str:
            period, process = placed.period, "Ret" if placed.period.is_retention else "Sel"
            curve = f"{process}_{self._crab(period.fleet, period.sex)}"
            return f"{curve}_period_{period.block + 1}_par_{placed.variation.parameter}"

        for placed in self.curve_variations:
            if placed.variation.link:
                placed.link.append(
                    self._number("slx_env_pars", entry_of(f"Env_link_{label(placed)}", placed.variation.link))
                )
        self._placeholder_if_empty("slx_env_pars")
        yearly = [
            (periods.index(each.period), year, k)
            for k, each in enumerate(self.curve_variations)
            for year in each.variation.deviation_years
        ]
        for _, year, k in sorted(yearly):
            placed = self.curve_variations[k]
            phase = self.stock.options.walk_phase if year in self.stock.years else -1
            placed.deviations.append(
                self._number("sel_devs", Entry(f"{label(placed)}_dev_for_year_{year}", 0.0, *bounds, phase))
            )
        self._placeholder_if_empty("sel_devs")

    def _placeholder_if_empty(self, stem: str) -> None:
        if self._next(stem) == 1:
            self._number(stem, Entry(f"{stem.capitalize()}_none", 0.0, -1.0, 1.0, -1))

    def _initial_deviations(self) -> list[int]:
        bound, phase = _INITIAL_DEVIATION_BOUND, self.older.initial_deviation_phase
        entries = [
            Entry(f"Rec_ini_class_{size + 1}", 0.0, -bound, bound, phase) for size in range(self.stock.n_classes)
        ]
        sums_to_zero = self.stock.arithmetic.recruitment_deviations_sum_to_zero
        return self._add("rec_ini", entries, is_vector=True, sums_to_zero=sums_to_zero)

    def _mortality_changes(self) -> list[int]:
        changes, names = self.older.mortality_changes, []
        for sex, years in enumerate(changes.years):
            is_by_state = changes.kind is MortalityChange.MULTIPLYING_BLOCKS and self.stock.n_maturities == 2
            starts = years[::2] if changes.kind is MortalityChange.REPLACING_BLOCKS else years
            for state in [f"_{state}" for state in MATURITIES] if is_by_state else [""]:
                count = n_mortality_values(changes.kind, len(years), 1)
                names += [f"M_{SEXES[sex]}{state}_from_{year}" for year in starts[:count]]
        names += [f"M_multiplier_from_class_{size}" for size in changes.size_breaks]
        return [self._number("m_dev_est", entry_of(name, row)) for name, row in zip(names, changes.rows, strict=True)]

    def _with_immature_rates(
        self, mature: list[PlacedMortality | None], table: Sequence[Mortality]
    ) -> list[PlacedMortality | None]:
        for sex, row in enumerate(self.older.unused_immature_m):
            self._rate("m_mat_mult", sex, 1, row)
        if self.stock.n_maturities == 1:
            return mature
        immature = [self._rate("m_mat_mult", sex, 1, rates.parameter) for sex, rates in enumerate(table[1::2])]
        return [placed for pair in zip(mature, immature, strict=True) for placed in pair]


def _in_block(label: str, placed: Placed, block: int) -> str:
    return f"{label}_block_group_{placed.variation.block_group}_block_{block}"
