"""Time `gmacspy jitter` on a folder, which is left as it is.

python benchmarks/jitter.py FOLDER -n 100 --jobs 2
"""

import argparse
import csv
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory


def gmacspy(*arguments: object) -> None:
    subprocess.run([sys.executable, "-m", "gmacspy", *map(str, arguments)], check=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("-n", type=int, default=100, help="jitters, besides the fit without jitter")
    parser.add_argument("--jobs", type=int, default=2)
    options = parser.parse_args()

    with TemporaryDirectory() as out:  # a fresh one, so that no saved fit is reused
        gmacspy("run", options.folder, "-maxfn", 0, "-nohess", "--out", Path(out) / "compiling")
        began = time.perf_counter()
        gmacspy("jitter", options.folder, "-n", options.n, "--jobs", options.jobs, "--out", out)
        seconds = time.perf_counter() - began
        with (Path(out) / "jitter" / "runs.csv").open(encoding="utf-8", newline="") as file:
            optima = [row["optimum"] for row in csv.DictReader(file)]
    print(
        f"\n{options.n} jitters with --jobs {options.jobs}: {seconds:.1f} s. Of the {len(optima)} fits "
        f"{len(optima) - optima.count('NA')} converged, {optima.count('1')} of them at the lowest optimum."
    )


if __name__ == "__main__":
    main()
