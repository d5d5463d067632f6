"""The outline of the control file's processes: parameters by name, and years in place of block numbers."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any

from gmacspy.config import (
    Assessment,
    Curve,
    CurveKind,
    FleetCurves,
    Growth,
    InitialState,
    Leading,
    Mortality,
    Options,
    Parameter,
    Prior,
    PriorKind,
    Probability,
    ProbabilityKind,
    Variation,
    Varying,
    WeightKind,
    Weights,
    Years,
    shapes,
)
from gmacspy.config.rules.parameters import families
from gmacspy.model.table import catalogue_of
from gmacspy.output.html.series import unused
from gmacspy.workflow.comparison.marks import Blocks, Meant, Named, Reference, Treatment, Year, Yearly, marked, used_if
from gmacspy.workflow.comparison.matching import Names
from gmacspy.workflow.comparison.sides import frozen_peaks, natural_value


def phase(number: int) -> Meant:
    """Whether something is estimated is part of the model. In which phase only steers the search."""
    return Meant(number, "estimated" if number > 0 else "fixed", max(number, 0))


class Processes:
    """Restates the parts of one assessment's control file."""

    def __init__(self, assessment: Assessment, names: Names, with_starts: bool) -> None:
        """Without `with_starts`, the starting values of estimated parameters do not count."""
        catalogue = catalogue_of(assessment)
        self._data, self._control, self._names, self._stock = (
            assessment.data,
            assessment.control,
            names,
            catalogue.stock,
        )
        self._with_starts, self._last_phase = with_starts, assessment.settings.last_phase
        starts = zip(catalogue.entries, catalogue.table.start.tolist(), strict=True)
        self._entries = {id(entry.row): (entry, start) for entry, start in starts if entry.row}
        knots = (row for rates in self._control.mortality for row in rates.spline_knots)
        self._used_starts = {id(row) for row in (*frozen_peaks(assessment), *knots)}
        self.model_years = Years(self._data.first_year, self._data.last_year)
        future = assessment.projection.projection_periods
        self._has_own_future = min(future.growth_year, future.mortality.first, future.selectivity.first) < 0
        self._last_projected = assessment.projection.last_year
        self.linked_series: set[int] = set()
        """The environmental series that the parts restated so far use."""

    # Parameters and their change over time

    def parameter(self, row: Parameter, *, keeps_prior: bool = False, can_be_relative: bool = False) -> Meant:
        """A fixed parameter means only its value. An estimated one means its bounds and its prior."""
        entry, first_value = self._entries.get(id(row), (None, row.start))
        start = row.start if entry is None or first_value == entry.start else natural_value(entry, first_value)
        is_uniform = row.prior.kind <= PriorKind.UNIFORM
        has_own_limits = entry is not None and entry.prior == row.prior and row.prior[1:] != (row.lower, row.upper)
        uses_numbers = not is_uniform or (row.prior.kind is PriorKind.UNIFORM and has_own_limits)
        meaning = replace(row, prior=row.prior if uses_numbers else Prior(row.prior.kind), start=start, phase=-1)
        meaning = replace(meaning, relative=row.relative and can_be_relative)
        if id(row) in self._used_starts and start != row.start:
            return Meant(row, row)
        if row.phase <= 0:
            return Meant(row, meaning if keeps_prior else replace(meaning, lower=0.0, upper=0.0, prior=Prior()))
        if id(row) in self._used_starts or row.phase > self._last_phase:
            return Meant(row, replace(meaning, phase=1), (None, row.phase))
        return Meant(row, replace(meaning, start=0.0, phase=1), (start if self._with_starts else None, row.phase))

    def variation(self, variation: Variation, *, is_curve: bool = False, **options: bool) -> Any:
        """Blocks on a curve obey their rows, and not the block function. `options` are those of `parameter`."""
        blocks, is_yearly = self._control.blocks(variation.block_group), variation.link or variation.walk
        terms = self._control.treatments[variation.treatment - 1] if variation.link else ()
        return marked(
            variation,
            block_group=self.blocks(variation.block_group, is_cut=True),
            block_function=used_if(blocks and not is_curve, variation.block_function),
            treatment=Treatment(tuple(map(self._term, terms))),
            year_group=self.blocks(variation.year_group if is_yearly else 0),
            walk_sigma=used_if(variation.walk, variation.walk_sigma),
            block_values=self._numbered("block", variation.block_values, can_be_relative=is_curve, **options),
            link_coefficients=self._numbered("coefficient", variation.link_coefficients, **options),
        )

    def blocks(self, group: int, is_cut: bool = False) -> Blocks:
        """With `is_cut`, the years of a block that lie outside the model's do not count."""
        first_year, end = self._data.first_year, self._data.last_year + 1
        blocks = []
        for years in self._stock.blocks(group if self._control.blocks(group) else 0):
            first, last = years.start, years.stop - 1
            if is_cut and not self._has_own_future and max(first, first_year) <= min(last, end):
                first, last = max(first, first_year), min(last, end)
            blocks.append(self.years(Years(first, last)))
        return Blocks(tuple(blocks))

    def years(self, years: Years, slides: bool = False) -> Any:
        first = Year(years.first, self.model_years, slides and years.first == years.last, slides)
        return marked(years, first=first, last=Year(years.last, self.model_years, True, slides))

    def _term(self, term: Any) -> Any:
        self.linked_series.add(term.series)
        series = Reference("environment", self._names.environment[term.series - 1])
        return marked(term, series=series, years=term.years and self.years(term.years))

    def _numbered(self, noun: str, rows: Sequence[Parameter], **options: bool) -> Named:
        return Named(zip(shapes.numbered(noun, len(rows)), (self.parameter(r, **options) for r in rows), strict=True))

    def _varying(self, row: Varying, is_curve: bool = False) -> Any:
        return marked(
            row, parameter=self.parameter(row.parameter), variation=self.variation(row.variation, is_curve=is_curve)
        )

    def _named(self, labels: Sequence[str], rows: Sequence[Varying], is_curve: bool = True) -> Named:
        named = Named()
        for label, row in zip(labels[: len(rows)], rows, strict=True):
            named[unused(label, named)] = self._varying(row, is_curve)
        return named

    def by_sex(self, parts: Sequence[Any], restated: Callable[[Any], Any] = lambda part: part) -> Named:
        return Named(zip(shapes.sexes(self._data), map(restated, parts), strict=False))

    # Recruitment and life history

    def options(self, options: Options) -> Any:
        first, last = options.deviation_years
        has_females = self._data.n_sexes == 2
        has_walks = self._control.older or any(family.variation.walk for family in families(self._control))
        return marked(
            options,
            deviation_years=self.years(Years(first or self._data.first_year, last), slides=True),
            deviation_phase=phase(options.deviation_phase),
            sex_ratio_phase=used_if(has_females, phase(options.sex_ratio_phase)),
            male_share=used_if(has_females or self._stock.arithmetic.one_sex_takes_male_share, options.male_share),
            average_sex_ratio=used_if(has_females, options.average_sex_ratio),
            reference_class=used_if(options.initial_state is InitialState.FREE_SCALED, options.reference_class),
            walk_phase=used_if(has_walks, phase(options.walk_phase)),
        )

    def leading(self, leading: Leading) -> Any:
        singles = {name: self._varying(row) for name, row in vars(leading).items() if isinstance(row, Varying)}
        return marked(
            leading,
            **singles,
            recruit_size=self.by_sex(leading.recruit_size, self._varying),
            recruit_spread=self.by_sex(leading.recruit_spread, self._varying),
            initial=self._named(self._initial_labels(), leading.initial, is_curve=False),
        )

    def _initial_labels(self) -> list[str]:
        return shapes.initial_labels(replace(self._data, fleets=self._names.fleets), self._control.options)

    def weights(self, weights: Weights) -> Any:
        """A table whose rows are the same in every year means the same as one row."""
        groups = shapes.groups(self._data)
        count = len(weights.rows) // len(groups)
        tables = [weights.rows[k * count : (k + 1) * count] for k in range(len(groups))]
        if all(len(set(table)) == 1 for table in tables):
            kind = WeightKind.VECTOR if weights.kind is WeightKind.BY_YEAR else weights.kind
            return marked(weights, kind=kind, rows=Named(zip(groups, (table[0] for table in tables), strict=True)))
        return marked(weights, rows=Named(zip(groups, map(self.yearly, tables), strict=True)))

    def yearly(self, rows: Iterable[Any]) -> Yearly:
        return Yearly(enumerate(rows, self._data.first_year))

    def growth(self, growth: Growth) -> Any:
        is_given = growth.kind in shapes.GIVEN_GROWTH
        labels = shapes.growth_labels(growth.kind, growth.increment, self._data.n_classes)
        return marked(
            growth,
            increment=used_if(growth.kind not in shapes.INDIVIDUAL_GROWTH, growth.increment),
            block_group=self.blocks(growth.block_group if is_given else 0, is_cut=True),
            parameters=self._named(labels, growth.parameters),
            given=growth.given if is_given else (),
        )

    def probability(self, probability: Probability) -> Any:
        """Given values are restated by year, so that a block for each new year is no change in the earlier ones."""
        labels = shapes.probability_labels(probability.kind, self._data.n_classes)
        given: Any = ()
        if probability.kind is ProbabilityKind.GIVEN:
            blocks = self._stock.blocks(probability.block_group)
            years = range(self._data.first_year, (self._last_projected if self._has_own_future else 0) + 1)
            years = max(years, self._data.years, key=len)
            in_block = [max((k for k, block in enumerate(blocks, 1) if year in block), default=0) for year in years]
            periods = list(dict.fromkeys(in_block))
            given = self.yearly(probability.given[min(periods.index(k), len(probability.given) - 1)] for k in in_block)
        return marked(probability, block_group=0, parameters=self._named(labels, probability.parameters), given=given)

    def mortality(self, rates: Mortality) -> Any:
        """A pointer is restated as the crab that it points to, since releases count the rows differently."""
        groups = shapes.groups(self._data)

        def pointer(number: int) -> Reference | None:
            return Reference("mortality", groups[self._stock.m_group(number)]) if number else None

        if rates.parameter is None:
            return marked(Mortality(0, 0, 0, None, where=rates.where), mirror=pointer(rates.mirror))
        return marked(
            rates,
            relative_to=pointer(rates.relative_to),
            pattern_from=pointer(rates.pattern_from),
            parameter=self.parameter(rates.parameter),
            variation=self.variation(rates.variation),
            size_values=self._numbered("size break", rates.size_values),
            spline_knots=self._numbered("knot", rates.spline_knots),
            spline_values=self._numbered("knot", rates.spline_values),
        )

    # Gear

    def curves(self, fleet: FleetCurves) -> Any:
        def restated(numbered: tuple[int, Curve]) -> Any:
            sex, curve = numbered
            return self._curve(curve, is_own=sex == 0 or fleet.by_sex)

        return marked(
            fleet,
            by_sex=used_if(self._data.n_sexes == 2, fleet.by_sex),
            curves=self.by_sex(list(enumerate(fleet.curves)), restated),
            within=self._fleet(max(fleet.within, 0)),
        )

    def _curve(self, curve: Curve, is_own: bool) -> Any:
        form = curve.kind.form
        is_estimated = is_own and form.shape is not None
        n_repeats = curve.extra if is_estimated else 0
        names = [name for name, _ in form.parameters(n_repeats, self._data.n_classes)] + ["ceiling"]
        return marked(
            curve,
            mirror=self._fleet(curve.mirror if curve.kind is CurveKind.MIRROR else 0),
            extra=used_if(is_estimated and form.fewest_repeats is not None, curve.extra),
            scaled_to_top=used_if(is_estimated, curve.scaled_to_top),
            scaled_at_class=used_if(is_estimated and not curve.scaled_to_top, curve.scaled_at_class),
            has_ceiling=used_if(is_own, curve.has_ceiling),
            parameters=self._named(names, curve.parameters),
            given=self.yearly(curve.given) if curve.kind is CurveKind.GIVEN else (),
        )

    def _fleet(self, number: int) -> Reference | None:
        return Reference("fleets", self._names.fleets[number - 1]) if number else None
