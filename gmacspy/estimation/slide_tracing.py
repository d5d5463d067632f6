"""Choosing the parameters that get a slide, and tracing the floor of each one's valley as for a likelihood profile."""

import math
from functools import partial

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.estimation.options import GradientMethod
from gmacspy.estimation.posterior import ONLY_PHASE, Approximation, Posterior
from gmacspy.estimation.problem import Problem
from gmacspy.estimation.search import Descent
from gmacspy.estimation.slides import Slide
from gmacspy.estimation.workers import Spread

MOST_SLIDES = 4
PROBE, FAR_TOO_HIGH = 2.0, 100.0
"""A parameter gets a slide if, that many standard deviations from the mode, the Laplace approximation leads to a point
that is so much higher than the mode. Under a normal posterior it would be 2 higher."""
HIGHEST, MOST_POINTS = 9.0, 40
"""On each side, a floor is traced until it has risen this much above its lowest point, or has this many points."""
FIRST_STEP = 0.25
"""In standard deviations. The steps then adapt."""
GOOD_GUESS, BAD_GUESS, HOPELESS_GUESS = 2.0, 20.0, 200.0
"""How far above the floor a straight continuation may lead: for the step to grow, for it to be kept, and for a descent
to be tried at all."""
PRECISION, MOST_EVALUATIONS = 0.02, 30
"""For the descent to each point of the floor."""
FLATTENING = 0.7
"""Jumps are proposed from the profile raised to this power, so that its tails are tried often."""

Traced = tuple[Floats, float]
"""A point y of a floor, and the posterior's height there."""


def find_slides(posterior: Posterior, laplace: Approximation, spread: Spread) -> list[Slide]:
    """Choose the parameters, and trace each one's floor on both sides of the mode with the others held."""
    chosen = _most_bent(posterior, laplace, spread)
    free_root = held_root(laplace.root, chosen)
    tasks = []
    for parameter in chosen:
        root = held_root(laplace.root, [other for other in chosen if other != parameter])
        tasks += [(parameter, side * FIRST_STEP * _one_deviation(root, parameter)) for side in (-1, 1)]
    sides = spread(lambda task: _trace(posterior, laplace.mode, free_root, *task), tasks)
    floors = [below[::-1] + above[1:] for below, above in zip(sides[::2], sides[1::2], strict=True)]
    return [_slide(each, laplace.mode, floor) for each, floor in zip(chosen, floors, strict=True) if len(floor) > 2]


def held_root(root: Floats, held: list[int]) -> Floats:
    """A root of the covariance that is left when those parameters are held."""
    directions = np.linalg.qr(root[held].T)[0] if held else np.zeros((len(root), 0))
    left = root - root @ directions @ directions.T
    left[held] = 0.0
    return left


def _one_deviation(root: Floats, parameter: int) -> Floats:
    """The move by one standard deviation of a parameter, in which the others keep their expected values."""
    return root @ root[parameter] / np.linalg.norm(root[parameter])


def _most_bent(posterior: Posterior, laplace: Approximation, spread: Spread) -> list[int]:
    """One at a time, since the parameters that only follow a bent one look bent too until that is held."""
    mode, chosen = laplace.mode, list[int]()
    lowest, candidates = posterior.value(mode), list(range(len(mode)))

    def rise(root: Floats, parameter: int) -> float:
        move = PROBE * _one_deviation(root, parameter)
        with np.errstate(all="ignore"):
            rises = [posterior.value(mode + side * move) - lowest for side in (-1, 1)]
        return max(filter(math.isfinite, rises), default=0.0)

    while len(chosen) < min(MOST_SLIDES, len(mode) // 2):
        rises = spread(partial(rise, held_root(laplace.root, chosen)), candidates)
        ranked = sorted(zip(rises, candidates, strict=True), reverse=True)
        candidates = [parameter for height, parameter in ranked if height > FAR_TOO_HIGH]
        if not candidates:
            break
        chosen.append(candidates.pop(0))
    return chosen


def _trace(posterior: Posterior, mode: Floats, root: Floats, parameter: int, step: Floats) -> list[Traced]:
    """Points of the floor, from the mode onwards. Each descent starts by continuing straight on."""
    problem = Problem(posterior, ONLY_PHASE, mode, GradientMethod.ADJOINT)
    points = [(mode, posterior.value(mode))]
    with np.errstate(all="ignore"):
        for _ in range(2 * MOST_POINTS):
            last, height = points[-1]
            if len(points) > MOST_POINTS or height > min(each for _, each in points) + HIGHEST:
                break
            guess = problem.at(last + step)
            if not (guess.is_finite and guess.value < height + HOPELESS_GUESS):
                step = step / 2
                continue
            found = Descent(problem, guess, root, PRECISION).run(MOST_EVALUATIONS).best
            miss = guess.value - found.value
            if miss > BAD_GUESS:
                step = step / 2
            elif found.x[parameter] != last[parameter]:
                points.append((found.x, found.value))
                step = (found.x - last) * (1.5 if miss < GOOD_GUESS else 1.0)
    return points


def _slide(parameter: int, mode: Floats, points: list[Traced]) -> Slide:
    places, heights = map(np.array, zip(*points, strict=True))
    values, density = places[:, parameter], np.exp(-FLATTENING * np.minimum(heights - heights.min(), 2 * HIGHEST))
    chances = (density[1:] + density[:-1]) * np.diff(values)
    return Slide(parameter, values, places - mode, chances / chances.sum())
