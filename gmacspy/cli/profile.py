"""`gmacspy profile`."""

import csv
import io
import math
from contextlib import suppress
from pathlib import Path

import click

from gmacspy.cli.common import Source, assessment_options, warn
from gmacspy.cli.many import Resources, count_option, resource_options


@click.command()
@click.argument("parameter")
@assessment_options
@count_option(11, 2, "Values")
@click.option("--from", "first", type=float, metavar="X", help="The lowest value, on the scale of gmacs.par.")
@click.option("--to", "last", type=float, metavar="X", help="The highest. By default, 3 standard errors either way.")
@resource_options
def command(
    parameter: str, source: Source, resources: Resources, count: int, first: float | None, last: float | None
) -> None:
    """Refit with PARAMETER held at each of N values, and show what each component of the likelihood prefers.

    PARAMETER, estimated or fixed, is named as in Gmacsall.out or gmacs.par. Writes profile/*.csv, which keep the other
    parameters profiled on the same inputs. Exit status 1 if a fit failed or did not converge.
    """
    import numpy as np

    from gmacspy.cli import session as many
    from gmacspy.model.entries import Scale
    from gmacspy.model.table import Catalogue
    from gmacspy.output.tables.csv_text import csv_text
    from gmacspy.workflow.parameter_names import find_parameter
    from gmacspy.workflow.profile import check_range, default_range, profile

    assessment = many.load(source, jitter=0)
    catalogue = Catalogue(assessment)
    table, position = catalogue.table, find_parameter(catalogue.table, parameter)
    name, is_logged = table.names[position], catalogue.entries[position].scale != Scale.NATURAL
    if is_logged:
        click.echo(f"As in gmacs.par, the values of {name} are logarithms of those in the control file.")
    check_range(table, position, first, last)
    with many.session_for(assessment, "profile", resources) as session:
        is_estimated = table.phase[position] > 0
        base, best = session.best_fit(assessment, hessian=bool(is_estimated and None in (first, last)))
        lowest, highest = default_range(table, position, best, is_logged or name.lower().startswith("log"))
        values = np.linspace(lowest if first is None else first, highest if last is None else last, count).tolist()
        found = profile(base, best, name, position, values, session.fit_all)
        tables, inputs = found.tables(), many.inputs_file(assessment, best)
        many.show(tables["runs"], "value", "objective", "last_ssb", "bmsy", "status", "ofl")
        ends = ("beyond the profile" if math.isnan(end) else f"{end:.5g}" for end in found.interval())
        click.echo("{} is {:.5g}. Its 95% interval: {} to {}.".format(name, found.estimate, *ends))
        texts = {f"{key}.csv": csv_text(part) for key, part in tables.items()}
        if _text(session.folder.path / many.INPUTS) == inputs[many.INPUTS]:
            texts = {file: text + _other_rows(session.folder.path / file, text, name) for file, text in texts.items()}
        session.write({}, texts | inputs)
    if is_estimated and found.gain():
        warn([f"the profile falls {found.gain():.3f} below the best fit, which is so not the lowest optimum"])
    click.get_current_context().exit(many.shortfall(list(found.outcomes.values())))


def _text(path: Path) -> str:
    with suppress(OSError, ValueError):
        return path.read_text("utf-8")
    return ""


def _other_rows(path: Path, new_text: str, name: str) -> str:
    """What the file holds on other parameters, if it still has the same columns."""
    header, _, body = _text(path).partition("\n")
    kept = io.StringIO()
    if header == new_text.partition("\n")[0]:
        rows = csv.reader(io.StringIO(body))
        csv.writer(kept, lineterminator="\n").writerows(row for row in rows if row and row[0] != name)
    return kept.getvalue()
