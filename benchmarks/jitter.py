"""Time `gmacspy jitter` on a folder, which is left as it is, and see how reliably it finds the lowest optimum.

python benchmarks/jitter.py FOLDER -n 100 --jobs 2
python benchmarks/jitter.py FOLDER --repeats 10
"""

import argparse
import csv
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

SAME_OBJECTIVE = 0.005


def gmacspy(*arguments: object) -> None:
    subprocess.run([sys.executable, "-m", "gmacspy", *map(str, arguments)], check=True, capture_output=True)


def lowest_objective(options: argparse.Namespace, seed: int) -> float:
    """Run one jitter, and print how it went."""
    flags = ["-n", options.n, "--seed", seed, "--jobs", options.jobs, *["--no-refine"] * options.no_refine]
    with TemporaryDirectory() as out:  # a fresh one, so that no saved fit is reused
        began = time.perf_counter()
        gmacspy("jitter", options.folder, *flags, "--out", out)
        seconds = time.perf_counter() - began
        with (Path(out) / "jitter" / "runs.csv").open(encoding="utf-8", newline="") as file:
            runs = list(csv.DictReader(file))
    optima = [run["optimum"] for run in runs]
    lowest = float(runs[optima.index("1")]["objective"])
    print(
        f"{options.n} jitters from seed {seed} with --jobs {options.jobs}: {seconds:.1f} s. Of the {len(optima)} fits "
        f"{len(optima) - optima.count('NA')} converged, {optima.count('1')} of them at the lowest, {lowest:.3f}.",
        flush=True,
    )
    return lowest


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("-n", type=int, default=20, help="jitters, besides the fit without jitter")
    parser.add_argument("--jobs", type=int, default=2)
    parser.add_argument("--repeats", type=int, default=1, help="how often to do it all, each time with new seeds")
    parser.add_argument("--no-refine", action="store_true")
    options = parser.parse_args()

    with TemporaryDirectory() as out:  # so that compiling the model is not timed
        gmacspy("run", options.folder, "-maxfn", 0, "-nohess", "--out", out)
    found = [lowest_objective(options, 1 + repeat * options.n) for repeat in range(options.repeats)]
    if options.repeats > 1:
        count = sum(objective < min(found) + SAME_OBJECTIVE for objective in found)
        print(f"{count} of {options.repeats} repeats reached {min(found):.3f}.")


if __name__ == "__main__":
    main()
