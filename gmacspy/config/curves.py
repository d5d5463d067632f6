"""The curves of selectivity and retention: a function for each shape, and the table of their codes.

To add a curve, write its function and give it a row in `CurveKind`. Reading, checking, writing, labels and gradients
all follow from that row.

A function takes the mid-points of the size classes and then its parameters, on their natural scale. It gives the curve
by period and size. A single parameter has the shape (period, 1), and a repeated one the shape (period, repeat).
"""

from __future__ import annotations

import math
from collections.abc import Callable
from enum import IntEnum
from typing import TYPE_CHECKING, NamedTuple

from gmacspy.formulas import Formula, exp, if_below, log, logistic, square, stack
from gmacspy.formulas import lazy_numpy as np
from gmacspy.formulas.algebra import spline

if TYPE_CHECKING:
    from gmacspy.arrays import Floats

_JOIN_SLOPE = 5.0  # of the logistic that joins a normal limb to the plateau, per unit of size
_KNOT = "size of knot"


def free_values(sizes: Floats, values: Formula) -> Formula:
    """Each of the first classes has a value of its own, and larger crab take the last of them."""
    return values[:, np.minimum(np.arange(len(sizes)), values.shape[1] - 1)]


def standard_logistic(sizes: Floats, size_50: Formula, width: Formula) -> Formula:
    return logistic((sizes - size_50) / width)


def logistic_50_95(sizes: Floats, size_50: Formula, size_95: Formula) -> Formula:
    return logistic(math.log(19.0) * (sizes - size_50) / (size_95 - size_50))


def one_parameter_logistic(sizes: Floats, slope: Formula) -> Formula:
    """The logistic that reaches 0.999 in the last class."""
    return logistic(slope * (sizes - sizes[-1]) + math.log(999.0))


def declining_logistic(sizes: Floats, size_50: Formula, slope: Formula, free: Formula) -> Formula:
    """A logistic that falls with size, with free values in the first classes."""
    return logistic(slope * (size_50 - sizes)).replace(np.s_[:, : free.shape[1]], free)


def stacked_logistic(
    sizes: Floats, share: Formula, first_50: Formula, first_width: Formula, second_50: Formula, second_width: Formula
) -> Formula:
    first = standard_logistic(sizes, first_50, first_width)
    second = standard_logistic(sizes, second_50, second_width)
    return share * first + (1.0 - share) * second


def _limb(sizes: Floats, width: Formula, peak: Formula, side: float) -> Formula:
    """A normal curve on one side of the peak (-1 for the left, 1 for the right), and 1 on the other side."""
    on_limb = logistic(side * _JOIN_SLOPE * (sizes - peak))
    return on_limb * exp(-0.5 * square((sizes - peak) / width)) + (1.0 - on_limb)


def ascending_normal(sizes: Floats, width: Formula, peak: Formula) -> Formula:
    return _limb(sizes, width, peak, -1.0)


def double_normal(sizes: Floats, left_width: Formula, peak: Formula, right_width: Formula) -> Formula:
    return double_normal_4(sizes, left_width, peak, right_width, peak)


def double_normal_4(
    sizes: Floats, left_width: Formula, left_peak: Formula, right_width: Formula, right_peak: Formula
) -> Formula:
    """Two normal limbs with a plateau between their peaks."""
    return _limb(sizes, left_width, left_peak, -1.0) * _limb(sizes, right_width, right_peak, 1.0)


def double_normal_5(
    sizes: Floats, left_width: Formula, left_peak: Formula, right_width: Formula, share: Formula, largest: Formula
) -> Formula:
    """The double normal of TCSAM02, whose plateau covers a share of the way from the left peak to a largest size."""
    return double_normal_4(sizes, left_width, left_peak, right_width, left_peak + share * (largest - left_peak))


def cubic_spline(sizes: Floats, knots: Formula, values: Formula) -> Formula:
    """The logarithm of this curve is a cubic spline through the logarithms of the values."""
    by_period = zip(knots, log(values), strict=True)
    return exp(stack(spline(own_knots, log_values, sizes) for own_knots, log_values in by_period))


def spline_with_floor(sizes: Floats, knots: Formula, values: Formula) -> Formula:
    return level_beyond_knots(cubic_spline(sizes, knots, values), sizes, knots, values)


def level_beyond_knots(curve: Formula, sizes: Floats, knots: Formula, values: Formula) -> Formula:
    """Hold a spline at its first value below its first knot, and at its last value above its last."""
    from_first_knot = if_below(knots[:, :1], sizes, curve, values[:, :1])
    return if_below(sizes, knots[:, -1:], from_first_knot, values[:, -1:])


