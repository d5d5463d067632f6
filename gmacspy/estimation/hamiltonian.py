"""Hamiltonian Monte Carlo for a density that is close to a standard normal.

Each step moves exactly as under a standard normal, and is kicked only by the difference from it (split HMC). A
trajectory that loses track of the energy is tried again in 2, 4, 8 or 16 times as many steps, so that a narrow corner
of the posterior neither traps a chain nor forces short steps everywhere else.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

from gmacspy.arrays import Floats
from gmacspy.compiling.jit import brief_entry
from gmacspy.estimation.transport import Place

TOLERANCE = 3.0
"""The steps are halved if the highest and the lowest energy along a trajectory differ by more than this."""
MOST_HALVINGS = 4
DIVERGENCE = 1000.0
"""A trajectory has diverged if they differ by this much even with the shortest steps."""

Density = Callable[[Floats], Place]


class Motion(NamedTuple):
    place: Place
    momentum: Floats
    energy: float
    """Infinite where the model cannot be worked out."""

    @classmethod
    def of(cls, place: Place, momentum: Floats) -> "Motion":
        return cls.with_energy(place, momentum, float(momentum @ momentum) / 2)

    @classmethod
    def with_energy(cls, place: Place, momentum: Floats, kinetic: float) -> "Motion":
        energy = place.height + kinetic
        return cls(place, momentum, energy if math.isfinite(energy) else math.inf)

    def reversed(self) -> "Motion":
        return self._replace(momentum=-self.momentum)


class Trajectory(NamedTuple):
    path: list[Motion]
    """Where each step ended."""
    acceptance: float
    """The probability with which the chain should move to the end of the path."""
    halvings: int
    has_diverged: bool = False


def trajectory(density: Density, start: Motion, step_size: float, steps: int) -> Trajectory:
    """Take that many steps, each in as few parts as keep track of the energy."""
    for halvings in range(MOST_HALVINGS + 1):
        tolerance = TOLERANCE if halvings < MOST_HALVINGS else DIVERGENCE
        if path := _path(density, start, step_size, steps, halvings, tolerance):
            break
    else:
        return Trajectory([], 0.0, MOST_HALVINGS, has_diverged=True)
    # The chain keeps to the posterior only if the way back would be taken with the same number of halvings.
    back = path[-1].reversed()
    if any(_path(density, back, step_size, steps, fewer, TOLERANCE) for fewer in range(halvings)):
        return Trajectory(path, 0.0, halvings)
    return Trajectory(path, math.exp(min(start.energy - path[-1].energy, 0.0)), halvings)


def _path(
    density: Density, start: Motion, step_size: float, steps: int, halvings: int, tolerance: float
) -> list[Motion] | None:
    """Where each step ends; or None, as soon as the energy has ranged over more than `tolerance`."""
    path, motion, lowest, highest = [], start, start.energy, start.energy
    for _ in range(steps):
        for _ in range(2**halvings):
            motion = _step(density, motion, step_size / 2**halvings)
            lowest, highest = min(lowest, motion.energy), max(highest, motion.energy)
            if not highest - lowest <= tolerance:
                return None
        path.append(motion)
    return path


def _step(density: Density, start: Motion, angle: float) -> Motion:
    """Half a kick, a rotation of position and momentum, and half a kick."""
    z, momentum = start.place.z.copy(), start.momentum.copy()
    _kick(z, start.place.gradient, angle / 2, momentum)
    _rotate(angle, z, momentum)
    place = density(z)
    return Motion.with_energy(place, momentum, _kick(z, place.gradient, angle / 2, momentum))


@brief_entry
def _kick(z: Floats, gradient: Floats, duration: float, momentum: Floats) -> float:
    """Apply the force that a standard normal does not account for, and give the kinetic energy."""
    squares = 0.0
    for i in range(len(z)):
        momentum[i] -= duration * (gradient[i] - z[i])
        squares += momentum[i] * momentum[i]
    return squares / 2


@brief_entry
def _rotate(angle: float, z: Floats, momentum: Floats) -> None:
    cosine, sine = math.cos(angle), math.sin(angle)
    for i in range(len(z)):
        z[i], momentum[i] = cosine * z[i] + sine * momentum[i], cosine * momentum[i] - sine * z[i]
