"""The rules for the values in the data file."""

from gmacspy.config import CatchRow, CompositionRow, Data, DataLayout, GrowthDataKind, IndexRow, SeasonKind, TagRow
from gmacspy.config.rules.findings import Findings

_SHARES_SUM = (0.999999, 1.0000001)
"""The range within which the original takes the shares of M to sum to 1."""
_NOT_FITTED = "rows outside are not fitted"


def check_data(found: Findings, data: Data, layout: DataLayout) -> None:
    _dimensions(found, data)
    _catches(found, data)
    for row in data.indices:
        _index_row(found, data, row)
    for number, rows in enumerate(data.compositions, 1):
        found.require(
            len(rows) > 0, "at least one row", "none", data.place("n_columns"), f"composition series {number}"
        )
        for composition in rows:
            _composition_row(found, data, composition, layout)
    _growth(found, data)
    _ogives(found, data)
    for value in data.environment:
        found.within(value.series, 1, len(data.environment_series), value.where, "environmental series")
        expected = f"a year from {data.first_year}; earlier rows are not used"
        found.expect(value.year >= data.first_year, expected, value.year, value.where, "environmental year")


def is_fitted(data: Data, year: int, season: int, peel: int = 0) -> bool:
    """Whether an index or a composition of that time is fitted. Season 1 of the year after the last counts too."""
    last_year = data.last_year - peel
    return data.first_year <= year <= last_year or (year, season) == (last_year + 1, 1)


def _dimensions(found: Findings, data: Data) -> None:
    for name in ("ssb_season", "numbers_season"):
        found.within(getattr(data, name), 1, data.n_seasons, data.place(name), name.replace("_", " "))
    for name, consequence in (("recruitment_season", "no crab recruit"), ("growth_season", "no crab molt")):
        season, expected = getattr(data, name), f"from 1 to {data.n_seasons}; {consequence}"
        found.expect(1 <= season <= data.n_seasons, expected, season, data.place(name), name.replace("_", " "))
    found.increasing(data.size_breaks, data.place("size_breaks"), "size breaks")
    for row, shares in enumerate(data.m_shares):
        where = data.place(f"m_shares[{row}]")
        found.require(_SHARES_SUM[0] <= sum(shares) <= _SHARES_SUM[1], "a sum of 1", sum(shares), where, "shares of M")
        found.expect(min(shares) >= 0, "no negative share", min(shares), where, "shares of M")
    repeated = [name for k, name in enumerate(data.fleets) if name in data.fleets[:k]]
    found.expect(not repeated, "different names", " ".join(repeated) + " twice", data.place("fleets"), "fleets")


def _placement(found: Findings, data: Data, row: CatchRow | IndexRow | CompositionRow, table: str) -> bool:
    checks = [
        found.within(row.season, 1, data.n_seasons, row.where, f"{table} season"),
        found.within(row.fleet, 1, data.n_fleets, row.where, f"{table} fleet"),
        found.within(int(row.sex), 0, data.n_sexes, row.where, f"{table} sex"),
    ]
    return all(checks)


def _catches(found: Findings, data: Data) -> None:
    handling: dict[tuple[int, int], CatchRow] = {}
    outside = f"a year from {data.first_year} to {data.last_year}; {_NOT_FITTED}"
    for row in (row for rows in data.catches for row in rows):
        is_placed = _placement(found, data, row, "catch")
        found.require(row.cv > 0 or row.year > data.last_year, "more than 0", row.cv, row.where, "catch cv")
        found.expect(row.year in data.years, outside, row.year, row.where, "catch year")
        if not is_placed or row.year not in data.years:
            continue
        found.expect(row.value >= 0, "no less than 0", row.value, row.where, "catch value")
        found.expect(row.multiplier > 0, "more than 0", row.multiplier, row.where, "catch multiplier")
        found.expect(row.effort >= 0, "no less than 0", row.effort, row.where, "catch effort")
        deaths = row.handling_mortality
        found.expect(0 <= deaths <= 1, "a share from 0 to 1", deaths, row.where, "handling mortality")
        first = handling.setdefault((row.year, row.fleet), row)
        if deaths != first.handling_mortality:
            clash = f"{deaths:g} here and {first.handling_mortality:g} on line {first.where and first.where.line}"
            found.require(False, "one value for a fleet in a year", clash, row.where, "handling mortality")
        share = data.m_shares[(row.year - data.first_year) % len(data.m_shares)][row.season - 1]
        if share > 0 and data.season_kinds[row.season - 1] is SeasonKind.INSTANT:
            expected = "no natural mortality in an instant season that has a catch"
            found.require(False, expected, f"a share of {share:g} in season {row.season}", row.where, "catch season")


