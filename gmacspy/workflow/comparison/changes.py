"""Gathering the forks between two outlines into changes, each with a name and a topic."""

from dataclasses import dataclass, field
from typing import NamedTuple

from gmacspy.config import Years
from gmacspy.workflow.comparison.marks import Blank, Path
from gmacspy.workflow.comparison.outline import Outline
from gmacspy.workflow.comparison.pairing import Cause, Fork

RELEASE, LAST_YEAR, FIRST_YEAR, STARTING_VALUES = "release", "last year", "first year", "starting values"
REVISED, OTHER, PINNED = "revised data", "other settings", "values fixed by the pin"
AS_WRITTEN = "as written"
"""A path that starts with this goes on with its topic and its subject."""
CONTROL_RULE = ("solve_msy", "spr_target", "tier", "alpha", "beta", "gamma", "abc_buffer")
NEW_DATA = {"catches": "new catches", "indices": "new indices", "compositions": "new size compositions"}
"""The topic of new rows, by the field of the outline that holds their series."""

TOPICS = (
    RELEASE,
    "corrections",
    REVISED,
    LAST_YEAR,
    *NEW_DATA.values(),
    "growth data",
    "environmental data",
    "dropped data",
    "structure",
    "weight and maturity",
    "growth",
    "natural mortality",
    "recruitment",
    "initial state",
    "selectivity",
    "retention",
    "catchability",
    "fishing mortality",
    "data weights",
    "penalties",
    OTHER,
    "reference points",
    "projections",
    "run settings",
    STARTING_VALUES,
)
"""In the order in which they are reported, and in which a bridge takes them."""

_SUBJECTS: dict[str, tuple[str, str]] = {
    "corrections": ("corrections", "corrected defects"),
    "settings": ("run settings", "settings of gmacs.dat"),
    "settings.weight_unit": ("run settings", "unit of weight"),
    "settings.numbers_unit": ("run settings", "unit of numbers"),
    "settings.peel": ("structure", "years peeled"),
    "data": ("structure", "{}"),
    "data.last_year": (LAST_YEAR, LAST_YEAR),
    "data.first_year": ("structure", FIRST_YEAR),
    "data.n_sexes": ("structure", "number of sexes"),
    "data.n_shells": ("structure", "number of shell conditions"),
    "data.n_maturities": ("structure", "number of maturity states"),
    "data.ssb_season": ("structure", "season of spawning biomass"),
    "data.m_shares": (REVISED, "shares of M by season"),
    "data.growth_kind": ("growth data", "kind of growth data"),
    "data.increments": ("growth data", "molt increments"),
    "data.tags": ("growth data", "tags"),
    "data.ogives": ("growth data", "maturity ogives"),
    "data.effort_extrapolation": ("fishing mortality", "effort extrapolation"),
    "control": (OTHER, "{}"),
    "control.options": (OTHER, "{}"),
    "control.options.terminal_molt": ("growth", "terminal molt"),
    "control.options.two_areas": ("structure", "two areas"),
    "control.options.ssb_lambda": ("weight and maturity", "weight of males in spawning biomass"),
    "control.options.average_sex_ratio": ("reference points", "mean sex ratio in reference points"),
    "control.options.initial_state": ("initial state", "kind of initial state"),
    "control.options.reference_class": ("initial state", "reference class"),
    "control.options.deviation_years": ("recruitment", "years of recruitment deviations"),
    "control.options.deviation_phase": ("recruitment", "recruitment deviations"),
    "control.options.sex_ratio_phase": ("recruitment", "sex ratio of recruits"),
    "control.options.male_share": ("recruitment", "share of males in recruitment"),
    "control.options.stock_recruit": ("recruitment", "stock-recruit curve"),
    "control.options.bias_ramp": ("recruitment", "bias ramp"),
    "control.options.recruit_size_form": ("recruitment", "form of recruits' sizes"),
    "control.leading": ("recruitment", "{}"),
    "control.leading.log_r0": ("recruitment", "log R0"),
    "control.leading.log_r_mean": ("recruitment", "log mean recruitment"),
    "control.leading.log_r_initial": ("initial state", "log initial recruitment"),
    "control.leading.log_sigma_r": ("recruitment", "log sigma R"),
    "control.leading.rho": ("recruitment", "autocorrelation of recruitment"),
    "control.leading.initial": ("initial state", "initial parameters"),
    "control.initial_numbers": ("initial state", "initial numbers"),
    "control.recruit_classes": ("recruitment", "classes that receive recruits"),
    "control.weights": ("weight and maturity", "weight at size"),
    "control.share_mature": ("weight and maturity", "share mature"),
    "control.share_legal": ("weight and maturity", "share legal"),
    "control.functional_maturity": ("weight and maturity", "functional maturity"),
    "control.growth": ("growth", "growth for {}"),
    "control.molting": ("growth", "molting for {}"),
    "control.maturing": ("growth", "maturing for {}"),
    "control.mortality": ("natural mortality", "M for {}"),
    "control.sample_size_factors": ("data weights", "sample-size factors without a series"),
    "control.tag_emphasis": ("data weights", "emphasis on tags"),
    "control.penalties": ("penalties", "emphasis on penalties"),
    "control.older": (OTHER, "options before 2.20"),
    "projection": ("projections", "projection settings"),
    "projection.reference_periods": ("reference points", "years for reference points"),
    "projection.projection_periods": ("projections", "years for projections"),
    **dict.fromkeys(
        (f"projection.{name}" for name in CONTROL_RULE),
        ("reference points", "control rule"),
    ),
}
"""The topic and the subject of each part of an assessment. The longest path that fits counts; {} is its next step."""

