"""Random-walk Metropolis with steps shaped by the Hessian, as ADMB's -mcmc."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.estimation.posterior import Posterior

BEST_ACCEPTANCE = 0.234
BEST_STEP = 2.38
"""The first step length is this over the square root of the number of parameters.

That length and the acceptance rate above are optimal for a normal target (Roberts, Gelman and Gilks 1997).
"""
BATCH = 250
"""Random numbers are drawn, and progress is reported, for this many steps at a time."""


class Metropolis:
    """One chain. What it has saved stays in `draws` if it is interrupted."""

    def __init__(self, posterior: Posterior, start: Floats, seed: int, threads: int | None = None) -> None:
        """`start` is a whole parameter vector. It is saved as the first draw."""
        self.draws = [start.copy()]
        self.steps = 1
        self.accepted = 0
        self._posterior, self._threads = posterior, threads
        self._random = np.random.default_rng(seed % 2**64)

    @property
    def acceptance(self) -> float:
        return self.accepted / max(self.steps - 1, 1)

    def run(
        self, steps: int, save_every: int, scale_steps: int, on_progress: Callable[[], None] = lambda: None
    ) -> None:
        """Save steps 1, 1 + `save_every` and so on. The length of a step is tuned during the first `scale_steps`."""
        if steps <= 1:
            return
        posterior = self._posterior
        mode, root = posterior.approximation(self._threads)
        # From a bound the walk would take thousands of steps to get clear.
        y = posterior.coordinates(self.draws[0], off_bounds=posterior.whole(mode))
        height, length = posterior.value(y), BEST_STEP / math.sqrt(max(len(y), 1))
        with np.errstate(all="ignore"):
            for direction, allowance in self._proposals(root, steps - 1, on_progress):
                proposal = y + length * direction
                proposed_height = posterior.value(proposal)
                is_accepted = -math.inf < proposed_height < height + allowance
                if is_accepted:
                    y, height = proposal, proposed_height
                    self.accepted += 1
                if self.steps < scale_steps:
                    length *= math.exp((is_accepted - BEST_ACCEPTANCE) / (10 + self.steps) ** 0.6)
                if self.steps % save_every == 0:
                    self.draws.append(posterior.whole(y))
                self.steps += 1

    def _proposals(self, root: Floats, count: int, on_progress: Callable[[], None]) -> Iterator[tuple[Floats, float]]:
        """For each step, a random direction and the greatest rise in the objective that will be accepted."""
        for done in range(0, count, BATCH):
            directions = self._random.standard_normal((BATCH, len(root))) @ root.T
            yield from zip(directions[: count - done], self._random.exponential(size=BATCH).tolist(), strict=False)
            on_progress()
