"""Parameters that the control file gives a phase, but that gmacs.dat keeps out of the fit."""

from gmacspy.errors import Doubt
from gmacspy.results import Results


def left_out_doubts(results: Results) -> tuple[Doubt, ...]:
    """A doubt if the last phase of gmacs.dat is too early, as a stray edit can make it. With -maxph it is meant."""
    settings, held_back = results.assessment.settings, results.model.catalogue.held_back
    if not (held_back and results.fit.convergence.attempted):
        return ()
    wanted = held_back + int((results.fit.table.phase > 0).sum())
    message = (
        f"The last phase is {settings.last_phase}, so {held_back} of the {wanted} parameters that the control file "
        "asks to estimate were left at their starting values. The OFL could be wrong by any amount."
    )
    remedy = "Raise the last phase, to 10 for example, and run again."
    return (Doubt("phases-left-out", message, remedy, settings.place("last_phase")),)
