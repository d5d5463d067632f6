"""The section on the State's harvest rule, from the CSV files of `tac`."""

from pathlib import Path

from gmacspy.config.harvest_rule import Role
from gmacspy.output.html.content import Section, Table, fixed, number
from gmacspy.output.html.names import spaced
from gmacspy.output.html.runs import Run
from gmacspy.output.html.stored import about, read_rows
from gmacspy.output.tables.harvest import CAVEAT, FederalLimit, verdict

_KINDS = {Role.INPUT: "Input", Role.STEP: "Step", Role.CLOSURE: "Closure", Role.LIMIT: "Limit"}
_CATCHES = {"tac": "TAC under the rule", "retained_abc": "Retained part of the ABC", "abc": "ABC"}


def tac(folder: Path, run: Run) -> Section:
    record, steps = about(folder), read_rows(folder / "steps.csv", as_text=True)
    advice = {name: str(column[0]) for name, column in read_rows(folder / "advice.csv", as_text=True).items()}
    pounds, tonnes = (
        {name: float(advice[f"{name}_{unit}"].replace("NA", "nan")) for name in _CATCHES}
        for unit in ("million_lb", "t")
    )
    federal = FederalLimit(pounds["abc"], pounds["retained_abc"])
    sentences = verdict(advice["set_by"], advice["is_closed"] == "TRUE", pounds["tac"], federal)
    catches = [[title, fixed(pounds[name], 3), fixed(tonnes[name], 0)] for name, title in _CATCHES.items()]
    rows = []
    for kind, name, value, unit, binds, basis in steps.each("kind", "name", "value", "unit", "binds", "basis"):
        shown = ("yes" if float(value) else "no") if kind == Role.CLOSURE else number(float(value))
        rows.append([spaced(name), _KINDS[kind] + " that binds" * (binds == "TRUE"), shown, unit, basis])
    source = f"Source: {record['source']} {record['note']}".strip()
    parts: list[Table | str] = [
        " ".join([*sentences, CAVEAT]),
        Table("The TAC beside the ABC", ["", "Million lb", "t"], catches),
        Table(f"The rule for {record['title']}", ["", "Kind", "Value", "Unit", "From"], rows, source),
    ]
    return Section("State harvest rule", parts)
