"""Time `gmacspy bridge` from one folder to another. Both are left as they are.

python benchmarks/bridge.py A B
python benchmarks/bridge.py A B --jobs 1
"""

import argparse
import csv
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory


def gmacspy(*arguments: object) -> None:
    subprocess.run([sys.executable, "-m", "gmacspy", *map(str, arguments)], check=True, capture_output=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("a", type=Path)
    parser.add_argument("b", type=Path)
    parser.add_argument("--jobs", type=int, default=2)
    options = parser.parse_args()

    with TemporaryDirectory() as out:
        gmacspy("run", options.b, "-maxfn", 0, "-nohess", "--out", out)  # so that compiling the model is not timed
        began = time.perf_counter()
        gmacspy("bridge", options.a, options.b, "--jobs", options.jobs, "--out", out)
        seconds = time.perf_counter() - began
        with (Path(out) / "bridge" / "steps.csv").open(encoding="utf-8", newline="") as file:
            first, *steps = csv.DictReader(file)
    print(
        f"{len(steps)} steps with --jobs {options.jobs}: {seconds:.1f} s. "
        f"The OFL goes from {float(first['ofl']):.6g} to {float(steps[-1]['ofl']):.6g}."
    )


if __name__ == "__main__":
    main()
