"""The control file's section on selectivity and retention."""

from typing import Any

from gmacspy.config import Control, ControlLayout, Curve, CurveKind, FleetCurves, limits
from gmacspy.config.shapes import sexes
from gmacspy.formats.fields import FLAG, INTEGER, NUMBER, STRICT_FLAG, Code, Field, Integer, Unexpected
from gmacspy.formats.layouts.parameter_rows import ParameterRows

_BY_SEX = Field("by_sex", STRICT_FLAG, "differs by sex")
_WITHIN = Field("within", INTEGER, "fleet whose selectivity multiplies this one; 0 for none")
_EXTRA = Field("extra", Integer(-1, limits.SIZE_CLASSES), "number of free classes, extra values or knots")
_SCALING = (
    Field("scaled_to_top", FLAG, "scaled to 1 in the top class"),
    Field("scaled_at_class", INTEGER, "or scaled to 1 in this class; 0 for none"),
)
_RETAINED = Field("retained", STRICT_FLAG, "counts in mortality")
_CEILING = Field("has_ceiling", STRICT_FLAG, "has one more parameter, its ceiling")
_GIVEN = Field("given_curve", NUMBER, "Given value in each size class")


class Form(Code):
    """The field that holds a curve's code. It reads as a pair: the kind of curve, and the fleet that it mirrors."""

    def __init__(self, layout: ControlLayout):
        kinds = {int(kind): kind for kind in CurveKind if 0 <= kind <= layout.last_curve_kind}
        if layout.flat_one_comes_first:
            kinds |= {CurveKind.ZERO.value: CurveKind.ONE, CurveKind.ONE.value: CurveKind.ZERO}
        super().__init__(kinds)
        self.placeholder = (CurveKind.ONE, 0)
        self.legend += "; -k mirrors fleet k"
        self.expected = f"a code up to {layout.last_curve_kind}"

    def decode(self, value: float) -> tuple[CurveKind, int]:
        if -limits.FLEETS <= value <= -1:
            return CurveKind.MIRROR, -int(value)
        if value not in self.meanings:
            raise Unexpected(self.placeholder)
        return super().decode(value), 0

    def encode(self, value: tuple[CurveKind, int]) -> str:
        return str(-value[1]) if value[0] is CurveKind.MIRROR else super().encode(value[0])


def curves(rows: ParameterRows, old: Control) -> dict[str, Any]:
    """Read or write the switches of every curve, then their parameter rows, then the curves that are given."""
    stream, data = rows.stream, rows.data
    stream.heading("Selectivity and retention")
    form = Field("form", Form(stream.layout.control), "form")
    stream.comment(f"A column per fleet: {' '.join(data.fleets)}")
    stream.explain([form])
    order = {
        "selectivity": (_BY_SEX, form, _WITHIN, _EXTRA, *_SCALING),
        "retention": (_BY_SEX, form, _RETAINED, _EXTRA, _CEILING),
    }
    switches = {process: _switches(rows, fields, getattr(old, process), process) for process, fields in order.items()}

    # The file gives every curve's parameters and then every given curve, each by sex and within that by fleet.
    entries = [
        (f"{process} of {name}, {data.fleets[k]}", fleet["curves"][sex], getattr(old, process)[k].curves[sex], own)
        for process, fleets in switches.items()
        for sex, name in enumerate(sexes(data))
        for k, fleet in enumerate(fleets)
        for own in [sex == 0 or fleet["by_sex"]]
    ]
    for title, curve, written, own in entries:
        names = _names(curve, data.n_classes) if own else []
        curve["parameters"] = rows.varying(written.parameters, [f"{title}, {name}" for name in names], title)
    for title, curve, written, _ in entries:
        if curve["kind"] is CurveKind.GIVEN:
            labels = [f"{title}, {year}" for year in (*data.years, data.last_year + 1)]
            curve["given"] = stream.matrix(_GIVEN, data.n_classes, written.given, labels)

    return {process: tuple(_fleet_curves(**fleet) for fleet in fleets) for process, fleets in switches.items()}


def _fleet_curves(curves: list[dict[str, Any]], **switches: Any) -> FleetCurves:
    return FleetCurves(curves=tuple(Curve(**curve) for curve in curves), **switches)


def _switches(rows: ParameterRows, fields: tuple[Field, ...], old: tuple[FleetCurves, ...], process: str) -> list[dict]:
    """Read or write the rows that have a column per fleet. Give the switches of each fleet and of its curves."""
    stream, data = rows.stream, rows.data
    fleets: list[dict] = [{"curves": [{} for _ in sexes(data)]} for _ in data.fleets]
    for field in fields:
        if field in (_BY_SEX, _WITHIN):
            written = [getattr(fleet, field.key) for fleet in old]
            values = stream.vector(field, data.n_fleets, written, f"{process}: {field.doc}")
            for fleet, value in zip(fleets, values, strict=True):
                fleet |= {field.key: value, "where": stream.where}
            continue
        for sex, name in enumerate(sexes(data)):
            written = [_switch(fleet.curves[sex], field.key) for fleet in old]
            values = stream.vector(field, data.n_fleets, written, f"{process} of {name}: {field.doc}")
            for fleet, value in zip(fleets, values, strict=True):
                is_form = field.key == "form"
                fleet["curves"][sex] |= (
                    {"kind": value[0], "mirror": value[1], "where": stream.where} if is_form else {field.key: value}
                )
    return fleets


def _switch(curve: Curve, key: str) -> Any:
    return (curve.kind, curve.mirror) if key == "form" else getattr(curve, key)


def _names(curve: dict[str, Any], n_classes: int) -> list[str]:
    """What comments and messages call each of a curve's parameter rows."""
    names = [name for name, _ in curve["kind"].form.parameters(curve["extra"], n_classes)]
    return names + ["ceiling"] * curve.get("has_ceiling", False)
