"""Writing the folder of a request that fits nothing: its tables, and a record of what they are from."""

import json
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from gmacspy.output.tables.csv_text import csv_text
from gmacspy.results.tables import Frame
from gmacspy.workflow.steps.folders import optional_folder
from gmacspy.workflow.steps.listener import Log


def write_tables(
    name: str, tables: Mapping[str, Frame], record: dict[str, Any], out: Path | None, inputs: Iterable[Path], log: Log
) -> Path | None:
    """Write the CSV files and NAME.json in the subfolder NAME of `out`, and return it. Without `out`, do nothing.

    The record's "origin" is None if no model was used. A change to the model then does not outdate the results.
    """
    record = record | {"from_model": record["origin"] is not None}
    with optional_folder(out, name, inputs, log) as folder:
        if not folder:
            return None
        files = {f"{key}.csv": csv_text(table) for key, table in tables.items()}
        kept = folder.write(files | {f"{name}.json": json.dumps(record, indent=1) + "\n"})
        log.warn(f"{file} is an input, and so was left as it is" for file in kept)
        return folder.path
