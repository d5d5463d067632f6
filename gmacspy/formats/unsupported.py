"""Recognising the formats of GMACS that gmacspy does not read, so that they are named and not misread."""

from collections.abc import Sequence

from gmacspy.config import Release
from gmacspy.errors import InputError, Note
from gmacspy.formats import releases
from gmacspy.formats.text import Words

_WITH_LINKS, _WITH_WALKS = 16, 19  # the widths of a curve's row in two of the older control files


def refuse_to_write_older(release: Release) -> None:
    if release.layout.is_read_only:
        message = f"gmacspy reads the files of {release.name} but does not write them"
        raise InputError(f"{message}; `gmacspy upgrade` converts them to {releases.DEFAULT}")


def is_older_control(control: Words) -> bool:
    """Before 2.20, a control file opens with the number of leading parameters and then the start of M.

    Later ones open with two whole numbers, or with a single 0.
    """
    count, start = (number or 0.0 for number in [*control.numbers[:2], None, None][:2])
    return count >= 8 and not start.is_integer()


def is_transitional_control(control: Words) -> bool:
    """The builds of March 2024 open as today's control file does, but still have the older rows for curves."""
    return not is_older_control(control) and _WITH_WALKS in _widths_of_older_curves(control)


def unsupported_build(settings: Words | None, data: Words, control: Words) -> str:
    """The name of the program that files are for, if they fit no release and show the marks of one; else empty."""
    if not is_older_control(control):
        return ""
    if _WITH_LINKS in _widths_of_older_curves(control):
        return "the trial of environmental links of August 2022, which is no release"
    first_year, _, third, _, _, _, maturities = (number or 0.0 for number in [*data.numbers[:7], *[None] * 7][:7])
    if settings and 9999 not in settings.numbers and (third >= first_year or maturities == 2):
        return "a private fork for snow crab of 2020, with a terminal molt"
    return ""


def program_with_other_tags(fitting: Sequence[Release], errors: Sequence[Note]) -> list[Note]:
    """Names the program that files are for, if they fit releases but were refused for those releases' tags."""
    if any(release.layout.older.fits_tags for release in fitting) or all(note.field != "tags" for note in errors):
        return []
    program = f"GMACS {releases.in_ranges(fitting)}"
    if all(release.name in releases.SNOW_BUILDS for release in fitting):
        program += ", a fork for snow crab that was also used for other stocks"
    return [Note(f"the files seem to be for {program}. gmacspy does not fit its tags; see docs/older-releases.md")]


def _widths_of_older_curves(control: Words) -> set[int]:
    return {control.line_end(start) - start for start in control.line_spans if _is_row_of_older_curve(control, start)}


def _is_row_of_older_curve(control: Words, start: int) -> bool:
    """Such a row has the fleet and the sex in its first and fourth columns, and two years in its 12th and 13th."""
    row = [number or 0.0 for number in control.numbers[start : control.line_end(start)]]
    return (
        len(row) >= 13
        and row[0].is_integer()
        and 0 < abs(row[0]) < 100
        and row[3] in (0, 1, 2)
        and 1900 < row[11] <= row[12]
    )
