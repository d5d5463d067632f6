"""Checks of the projection file and of the settings."""

from gmacspy.config import Data, FutureRecruitment, Periods, Projection, Settings, Years
from gmacspy.config.rules.findings import Findings
from gmacspy.errors import Location

_RANGES = ("recruitment", "sex_ratio", "fishing", "mortality", "m_shares", "selectivity")


def check_settings(found: Findings, settings: Settings, data: Data) -> None:
    found.within(settings.peel, 0, len(data.years) - 2, settings.place("peel"), "peel")
    if settings.jitter:
        found.within(settings.jitter, 1, 3, settings.place("jitter"), "jitter")
        found.expect(
            settings.jitter_sd > 0, "more than 0", settings.jitter_sd, settings.place("jitter_sd"), "jitter sd"
        )


def check_projection(found: Findings, projection: Projection, data: Data, *, is_used: bool) -> None:
    """`is_used` says whether reference points are asked for."""
    place = projection.place
    _periods(found, projection.reference_periods, data, "reference points")
    _periods(found, projection.projection_periods, data, "projections")
    if projection.recruitment is FutureRecruitment.RESAMPLED:
        _years(found, projection.resampled_years, data, place("resampled_years"), "resampled years")
    found.within(projection.last_year, data.last_year, data.last_year + 10_000, place("last_year"), "last year")
    if not is_used:
        return
    found.within(projection.tier, 3, 4, place("tier"), "tier")
    expected = "a 0 for some fleet; with every F fixed there is no directed fishery to set limits for"
    found.expect(not all(projection.fixed_f), expected, "none", place("fixed_f"), "fixed f")
    shares = {"alpha": projection.alpha, "beta": projection.beta, "abc_buffer": projection.abc_buffer}
    for name, share in (shares | ({"spr_target": projection.spr_target} if projection.tier == 3 else {})).items():
        found.expect(0 <= share <= 1, "a share from 0 to 1", share, place(name), name.replace("_", " "))


def _periods(found: Findings, periods: Periods, data: Data, use: str) -> None:
    """A year of 0 or below stands for another; whether it may be negative is a matter of the layout."""
    for name in _RANGES:
        first, last = getattr(periods, name)
        years = Years(data.first_year if first in (0, -1) else abs(first), last or data.last_year)
        _years(found, years, data, periods.place(name), f"years of {name.replace('_', ' ')} for {use}")
    year = abs(periods.growth_year) or data.last_year
    found.within(year, data.first_year, data.last_year, periods.place("growth_year"), f"growth year for {use}")


def _years(found: Findings, years: Years, data: Data, where: Location | None, field: str) -> None:
    in_order = data.first_year <= years.first <= years.last <= data.last_year
    expected = f"years in order, from {data.first_year} to {data.last_year}"
    found.require(in_order, expected, f"{years.first} to {years.last}", where, field)
