"""The rules for the projection file and for the settings of gmacs.dat."""

from dataclasses import replace
from typing import Any

from gmacspy.config import Data, FutureRecruitment, Periods, Projection, Section, Settings, Years
from gmacspy.config.projection import RANGES
from gmacspy.config.rules.findings import Findings


def check_settings(found: Findings, settings: Settings, data: Data) -> int:
    """Returns the peel, or 0 in place of one that is out of range, so that the other rules can go on."""
    has_peel = found.within(settings.peel, 0, len(data.years) - 2, settings.place("peel"), "peel")
    if settings.jitter:
        found.within(settings.jitter, 1, 3, settings.place("jitter"), "jitter")
        found.expect(
            settings.jitter_sd > 0, "more than 0", settings.jitter_sd, settings.place("jitter_sd"), "jitter sd"
        )
    return settings.peel if has_peel else 0


def check_projection(found: Findings, projection: Projection, data: Data, *, is_used: bool) -> None:
    """`is_used` says whether reference points are asked for."""
    place = projection.place
    model = Years(data.first_year, data.last_year)
    reference, future = projection.reference_periods, projection.projection_periods
    if _periods(found, _as_read(reference, model), data, "reference points") and is_used:
        _periods(found, reference.for_reference_points(model), data, "reference points")
    if _periods(found, _as_read(future, model), data, "projections") and is_used:
        _periods(found, future.for_projections(model), data, "projections")
    if projection.recruitment is FutureRecruitment.RESAMPLED:
        _years(found, projection, "resampled_years", data, "resampled years")
    found.within(projection.last_year, data.last_year, data.last_year + 10_000, place("last_year"), "last year")
    if not is_used:
        return
    found.within(projection.tier, 3, 4, place("tier"), "tier")
    expected = "a 0 for some fleet; with every F fixed there is no directed fishery to set limits for"
    found.expect(not all(projection.fixed_f), expected, "none", place("fixed_f"), "fixed f")
    shares = {"alpha": projection.alpha, "beta": projection.beta, "abc_buffer": projection.abc_buffer}
    for name, share in (shares | ({"spr_target": projection.spr_target} if projection.tier == 3 else {})).items():
        found.expect(0 <= share <= 1, "a share from 0 to 1", share, place(name), name.replace("_", " "))


def _as_read(periods: Periods, model: Years) -> Periods:
    """The widest meaning that the years can have. They must meet this even if no reference points are asked for."""
    ranges: dict[str, Any] = {}
    for name in RANGES:
        first, last = getattr(periods, name)
        ranges[name] = Years(model.first if first in (0, -1) else abs(first), last or model.last)
    return replace(periods, growth_year=abs(periods.growth_year) or model.last, **ranges)


def _periods(found: Findings, periods: Periods, data: Data, use: str) -> bool:
    """Whether all the periods, which must be in calendar years, lie within the model's years."""
    holds = [_years(found, periods, name, data, f"years of {name.replace('_', ' ')} for {use}") for name in RANGES]
    year, where = periods.growth_year, periods.place("growth_year")
    return found.within(year, data.first_year, data.last_year, where, f"growth year for {use}") and all(holds)


def _years(found: Findings, section: Section, name: str, data: Data, field: str) -> bool:
    years = getattr(section, name)
    where = section.place(name) if years.last in data.years else section.place_of_end(name)
    in_order = data.first_year <= years.first <= years.last <= data.last_year
    expected = f"years in order, from {data.first_year} to {data.last_year}"
    return found.require(in_order, expected, f"{years.first} to {years.last}", where, field)