_OF_MEMBERS = {
    "selectivity": ("selectivity", "selectivity of {}"),
    "retention": ("retention", "retention of {}"),
    "fishing": ("fishing mortality", "F of {}"),
    "deviation_penalties": ("penalties", "penalties on F deviations of {}"),
    "fixed_f": ("reference points", "fixed F of {}"),
    "emphasis": ("data weights", "emphasis on {}"),
    "kind": ("selectivity", "kind of {}"),
    "catchability": ("catchability", "catchability of {}"),
    "additional_cv": ("data weights", "additional CV of {}"),
    "fit": ("data weights", "fit of {}"),
    "sample_size_factor": ("data weights", "sample-size factor of {}"),
}
"""The same for the parts of a fleet or a series, whose name takes the place of {}."""


class Place(NamedTuple):
    """What a fork is about."""

    topic: str
    subject: str
    rest: Path = ()
    """The path from the subject to the fork."""


@dataclass
class Change:
    """The smallest thing that a bridge can take as a step."""

    name: str
    topic: str
    forks: list[Fork] = field(default_factory=list)


def place_of(fork: Fork) -> Place:
    top, *path = fork.path
    if top == "assessment":
        return _in_assessment(tuple(path))
    if top == AS_WRITTEN:
        return Place(path[0], path[1], tuple(path[2:]))
    if top == "order":
        return Place("structure", f"order of {path[0]}")
    if top == "pinned":
        return Place(OTHER, PINNED, tuple(path))
    name, *rest = path
    if top == "environment":
        return Place("environmental data", name, tuple(rest))
    if top == "fleets" and not rest:
        return Place("structure", f"fleet {name}")
    if not rest or rest[0] == "rows":
        return Place("data", name, tuple(rest[1:]))
    if rest[0] == "catchability" and rest[1:] in (["cv_weight"], ["emphasis"]):
        return Place("data weights", f"weight of {name}", tuple(rest[1:]))
    topic, subject = _OF_MEMBERS[rest[0]]
    return Place(topic, subject.format(name), tuple(rest[1:]))


def _in_assessment(path: Path) -> Place:
    for length in range(len(path), 0, -1):
        if found := _SUBJECTS.get(".".join(map(str, path[:length]))):
            (topic, subject), rest = found, path[length:]
            if subject == "control rule":
                return Place(topic, subject, path[length - 1 :])
            if "{}" not in subject:
                return Place(topic, subject, rest)
            if not rest:
                return Place(topic, subject.removesuffix(" for {}").format(path[-1]))
            return Place(topic, subject.format(str(rest[0]).replace("_", " ")), rest[1:])
    return Place(OTHER, str(path[0]).replace("_", " "), path[1:])


def year_of_row(fork: Fork) -> int | None:
    """The year of the observation that a fork is about, if it is about one."""
    return fork.path[3][1] if fork.path[0] in NEW_DATA and fork.path[2:3] == ("rows",) else None


class Sorter:
    """Decides which change each fork between two outlines belongs to."""

    def __init__(self, a: Outline, b: Outline) -> None:
        self._a = a
        self._old, self._new = (Years(o.assessment.data.first_year, o.assessment.data.last_year) for o in (a, b))

    def changes(self, forks: list[Fork]) -> list[Change]:
        """The changes, in the order of their topics."""
        changes: dict[str, Change] = {}

        def add(name: str, topic: str, fork: Fork) -> None:
            changes.setdefault(name, Change(name, topic)).forks.append(fork)

        for fork in forks:
            if fork.cause not in (Cause.SEARCH, Cause.UNUSED):
                add(*self._owner(fork), fork)
        for fork in forks:  # These go with a real change of their subject, if there is one.
            if fork.cause in (Cause.SEARCH, Cause.UNUSED) and (subject := place_of(fork).subject) in changes:
                changes[subject].forks.append(fork)
            elif fork.cause is Cause.SEARCH:
                add(STARTING_VALUES, STARTING_VALUES, fork)
        return sorted(changes.values(), key=lambda change: TOPICS.index(change.topic))

    def _owner(self, fork: Fork) -> tuple[str, str]:
        """The name of its change, and the topic."""
        if end := self._end_that_explains(fork):
            return end, _SUBJECTS[f"data.{end.replace(' ', '_')}"][0]
        topic, subject, _ = place_of(fork)
        if topic != "data":
            return subject, topic
        kind, name = fork.path[:2]
        year = year_of_row(fork)
        if year is None and fork.new is Blank.ABSENT:
            return f"dropped {name}", "dropped data"
        if year is None or year > max((key[1] for key in getattr(self._a, kind)[name].rows), default=0):
            return f"new {name}", NEW_DATA[kind]
        joined = self._a.compositions[name].fit.group.written if kind == "compositions" else [name]
        return f"revised {' and '.join(joined)}", REVISED  # Joined series share their sample sizes.

    def _end_that_explains(self, fork: Fork) -> str:
        """The name of the change of the first or the last year, if the fork follows from it."""
        if fork.cause is not Cause.MODEL:
            return LAST_YEAR if fork.cause is Cause.LAST_YEAR else FIRST_YEAR
        old, new, year = self._old, self._new, year_of_row(fork)
        is_row_of_table = fork.path[0] in ("assessment", "fleets") and isinstance(fork.path[-1], int)
        if Blank.ABSENT not in (fork.old, fork.new) or not (year or is_row_of_table):
            return ""
        if (year or fork.path[-1]) < max(old.first, new.first) and old.first != new.first:
            return FIRST_YEAR
        # New observations are changes of their own, but those that the model no longer reaches go with the year.
        has_moved = new.last < old.last if year else new.last != old.last
        return LAST_YEAR if has_moved and (year or fork.path[-1]) > min(old.last, new.last) else ""
