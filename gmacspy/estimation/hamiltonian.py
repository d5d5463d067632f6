"""Hamiltonian Monte Carlo for a density that is close to a standard normal.

Each step moves exactly as under a standard normal, and is kicked only by the difference from it (split HMC). A step
that loses track of the energy is done again in 2, 4, 8 or 16 parts, as in the WALNUTS sampler, so that a narrow corner
of the posterior does not force short steps everywhere else.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

from gmacspy.arrays import Floats
from gmacspy.estimation.transport import Place

STEP_TOLERANCE = 1.5
"""A step is halved while it changes the energy by more than this."""
MOST_HALVINGS = 4
DIVERGENCE = 1000.0
"""A trajectory whose energy rises by this much has diverged, as in Stan."""

Density = Callable[[Floats], Place]


class Motion(NamedTuple):
    place: Place
    momentum: Floats
    energy: float
    """Infinite where the model cannot be worked out."""

    @classmethod
    def of(cls, place: Place, momentum: Floats) -> "Motion":
        energy = place.height + float(momentum @ momentum) / 2
        return cls(place, momentum, energy if math.isfinite(energy) else math.inf)

    def reversed(self) -> "Motion":
        return self._replace(momentum=-self.momentum)


class Trajectory(NamedTuple):
    path: list[Motion]
    """Where each step ended."""
    acceptance: float
    """The probability with which the chain should move to the end of the path."""
    has_diverged: bool


def trajectory(density: Density, start: Motion, step_size: float, steps: int) -> Trajectory:
    path: list[Motion] = []
    motion = start
    for _ in range(steps):
        motion, halvings = _careful_step(density, motion, step_size)
        if motion.energy - start.energy > DIVERGENCE:
            return Trajectory(path, 0.0, has_diverged=True)
        # The chain keeps to the posterior only if the way back would be taken in the same parts.
        if any(_is_accurate(density, motion.reversed(), step_size, fewer) for fewer in range(halvings)):
            return Trajectory(path, 0.0, has_diverged=False)
        path.append(motion)
    return Trajectory(path, math.exp(min(start.energy - motion.energy, 0.0)), has_diverged=False)


def _careful_step(density: Density, start: Motion, step_size: float) -> tuple[Motion, int]:
    """The end of the step, and how many times it was halved."""
    for halvings in range(MOST_HALVINGS + 1):
        end = _step(density, start, step_size, halvings)
        if abs(end.energy - start.energy) <= STEP_TOLERANCE:
            break
    return end, halvings


def _is_accurate(density: Density, start: Motion, step_size: float, halvings: int) -> bool:
    return abs(_step(density, start, step_size, halvings).energy - start.energy) <= STEP_TOLERANCE


def _step(density: Density, start: Motion, step_size: float, halvings: int) -> Motion:
    """One step in 2**halvings parts. Each is half a kick, a rotation of position and momentum, and half a kick."""
    angle = step_size / 2**halvings
    cosine, sine = math.cos(angle), math.sin(angle)
    place, momentum = start.place, start.momentum
    for _ in range(2**halvings):
        momentum = momentum - angle / 2 * (place.gradient - place.z)
        place, momentum = density(cosine * place.z + sine * momentum), cosine * momentum - sine * place.z
        momentum -= angle / 2 * (place.gradient - place.z)
        if not math.isfinite(place.height):
            break
    return Motion.of(place, momentum)
