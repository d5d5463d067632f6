"""The defects of the predicted data, and of their likelihoods."""

from collections.abc import Iterator
from itertools import pairwise

from gmacspy.config import (
    CompositionLikelihood,
    CompositionRow,
    CurveKind,
    EffortExtrapolation,
    FleetCurves,
    IndexKind,
    IndexRow,
    Maturity,
    Sex,
)
from gmacspy.config.corrections import Correction
from gmacspy.model.oddities.defect import Place, Topic
from gmacspy.model.stock import Stock
from gmacspy.model.table import Catalogue
from gmacspy.model.terms.observed_sizes import joined, unfished_rows

TOPIC = Topic("Observations")


def _index_rows(stock: Stock) -> list[IndexRow]:
    return [row for row in stock.data.indices if stock.is_observed(row.year, row.season)]


def _composition_rows(stock: Stock) -> list[CompositionRow]:
    series = zip(stock.control.compositions, stock.data.compositions, strict=True)
    rows = (row for fit, rows in series if fit.likelihood != CompositionLikelihood.IGNORED for row in rows)
    return [row for row in rows if stock.is_observed(row.year, row.season)]


@TOPIC.defect(
    Correction.ZERO_CATCH,
    "A catch of zero with no effort gives its fleet an F that no catch constrains, so the model can take crab in a "
    "closed year.",
    correction="Such a row counts as if it were deleted, so the fleet does not fish then. If another series has a "
    "catch by that fleet at that time, that catch sets its F, with or without the correction.",
)
def zero_catch(catalogue: Catalogue) -> Iterator[Place]:
    stock = catalogue.stock
    real = {
        (r.year, r.season, r.fleet, sex) for r in stock.catch_rows if max(r.value, r.effort) > 0 for sex in (0, r.sex)
    }
    for row in stock.catch_rows:
        # A row of females has a deviation of its own. Any other needs only some catch by its fleet at that time.
        if (row.year, row.season, row.fleet, Sex.FEMALE if row.sex == Sex.FEMALE else 0) not in real:
            yield Place(row.where, "catch value", "If nothing was caught, delete the row.")


@TOPIC.defect(
    Correction.EFFORT_OF_ONE_SEX,
    "Under TCSAM02's extrapolation, effort in place of one sex's catch sets the other sex's F to 0.",
    correction="It sets only the F of the sex that the row is of.",
)
def effort_of_one_sex(catalogue: Catalogue) -> Iterator[Place]:
    stock = catalogue.stock
    if stock.n_sexes == 2 and stock.data.effort_extrapolation == EffortExtrapolation.TCSAM02:
        for row in stock.catch_rows:
            if row.sex != Sex.BOTH and row.value == 0 and row.effort > 0:
                yield Place(row.where, "effort")


def _differs_by_sex(fleets: tuple[FleetCurves, ...], number: int, depth: int = 0) -> bool:
    """Whether the sexes can have different curves in that fleet, or in a fleet that it mirrors or lies within."""
    fleet = fleets[number - 1]
    males, females = fleet.curves
    if (males.kind, males.mirror, males.given) != (females.kind, females.mirror, females.given) or females.parameters:
        return True
    others = [other for other in (fleet.within, males.mirror * (males.kind == CurveKind.MIRROR)) if other > 0]
    return depth < len(fleets) and any(_differs_by_sex(fleets, other, depth + 1) for other in others)


@TOPIC.defect(
    Correction.INDEX_OF_BOTH_SEXES,
    "An index of both sexes applies the females' selectivity and mortality to the males too. Early Gmacs also counts "
    "the males a second time, with their own.",
    correction="Each sex counts once, with its own selectivity and mortality.",
)
def index_of_both_sexes(catalogue: Catalogue) -> Iterator[Place]:
    stock, control = catalogue.stock, catalogue.stock.control
    for row in (row for row in _index_rows(stock) if row.sex == Sex.BOTH and stock.n_sexes == 2):
        is_retained = stock.data.index_kinds[row.series - 1] == IndexKind.SELECTED_AND_RETAINED
        curves = [control.selectivity, control.retention] if is_retained else [control.selectivity]
        sexes_differ = row.timing > 0 or any(_differs_by_sex(fleets, row.fleet) for fleets in curves)
        if stock.arithmetic.index_of_both_sexes_counts_males_twice or (
            stock.sees_both_as_females(row) and sexes_differ
        ):
            yield Place(row.where, "index")


@TOPIC.defect(
    Correction.IMMATURE_MORTALITY,
    "Timed indices and catch-like compositions apply the mature crab's M to immature crab too.",
    correction="Each maturity state meets its own M.",
)
def immature_mortality(catalogue: Catalogue) -> Iterator[Place]:
    stock = catalogue.stock
    if stock.n_maturities == 1:
        return
    immature = enumerate(stock.control.mortality[1::2])
    sexes = {sex for sex, rates in immature if not rates.mirror or stock.m_group(rates.mirror) != 2 * sex}
    rows: list[tuple[CompositionRow | IndexRow, Maturity]]
    rows = [(row, stock.composition_codes(row)[0]) for row in stock.catch_like_rows()]
    rows += [(row, row.maturity) for row in stock.data.indices if row.timing > 0]
    for row, maturity in rows:
        counts_them = maturity != Maturity.MATURE and sexes.intersection(stock.sexes(row.sex))
        if counts_them and stock.is_observed(row.year, row.season) and stock.m_shares[:, row.season - 1].any():
            yield Place(row.where, "maturity")


