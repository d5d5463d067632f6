"""Time the two samplers on a folder, which is left as it is, and compare their draws.

python benchmarks/posterior.py FOLDER [--steps 500000] [--draws 1000]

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

from gmacspy.estimation.mixing import mixing

SAVED_DRAWS = 5000


def timed(*arguments: object) -> str:
    """Run a command of gmacspy, and say how long the whole process took."""
    began, used = time.perf_counter(), sum(os.times()[2:4])
    subprocess.run([sys.executable, "-m", "gmacspy", *map(str, arguments)], check=True, stdout=subprocess.DEVNULL)
    return f"{time.perf_counter() - began:.0f} s ({sum(os.times()[2:4]) - used:.0f} s of processor time)"


def saved_draws(folder: Path) -> np.ndarray:
    content = (folder / "gmacs.psv").read_bytes()
    return np.frombuffer(content, "<f8", offset=4).reshape(-1, int.from_bytes(content[:4], "little"))


def metropolis(folder: Path, out: Path, steps: int) -> tuple[np.ndarray, np.ndarray]:
    """The draws, and each parameter's effective number of them."""
    duration = timed("run", folder, "--out", out, "-mcmc", steps, "-mcsave", max(steps // SAVED_DRAWS, 1))
    draws = saved_draws(out)
    effective = mixing([draws]).bulk_ess
    print(f"Metropolis, {steps:,} steps: {duration}.")
    print(f"  Effective draws of a parameter: median {np.median(effective):.0f}, fewest {effective.min():.0f}.")
    return draws, effective


def nuts(folder: Path, out: Path, draws: int) -> tuple[np.ndarray, np.ndarray]:
    duration = timed("sample", folder, "--out", out, "--draws", draws)
    summary, chains = (_rows(out / "sample" / name) for name in ("summary.csv", "chains.csv"))
    r_hat, effective = (np.array([float(row[column]) for row in summary]) for column in ("r_hat", "bulk_ess"))
    divergences = sum(int(row["divergences"]) for row in chains)
    print(f"NUTS, {len(chains)} chains of {draws:,} draws: {duration}, {divergences} divergences.")
    print(f"  {summary[0]['quantity']}: R-hat {r_hat[0]:.3f}, {effective[0]:.0f} effective draws.")
    print(f"  All quantities: highest R-hat {r_hat.max():.3f}, fewest effective draws {effective.min():.0f}.")
    saved = saved_draws(out)
    return saved, effective[-saved.shape[1] :]


def _rows(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--steps", type=int, default=500_000, help="of Metropolis")
    parser.add_argument("--draws", type=int, default=1000, help="of each NUTS chain")
    options = parser.parse_args()

    with TemporaryDirectory() as scratch:
        timed("run", options.folder, "-maxfn", 0, "-nohess", "--out", Path(scratch, "compiling"))
        wanted = (metropolis, options.steps), (nuts, options.draws)
        runs = [sampler(options.folder, Path(scratch, sampler.__name__), size) for sampler, size in wanted if size]
    if len(runs) == 2:
        error = np.sqrt(sum(draws.var(axis=0) / effective for draws, effective in runs))
        apart = (runs[0][0].mean(axis=0) - runs[1][0].mean(axis=0)) / error
        print(
            f"The samplers' means differ by {np.sqrt((apart**2).mean()):.2f} Monte Carlo errors (root mean square; "
            f"1 is expected), and by {np.abs(apart).max():.1f} at most."
        )


if __name__ == "__main__":
    main()
