"""Parameters and data that the files ask for in one place, and keep out of the fit in another."""

from gmacspy.config.slips.compositions import zero_sample_sizes
from gmacspy.errors import Doubt
from gmacspy.results import Results


def left_out_doubts(results: Results) -> tuple[Doubt, ...]:
    return (*_phases(results), *_crab(results)) if results.fit.convergence.attempted else ()


def _crab(results: Results) -> tuple[Doubt, ...]:
    """A doubt if the crab of a joined composition are left out by sample sizes of 0."""
    message = (
        "Sample sizes of 0 take the crab of this series out of its joined composition, so the fit has tried to predict "
        "none. The OFL could be wrong by any amount."
    )
    remedy = "Type `gmacspy check` to see every such series, and how to mend them."
    return tuple(Doubt("crab-left-out", message, remedy, note.where) for note in zero_sample_sizes(results.assessment))


def _phases(results: Results) -> tuple[Doubt, ...]:
    """A doubt if the last phase of gmacs.dat is too early, as a stray edit can make it. With -maxph it is meant."""
    settings, held_back = results.assessment.settings, results.model.catalogue.held_back
    if not held_back:
        return ()
    wanted = held_back + int((results.fit.table.phase > 0).sum())
    message = (
        f"The last phase is {settings.last_phase}, so {held_back} of the {wanted} parameters that the control file "
        "asks to estimate were left at their starting values. The OFL could be wrong by any amount."
    )
    remedy = "Raise the last phase, to 10 for example, and run again."
    return (Doubt("phases-left-out", message, remedy, settings.place("last_phase")),)
