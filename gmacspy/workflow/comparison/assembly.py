"""Making an assessment of a merged outline, in which some of the forks take B's branch and the rest A's."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import groupby
from typing import Any

from gmacspy.config import (
    Assessment,
    Control,
    Data,
    EnvironmentRow,
    EnvironmentSeries,
    Periods,
    Projection,
    Release,
    Settings,
    WeightKind,
    Years,
    shapes,
)
from gmacspy.config.corrections import Correction
from gmacspy.config.projection import RANGES
from gmacspy.errors import InputError
from gmacspy.formats.layouts.control_file import raw_treatments, weight_years
from gmacspy.workflow.comparison.marks import (
    Blank,
    Blocks,
    Keyed,
    Meant,
    Named,
    Reference,
    Treatment,
    Year,
    Yearly,
    marked,
    parts_of,
)
from gmacspy.workflow.comparison.matching import Names
from gmacspy.workflow.comparison.outline import Outline
from gmacspy.workflow.comparison.pairing import Fork


def assembled(merged: Outline, taken: Collection[Fork], release: Release) -> tuple[Assessment, Names, dict[str, float]]:
    """The assessment, the names of its fleets and series, and what a pin must fix.

    Raises InputError if the branches do not fit together. The result has still to be held to the rules.
    """
    outline = _chosen(merged, frozenset(taken))
    assembly = _Assembly(outline, release)
    return assembly.assessment(), assembly.names, dict(outline.pinned)


def _mapped(part: Any, function: Any) -> Any:
    """A copy of a container or a record, with the function applied to each thing in it."""
    if isinstance(part, dict):
        return type(part)({key: value for key, item in part.items() if (value := function(item)) is not Blank.ABSENT})
    if type(part) is tuple:
        return part if part and isinstance(part[0], float) else tuple(map(function, part))
    fields = None if isinstance(part, int | float | str) else parts_of(part)
    return part if fields is None else marked(part, **{name: function(value) for name, value in fields.items()})


def _chosen(merged: Outline, taken: frozenset[Fork]) -> Any:
    def choose(part: Any) -> Any:
        if isinstance(part, Fork):
            return choose(part.new if part in taken else part.old)
        return choose(part.written) if isinstance(part, Meant) else _mapped(part, choose)

    return choose(merged)


class _Assembly:
    """Puts numbers back in place of the marks of one outline, which has no forks."""

    def __init__(self, outline: Outline, release: Release) -> None:
        self._outline, self._release, self._rest = outline, release, outline.assessment
        self._years = Years(self._rest.data.first_year, self._rest.data.last_year)
        self._block_groups: list[tuple[Years, ...]] = []
        self._treatments: list[tuple[Any, ...]] = []
        self.names = Names(*map(self._in_order, Names._fields))

    def _in_order(self, kind: str) -> tuple[str, ...]:
        """Joined compositions must be neighbours."""
        members, order = getattr(self._outline, kind), self._outline.order[kind]
        names = [name for name in order.names if name in members]
        if kind == "compositions":
            names = list(dict.fromkeys(other for name in names for other in members[name].fit.group))
            for name in members:
                joined = members[name].fit.group
                if any(other not in members or set(members[other].fit.group) != set(joined) for other in joined):
                    raise InputError(f"the series that are joined to {name} are not joined to it", field="group")
        return tuple(names)

    def assessment(self) -> Assessment:
        fleets, catches, indices, compositions = (
            [self._filled(getattr(self._outline, kind)[name]) for name in getattr(self.names, kind)]
            for kind in ("fleets", "catches", "indices", "compositions")
        )
        data = self._data(catches, indices, compositions)
        projection = self._projection(tuple(fleet.fixed_f for fleet in fleets))
        groups = list(dict.fromkeys(frozenset(series.fit.group) for series in compositions))
        factors = {frozenset(series.fit.group): series.sample_size_factor for series in compositions}
        control = self._control(data, projection)
        control = replace(
            control,
            selectivity=tuple(self._curves(fleet.selectivity) for fleet in fleets),
            retention=tuple(self._curves(fleet.retention) for fleet in fleets),
            fishing=tuple(fleet.fishing for fleet in fleets),
            deviation_penalties=tuple(fleet.deviation_penalties for fleet in fleets),
            catch_emphasis=tuple(series.emphasis for series in catches),
            catchability=tuple(_with_zeros(series.catchability, "mirror") for series in indices),
            additional_cv=tuple(_with_zeros(series.additional_cv, "mirror") for series in indices),
            compositions=tuple(
                marked(_with_zeros(series.fit, "q_index"), group=groups.index(frozenset(series.fit.group)) + 1)
                for series in compositions
            ),
            sample_size_factors=(*factors.values(), *control.sample_size_factors),
            block_groups=tuple(self._block_groups),
            treatments=tuple(self._treatments) if self._release.layout.control.treatments else raw_treatments(data),
        )
        settings: Settings = self._filled(self._rest.settings)
        return Assessment(settings, data, control, projection, self._release, corrections=self._rest.corrections)

    def _filled(self, part: Any) -> Any:
        """The part without marks, except for its tables by year."""
        match part:
            case Reference():
                return self._number(part)
            case Year():
                return self._year(part)
            case Blocks():
                return _position(self._block_groups, self._filled(part.blocks))
            case Treatment() if not self._release.layout.control.treatments:
                return self._number(part.terms[0].series) if part.terms else 0
            case Treatment():
                return _position(self._treatments, self._filled(part.terms))
            case Yearly():
                return part
            case Named():
                return tuple(map(self._filled, part.values()))
            case Keyed():
                return tuple(self._filled(part[key]) for key in sorted(part))
        return _mapped(part, self._filled)

    def _number(self, reference: Reference) -> int:
        is_mortality, data = reference.among == "mortality", self._rest.data
        names = shapes.groups(data) if is_mortality else getattr(self.names, reference.among)
        if reference.name not in names:
            raise InputError(f"{reference.name} is referred to, but is not in the model", field=reference.among)
        counts_shells = self._release.arithmetic.m_pointers_count_shells
        is_by_shell = is_mortality and counts_shells and Correction.M_POINTERS not in self._rest.corrections
        return int(names.index(reference.name) * (data.n_shells if is_by_shell else 1) + 1)

    def _year(self, year: Year) -> int:
        """A year that was written for other model years moves with the end of them that it stood at."""
        if year.model and year.is_end and year.year >= year.model.last:
            return year.year + self._years.last - year.model.last
        if year.model and not year.is_end and year.year <= year.model.first:
            return year.year + self._years.first - year.model.first
        return year.year

    def _within_years(self, years: Years) -> Years:
        """Years with a minus sign stay as they are."""
        first, last = (min(max(year, self._years.first), self._years.last) for year in years)
        return years if min(years) < 0 else Years(min(first, last), last)

    def _data(self, catches: Sequence[Any], indices: Sequence[Any], compositions: Sequence[Any]) -> Data:
        data: Data = self._filled(self._rest.data)
        m_shares = self._rest.data.m_shares.over(data.years)
        by_series = [self._outline.environment[name] for name in self.names.environment]
        spans = [range(min(values, default=data.first_year), max(values, default=0) + 1) for values in by_series]
        spans = [span or data.years for span in spans]
        return replace(
            data,
            fleets=tuple("_".join(name.replace(",", "").split()) for name in self.names.fleets),
            m_shares=m_shares[:1] if len(set(m_shares)) == 1 else m_shares,
            catches=tuple(series.rows for series in catches),
            index_kinds=tuple(series.kind for series in indices),
            indices=tuple(replace(row, series=k) for k, series in enumerate(indices, 1) for row in series.rows),
            compositions=tuple(series.rows for series in compositions),
            environment_series=tuple(EnvironmentSeries(Years(span[0], span[-1])) for span in spans),
            environment=tuple(
                EnvironmentRow(number, year, values.get(year, 0.0))
                for number, (values, span) in enumerate(zip(by_series, spans, strict=True), 1)
                for year in span
            ),
        )

    def _projection(self, fixed_f: tuple[bool, ...]) -> Projection:
        projection: Projection = self._filled(self._rest.projection)

        def within_years(periods: Periods) -> Periods:
            ranges: dict[str, Any] = {name: self._within_years(getattr(periods, name)) for name in RANGES}
            growth = self._within_years(Years(periods.growth_year, periods.growth_year))
            return replace(periods, growth_year=growth.last, **ranges)

        return replace(
            projection,
            fixed_f=fixed_f,
            reference_periods=within_years(projection.reference_periods),
            projection_periods=within_years(projection.projection_periods),
            resampled_years=self._within_years(projection.resampled_years),
            last_year=max(projection.last_year, self._years.last),
        )

    def _control(self, data: Data, projection: Projection) -> Control:
        """The parts that are not by fleet or by series."""
        control: Any = self._filled(self._rest.control)
        weights = control.weights
        if weights.kind is WeightKind.BY_YEAR:
            years = weight_years(self._release.layout, data, projection)
            weights = replace(weights, rows=tuple(row for table in weights.rows for row in table.over(years)))
        restated: Control = replace(
            control,
            options=replace(control.options, deviation_years=self._within_years(control.options.deviation_years)),
            weights=weights,
            molting=tuple(self._probability(each, data) for each in control.molting),
            maturing=tuple(self._probability(each, data) for each in control.maturing),
            mortality=tuple(_with_zeros(each, "relative_to", "mirror", "pattern_from") for each in control.mortality),
        )
        return restated

    def _probability(self, probability: Any, data: Data) -> Any:
        """Each run of years with the same given values, but the first, becomes a block."""
        if not isinstance(probability.given, Yearly):
            return probability
        years = range(data.first_year, data.last_year + 2)
        by_year = dict(zip(years, probability.given.over(years), strict=True))
        runs = [list(run) for _, run in groupby(years, by_year.__getitem__)]
        group = _position(self._block_groups, tuple(Years(run[0], run[-1]) for run in runs[1:]))
        return replace(probability, block_group=group, given=tuple(by_year[run[0]] for run in runs))

    def _curves(self, fleet: Any) -> Any:
        years = range(self._years.first, self._years.last + 2)
        curves = (
            replace(_with_zeros(curve, "mirror"), given=curve.given and curve.given.over(years))
            for curve in fleet.curves
        )
        return replace(_with_zeros(fleet, "within"), curves=tuple(curves))


def _position(known: list[Any], item: tuple[Any, ...]) -> int:
    """The number of a block group or a treatment, which is added to those known if need be; 0 for an empty one."""
    if item and item not in known:
        known.append(item)
    return known.index(item) + 1 if item else 0


def _with_zeros(part: Any, *names: str) -> Any:
    """In the config, a field that refers to nothing holds 0."""
    return replace(part, **{name: getattr(part, name) or 0 for name in names})
