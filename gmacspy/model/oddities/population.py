"""The defects of the initial state, growth, molting and recruitment."""

from collections.abc import Iterator

import numpy as np

from gmacspy.config import GrowthKind, InitialState, ProbabilityKind, SeasonKind, StockRecruit
from gmacspy.config.corrections import Correction
from gmacspy.model.oddities.defect import Place, Topic
from gmacspy.model.stock import MOST_CLASSES_GROWN
from gmacspy.model.table import Catalogue

TOPIC = Topic("Population")

_LOG_OF_NEXT_TO_NONE = -10.0


@TOPIC.defect(
    Correction.DOUBLE_RECRUITS,
    "With two shell conditions, two maturity states and no terminal molt, recruits join both the immature and the "
    "mature crab, and so count twice.",
    correction="Recruits join the immature crab only.",
    is_in=lambda arithmetic: arithmetic.adds_recruits_twice,
)
def double_recruits(catalogue: Catalogue) -> Iterator[Place]:
    if catalogue.stock.adds_recruits_twice:
        yield Place(catalogue.stock.control.place("terminal_molt"), "terminal molt")


@TOPIC.defect(
    "lethal-season",
    "Every crab dies in a season of type 2.",
    why_unclear="GMACS has no equation for survival under an exploitation rate.",
)
def lethal_season(catalogue: Catalogue) -> Iterator[Place]:
    data = catalogue.stock.data
    if SeasonKind.EXPLOITATION_RATE in data.season_kinds:
        yield Place(data.place("season_kinds"), "season type")


def _starts_in(catalogue: Catalogue, *states: InitialState) -> Iterator[Place]:
    control = catalogue.stock.control
    if control.options.initial_state in states and not control.initial_numbers:
        yield Place(control.place("initial_state"), "initial state")


@TOPIC.defect(
    "fished-start",
    "A fished start (initial state 1) is unfished: its F parameters have no effect.",
    why_unclear="The files do not say in which seasons the fleets fished before the first year.",
)
def fished_start(catalogue: Catalogue) -> Iterator[Place]:
    return _starts_in(catalogue, InitialState.FISHED)


@TOPIC.defect(
    "empty-start",
    "Initial state 4 starts from no crab at all.",
    why_unclear="The code is an internal one, with no stated meaning in a control file.",
)
def empty_start(catalogue: Catalogue) -> Iterator[Place]:
    return _starts_in(catalogue, InitialState.EMPTY)


@TOPIC.defect(
    Correction.HALF_START,
    "The two sexes share R in an equilibrium start, but each gets R in later years, so the stock starts at half its "
    "level.",
    correction="Each sex gets R in the equilibrium too.",
    is_in=lambda arithmetic: arithmetic.mean_recruitment_is_per_sex,
)
def half_start(catalogue: Catalogue) -> Iterator[Place]:
    if catalogue.stock.n_sexes == 2:
        yield from _starts_in(catalogue, InitialState.UNFISHED, InitialState.FISHED)


def _starts_above(catalogue: Catalogue, sex: int, top: int) -> bool:
    """Whether the initial numbers can put crab of that sex above its top class."""
    stock, state = catalogue.stock, catalogue.stock.options.initial_state
    if state not in (InitialState.FREE, InitialState.FREE_SCALED) or stock.control.initial_numbers:
        return False
    entries = [catalogue.entries[placed.base] for placed in catalogue.leading[-len(stock.control.leading.initial) :]]
    logs = [0.0 if entry.phase > 0 else entry.first_value for entry in entries]
    if state == InitialState.FREE_SCALED:
        logs.insert(stock.options.reference_class - 1, 0.0)
    by_cell = np.reshape(logs, (stock.n_sexes, -1, stock.n_classes))
    return bool((by_cell[sex, :, top:] > _LOG_OF_NEXT_TO_NONE).any())


@TOPIC.defect(
    Correction.TOP_CLASS,
    "Crab above their sex's top class vanish when they molt. Growth type 8 grows crab past that class, and loses those "
    "that molt in it.",
    correction="The top class takes the upper tail of growth, and crab in it or above it keep their size.",
)
def top_class(catalogue: Catalogue) -> Iterator[Place]:
    stock = catalogue.stock
    for sex, (top, growth) in enumerate(zip(stock.data.top_class, stock.control.growth, strict=True)):
        grows_past = growth.kind == GrowthKind.NORMAL_INCREMENT
        has_crab_above = grows_past or stock.control.recruit_classes[sex] > top or _starts_above(catalogue, sex, top)
        if top < stock.n_classes and has_crab_above:
            yield Place(growth.where, "growth")


@TOPIC.defect(
    Correction.GROWTH_LIMIT,
    "Growth type 12 is type 4: a molt is not limited to ten classes.",
    correction="Crab that would grow further are pooled at ten classes.",
)
def growth_limit(catalogue: Catalogue) -> Iterator[Place]:
    stock = catalogue.stock
    for top, growth in zip(stock.data.top_class, stock.control.growth, strict=True):
        if growth.kind == GrowthKind.GAMMA_SIZE_POOLED and top > MOST_CLASSES_GROWN + 1:
            yield Place(growth.where, "growth")


