"""The rules for the configuration file. The other files can be read only once it has passed them."""

from gmacspy.config import limits
from gmacspy.config.rules.findings import Findings
from gmacspy.config.tcsam02 import Configuration


def check_configuration(found: Findings, configuration: Configuration) -> None:
    _years(found, configuration)
    _sizes(found, configuration)
    for kind in ("fisheries", "surveys"):
        names = getattr(configuration, kind)
        for name in sorted({name for name in names if names.count(name) > 1}):
            found.require(False, "a different name for each", f"{name} twice", configuration.place(kind), kind)


def _years(found: Findings, configuration: Configuration) -> None:
    first, last, place = configuration.first_year, configuration.assessment_year, configuration.place
    if not found.within(last, first + 2, first + limits.YEARS, place("assessment_year"), "assessment year"):
        return
    start, offset = configuration.first_recruitment_year, configuration.recruitment_offset
    if found.within(start, first, last - 1, place("first_recruitment_year"), "first recruitment year"):
        found.within(offset, 1, last - start, place("recruitment_offset"), "recruitment offset")


def _sizes(found: Findings, configuration: Configuration) -> None:
    smallest, width, place = configuration.smallest_size, configuration.class_width, configuration.place
    found.require(smallest >= 0, "at least 0", smallest, place("smallest_size"), "smallest size")
    if not found.require(width > 0, "a positive number", width, place("class_width"), "class width"):
        return
    classes = (configuration.largest_size - smallest) / width
    expected = f"room for 2 to {limits.SIZE_CLASSES} size classes"
    if not found.require(2 <= classes <= limits.SIZE_CLASSES, expected, classes, place("largest_size"), "largest size"):
        return
    expected = "a whole number of size classes; the part of a class at the top is left out"
    found.expect(classes == int(classes), expected, classes, place("largest_size"), "largest size")
    sizes = configuration.max_sizes
    found.require(len(sizes) == 2, "a size for males and one for females", len(sizes), place("max_sizes"), "max sizes")
    for key, size in (*(("max_sizes", size) for size in sizes), ("max_recruit_size", configuration.max_recruit_size)):
        expected = f"at least the smallest size, {smallest:g}; it sets no limit"
        found.expect(size >= smallest, expected, size, place(key), key.replace("_", " "))
