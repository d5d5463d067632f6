"""The axes of the report's arrays, under the letters that end their names, as in N_yxmsz."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.config import Maturity, Sex, Shell
from gmacspy.config.tcsam02 import Configuration
from gmacspy.output.tcsam02.r_code import Array

SEXES = {Sex.MALE: "MALE", Sex.FEMALE: "FEMALE", Sex.BOTH: "ALL_SEX"}
MATURITIES = {Maturity.IMMATURE: "IMMATURE", Maturity.MATURE: "MATURE", Maturity.BOTH: "ALL_MATURITY"}
SHELLS = {Shell.NEW: "NEW_SHELL", Shell.OLD: "OLD_SHELL", Shell.BOTH: "ALL_SHELL"}
_ORDER = "fvcyYxmszZ"
"""The order in which TCSAM02 has its axes."""
_NAMES = {"Y": "y", "Z": "zp", "c": "pc"}


class ReportAxes:
    """Arranges the model's arrays as the report has them.

    The letters are f for fishery, v for survey, c for combination, y for year, x for sex, m for maturity, s for shell
    condition and z for size. Y is the year, up to the assessment year; and Z is the size before a molt.
    """

    def __init__(self, configuration: Configuration):
        self.labels: dict[str, Sequence[Any]] = {
            "f": configuration.fisheries,
            "v": configuration.surveys,
            "y": range(configuration.first_year, configuration.assessment_year),
            "Y": range(configuration.first_year, configuration.assessment_year + 1),
            "x": ("male", "female"),
            "m": ("immature", "mature"),
            "s": ("new shell", "old shell"),
            "z": configuration.midpoints,
            "Z": configuration.midpoints,
        }

    def array(self, values: Floats, given: str, alike: str = "") -> Array:
        """`given` has a letter for each axis of `values`, and `alike` for further axes along which nothing varies.

        The model has mature crab first, and TCSAM02 has them second. The years that a peel leaves out are NA.
        """
        if "m" in given:
            values = np.flip(values, given.index("m"))
        missing = [
            len(self.labels[key]) - size if key in "yY" else 0 for key, size in zip(given, values.shape, strict=True)
        ]
        values = np.pad(values, [(0, count) for count in missing], constant_values=np.nan)
        letters, labels = given + alike, self.labels | {"c": range(1, len(values) + 1)}
        wanted = sorted(letters, key=_ORDER.index)
        values = values.reshape(values.shape + (1,) * len(alike)).transpose([letters.index(key) for key in wanted])
        return Array(values, [(_NAMES.get(key, key), labels[key]) for key in wanted])
