"""Time the two samplers on a folder, which is left as it is, and compare their draws.

python benchmarks/posterior.py FOLDER [--steps 500000] [--draws 1000] [--seed 1]

With --steps 0 or --draws 0 that sampler is left out.
"""

import argparse
import csv
import os
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from gmacspy.estimation.mixing import HIGHEST_R_HAT, mixing

SAVED_DRAWS = 5000


def timed(*arguments: object) -> str:
    """Run a command of gmacspy, and say how long the whole process took."""
    began, used = time.perf_counter(), sum(os.times()[2:4])
    subprocess.run([sys.executable, "-m", "gmacspy", *map(str, arguments)], check=True, stdout=subprocess.DEVNULL)
    return f"{time.perf_counter() - began:.0f} s ({sum(os.times()[2:4]) - used:.0f} s of processor time)"


def saved_draws(folder: Path) -> np.ndarray:
    content = (folder / "gmacs.psv").read_bytes()
    return np.frombuffer(content, "<f8", offset=4).reshape(-1, int.from_bytes(content[:4], "little"))


def metropolis(folder: Path, out: Path, steps: int, seed: int) -> tuple[np.ndarray, np.ndarray]:
    """The draws, and each parameter's effective number of them."""
    every = max(steps // SAVED_DRAWS, 1)
    duration = timed("run", folder, "--out", out, "-mcmc", steps, "-mcsave", every, "-mcseed", seed)
    draws = saved_draws(out)
    effective = mixing(draws[None]).bulk_ess
    print(f"Metropolis, {steps:,} steps: {duration}.")
    print(f"  Effective draws of a parameter: median {np.median(effective):.0f}, fewest {effective.min():.0f}.")
    return draws, effective


def hamiltonian(folder: Path, out: Path, draws: int, seed: int) -> tuple[np.ndarray, np.ndarray]:
    duration = timed("sample", folder, "--out", out, "--draws", draws, "--seed", seed)
    summary, chains = (_rows(out / "sample" / name) for name in ("summary.csv", "chains.csv"))
    r_hat, effective = (np.array([float(row[column]) for row in summary]) for column in ("r_hat", "bulk_ess"))
    divergences = sum(int(row["divergences"]) for row in chains)
    print(f"Hamiltonian, {len(chains)} chains of {draws:,} draws: {duration}, {divergences} divergences.")
    for row, own_r_hat, own_effective in zip(summary, r_hat, effective, strict=True):
        if row["quantity"] in ("ofl", "status", "biomass"):
            print(f"  {row['quantity']}: R-hat {own_r_hat:.3f}, {own_effective:.0f} effective draws.")
    print(f"  All quantities: highest R-hat {r_hat.max():.3f}, fewest effective draws {effective.min():.0f}.")
    print(f"  {(r_hat < HIGHEST_R_HAT).sum()} of {len(r_hat)} have an R-hat under {HIGHEST_R_HAT}.")
    saved = saved_draws(out)
    return saved, effective[-saved.shape[1] :]


def _rows(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--steps", type=int, default=500_000, help="of Metropolis")
    parser.add_argument("--draws", type=int, default=1000, help="of each chain of `sample`")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()

    with TemporaryDirectory() as scratch:
        timed("run", options.folder, "-maxfn", 0, "-nohess", "--out", Path(scratch, "compiling"))
        wanted = (metropolis, options.steps), (hamiltonian, options.draws)
        runs = [
            sampler(options.folder, Path(scratch, sampler.__name__), size, options.seed)
            for sampler, size in wanted
            if size
        ]
    if len(runs) == 2:
        error = np.sqrt(sum(draws.var(axis=0) / effective for draws, effective in runs))
        apart = (runs[0][0].mean(axis=0) - runs[1][0].mean(axis=0)) / error
        print(
            f"The samplers' means differ by {np.sqrt((apart**2).mean()):.2f} Monte Carlo errors (root mean square; "
            f"1 is expected), and by {np.abs(apart).max():.1f} at most."
        )


if __name__ == "__main__":
    main()
