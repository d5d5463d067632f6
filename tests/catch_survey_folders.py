"""Writes the catch-survey model's input files from the published tables in catch_survey/."""

from pathlib import Path

PHASES = "-1 {event} -1 1\n1 1 1\n-1 -1\n2 2 2\n1 3\n1 3\n"
STARTS = "0.18 1 1 3\n7.8 7.7 7.5\n0 0\n0.8 0.6 0.5\n-1.5 6.7\n"
CONTROLS = {
    2011: PHASES.format(event=1) + "1500 5 0.1 1 1 1 1 1\n1.25 0.001 1 1\n" + STARTS + "20 50 50\n999\n",
    2015: PHASES.format(event=4)
    + "0.03 1 1 1 1 1 0.2 0.6 1.31 1.31\n1.25 0.001 0.01 0.01\n"
    + STARTS
    + "50 100 25 50\n999\n",
}


def write_folder(folder, edition):
    """Returns the control file. The paper does not table discards, so they are made up: a third of the catch."""
    _, *sections = (Path(__file__).parent / "catch_survey" / f"tables_{edition}.txt").read_text("utf-8").split("\n\n")
    tables = [[line.split() for line in section.splitlines()[1:]] for section in sections]
    lines = ["1978", str(edition - 1977), "1.65 2.57 4.5", *["1.069"] * (edition == 2015), "0.2 0.5 0.8"]
    for section, rows in zip(sections, tables, strict=True):
        lines += [f"# {section.splitlines()[0]}", str(len(rows)), " ".join(str(int(row[0]) - 1977) for row in rows)]
        lines += [" ".join(row[1:]) for row in rows]
        if edition == 2015 and section.startswith("[observers]"):
            catches = {row[0]: float(row[4]) for row in tables[2]}
            lines.append(" ".join(f"{catches[row[0]] / 3:.1f}" for row in rows))
            lines.append(" ".join("0.02" if int(row[0]) > 2005 else "0" for row in rows))
    (folder / f"smbkc{edition}.dat").write_text("\n".join([*lines, "999\n"]), "utf-8")
    control = folder / f"smbkc{edition}.ctl"
    control.write_text(CONTROLS[edition], "utf-8")
    return control
