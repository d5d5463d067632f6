"""The rules that take the data file, the control file and the peel together."""

from gmacspy.config import CompositionKind, Control, Data, Growth, GrowthDataKind, SeasonKind, shapes
from gmacspy.config.rules.data import is_fitted
from gmacspy.config.rules.findings import Findings


def check_combinations(found: Findings, control: Control, data: Data, peel: int) -> None:
    _exploitation_seasons(found, control, data, peel)
    if data.tags and data.growth_kind is not GrowthDataKind.NONE:
        _tag_periods(found, control, data, peel)


def _exploitation_seasons(found: Findings, control: Control, data: Data, peel: int) -> None:
    """GMACS gives such a season a survival of zero wherever it predicts an observation from survival."""
    lethal = {season for season, kind in enumerate(data.season_kinds, 1) if kind is SeasonKind.EXPLOITATION_RATE}
    series = zip(control.compositions, data.compositions, strict=True)
    catch_like = [row for fit, rows in series if fit.kind is CompositionKind.CATCH_LIKE for row in rows]
    for name, rows in (("an index", data.indices), ("a catch-like size composition", catch_like)):
        for row in rows:
            if row.season in lethal and is_fitted(data, row.year, row.season, peel):
                message = f"{name} cannot be taken in a season of type 2 (exploitation rate), which no crab survives"
                found.refuse(f"{message}; give the season type 0 or 1", row.where, "season")
                break


def _tag_periods(found: Findings, control: Control, data: Data, peel: int) -> None:
    fitted_years = range(data.first_year, data.last_year - peel + 1)
    counts = {sex: n_growth_periods(growth, control, fitted_years) for sex, growth in enumerate(control.growth, 1)}
    for row in data.tags:
        if count := counts.get(row.sex):
            expected = f"from 1 to {count}, the number of growth matrices of this sex"
            found.require(1 <= row.growth_period <= count, expected, row.growth_period, row.where, "tag growth period")


def n_growth_periods(growth: Growth, control: Control, years: range) -> int:
    """How many growth matrices a sex has in those years.

    Years share a matrix if every parameter is in the same block in them. A year in which a link or a walk acts has a
    matrix of its own.
    """

    def block(year: int, group: int) -> int:
        return shapes.block_of(year, control.blocks(group), years[-1])

    if growth.kind in shapes.GIVEN_GROWTH:
        return len({block(year, growth.block_group) for year in years})
    variations = [row.variation for row in growth.parameters]
    yearly = [variation.year_group for variation in variations if variation.link or variation.walk]

    def period(year: int) -> int | tuple[int, ...]:
        is_own = any(block(year, group) for group in yearly)
        return year if is_own else tuple(block(year, variation.block_group) for variation in variations)

    return len(set(map(period, years)))
