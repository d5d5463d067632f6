"""Oddities of the initial state, growth, molting and recruitment."""

from collections.abc import Iterator

from gmacspy.config import GrowthKind, InitialState, ProbabilityKind, SeasonKind, StockRecruit, WeightKind
from gmacspy.errors import Note
from gmacspy.model.oddities.wording import corrected, reproduced
from gmacspy.model.table import Catalogue


def recruits_added_twice(catalogue: Catalogue) -> Iterator[Note]:
    if catalogue.stock.adds_recruits_twice:
        what = "recruits join both the immature and the mature crab, and so count twice, without a terminal molt"
        yield reproduced(what, catalogue.stock.control.place("terminal_molt"), "terminal molt")


def exploitation_season(catalogue: Catalogue) -> Iterator[Note]:
    data = catalogue.stock.data
    if SeasonKind.EXPLOITATION_RATE in data.season_kinds:
        yield reproduced("every crab dies in a season of type 2", data.place("season_kinds"), "season type")


def initial_state(catalogue: Catalogue) -> Iterator[Note]:
    stock = catalogue.stock
    what = {
        InitialState.FISHED: "a fished start is unfished: its F parameters have no effect",
        InitialState.EMPTY: "initial state 4 starts from no crab at all",
    }
    if stock.options.initial_state in what:
        yield reproduced(what[stock.options.initial_state], stock.control.place("initial_state"), "initial state")


def equilibrium_at_half(catalogue: Catalogue) -> Iterator[Note]:
    stock = catalogue.stock
    is_per_sex = stock.n_sexes == 2 and stock.arithmetic.mean_recruitment_is_per_sex
    if is_per_sex and stock.options.initial_state in (InitialState.UNFISHED, InitialState.FISHED):
        what = "the two sexes share R in the equilibrium start but each gets R later, so the stock starts at half"
        yield reproduced(what, stock.control.place("initial_state"), "initial state")


def crab_above_top_class(catalogue: Catalogue) -> Iterator[Note]:
    stock = catalogue.stock
    for top, receiving, growth in zip(
        stock.data.top_class, stock.control.recruit_classes, stock.control.growth, strict=True
    ):
        if top < stock.n_classes and (receiving > top or growth.kind == GrowthKind.NORMAL_INCREMENT):
            what = "crab can be above their sex's top class, and vanish when they molt there"
            yield reproduced(what, growth.where, "growth")


def probabilities_by_class(catalogue: Catalogue) -> Iterator[Note]:
    control = catalogue.stock.control
    for probability in control.molting + control.maturing:
        if probability.kind == ProbabilityKind.BY_CLASS:
            what = "every class takes the first parameter of a probability by class; the others have no effect"
            yield reproduced(what, probability.where, "molting or maturing")


def maturing(catalogue: Catalogue) -> Iterator[Note]:
    what = {
        ProbabilityKind.LOGISTIC: "logistic maturing takes its centre as its CV, and so is about 0.5 at every size",
        ProbabilityKind.CONSTANT: "constant maturing is 0, not 1",
    }
    for probability in catalogue.stock.control.maturing:
        if probability.kind in what:
            yield reproduced(what[probability.kind], probability.where, "maturing")


def second_area_molting(catalogue: Catalogue) -> Iterator[Note]:
    first, second = (catalogue.stock.control.molting[sex] for sex in (0, -1))
    if catalogue.stock.options.two_areas and second.kind == ProbabilityKind.CONSTANT != first.kind:
        what = "constant molting in the second area gives way to the first area's only in the last year"
        yield reproduced(what, second.where, "molting")


def second_area_growth(catalogue: Catalogue) -> Iterator[Note]:
    growth = catalogue.stock.control.growth[-1]
    varies = len(growth.given) > 1 or any(placed.blocks or placed.link for placed in catalogue.growth[-1])
    if catalogue.stock.options.two_areas and catalogue.stock.n_sexes == 2 and varies:
        fault = "loses the second area's molting crab in any period of growth that the first area lacks"
        yield corrected(fault, growth.where, "growth")


def bias_ramp(catalogue: Catalogue) -> Iterator[Note]:
    stock = catalogue.stock
    if len({stock.bias_ramp(year) for year in stock.years[1:]}) > 1:
        what = "the ramp's value in the second year applies to all later years"
        yield reproduced(what, stock.control.place("bias_ramp"), "bias ramp")


def spawners_per_recruit(catalogue: Catalogue) -> Iterator[Note]:
    stock = catalogue.stock
    all_molt = all(molting.kind == ProbabilityKind.CONSTANT for molting in stock.control.molting)
    has_curve = stock.options.stock_recruit == StockRecruit.BEVERTON_HOLT
    if has_curve and stock.n_shells == stock.n_maturities == 1 and not all_molt:
        what = "the unfished biomass behind the Beverton-Holt curve assumes that every crab molts every year"
        yield reproduced(what, stock.control.place("stock_recruit"), "stock-recruit curve")


def negative_male_weight(catalogue: Catalogue) -> Iterator[Note]:
    if catalogue.stock.options.ssb_lambda < 0:
        what = "a negative weight does not count both sexes in full: it makes males count against spawning biomass"
        yield reproduced(what, catalogue.stock.control.place("ssb_lambda"), "weight of males in SSB")


def yearly_weights_after_a_peel(catalogue: Catalogue) -> Iterator[Note]:
    stock = catalogue.stock
    if stock.peel and stock.control.weights.kind == WeightKind.BY_YEAR and stock.n_sexes * stock.n_maturities > 1:
        fault = "after a peel takes the yearly weights of all but the first group from the wrong rows"
        yield corrected(fault, stock.control.weights.where, "weights")


CHECKS = (
    recruits_added_twice,
    exploitation_season,
    initial_state,
    equilibrium_at_half,
    crab_above_top_class,
    probabilities_by_class,
    maturing,
    second_area_molting,
    second_area_growth,
    bias_ramp,
    spawners_per_recruit,
    negative_male_weight,
    yearly_weights_after_a_peel,
)
