"""A last year that was left behind when a new year of data was added."""

from collections.abc import Iterable, Iterator

from gmacspy.config import Assessment, Control, Data, Variation, shapes
from gmacspy.config.parameters import Years
from gmacspy.config.rules.parameters import families
from gmacspy.config.slips.series import all_series
from gmacspy.errors import Note

_JUST_SHORT = (1, 2)
"""By how many years an end falls short, if it was left behind."""
_SHORTEST_ERA = 4
"""A shorter block near the end is taken for an event, such as a die-off, that is meant to be over."""


def recruitment_deviations(assessment: Assessment) -> Iterator[Note]:
    control, last_year = assessment.control, assessment.data.last_year
    last = control.options.deviation_years.last
    if last_year - last in _JUST_SHORT and control.options.deviation_phase > 0:
        message = (
            f"end in {last}, but the data run to {last_year}, so recruitment in {_span(last + 1, last_year)} "
            "is held at its mean"
        )
        yield Note(message, control.place_of_end("deviation_years"), "deviation years")


def blocks(assessment: Assessment) -> Iterator[Note]:
    """A long block that ends just before the last year in which its parameter is used."""
    control, last_year = assessment.control, assessment.data.last_year
    named: set[int] = set()
    for name, variation, needed in _uses(control, assessment.data):
        for group in {variation.block_group, variation.year_group if variation.link or variation.walk else 0} - named:
            ends = [block.last or last_year + 1 for block in control.blocks(group)]
            if not ends or needed - max(ends) not in _JUST_SHORT:
                continue
            number = ends.index(max(ends)) + 1
            first, last = control.blocks(group)[number - 1]
            if last - first + 1 >= _SHORTEST_ERA:
                named.add(group)
                message = (
                    f"ends in {last}, but the data run to {needed}, so in {_span(last + 1, needed)} {name} goes back "
                    "to its base value, as if the block were over"
                )
                yield Note(message, control.place(f"block[{group},{number}]"), f"block group {group}")


def _uses(control: Control, data: Data) -> Iterator[tuple[str, Variation, int]]:
    """Each way in which a parameter varies, with its name and the last year in which it bears on the fit.

    That is the year after the last for whatever predicts a survey of that year.
    """
    after = data.last_year + 1
    indices = [row for row in data.indices if (row.year, row.season) == (after, 1)]
    compositions = [row for rows in data.compositions for row in rows if (row.year, row.season) == (after, 1)]
    for fleet in sorted({row.fleet for row in indices} | {row.fleet for row in compositions}):
        for row in (row for curve in control.selectivity[fleet - 1].curves for row in curve.parameters):
            yield f"the selectivity of {data.fleets[fleet - 1]}", row.variation, after
    for index in indices:
        yield f"the catchability of index {index.series}", control.catchability[index.series - 1].variation, after
        yield f"the additional CV of index {index.q_index}", control.additional_cv[index.q_index - 1].variation, after
    for process, curves in (("selectivity", control.selectivity), ("retention", control.retention)):
        for fleet, of_fleet in enumerate(curves, 1):
            last = _last_seen(data, fleet)
            for row in (row for curve in of_fleet.curves for row in curve.parameters):
                yield f"the {process} of {data.fleets[fleet - 1]}", row.variation, last
    for series, q in enumerate(control.catchability, 1):
        years = [row.year for row in data.indices if row.series == series and row.year in data.years]
        yield f"the catchability of index {series}", q.variation, max(years, default=0)
    for family in families(control):
        if family.process in ("leading", "growth", "molting", "maturing", "natural mortality"):
            yield "recruitment" if family.process == "leading" else family.process, family.variation, data.last_year


def _last_seen(data: Data, fleet: int) -> int:
    """The last of the model's years in which a fleet has any observation, or 0."""
    years = (row.year for series in all_series(data) for row in series.rows if row.fleet == fleet)
    return max((year for year in years if year <= data.last_year), default=0)


def environmental_series(assessment: Assessment) -> Iterator[Note]:
    """A series that ends just before the last year in which a link uses it."""
    data, control = assessment.data, assessment.control
    for variation in (family.variation for family in families(control) if family.variation.link):
        ends = (min(block.last or data.last_year, data.last_year) for block in control.blocks(variation.year_group))
        needed = max(ends, default=0)
        for term in control.treatments[variation.treatment - 1]:
            series = data.environment_series[term.series - 1]
            if needed - series.years.last in _JUST_SHORT:
                message = (
                    f"ends in {series.years.last}, but a link uses it up to {needed}, and takes its value in "
                    f"{_span(series.years.last + 1, needed)} as 0"
                )
                yield Note(message, series.where, f"environmental series {term.series}")


def reference_years(assessment: Assessment) -> Iterator[Note]:
    """A range for reference points that stops just short of the last year, where that year would change them.

    Tier 3's recruitment and the sex ratio are passed over, since it is usual to leave out their last, uncertain years.
    """
    data, control, projection = assessment.data, assessment.control, assessment.projection
    if not assessment.settings.reference_points or assessment.release.layout.early.applies:
        return
    periods = projection.reference_periods.for_reference_points(Years(data.first_year, data.last_year))

    def changes_after(year: int, *processes: str) -> bool:
        variations = (family.variation for family in families(control) if family.process in processes)
        return _changes(control, variations, year, data.last_year)

    fished = {row.year for rows in data.catches for row in rows}
    ranges = {
        "recruitment": ("BMSY", lambda last: projection.tier == 4),
        "fishing": ("the mean F of each fleet", lambda last: data.last_year in fished),
        "mortality": ("the M behind FMSY", lambda last: changes_after(last, "natural mortality")),
        "selectivity": ("the selectivity behind the OFL", lambda last: changes_after(last, "selectivity", "retention")),
    }
    for name, (quantity, matters) in ranges.items():
        last = getattr(periods, name).last
        if data.last_year - last in _JUST_SHORT and matters(last):
            message = (
                f"end in {last}, but the data run to {data.last_year}, so {quantity} leaves out "
                f"{_span(last + 1, data.last_year)}; a last year of 0 always means the model's last"
            )
            yield Note(message, periods.place_of_end(name), f"years of {name} for reference points")
    year = periods.growth_year
    if data.last_year - year in _JUST_SHORT and changes_after(year, "growth", "molting", "maturing"):
        message = f"is {year}, but the data run to {data.last_year}, and growth or molting has changed since then"
        yield Note(message, periods.place("growth_year"), "growth year for reference points")


def _changes(control: Control, variations: Iterable[Variation], year: int, last_year: int) -> bool:
    """Whether any of the parameters can have another value in the last year than in `year`."""

    def block(when: int, group: int) -> int:
        return shapes.block_of(when, control.blocks(group), last_year)

    return any(
        block(year, variation.block_group) != block(last_year, variation.block_group)
        or ((variation.link or variation.walk) and block(last_year, variation.year_group))
        for variation in variations
    )


def _span(first: int, last: int) -> str:
    return str(first) if first == last else f"{first} and {last}"
