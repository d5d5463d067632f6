"""The No-U-Turn sampler of nutpie, in coordinates in which the Hessian is the identity. Needs the `sample` extra."""

import warnings
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from gmacspy.arrays import Flags, Floats
from gmacspy.estimation.posterior import Posterior
from gmacspy.estimation.workers import available_cores

TARGET_ACCEPTANCE = 0.9
"""The step size is tuned to this acceptance rate. The usual 0.8 leaves divergences in posteriors with steep tails."""
START_SPREAD = 0.5
"""Chains start this many standard deviations from the mode.

A full standard deviation in every direction can lie far outside a posterior that is not normal.
"""


@dataclass(frozen=True, eq=False)
class Chains:
    """Draws after warm-up. If sampling was interrupted, the chains can differ in length."""

    draws: list[Floats]
    """For each chain, whole parameter vectors in an array of shape (draw, parameter)."""
    diverged: list[Flags]
    is_complete: bool

    def pooled(self, by_chain: Sequence[np.ndarray] | None = None) -> np.ndarray:
        """Join the chains' draws, or arrays laid out like them, into one array.

        The chains take turns, so that someone who uses only the first draws still has some from every chain.
        """
        turn = np.concatenate([np.arange(len(chain)) for chain in self.draws])
        return np.concatenate(self.draws if by_chain is None else by_chain)[np.argsort(turn, kind="stable")]


def sample(
    posterior: Posterior,
    *,
    draws: int,
    warmup: int,
    chains: int,
    seed: int,
    threads: int | None = None,
    on_progress: Callable[[int], None] = lambda done: None,
) -> Chains:
    """Draw from the posterior. Ctrl-C stops the chains and returns the draws so far.

    About once a second, `on_progress` is told how many iterations all chains together have done.
    """
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # arviz announces its next version on import
        import nutpie

    mode, root = posterior.approximation(threads)
    iterations: list[None] = []
    model = _model(posterior, mode, root, iterations)
    cores = min(chains, threads or available_cores())
    settings: dict[str, Any] = {"draws": draws, "tune": warmup, "chains": chains, "seed": seed % 2**63}
    with threadpool_limits(limits=1, user_api="blas"), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        sampler = nutpie.sample(
            model, **settings, cores=cores, target_accept=TARGET_ACCEPTANCE, blocking=False, progress_bar=False
        )
        trace = _wait(sampler, lambda: on_progress(len(iterations)))
    if "posterior" not in trace:  # interrupted during warm-up
        return Chains([], [], is_complete=False)
    reached = [chain[np.isfinite(chain[:, 0])] for chain in trace.posterior["z"].to_numpy()]
    diverged = np.nan_to_num(trace.sample_stats["diverging"].to_numpy().astype(float)) > 0
    return Chains(
        draws=[np.array([posterior.whole(mode + root @ z) for z in chain]) for chain in reached if len(chain)],
        diverged=[flags[: len(chain)] for flags, chain in zip(diverged, reached, strict=True) if len(chain)],
        is_complete=sum(map(len, reached)) == chains * draws,
    )


def _model(posterior: Posterior, mode: Floats, root: Floats, iterations: list[None]) -> Any:
    """The posterior in the form that nutpie takes. Every iteration of any chain appends an item to `iterations`."""
    from nutpie.compiled_pyfunc import from_pyfunc

    def log_density(z: Floats) -> tuple[float, Floats]:
        with np.errstate(all="ignore"):
            value, gradient = posterior.value_and_gradient(mode + root @ z)
            return -value, -gradient @ root

    def record(z: Floats) -> dict[str, Floats]:
        iterations.append(None)
        return {"z": np.array(z)}

    def start(seed: int) -> Floats:
        return START_SPREAD * np.random.default_rng(seed).standard_normal(len(mode))

    outputs = [np.dtype(float)], [(len(mode),)], ["z"]
    return from_pyfunc(len(mode), lambda: log_density, lambda *_: record, *outputs, make_initial_point_fn=start)


def _wait(sampler: Any, on_progress: Callable[[], None]) -> Any:
    try:
        while True:
            with suppress(TimeoutError):
                return sampler.wait(timeout=1)
            on_progress()
    except KeyboardInterrupt:
        return sampler.abort()