@TOPIC.defect(
    Correction.PROBABILITY_BY_CLASS,
    "Where molting or maturing is by class, every class takes the first parameter, and the others have no effect.",
    correction="Each class takes its own parameter, and the penalty on the smoothness of molting acts on them.",
    is_in=lambda arithmetic: arithmetic.probabilities_take_their_first_row,
)
def probability_by_class(catalogue: Catalogue) -> Iterator[Place]:
    control = catalogue.stock.control
    for probability in control.molting + control.maturing:
        rows = probability.parameters
        can_differ = len(set(rows)) > 1 or any(row.parameter.phase > 0 or row.variation.rows for row in rows)
        if probability.kind == ProbabilityKind.BY_CLASS and can_differ:
            yield Place(probability.where, "molting or maturing")


@TOPIC.defect(
    Correction.MATURING_CURVE,
    "Logistic maturing takes its centre as its CV, and so is about 0.5 at every size. Constant maturing is 0, not 1.",
    correction="The logistic has its own CV and rises with size, and the constant is 1.",
    is_in=lambda arithmetic: arithmetic.probabilities_take_their_first_row,
)
def maturing_curve(catalogue: Catalogue) -> Iterator[Place]:
    for probability in catalogue.stock.control.maturing:
        if probability.kind in (ProbabilityKind.LOGISTIC, ProbabilityKind.CONSTANT):
            yield Place(probability.where, "maturing")


@TOPIC.defect(
    Correction.SECOND_AREA_MOLTING,
    "A second area with constant molting takes the first area's molting only in the last year.",
    correction="It molts like the first area in every year.",
)
def second_area_molting(catalogue: Catalogue) -> Iterator[Place]:
    first, second = (catalogue.stock.control.molting[sex] for sex in (0, -1))
    if catalogue.stock.options.two_areas and second.kind == ProbabilityKind.CONSTANT != first.kind:
        yield Place(second.where, "molting")


@TOPIC.defect(
    Correction.RECRUIT_SIZES,
    "Recruits' sizes take the Tanner crab form in every model, without its upper tail.",
    correction="They are the areas of a gamma distribution, as in the releases before and after.",
    is_in=lambda arithmetic: arithmetic.recruit_sizes_are_cut_densities,
)
def recruit_sizes(catalogue: Catalogue) -> Iterator[Place]:
    control = catalogue.stock.control
    if max(control.recruit_classes) > 1:
        yield Place(control.leading.recruit_size[0].parameter.where, "recruit size")


@TOPIC.defect(
    Correction.RECRUIT_RESIDUALS,
    "The recruits of both sexes are compared with the mean for one sex, which adds ln 2 to their residuals.",
    correction="Both are per sex.",
    is_in=lambda arithmetic: arithmetic.recruitment_residuals_count_both_sexes,
)
def recruit_residuals(catalogue: Catalogue) -> Iterator[Place]:
    if catalogue.stock.n_sexes == 2:
        yield Place(catalogue.stock.control.leading.log_r_mean.parameter.where, "mean recruitment")


@TOPIC.defect(
    Correction.BIAS_RAMP,
    "The bias ramp's value in the second year applies to all later years.",
    correction="Each year has its own value.",
)
def bias_ramp(catalogue: Catalogue) -> Iterator[Place]:
    stock = catalogue.stock
    if len({stock.bias_ramp(year) for year in stock.years[1:]}) > 1:
        yield Place(stock.control.place("bias_ramp"), "bias ramp", f"It is {stock.bias_ramp(stock.years[1]):g}.")


@TOPIC.defect(
    Correction.PER_RECRUIT_MOLTING,
    "With one shell condition, the unfished biomass behind the Beverton-Holt curve assumes that every crab molts every "
    "year, and dies at the M of its size after the molt.",
    correction="It follows the first year's molting and M, as it does with two shell conditions.",
)
def per_recruit_molting(catalogue: Catalogue) -> Iterator[Place]:
    stock, control = catalogue.stock, catalogue.stock.control
    all_molt = all(molting.kind == ProbabilityKind.CONSTANT for molting in control.molting)
    matters = not all_molt or any(rates.size_breaks for rates in control.mortality)
    has_curve = stock.options.stock_recruit == StockRecruit.BEVERTON_HOLT
    if has_curve and stock.n_shells == stock.n_maturities == 1 and matters:
        yield Place(control.place("stock_recruit"), "stock-recruit curve")


@TOPIC.defect(
    Correction.NEGATIVE_MALE_WEIGHT,
    "A negative weight of males is meant to count both sexes in full, but it makes males count against spawning "
    "biomass.",
    correction="Both sexes count in full.",
)
def negative_male_weight(catalogue: Catalogue) -> Iterator[Place]:
    if catalogue.stock.options.ssb_lambda < 0:
        yield Place(catalogue.stock.control.place("ssb_lambda"), "weight of males in SSB")
