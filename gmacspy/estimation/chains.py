"""Chains of Hamiltonian Monte Carlo: their warm-up, and then their draws.

Between two draws a chain tries jumps along the slides, if the posterior has any, and then follows trajectories in all
the other parameters.

Warm-up goes in stages. In each, every chain tunes its step size and notes the places that it passes; one transport map
is then fitted to the places of all the chains, and the next stage moves in its coordinates. After warm-up the map and
the step size are fixed, and the chains share nothing more.
"""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from operator import itemgetter

import numpy as np

from gmacspy.arrays import Flags, Floats
from gmacspy.estimation.hamiltonian import Motion, Trajectory, trajectory
from gmacspy.estimation.posterior import Posterior
from gmacspy.estimation.slide_tracing import find_slides, held_root
from gmacspy.estimation.slides import Slice
from gmacspy.estimation.transport import Curves, Place, Transport, triangular
from gmacspy.estimation.transport_fitting import MAIN_LEADERS, fit_transport
from gmacspy.estimation.workers import Spread, workers

START_SPREAD = 0.5
"""Chains start this many standard deviations from the mode.

A full standard deviation in every direction can lie far outside a posterior that is not normal.
"""
STAGE_ENDS = (0.04, 0.12, 0.28, 0.55, 0.9, 1.0)
"""The share of warm-up that is done when each stage ends. The last stage only tunes the step size to the final map."""
MOST_PLACES = 4000
"""A map is fitted to at most this many places, spread evenly over those that were noted."""
PUSH, MOST_PUSHES, MOST_SETBACKS = 3.0, 16, 4
"""A scout's momentum outwards; and how many trajectories it makes at most, in all and without gaining ground."""
TARGET_ACCEPTANCE = 0.8
FIRST_STEP_SIZE, LONGEST_STEP_SIZE = 0.1, 0.8
DURATIONS = (0.9, 2.9)
"""Each trajectory's duration is drawn from this range. Under a standard normal, pi/2 leads to an independent point."""
MOST_STEPS = 128
"""No trajectory is longer, however small the step size has to be."""
STEPS_PER_DRAW, MOST_TRAJECTORIES_PER_DRAW = 12, 4
"""Trajectories follow each other until either number is reached, so that the draws are nearly independent."""
CHEAP_BELOW = 250
"""A model with fewer parameters than this is so quick that it takes twice as many steps for each draw."""
ROUND = 25
"""Progress is reported, and Ctrl-C is heeded, whenever each chain has done this many iterations."""


@dataclass(frozen=True, eq=False)
class Chains:
    """Draws after warm-up. The chains are of one length."""

    draws: Floats
    """Whole parameter vectors, in an array of shape (chain, draw, parameter)."""
    diverged: Flags
    """(chain, draw): whether any trajectory since the draw before had diverged."""


def pooled(by_chain: np.ndarray) -> np.ndarray:
    """Join the first two axes, (chain, draw), into one.

    The chains take turns, so that someone who uses only the first draws still has some from every chain.
    """
    return by_chain.swapaxes(0, 1).reshape(-1, *by_chain.shape[2:])


