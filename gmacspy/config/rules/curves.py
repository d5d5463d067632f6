"""The rules for selectivity and retention curves."""

from gmacspy.config import Control, Curve, CurveKind, Data
from gmacspy.config.rules.findings import Findings


def check_curves(found: Findings, control: Control, data: Data) -> None:
    for process in ("selectivity", "retention"):
        for number, fleet in enumerate(getattr(control, process), 1):
            found.within(fleet.within, -data.n_fleets, data.n_fleets, fleet.where, "selectivity within")
            for sex, curve in enumerate(fleet.curves):
                _curve(found, curve, number, data, process, is_own=sex == 0 or fleet.by_sex)


def _curve(found: Findings, curve: Curve, fleet: int, data: Data, process: str, *, is_own: bool) -> None:
    where = curve.where
    if curve.kind is CurveKind.MIRROR and found.within(curve.mirror, 1, data.n_fleets, where, f"{process} mirror"):
        found.expect(curve.mirror != fleet, "another fleet", f"fleet {fleet} itself", where, f"{process} mirror")
    if not is_own:
        return
    if curve.parameters and not curve.scaled_to_top:
        found.within(curve.scaled_at_class, 0, data.n_classes, where, f"{process} scaled at class")
    form = curve.kind.form
    if form.fewest_repeats is not None:
        field = f"{process} {'knots' if form.has_knots else 'extra'}"
        if not found.within(curve.extra, form.fewest_repeats, data.n_classes, where, field):
            return
    n_rows = len(form.parameters(curve.extra, data.n_classes)) + curve.has_ceiling
    if not found.require(len(curve.parameters) == n_rows, f"{n_rows} rows", len(curve.parameters), where, process):
        return
    if form.has_knots:
        knots = [row.parameter for row in curve.parameters[len(form.names) :][: curve.extra]]
        found.increasing(tuple(knot.start for knot in knots), knots[-1].where, f"{process} knots")
