"""Lines of text for the console, which several requests share."""

import math

from gmacspy.estimation import Estimate
from gmacspy.results.tables import Frame


def phase_line(estimate: Estimate, seconds: float) -> str:
    return (
        f"Phase {estimate.phase.number}: {estimate.estimated.sum():4d} parameters, "
        f"objective {estimate.objective:12.4f}, largest gradient {estimate.largest_gradient:.1e}, {seconds:.1f} s"
    )


def table_text(table: Frame, *columns: str) -> str:
    """Those columns, aligned and between blank lines. A column that holds no numbers is left out."""
    cells = [[name, *(_cell(name, value) for value in table[name])] for name in columns]
    cells = [[cell.rjust(max(map(len, column))) for cell in column] for column in cells if set(column[1:]) != {"NA"}]
    return "\n".join(["", *("  ".join(row) for row in zip(*cells, strict=True)), ""])


def _cell(column: str, value: object) -> str:
    if not isinstance(value, float):
        return str(value)
    if math.isnan(value):
        return "NA"
    return f"{value:.3f}" if column in ("objective", "above_best") else f"{value:.{5 if abs(value) < 1e4 else 7}g}"