@TOPIC.defect(
    Correction.COMPOSITION_CODES,
    "With two maturity states, a composition of one sex ignores its shell code, and one of both sexes its maturity "
    "code.",
    correction="A composition heeds both codes.",
)
def composition_codes(catalogue: Catalogue) -> Iterator[Place]:
    stock = catalogue.stock
    for row in _composition_rows(stock) if stock.n_maturities == 2 else ():
        maturity, shell = stock.composition_codes(row)
        if shell != row.shell and stock.n_shells == 2:
            yield Place(row.where, "shell condition")
        elif maturity != row.maturity:
            yield Place(row.where, "maturity")


@TOPIC.defect(
    "composition-maturity",
    "With one maturity state, a composition ignores its maturity code.",
    why_unclear="The code may mean that the share mature at size applies, as it does for an index, or mean nothing.",
)
def composition_maturity(catalogue: Catalogue) -> Iterator[Place]:
    stock = catalogue.stock
    return (
        Place(row.where, "maturity") for row in _composition_rows(stock) if row.maturity and stock.n_maturities == 1
    )


@TOPIC.defect(
    Correction.UNFISHED_COMPOSITION,
    "A catch-like composition predicts no crab when its fleet has no catch row, and so is not fitted.",
    correction="Such a row is not weighted by F, as in earlier releases.",
    is_in=lambda arithmetic: arithmetic.weights_catch_compositions_by_f,
)
def unfished_composition(catalogue: Catalogue) -> Iterator[Place]:
    stock = catalogue.stock
    for group in sorted({fit.group for fit in stock.control.compositions}):
        data = joined(stock, group - 1)
        for row, is_unfished in zip(data.parts[0].rows, unfished_rows(stock, data), strict=True):
            if is_unfished:
                yield Place(row.where, "size composition")


@TOPIC.defect(
    Correction.POOLED_FIRST_CELLS,
    "Pooling the tails of a composition always joins its first two cells, however many crab the first holds.",
    correction="The first cell is pooled only if it holds no more than the tail's share.",
    is_in=lambda arithmetic: arithmetic.pools_joined_tails,
)
def pooled_first_cells(catalogue: Catalogue) -> Iterator[Place]:
    stock = catalogue.stock
    for group in sorted({fit.group for fit in stock.control.compositions if fit.pool_tails}):
        data = joined(stock, group - 1, pools=False)
        if (data.proportions[:, 0] > data.fit.tail_share).any():
            yield Place(stock.control.place("pool_tails"), "pool tails")


@TOPIC.defect(
    Correction.MULTINOMIAL_CONSTANT,
    "The multinomial's constant has ln Gamma(n) in place of ln Gamma(n + 1), which biases an estimated sample-size "
    "factor.",
    correction="It has ln Gamma(n + 1) where the factor is estimated.",
)
def multinomial_constant(catalogue: Catalogue) -> Iterator[Place]:
    for fit in catalogue.stock.control.compositions:
        factor = catalogue.entries[catalogue.log_sample_size_factors[fit.group - 1]]
        if fit.likelihood == CompositionLikelihood.MULTINOMIAL and factor.phase > 0:
            yield Place(factor.where, factor.label)


@TOPIC.defect(
    "joined-weights",
    "Joined compositions all take the lambda and the emphasis of the last of them.",
    why_unclear="A joined row has one likelihood, and the files do not say whose weights it should have.",
)
def joined_weights(catalogue: Catalogue) -> Iterator[Place]:
    control = catalogue.stock.control
    for first, second in pairwise(control.compositions):
        for name in ("sample_size_weight", "emphasis") if first.group == second.group else ():
            if getattr(first, name) != getattr(second, name):
                yield Place(control.place(name), name.replace("_", " "), f"They differ within group {first.group}.")


@TOPIC.defect(
    "index-columns",
    "The first column of an index row picks the additional CV, while its series picks q.",
    why_unclear="A file may use the first column to give some years an additional CV of their own.",
)
def index_columns(catalogue: Catalogue) -> Iterator[Place]:
    cvs = catalogue.stock.control.additional_cv

    def own(series: int) -> object:
        """What sets a series' additional CV: its rows if they are all fixed, and else the series that has them."""
        cv = cvs[series - 1]
        if cv.parameter is None:
            return own(cv.mirror)
        return series if cv.parameter.phase > 0 or cv.variation.rows or cv.variation.walk else cv.parameter.start

    for row in _index_rows(catalogue.stock):
        if own(row.q_index) != own(row.series):
            yield Place(
                row.where, "index", f"This row has the additional CV of {row.q_index} and the q of {row.series}."
            )


@TOPIC.defect(
    Correction.INCREMENT_DATA,
    "Observed increments of both sexes are fitted in the males' form. They add nothing to the objective if they are "
    "lognormal and that form is not linear, or in any release before 2.20.21a.",
    correction="Each sex's increments are fitted in its own form, if that is linear or a power.",
)
def increment_data(catalogue: Catalogue) -> Iterator[Place]:
    stock = catalogue.stock
    for row in stock.data.increments:
        if (form := stock.increment_form(row.sex - 1)) != stock.own_increment_form(row.sex - 1):
            yield Place(row.where, "growth data", "" if form else "These data are not fitted.")


@TOPIC.defect(
    "tag-molting",
    "Tagged crab always molt as in the first year.",
    why_unclear="A row of tag data names its period of growth, but no period of molting.",
)
def tag_molting(catalogue: Catalogue) -> Iterator[Place]:
    stock = catalogue.stock
    for sex in sorted(
        {row.sex - 1 for row in stock.data.tags if stock.data.growth_kind and stock.control.tag_emphasis}
    ):
        molting = stock.control.molting[sex]
        if len(molting.given) > 1 or any(each.blocks or each.link or each.walk for each in catalogue.molting[sex]):
            yield Place(molting.where, "molting")