class _Chain:
    """One chain's position, step size and random numbers."""

    def __init__(self, own: Slice, transport: Transport, seed: np.random.SeedSequence) -> None:
        self._slice, size = own, len(own.free)
        self._random = np.random.default_rng(seed)
        self.noted: list[tuple[Floats, Floats]] = []
        """The places that it has passed during warm-up: v, and the gradient there."""
        self.begin_stage(transport, START_SPREAD * self._random.standard_normal(size), FIRST_STEP_SIZE)

    def begin_stage(self, transport: Transport, z: Floats, step_size: float) -> None:
        """Carry on from `z`; or, if the model cannot be worked out there, from nearer the centre of the map."""
        density = partial(transport.place, self._slice.value_and_gradient)
        with np.errstate(all="ignore"):
            places = (density(share * z) for share in (1.0, 0.5, 0.25, 0.1))
            self.place: Place = next((place for place in places if math.isfinite(place.height)), None) or density(0 * z)
        self._density, self.step_size = density, step_size
        self.tried_step_sizes: list[float] = []

    def tune(self, iterations: int) -> None:
        """Move as for that many draws, nudging the step size towards the target acceptance (Robbins-Monro)."""
        for _ in range(iterations):
            self._jump()
            for steps in self._lengths_for_a_draw():
                flown = self._move_and_note(self._fresh_momentum(), steps)
                self.tried_step_sizes.append(self.step_size)
                acceptance = 0.0 if flown.halvings else flown.acceptance  # Halving is costly, and should be rare.
                nudge = (acceptance - TARGET_ACCEPTANCE) / (2 + len(self.tried_step_sizes)) ** 0.6
                self.step_size = min(self.step_size * math.exp(nudge), LONGEST_STEP_SIZE)

    def scout(self, start: Floats, outwards: Floats) -> None:
        """Note the places that pushes along a unit vector of z lead to from `start`, and then come back."""
        home, setbacks = self.place, 0
        with np.errstate(all="ignore"):
            self.place = self._density(start)
        for _ in range(MOST_PUSHES):
            reach, momentum = self.place.z @ outwards, self._fresh_momentum()
            self._move_and_note(momentum + (PUSH - momentum @ outwards) * outwards, self._length())
            setbacks += bool(self.place.z @ outwards <= reach)
            if setbacks == MOST_SETBACKS:
                break
        self.place = home

    def draw(self) -> tuple[Floats, bool]:
        """The next draw of y, and whether a trajectory diverged on the way to it."""
        self._jump()
        diverged = [self._move(self._fresh_momentum(), steps)[0].has_diverged for steps in self._lengths_for_a_draw()]
        return self._slice.y(self.place.v), any(diverged)

    def _jump(self) -> None:
        with np.errstate(all="ignore"):
            if self._slice.jump(self.place.v, self.place.v_height, self._random):
                self.place = self._density(self.place.z)

    def _length(self) -> int:
        """A random number of steps for a trajectory. It must not depend on where the chain is."""
        return min(max(round(self._random.uniform(*DURATIONS) / self.step_size), 1), MOST_STEPS)

    def _lengths_for_a_draw(self) -> list[int]:
        lengths: list[int] = []
        wanted = STEPS_PER_DRAW * (2 if len(self.place.z) < CHEAP_BELOW else 1)
        while sum(lengths) < wanted and len(lengths) < MOST_TRAJECTORIES_PER_DRAW:
            lengths.append(self._length())
        return lengths

    def _fresh_momentum(self) -> Floats:
        return self._random.standard_normal(len(self.place.z))

    def _move_and_note(self, momentum: Floats, steps: int) -> Trajectory:
        flown, is_accepted = self._move(momentum, steps)
        if is_accepted:  # Neighbouring places say much the same, so every second one is enough.
            self.noted += [(motion.place.v, motion.place.v_gradient) for motion in flown.path[::-2]]
        return flown

    def _move(self, momentum: Floats, steps: int) -> tuple[Trajectory, bool]:
        """Follow a trajectory, and accept or reject its end by the rule of Metropolis."""
        with np.errstate(all="ignore"):
            flown = trajectory(self._density, Motion.of(self.place, momentum), self.step_size, steps)
        is_accepted = self._random.random() < flown.acceptance
        if is_accepted:
            self.place = flown.path[-1].place
        return flown, is_accepted


