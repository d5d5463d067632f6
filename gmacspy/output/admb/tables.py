"""ADMB's text files. Other programs read them by word and column, so widths and digits are ADMB's."""

from collections.abc import Sequence

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.estimation import Derived, Estimate, Fit
from gmacspy.estimation.curvature import Curvature
from gmacspy.parameters import Block

CORRELATION_UNITS = 10_000
"""A correlation is printed to four decimals."""


def par_text(estimate: Estimate) -> str:
    """The .par file, which holds every parameter under the name of its block."""
    lines = [
        f"# Number of parameters = {estimate.estimated.sum()} Objective function value = {estimate.objective:#.15g}"
        f"  Maximum gradient component = {estimate.largest_gradient:#.15g}"
    ]
    for block in estimate.table.blocks:
        if block.size:
            gap = " " if block.is_vector else ""
            lines += [f"# {block.name}:", "".join(f"{gap}{value:#.12g}" for value in estimate.values[block.span])]
    return "\n".join(lines) + "\n"


def _estimated(estimate: Estimate) -> list[tuple[Block, int]]:
    """The block and position of each estimated parameter."""
    everything = ((block, block.first + offset) for block in estimate.table.blocks for offset in range(block.size))
    return [(block, position) for block, position in everything if estimate.estimated[position]]


def gradient_text(estimate: Estimate) -> str:
    """gradient.dat, which holds the value and gradient of each estimated parameter."""
    lines = ["ParName   Value   Gradient"]
    for block, position in _estimated(estimate):
        index = f"({block.first_index + position - block.first})" if block.is_vector else ""
        lines.append(f"{block.name}{index} {estimate.values[position]:12.6g} {estimate.gradient[position]:12.6g}")
    return "\n".join(lines) + "\n"


def eva_text(curvature: Curvature) -> str:
    """The .eva file of the Hessian's eigenvalues.

    The order of ADMB's "unsorted" row is an accident of its algorithm, so here both rows are sorted.
    """
    row = "".join(f" {value:#.10g}" for value in np.linalg.eigvalsh(curvature.hessian))
    return "".join(f"{heading:>13}\t{row}\n" for heading in ("unsorted:", "sorted:"))


def _root(fit: Fit, derived: Derived | None) -> Floats:
    """A square root R of the covariance matrix R R', with a row for each estimated parameter and derived quantity."""
    root = fit.covariance_root if derived is None else derived.root
    assert root is not None
    return root


def _rows(fit: Fit, derived: Derived | None, labels: Sequence[str]) -> tuple[str, list[str]]:
    """What the .std and .cor files share: the padding of the heading, and each row's name, value and error."""
    names = [block.name for block, _ in _estimated(fit)] + list(labels)
    values = np.concatenate([fit.values[fit.estimated], [] if derived is None else derived.values])
    errors = np.linalg.norm(_root(fit, derived), axis=1)
    width = max(map(len, names), default=0)
    rows = [
        f"  {index:4d}   {name:<{width + 1}}{value:11.4e} {error:10.4e}"
        for index, (name, value, error) in enumerate(zip(names, values.tolist(), errors.tolist(), strict=True), 1)
    ]
    return " " * (width - 5), rows


def std_text(fit: Fit, derived: Derived | None, labels: Sequence[str]) -> str:
    """The .std file: the value and standard error of each estimated parameter and derived quantity."""
    padding, rows = _rows(fit, derived, labels)
    return "\n".join([f" index   name {padding}  value      std.dev", *rows, ""])


def cor_bytes(fit: Fit, derived: Derived | None, labels: Sequence[str]) -> bytes:
    """The .cor file: the rows of the .std file, each followed by its correlations with those above."""
    padding, rows = _rows(fit, derived, labels)
    root = _root(fit, derived)
    log_determinant = -2 * np.log(np.abs(root.diagonal())).sum()  # the parameters' part of the root is triangular
    columns = "".join(f" {index:4d}   " for index in range(1, len(rows) + 1))
    heading = (
        f" The logarithm of the determinant of the hessian = {log_determinant:g}\n"
        f" index   name  {padding}  value      std.dev   {columns}\n"
    )
    pieces = [heading.encode()]
    for row, correlations in zip(rows, _correlation_rows(root), strict=True):
        pieces += [row.encode(), b" ", correlations, b"\n"]
    return b"".join(pieces)


def _correlation_rows(root: Floats, rows_at_once: int = 128) -> list[bytes]:
    """The text of each row of the correlation matrix's lower triangle, at eight characters a cell.

    There can be millions of cells, so their text is looked up in a table, which is much faster than formatting it.
    """
    errors = np.linalg.norm(root, axis=1, keepdims=True)
    directions = np.divide(root, errors, out=np.zeros_like(root), where=np.isfinite(errors) & (errors > 0))
    cells, rows = _correlation_cells(), []
    for first in range(0, len(root), rows_at_once):
        last = first + rows_at_once
        correlations = directions[first:last] @ directions[:last].T
        magnitudes = np.rint(np.abs(correlations) * CORRELATION_UNITS).astype(np.intp)
        text = cells.take(2 * magnitudes + (correlations < 0))
        rows += [row[: first + index + 1].tobytes() for index, row in enumerate(text)]
    return rows


def _correlation_cells() -> np.ndarray:
    """The text of 0.0000, -0.0000, 0.0001, -0.0001 and so on to -1.0000, each as one 8-byte item."""
    cells = np.frombuffer(b"  0.0000 -0.0000" * (CORRELATION_UNITS + 1), dtype=np.uint8).reshape(-1, 2, 8).copy()
    digits = np.arange(CORRELATION_UNITS + 1)[:, None, None] // 10 ** np.arange(4, -1, -1) % 10
    cells[:, :, [2, 4, 5, 6, 7]] += digits.astype(np.uint8)
    return cells.view(np.uint64).ravel()
