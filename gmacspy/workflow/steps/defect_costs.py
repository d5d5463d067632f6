"""What the defects of GMACS's reference points cost a fit's OFL. They need no refit, so every run works this out."""

from gmacspy import defects
from gmacspy.defects import Defect, Stage
from gmacspy.errors import Doubt, Note
from gmacspy.results import Results

WORTH_A_WARNING = 0.01
WORTH_A_DOUBT = 0.05
"""Both are shares of the OFL."""


def defect_costs(results: Results) -> tuple[list[Note], list[Doubt]]:
    """A warning or a doubt for each defect whose correction would move the OFL noticeably.

    A correction that has to assume a value which the files do not give yields a warning however much it moves the OFL.
    """
    notes: list[Note] = []
    doubts: list[Doubt] = []
    if not (results.points and results.points.ofl > 0):
        return notes, doubts
    for defect in defects.DEFECTS.values():
        is_testable = defect.stage is Stage.REFERENCE_POINTS and defect.is_correctable
        place = defect.place(results.assessment) if is_testable else None
        if place is None:
            continue
        ofl = defects.corrected_reference(results.model, defect.name).solve(results.state).ofl
        change = ofl / results.points.ofl - 1
        message, remedy = _cost(defect, results.points.ofl, ofl), f"Add --correct {defect.name} for that number."
        if abs(change) > WORTH_A_DOUBT and not defect.assumes:
            doubts.append(Doubt("defect", message, remedy))
        elif abs(change) > WORTH_A_WARNING:
            notes.append(Note(f"{message} {remedy}", *((place.where, place.field) if defect.assumes else ())))
    return notes, doubts


def _cost(defect: Defect, ofl: float, corrected: float) -> str:
    assuming = f", and assuming {defect.assumes}" if defect.assumes else ""
    return (
        f"The OFL of {ofl:.6g} reproduces a defect of {defect.program}. {defect.sentence} "
        f"With that corrected{assuming}, it is {corrected:.6g} ({corrected / ofl - 1:+.1%})."
    )
