"""Block groups that have a block for each year, as snow crab's maturity has. They gain a block with each new year."""

from collections.abc import Iterator
from dataclasses import is_dataclass
from typing import Any, NamedTuple

from gmacspy.config import Assessment, Matrix, Parameter, Variation, Years
from gmacspy.config.shapes import period_starts, sexes
from gmacspy.formats.editing.stated import Stated
from gmacspy.formats.editing.update import Update

_SHORTEST_RUN = 5
"""Fewer single years in a row may be an event, such as a die-off, that is meant to be over."""


class YearlyGroup(NamedTuple):
    number: int
    """Counted from 1."""
    run: tuple[Years, ...]
    """Its last blocks, which are single years one after another, up to the last year or the one after."""
    parameters: list[Parameter]
    """The last block's row of each parameter that changes in this group."""
    probabilities: dict[str, dict[int, tuple[float, ...]]]
    """The given probabilities of molting or maturing that change in it, by title and the first year of each period."""
    matrices: list[Matrix]
    """The last block's matrix of each sex whose given growth changes in it."""

    @property
    def end(self) -> int:
        return int(self.run[-1].last)


def yearly_groups(assessment: Assessment) -> list[YearlyGroup]:
    """The releases before 2.11.05 have no groups in their files; their last period runs on by itself."""
    data, control, groups = assessment.data, assessment.control, []
    for number, blocks in enumerate(control.block_groups, 1):
        run = _final_run(blocks)
        if len(run) < _SHORTEST_RUN or not isinstance(run[-1].last, Stated):
            continue
        if (end := run[-1].last) not in (data.last_year, data.last_year + 1):
            continue
        starts = period_starts(blocks, data)
        probabilities = {
            f"{process} of {sex}": {year: row for year, row in zip(starts, each.given, strict=True) if year <= end}
            for process in ("molting", "maturing")
            for sex, each in zip(sexes(data), getattr(control, process), strict=False)
            if each.given and each.block_group == number
        }
        matrices = [
            each.given[starts.index(end)] for each in control.growth if each.given and each.block_group == number
        ]
        parameters = [
            each.block_values[-1] for each in _variations(control) if each.block_group == number and each.block_values
        ]
        groups.append(YearlyGroup(number, run, parameters, probabilities, matrices))
    return groups


def add_block(update: Update, group: YearlyGroup) -> None:
    """The new block starts as a copy of the last. Its probabilities are series of the sheet, and are added as those."""
    year, last_block, control = group.end + 1, group.run[-1], update.files.control
    update.add(Years(year, year), str(year), like=last_block, beside=last_block)
    (counts,) = control.with_key("n_blocks")
    control.text.replace(counts.positions[group.number - 1], str(counts.values["n_blocks"][group.number - 1] + 1))
    for part in (*group.parameters, *group.matrices):
        update.repeat(part, str(year))


def _final_run(blocks: tuple[Years, ...]) -> tuple[Years, ...]:
    length = 0
    while length < len(blocks) and blocks[-1 - length] == (blocks[-1].last - length,) * 2:
        length += 1
    return blocks[len(blocks) - length :]


def _variations(part: Any) -> Iterator[Variation]:
    if isinstance(part, Variation):
        yield part
    elif is_dataclass(part) or isinstance(part, tuple):
        for each in part if isinstance(part, tuple) else vars(part).values():
            yield from _variations(each)