class Sampler:
    """Several chains. A seed gives the same draws with any number of threads, and in however many calls they are made.

    After each round, a method's `on_progress` is told how many iterations all chains together did in it.
    """

    def __init__(self, posterior: Posterior, chains: int, seed: int, threads: int | None = None) -> None:
        self._posterior, self._threads = posterior, threads
        laplace = posterior.approximation(threads)
        with workers(threads) as spread:
            slides = find_slides(posterior, laplace, spread)
        slices = [Slice(posterior, laplace.mode, slides) for _ in range(chains)]
        free = slices[0].free
        self._laplace_root = triangular(held_root(laplace.root, [slide.parameter for slide in slides])[free])
        self._transport = Transport(np.zeros(len(free)), self._laplace_root, Curves.none(len(free)))
        seeds = np.random.SeedSequence(seed).spawn(chains)
        self._chains = [_Chain(own, self._transport, each) for own, each in zip(slices, seeds, strict=True)]
        self._rounds: list[Chains] = []

    @property
    def length(self) -> int:
        """How many draws each chain has."""
        return sum(part.diverged.shape[1] for part in self._rounds)

    def chains(self) -> Chains:
        """The draws so far, of which there must be some. Ctrl-C loses only those of the round that it interrupts."""
        draws, diverged = [part.draws for part in self._rounds], [part.diverged for part in self._rounds]
        self._rounds[:] = [Chains(np.concatenate(draws, axis=1), np.concatenate(diverged, axis=1))]
        return self._rounds[0]

    def warm_up(self, iterations: int, on_progress: Callable[[int], None] = lambda done: None) -> None:
        ends = sorted({math.ceil(share * iterations) for share in STAGE_ENDS})
        with workers(self._threads) as spread:
            for begin, end in zip([0, *ends], ends, strict=False):
                for count in _in_rounds(end - begin):
                    spread(partial(_Chain.tune, iterations=count), self._chains)
                    on_progress(count * len(self._chains))
                if end < iterations:
                    self._scout(spread)
                self._end_stage(refits=end < iterations)
                if begin == 0 or end == iterations:  # The first stage's places are on the way in from the start.
                    for chain in self._chains:
                        chain.noted.clear()

    def draw(
        self,
        draws: int,
        on_progress: Callable[[int], None] = lambda done: None,
        should_stop: Callable[[], bool] = lambda: False,
    ) -> None:
        """Add that many draws to each chain, or fewer if `should_stop` comes true."""
        with workers(self._threads) as spread:
            for count in _in_rounds(draws):
                self._rounds.append(self._round(count, spread))
                on_progress(count * len(self._chains))
                if should_stop():
                    return

    def _round(self, count: int, spread: Spread) -> Chains:
        by_chain = spread(lambda chain: [chain.draw() for _ in range(count)], self._chains)
        draws = [[self._posterior.whole(y) for y, _ in own] for own in by_chain]
        return Chains(np.array(draws), np.array([[has_diverged for _, has_diverged in own] for own in by_chain]))

    def _scout(self, spread: Spread) -> None:
        """The chains share out the tails of the main leaders. By itself, a chain would seldom find a long tail.

        Each scout starts from the farthest place yet seen, so that the map reaches further with every stage.
        """
        transport, count = self._transport, len(self._chains)
        noted = [v for chain in self._chains for v, _ in chain.noted]
        errands = []
        for leader in transport.curves.leaders[: MAIN_LEADERS if noted else 0]:
            upwards = transport.root[leader] / np.linalg.norm(transport.root[leader])
            lowest, highest = (transport.position(farthest(noted, key=itemgetter(leader))) for farthest in (min, max))
            errands += [(lowest, -upwards), (highest, upwards)]

        def run_errands(number: int) -> None:
            for start, outwards in errands[number::count]:
                self._chains[number].scout(start, outwards)

        spread(run_errands, range(count))

    def _end_stage(self, refits: bool) -> None:
        """Give every chain the median of the step sizes that they tried late in the stage, and perhaps a new map."""
        late = [size for chain in self._chains for size in chain.tried_step_sizes[len(chain.tried_step_sizes) // 2 :]]
        noted = [place for chain in self._chains for place in chain.noted]
        if refits and noted:
            v, gradient = map(np.array, zip(*_evenly(noted, MOST_PLACES), strict=True))
            # If the fit breaks down, the earlier map is still valid, though it may be slower.
            with suppress(np.linalg.LinAlgError, RuntimeError), np.errstate(all="ignore"):
                self._transport = fit_transport(v, gradient, self._laplace_root)
        for chain in self._chains:
            chain.begin_stage(self._transport, self._transport.position(chain.place.v), float(np.median(late)))


def _in_rounds(iterations: int) -> list[int]:
    return [min(ROUND, iterations - done) for done in range(0, iterations, ROUND)]


def _evenly(places: Sequence[tuple[Floats, Floats]], most: int) -> list[tuple[Floats, Floats]]:
    return [places[index] for index in np.linspace(0, len(places) - 1, min(most, len(places)), dtype=int)]
