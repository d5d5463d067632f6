"""A few lines that say what an assessment's files hold."""

from collections.abc import Sequence

from gmacspy.config import Assessment, CatchRow, CompositionRow, Data, IndexRow
from gmacspy.config.rules.findings import in_words


def data_summary(assessment: Assessment) -> list[str]:
    data = assessment.data
    peel = f", less {assessment.settings.peel} peeled" if assessment.settings.peel else ""
    sizes = f"{data.size_breaks[0]:g} to {data.size_breaks[-1]:g}"
    classes = _count(data.n_classes, "size class", "size classes")
    lines = [
        f"Years        {data.first_year} to {data.last_year}{peel}; {_count(data.n_seasons, 'season')}",
        f"Crab         {_count(data.n_sexes, 'sex', 'sexes')}, {_count(data.n_shells, 'shell condition')}, "
        f"{_count(data.n_maturities, 'maturity state')}, {classes} ({sizes})",
        f"Fleets       {', '.join(data.fleets)}",
    ]
    indices = [[row for row in data.indices if row.series == number + 1] for number in range(data.n_indices)]
    lines += _table("Catches", data.catches, data, ("sex", "kind", "units"))
    lines += _table("Indices", indices, data, ("sex", "maturity", "units"))
    lines += _table("Compositions", data.compositions, data, ("sex", "kind", "shell", "maturity"))
    if data.increments or data.tags:
        lines.append(
            f"Growth data  {_count(len(data.increments) + len(data.tags), 'row')}, {in_words(data.growth_kind)}"
        )
    if data.ogives:
        lines.append(f"Ogives       {_count(len(data.ogives.rows), 'row')}")
    if data.environment_series:
        lines.append(f"Environment  {_count(len(data.environment_series), 'series', 'series')}")
    return lines


def _table(
    title: str, series: Sequence[Sequence[CatchRow | IndexRow | CompositionRow]], data: Data, columns: tuple[str, ...]
) -> list[str]:
    lines = []
    for number, rows in enumerate(series, 1):
        text = "no rows"
        if rows:
            years = [row.year for row in rows]
            fleets = "/".join(dict.fromkeys(data.fleets[row.fleet - 1] for row in rows))
            codes = ("/".join(dict.fromkeys(in_words(getattr(row, name)) for row in rows)) for name in columns)
            what = ", ".join([fleets, *(code for code in codes if code != "both")])
            text = f"{min(years)} to {max(years)}, {_count(len(rows), 'row'):>8}: {what}"
        lines.append(f"{title if number == 1 else '':<12} {number:<2} {text}")
    return lines


def _count(number: int, one: str, many: str = "") -> str:
    return f"{number} {one if number == 1 else many or one + 's'}"
