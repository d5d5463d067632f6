"""The defects of TCSAM02. No defect of GMACS touches its models, and none of these touches GMACS's."""

from collections.abc import Callable, Iterator
from functools import wraps

from gmacspy.config.corrections import Correction
from gmacspy.config.tcsam02.series import Crab, SizeSample, SizesFit, sizes_fits
from gmacspy.model.oddities.defect import TCSAM02, Finder, Place, Stage, Topic
from gmacspy.model.table import Catalogue
from gmacspy.model.tcsam02_stock import Pooled, Tcsam02Stock, pooled_tails

FIT = Topic("TCSAM02's fit", program=TCSAM02)
LIMIT = Topic("TCSAM02's OFL", Stage.REFERENCE_POINTS, TCSAM02)


def _in_stock(find: Callable[[Tcsam02Stock], Iterator[Place]]) -> Finder:
    @wraps(find)
    def finder(catalogue: Catalogue) -> Iterator[Place]:
        assert isinstance(catalogue.stock, Tcsam02Stock)
        return find(catalogue.stock)

    return finder


def _tails(stock: Tcsam02Stock) -> Iterator[tuple[SizesFit, Crab, SizeSample, Pooled]]:
    """Each part of each composition that is fitted, with its tails pooled."""
    for fit in (fit for fit in sizes_fits(stock.tcsam02) if fit.is_fitted):
        for crab, sample in (pair for parts in fit.samples for pair in zip(fit.crab, parts, strict=True)):
            if stock.years.start <= sample.year <= stock.years[-1] + fit.source.is_survey:
                yield fit, crab, sample, pooled_tails(stock, crab.sex, sample.numbers, fit.tails)


@FIT.defect(
    Correction.TCSAM02_AVAILABILITY,
    "A survey that has pA but no availability function is multiplied by pA twice.",
    correction="It is multiplied once.",
)
@_in_stock
def availability(stock: Tcsam02Stock) -> Iterator[Place]:
    surveys = stock.tcsam02.parameters.surveys.combinations
    return (Place(each.where, "pA") for each in surveys if each.row("pA") and not each.availability)


@FIT.defect(
    Correction.TCSAM02_OVERSIZE,
    "Observed crab above their sex's largest size are pooled in the class above it, where the model has none.",
    correction="They are pooled in the class of the largest size.",
)
@_in_stock
def oversize(stock: Tcsam02Stock) -> Iterator[Place]:
    for _, crab, sample, pooled in _tails(stock):
        if pooled.numbers[stock.data.top_class[crab.sex - 1] :].any():
            yield Place(sample.where, "size composition")


@FIT.defect(
    Correction.TCSAM02_ONE_CLASS,
    "Where both tails of one sex's composition end in the same class, the observed lower tail is lost and the "
    "predicted crab of that class count twice.",
    correction="The class holds each observed and each predicted crab of that sex once.",
)
@_in_stock
def one_class(stock: Tcsam02Stock) -> Iterator[Place]:
    for fit, _, sample, pooled in _tails(stock):
        if len(fit.crab) > 1 and pooled.lowest == pooled.highest:  # alone, the class has all the crab either way
            yield Place(sample.where, "size composition")


@LIMIT.defect(
    Correction.TCSAM02_MEAN_F,
    "A bycatch fishery's mean capture rate over n years of fishing is too high by the factor n / (n - 1), or by the "
    "number of size classes if n is 1.",
    correction="It is the mean.",
)
@_in_stock
def mean_f(stock: Tcsam02Stock) -> Iterator[Place]:
    for fleet, average in enumerate(stock.tcsam02.options.ofl_averages):
        if fleet > 0 and not average.by_size and stock.fishes[-average.n_years :, :, fleet].any():
            yield Place(average.where, "averaging option")


@LIMIT.defect(
    Correction.TCSAM02_SEARCHES,
    "The search for FMSY stops after five Newton steps, and FOFL and the biomass that it leaves are set from each "
    "other ten times. Either can stop short.",
    correction="Both are solved by Brent's method.",
)
@_in_stock
def searches(stock: Tcsam02Stock) -> Iterator[Place]:
    yield Place(stock.tcsam02.options.where, "OFL")


@LIMIT.defect(
    Correction.TCSAM02_OTHER_LANDINGS,
    "The OFL leaves out the retained catch of every fishery but the first, though those crab die.",
    correction="It counts them.",
)
@_in_stock
def other_landings(stock: Tcsam02Stock) -> Iterator[Place]:
    fisheries = stock.tcsam02.parameters.fisheries.combinations
    return (Place(each.where, "idx.RetFcn") for each in fisheries if each.fleet > 1 and each.retention)