class CurveForm(NamedTuple):
    """All that gmacspy knows about one kind of curve."""

    shape: Callable[..., Formula] | None = None
    """The curve's function; None if it has no parameters."""
    names: tuple[str, ...] = ()
    """What comments and messages call its single parameters, in the order of the file."""
    labels: tuple[str, ...] | str = ()
    """What Gmacsall.out calls them, or one stem to be numbered. Users' scripts look for these spellings."""
    repeated: tuple[tuple[str, str], ...] = ()
    """The name and the label of each parameter that the file repeats, after the single ones."""
    fewest_repeats: int | None = None
    """The least that the file's *extra* may be. None means one repeat for each size class, whatever *extra* is."""
    is_smoothed: bool = False
    """Whether the penalty on smoothness applies."""
    can_fall: bool = False
    """Whether the curve can be highest before the last class."""
    first_release: str = "2.20.14"

    @property
    def has_knots(self) -> bool:
        return any(name == _KNOT for name, _ in self.repeated)

    def n_repeats(self, extra: int, n_classes: int) -> int:
        return n_classes if self.fewest_repeats is None else extra

    def parameters(self, extra: int, n_classes: int) -> list[tuple[str, str]]:
        """The name and the label of every parameter but a retention ceiling, in the order of the file."""
        labels = self.labels
        if isinstance(labels, str):
            labels = tuple(f"{labels}{number}" for number in range(1, len(self.names) + 1))
        repeats = range(1, self.n_repeats(extra, n_classes) + 1)
        numbered = [(f"{name} {number}", f"{label}{number}") for name, label in self.repeated for number in repeats]
        return [*zip(self.names, labels, strict=True), *numbered]


class CurveKind(IntEnum):
    """The form of selectivity or retention. Each row has the control file's code and the curve's `form`.

    A release reads every code up to the highest that it has, so a new curve takes the next code.
    """

    form: CurveForm

    def __new__(cls, code: int, form: CurveForm = CurveForm()) -> CurveKind:  # noqa: B008 (frozen)
        kind = int.__new__(cls, code)
        kind._value_, kind.form = code, form
        return kind

    # fmt: off
    MIRROR = -1
    """Any negative code; `Curve.mirror` holds the fleet."""
    BY_CLASS = 0, CurveForm(free_values, repeated=(("class", "class_"),), is_smoothed=True, can_fall=True)
    FIRST_CLASSES = 1, CurveForm(
        free_values, repeated=(("class", "class_"),), fewest_repeats=1, is_smoothed=True, can_fall=True
    )
    LOGISTIC = 2, CurveForm(standard_logistic, ("size at 50%", "width"), ("Logistic_mean", "Logistic_cv"))
    LOGISTIC_50_95 = 3, CurveForm(logistic_50_95, ("size at 50%", "size at 95%"), ("Logistic_mean", "Logistic_cv"))
    DOUBLE_NORMAL = 4, CurveForm(
        double_normal, ("ascending width", "peak", "descending width"), "Double_normal_par_", can_fall=True
    )
    ZERO = 5
    ONE = 6
    DOUBLE_NORMAL_4 = 7, CurveForm(
        double_normal_4,
        ("ascending width", "first peak", "descending width", "second peak"),
        "Double_normal_par_",
        can_fall=True,
    )
    DECLINING_LOGISTIC = 8, CurveForm(
        declining_logistic,
        ("size at 50%", "slope"),
        ("Dec_Logistic_cv", "Dec_Logistic_cv"),
        repeated=(("class", "Dec_Logistic_extra_par"),),
        fewest_repeats=0,
        can_fall=True,
    )
    SPLINE = 9, CurveForm(
        cubic_spline,
        repeated=((_KNOT, "Spline_knot_"), ("value at knot", "Spline_value_")),
        fewest_repeats=2,
        is_smoothed=True,
        can_fall=True,
    )
    ONE_PARAMETER_LOGISTIC = 10, CurveForm(one_parameter_logistic, ("slope",), ("Dec_Logistic_mean",))
    GIVEN = 11
    SPLINE_WITH_FLOOR = 12, CurveForm(
        spline_with_floor,
        repeated=((_KNOT, "Spline_2_knot_"), ("value at knot", "Spline_2_value_")),
        fewest_repeats=2,
        is_smoothed=True,
        can_fall=True,
        first_release="2.20.19",
    )
    STACKED_LOGISTIC = 13, CurveForm(
        stacked_logistic,
        ("share", "first size at 50%", "first width", "second size at 50%", "second width"),
        "Stacked_logistic_par_",
        first_release="2.20.19",
    )
    ASCENDING_NORMAL = 14, CurveForm(
        ascending_normal,
        ("width", "peak"),
        ("Ascending_normal_par_1_asc_width", "Ascending_normal_par_2_size-at-1"),
        first_release="2.20.25",
    )
    DOUBLE_NORMAL_5 = 15, CurveForm(
        double_normal_5,
        ("ascending width", "first peak", "descending width", "plateau", "largest size"),
        "Double_normal_par_",
        can_fall=True,
        first_release="2.20.35",
    )
    # fmt: on