def _is_in_time(found: Findings, data: Data, row: IndexRow | CompositionRow, table: str) -> bool:
    if is_fitted(data, row.year, row.season):
        return True
    expected = f"a year from {data.first_year} to {data.last_year}, or season 1 of the next; {_NOT_FITTED}"
    found.expect(False, expected, f"season {row.season} of {row.year}", row.where, f"{table} year")
    return False


def _index_row(found: Findings, data: Data, row: IndexRow) -> None:
    _placement(found, data, row, "index")
    if found.within(row.q_index, 1, data.n_indices, row.where, "index q index"):
        found.within(row.series, 1, data.n_indices, row.where, "index series")
    if _is_in_time(found, data, row, "index"):
        found.require(row.value > 0, "more than 0", row.value, row.where, "index value")
        found.expect(row.cv > 0, "more than 0", row.cv, row.where, "index cv")
        found.expect(0 <= row.timing <= 1, "a share from 0 to 1", row.timing, row.where, "index timing")


def _composition_row(found: Findings, data: Data, row: CompositionRow, layout: DataLayout) -> None:
    if not _placement(found, data, row, "composition") or not _is_in_time(found, data, row, "composition"):
        return
    classes = data.top_class[row.sex - 1] if row.sex else data.n_classes
    expected = f"{classes} size classes, up to the top class of the sex"
    fits = len(row.values) == classes or (layout.narrow_compositions and len(row.values) < classes)
    found.require(fits, expected, len(row.values), row.where, "composition values")
    has_crab = sum(row.values) > 0 or layout.allows_empty_compositions
    found.require(has_crab, "some crab", "none", row.where, "composition values")
    found.expect(min(row.values) >= 0, "no negative value", min(row.values), row.where, "composition values")
    found.require(row.sample_size >= 0, "no less than 0", row.sample_size, row.where, "composition sample size")


def _growth(found: Findings, data: Data) -> None:
    for row in data.increments:
        found.within(int(row.sex), 1, data.n_sexes, row.where, "increment sex")
        found.expect(row.size > 0, "more than 0", row.size, row.where, "increment size")
        found.expect(row.increment > 0, "more than 0", row.increment, row.where, "increment")
        if data.growth_kind is GrowthDataKind.INCREMENTS_LOGNORMAL:
            found.expect(row.cv > 0, "more than 0", row.cv, row.where, "increment cv")
    if data.growth_kind is GrowthDataKind.NONE:
        expected = "no rows after a kind of 0; they are not fitted"
        found.expect(not data.tags, expected, len(data.tags), data.place("growth_kind"), "growth kind")
        return
    for tag in data.tags:
        _tag_row(found, data, tag)


def _tag_row(found: Findings, data: Data, row: TagRow) -> None:
    by_size = data.growth_kind is GrowthDataKind.TAGS_BY_SIZE
    lowest, end = (data.size_breaks[0], data.size_breaks[-1]) if by_size else (1, data.n_classes + 1)
    expected = f"a size from {lowest:g} to under {end:g}" if by_size else f"a size class from 1 to {data.n_classes}"
    found.require(lowest <= row.release < end, expected, row.release, row.where, "tag release")
    found.require(lowest <= row.recapture < end, expected, row.recapture, row.where, "tag recapture")
    if row.recapture < row.release:
        has_shrunk = not by_size or any(row.recapture < edge <= row.release for edge in data.size_breaks)
        report = found.require if by_size else found.expect
        report(not has_shrunk, "no smaller a class than at release", row.recapture, row.where, "tag recapture")
    found.within(int(row.sex), 1, data.n_sexes, row.where, "tag sex")
    found.within(row.years_at_liberty, 1, len(data.years) + 100, row.where, "tag years at liberty")
    found.within(row.fleet, 1, data.n_fleets, row.where, "tag fleet")
    found.within(row.year, data.first_year, data.last_year + 1, row.where, "tag year")
    found.expect(row.count >= 0, "no less than 0", row.count, row.where, "tag count")


def _ogives(found: Findings, data: Data) -> None:
    if data.ogives is None:
        return
    where, edges = data.ogives.where, data.ogives.bin_edges
    found.require(data.n_maturities == 2, "two maturity states for maturity ogives", "one", where, "has ogives")
    found.increasing(edges, data.place("bin_edges"), "bin edges")
    for row in data.ogives.rows:
        found.within(row.season, 1, data.n_seasons, row.where, "ogive season")
        found.within(row.fleet, 1, data.n_fleets, row.where, "ogive fleet")
        found.within(row.series, 1, data.n_indices, row.where, "ogive series")
        found.within(row.bin, 1, len(edges) - 1, row.where, "ogive bin")
        found.expect(0 <= row.share_mature <= 1, "a share from 0 to 1", row.share_mature, row.where, "share mature")
