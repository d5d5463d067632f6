"""How the layouts of Gmacsall.out and gmacs.rep1 differ between releases of GMACS.

There is one writer for each file. The defaults below are the layout of 2.20.34, and `DIFFERENCES` lists the releases
that depart from it. A layout changes which rows and columns are printed, and never a result.
"""

from typing import Any, NamedTuple

from gmacspy.config import Release
from gmacspy.errors import InputError
from gmacspy.formats import releases

OWN = "own"
"""The name that stands for the layout of whichever release the files were read as."""


class AlloutLayout(NamedTuple):
    marks_blocks: bool = True
    """A block opens with "name: kind" and has an end mark. Without this, names and headers are comments."""
    times_the_run: bool = True
    """The head has the run's times and the size classes, and gives the units first."""
    names_last_phase: bool = False
    status_column: bool = True
    """Without it, a parameter near a bound has a star, and a colon stands apart after every name."""
    remarks_in_names: bool = True
    """A parameter's name may end in a remark, after a space."""
    one_word_names: bool = False
    """Underscores stand for the spaces in a name."""
    lower_case_codes: bool = True
    """Codes read "male" and "undetermined". Otherwise they read "Male" and "All", or are numbers."""
    year_after_last: bool = True
    """The tables of selectivity and of numbers have the year after the last."""
    numbers_by_group: bool = True
    selectivity_blocks: bool = False
    retired_penalties: bool = False
    """The penalties on deviations of M and on initial recruitment still have rows."""
    sample_sizes: bool = True
    growth_rows: bool = True
    """Molt increments have a likelihood and a table of their own. Otherwise they count with the tags."""
    q_column: bool = True
    names_molting_year: bool = True
    misspells_biomass: bool = True
    limit_vectors: bool = False
    """The OFL and BMSY are repeated as vectors."""


class Rep1Layout(NamedTuple):
    detailed: bool = False
    """It has the likelihoods, cohorts and ogives, more columns in the fits, ten decimals, and weights as written."""
    limit_vectors: bool = False
    cell_columns: bool = False
    """The fits to compositions give each cell's column in its series and in its group."""
    derived_quantities: str = "Derived quatities"
    """This and the next two are the names of tables."""
    mean_growth: str = "Mean growth"
    parameters: str = "Estimated parameters"


class ReportLayout(NamedTuple):
    allout: AlloutLayout = AlloutLayout()
    rep1: Rep1Layout = Rep1Layout()


class Difference(NamedTuple):
    field: str
    value: Any
    since: str = ""
    before: str = "99"


DIFFERENCES = (
    Difference("allout.marks_blocks", False, before="2.20.07"),
    Difference("allout.times_the_run", False, before="2.20.07"),
    Difference("allout.status_column", False, before="2.20.07"),
    Difference("allout.lower_case_codes", False, before="2.20.07"),
    Difference("allout.year_after_last", False, before="2.20.07"),
    Difference("allout.numbers_by_group", False, before="2.20.07"),
    Difference("allout.selectivity_blocks", True, before="2.20.07"),
    Difference("allout.retired_penalties", True, before="2.20.07"),
    Difference("allout.sample_sizes", False, before="2.20.16"),
    Difference("allout.growth_rows", False, before="2.20.24"),
    Difference("allout.remarks_in_names", False, before="2.20.24"),
    Difference("allout.q_column", False, before="2.20.27"),
    Difference("allout.names_molting_year", False, before="2.20.27"),
    Difference("allout.names_last_phase", True, "2.20.31-june", "2.20.32"),
    Difference("allout.one_word_names", True, since="2.20.35"),
    Difference("allout.misspells_biomass", False, since="2.20.35"),
    Difference("allout.limit_vectors", True, since="2.20.36"),
    Difference("rep1.detailed", True, since="2.20.35"),
    Difference("rep1.derived_quantities", "Derived_quatities", since="2.20.35"),
    Difference("rep1.limit_vectors", True, since="2.20.36"),
    Difference("rep1.cell_columns", True, since="2.20.38"),
    Difference("rep1.derived_quantities", "Derived_quantities", since="2.20.38"),
    Difference("rep1.mean_growth", "mean_growth", since="2.20.45"),
    Difference("rep1.parameters", "Estimated_parameters", since="3.00"),
)


def report_layout(release: Release, name: str | None = None) -> ReportLayout:
    """The layout for a folder that was read as `release`, if the user names a release, or "own", or nothing.

    With no name, Gmacsall.out is laid out as in 2.20.34, and gmacs.rep1 has whatever the folder's release added to it.
    """
    own = _of_release(release.name)
    if name is None:
        return ReportLayout(AlloutLayout(names_last_phase=own.allout.names_last_phase), own.rep1)
    if name.strip().lower() == OWN:
        return own
    try:
        return _of_release(releases.release(name).name)
    except InputError:
        message = f"expected {OWN} or a release of GMACS, such as 2.01.M.10, 2.20.16 or 2.20.39; found {name!r}"
        raise InputError(message, field="layout") from None


def _of_release(name: str) -> ReportLayout:
    # Numbered releases sort as text. Those that go by a year are older than any of them.
    position = name if name[1] == "." else ""
    layout = ReportLayout()
    for difference in DIFFERENCES:
        if difference.since <= position < difference.before:
            file, field = difference.field.split(".")
            layout = layout._replace(**{file: getattr(layout, file)._replace(**{field: difference.value})})
    return layout
