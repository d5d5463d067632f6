"""What the reports say about the run itself."""

from datetime import datetime
from typing import NamedTuple

from gmacspy.config import InputFile


class RunRecord(NamedTuple):
    started: datetime
    finished: datetime
    start_file: InputFile | None = None
    """The pin, if one gave the starting values."""
    jitter_seed: int | None = None
    simulation_seed: int | None = None
