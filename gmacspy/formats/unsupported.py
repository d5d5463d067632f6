"""Recognising the formats of GMACS that gmacspy does not read, so that they are named and not misread."""

from gmacspy.config import Release
from gmacspy.errors import InputError, Location
from gmacspy.formats import releases
from gmacspy.formats.text import Words

_SUPPORTED = f"gmacspy reads GMACS {releases.NAMES[0]} to {releases.NAMES[-1]}"


def refuse_newer_settings(settings: Words) -> None:
    """From 3.00 on, gmacs.dat opens with the stock's name, three files and the first year."""
    names, numbers = settings.words[:4], settings.numbers[:6]
    has_shape = [number is None for number in numbers] == [True] * 4 + [False] * 2
    if has_shape and "." not in names[0] and all("." in name for name in names[1:]):
        raise InputError(
            f"is in the format of GMACS 3.00, which is not supported; {_SUPPORTED}", Location(settings.name)
        )


def refuse_to_write_early(release: Release) -> None:
    if release.layout.early.applies:
        message = f"gmacspy reads the files of {release.name} but does not write them"
        raise InputError(f"{message}; `gmacspy upgrade` converts them to {releases.DEFAULT}")


def is_older_control(control: Words) -> bool:
    """Before 2.20, a control file opens with the number of leading parameters and then their rows of seven."""
    if len(control) < 15 or any(number is None for number in control.numbers[:15]):
        return False
    has_shape = [control.line_end(position) for position in (0, 1, 8)] == [1, 8, 15]
    return has_shape and (control.numbers[0] or 0) >= 8 and not (control.numbers[1] or 0.0).is_integer()


def refuse_older_control(control: Words) -> None:
    if is_older_control(control):
        message = f"is in the format of GMACS 2.01 or 2.10, which is not supported; {_SUPPORTED}"
        raise InputError(message, Location(control.name))
