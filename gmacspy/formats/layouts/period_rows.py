"""Parameter rows of the control files before 2.20, and the block groups that stand for their periods."""

from collections.abc import Sequence

from gmacspy.config import Data, Parameter, Prior, Variation, Varying, Years
from gmacspy.formats.layouts.parameter_rows import ParameterRows
from gmacspy.formats.stream import BLANK, Stream


class PeriodRows(ParameterRows):
    def __init__(self, stream: Stream, data: Data):
        super().__init__(stream, data, (), ())

    def plain(self, *labels: str) -> tuple[Parameter, ...]:
        return self.parameters(self.phase_first, BLANK, labels)

    def in_blocks(self, blocks: Sequence[Years], values: Sequence[Parameter]) -> Variation:
        """A value for each block, in a block group that is added if it is new."""
        if not blocks:
            return Variation()
        if tuple(blocks) not in self.block_groups:
            self.block_groups += (tuple(blocks),)
        return Variation(block_group=self.block_groups.index(tuple(blocks)) + 1, block_values=tuple(values))


def fixed(value: float) -> Parameter:
    """A row for something that the early files hold as a constant."""
    margin = abs(value) / 2 or 1.0
    return Parameter(value, value - margin, value + margin, Prior(), -1)


def constant(*parameters: Parameter) -> tuple[Varying, ...]:
    return tuple(map(Varying, parameters))
