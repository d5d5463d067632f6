"""Restating the changes of M in the releases from 2019 to 2.10 as today's blocks and size breaks."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from gmacspy.config import BlockFunction, Control, Data, Mortality, Parameter, Prior, PriorKind, Variation, Years
from gmacspy.config.older import MortalityChange, MortalityChanges, n_mortality_values
from gmacspy.errors import Note
from gmacspy.formats.layouts.period_rows import fixed

Blocks = list[tuple[Years, Parameter]]


class BlockGroups:
    """A control file's block groups, to which more can be added."""

    def __init__(self, groups: tuple[tuple[Years, ...], ...]):
        self.all = groups

    def number(self, blocks: Sequence[Years]) -> int:
        if tuple(blocks) not in self.all:
            self.all += (tuple(blocks),)
        return self.all.index(tuple(blocks)) + 1


def mortality_in_blocks(
    control: Control, changes: MortalityChanges, data: Data, groups: BlockGroups, notes: list[Note]
) -> Control:
    """The penalty on the changes becomes a normal prior on each block that multiplies M."""
    weight, n_states = control.penalties.unused_3, data.n_maturities
    prior = Prior(PriorKind.NORMAL, 0.0, changes.sd / math.sqrt(weight)) if weight > 0 else Prior()
    sources = [other - 1 if other else own for own, other in enumerate(changes.same_as)]
    table: list[Mortality] = []
    patterns: dict[tuple[object, ...], int] = {}
    for number, rates in enumerate(control.mortality):
        sex, state = divmod(number, n_states)
        years, is_by_state = changes.years[sex], changes.kind is MortalityChange.MULTIPLYING_BLOCKS
        first = (
            n_mortality_values(changes.kind, len(changes.years[0]), n_states) * sex + state * len(years) * is_by_state
        )
        own = sources[first:][: n_mortality_values(changes.kind, len(years), 1)]
        blocks = _blocks(changes.kind, years, [replace(changes.values[k], prior=prior) for k in own], data)
        pattern = patterns.setdefault((years, *own[: len(blocks)]), number)
        if blocks and rates.parameter is None and is_by_state:
            rates = Mortality(rates.mirror, 0, 0, fixed(0.0), where=rates.where)
        if blocks and rates.parameter and pattern < number and changes.kind is not MortalityChange.REPLACING_BLOCKS:
            rates = replace(rates, pattern_from=pattern + 1)
        elif blocks and rates.parameter:
            replaces = changes.kind is MortalityChange.REPLACING_BLOCKS
            function = BlockFunction.REPLACE if replaces else BlockFunction.EXPONENTIAL
            spans, values = zip(*blocks, strict=True)
            rates = replace(rates, variation=Variation(groups.number(spans), function, block_values=values))
        table.append(_with_size_breaks(rates, changes))
    if changes.rows:
        message = (
            "its changes become blocks and size breaks, and a prior on each block takes the place of their penalty"
        )
        notes.append(Note(message, changes.where, "natural mortality"))
    return replace(control, mortality=tuple(table))


def _blocks(kind: MortalityChange, years: tuple[int, ...], rows: list[Parameter], data: Data) -> Blocks:
    if kind is MortalityChange.MULTIPLYING_BLOCKS:
        return [(Years(first, after - 1), row) for (first, after), row in zip(pairwise(years), rows, strict=False)]
    if kind is MortalityChange.REPLACING_BLOCKS:
        rates = (
            replace(r, start=math.exp(r.start), lower=math.exp(r.lower), upper=math.exp(r.upper), prior=Prior())
            for r in rows
        )
        return [(Years(first, last), row) for first, last, row in zip(years[::2], years[1::2], rates, strict=False)]
    # Blocks that overlap multiply M in turn, so each step is a block that runs to the end.
    steps = dict(zip(years, rows, strict=False))
    return [(Years(year, data.last_year), row) for year, row in steps.items() if year > data.first_year]


def _with_size_breaks(rates: Mortality, changes: MortalityChanges) -> Mortality:
    """A rate that is relative to another, or mirrors it, takes over its changes with size."""
    if rates.parameter is None or rates.relative_to:
        return rates
    m = rates.parameter.start
    values = (replace(r, start=m * r.start, lower=m * r.lower, upper=m * r.upper) for r in changes.size_multipliers)
    return replace(rates, size_breaks=changes.size_breaks, size_values=tuple(values))


def with_pointers_counting_shells(control: Control, n_shells: int) -> Control:
    """Up to 2.20.34b, the table of M points at groups of sex, maturity and shell condition."""

    def pointer(row: int) -> int:
        return row and (row - 1) * n_shells + 1

    names = ("relative_to", "mirror", "pattern_from")
    rows = (replace(rates, **{name: pointer(getattr(rates, name)) for name in names}) for rates in control.mortality)  # type: ignore[arg-type]
    return replace(control, mortality=tuple(rows))
