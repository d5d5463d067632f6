"""The two kinds of warning."""

from gmacspy.errors import Location, Note


def reproduced(what: str, where: Location | None, field: str) -> Note:
    """GMACS gives a repeatable number, and gmacspy gives the same."""
    return Note(f"as in GMACS, {what}", where, field)


def corrected(fault: str, where: Location | None, field: str) -> Note:
    """GMACS takes another parameter's value or name, and gmacspy does what the option means."""
    return Note(f"gmacspy does as the file says and so DIFFERS from GMACS, which {fault}", where, field)
