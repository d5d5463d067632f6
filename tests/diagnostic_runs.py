"""For the tests of the diagnostics: their tables, and tasks that a spawned process can import."""

import csv
import os
from dataclasses import dataclass

from gmacspy.workflow.parallel.outcomes import Outcome
from gmacspy.workflow.parallel.tasks import attempt


def rows(path, **wanted):
    with path.open(encoding="utf-8", newline="") as file:
        return [row for row in csv.DictReader(file) if all(row[name] == str(value) for name, value in wanted.items())]


def column(path, name, **wanted):
    return [float(row[name].replace("NA", "nan")) for row in rows(path, **wanted)]


def tables(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


def in_series(tasks):
    return [attempt(task, 1) for task in tasks]


@dataclass(frozen=True)
class Toy:
    label: str

    def perform(self, threads):
        if self.label == "dies":
            os._exit(9)
        return Outcome(objective=1 / float(self.label), n_estimated=threads)
