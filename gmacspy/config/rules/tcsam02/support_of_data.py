"""What the likelihoods need of a TCSAM02 model's observations. `support.py` has the rest."""

from collections.abc import Collection
from enum import Enum, IntEnum

from gmacspy.config.codes import Sex
from gmacspy.config.rules.findings import Findings
from gmacspy.config.tcsam02 import Compositions, Grouping, Likelihood, Tcsam02, Totals
from gmacspy.config.tcsam02.series import SIZE_GROUPS, TOTAL_GROUPS, sizes_fits, sources, totals_fits
from gmacspy.errors import Location

_OF_TOTALS = (Likelihood.NONE, Likelihood.LOGNORMAL, Likelihood.NORMAL, Likelihood.NORM2)
_DIRICHLETS = (Likelihood.DIRICHLET, Likelihood.DIRICHLETP)
_OF_SIZES = (Likelihood.NONE, Likelihood.MULTINOMIAL, Likelihood.MULTINOMIALP, *_DIRICHLETS)


def is_supported(found: Findings, value: Enum, supported: Collection[Enum], where: Location | None, field: str) -> bool:
    """Refuse an option by name, with those that there are, unless it is one of them."""

    def named(option: Enum) -> str:
        is_code = isinstance(option, IntEnum)
        return f"{option.value} ({option.name.lower().replace('_', ' ')})" if is_code else str(option.value)

    if value not in supported:
        found.refuse(f"{named(value)} is not supported; gmacspy has {', '.join(map(named, supported))}", where, field)
    return value in supported


def check_observations(found: Findings, inputs: Tcsam02) -> None:
    for _, catch in sources(inputs):
        for table in (catch.abundance, catch.biomass):
            if table and table.grouping is not Grouping.NONE:
                _check_table(found, table, TOTAL_GROUPS, _OF_TOTALS)
        if catch.compositions and catch.compositions.grouping is not Grouping.NONE:
            _check_table(found, catch.compositions, SIZE_GROUPS, _OF_SIZES)
            _check_compositions(found, inputs, catch.compositions)
    _check_fits(found, inputs)
    _check_other_datasets(found, inputs)


def _check_table(
    found: Findings, table: Totals | Compositions, groupings: Collection[Grouping], likelihoods: Collection[Likelihood]
) -> None:
    is_supported(found, table.grouping, groupings, table.place("grouping"), "fitting option")
    is_supported(found, table.likelihood, likelihoods, table.place("likelihood"), "likelihood")
    for row in (row for series in table.series for row in series.rows):
        found.require(row.use in (0, 1), "0 or 1", row.use, row.where, "use")


def _check_compositions(found: Findings, inputs: Tcsam02, table: Compositions) -> None:
    is_alike = table.size_breaks == inputs.configuration.size_breaks
    problem = "size bins other than the model's are not supported"
    found.refuse(problem * (not is_alike), table.place("size_breaks"), "size bin cut points")
    is_joined = table.grouping is Grouping.BY_XE and table.likelihood in _DIRICHLETS
    problem = f"{table.likelihood.value} is not supported with BY_XE"
    found.refuse(problem * is_joined, table.place("likelihood"), "likelihood")
    for series in table.series:
        expected = "MALE or FEMALE; TCSAM02 leaves this series out, and so does gmacspy"
        found.expect(series.sex != Sex.BOTH, expected, "ALL_SEX", series.where, "sex")


def _check_fits(found: Findings, inputs: Tcsam02) -> None:
    years = range(inputs.configuration.first_year, inputs.configuration.assessment_year + 1)
    for totals in (fit for fit in totals_fits(inputs) if fit.is_fitted and fit.likelihood is not Likelihood.NORM2):
        for row in (row for row in totals.rows if row.use > 0 and row.year in years):
            sd = row.cv * (row.value if totals.likelihood is Likelihood.NORMAL else 1.0)
            found.require(sd > 0, "a standard deviation above 0 in a row that is used", sd, row.where, "cv")
    for sizes in (fit for fit in sizes_fits(inputs) if fit.likelihood in _DIRICHLETS):
        problem = "more than one Dirichlet-multinomial parameter in a series is not supported"
        found.refuse(problem * (len(sizes.dirichlet) > 1), sizes.samples[0][0].where, "DM index")


def _check_other_datasets(found: Findings, inputs: Tcsam02) -> None:
    datasets = inputs.datasets
    for growth in datasets.growth:
        is_supported(found, growth.likelihood, [Likelihood.GAMMA], growth.place("likelihood"), "likelihood")
    for chelae in datasets.chela_heights:
        problem = "fitting chela heights is not supported; give them a weight of 0, or enter them as maturity ogives"
        found.refuse(problem * (chelae.weight > 0), chelae.place("weight"), "chela height data")
    for ogives in datasets.ogives:
        is_supported(found, ogives.likelihood, [Likelihood.BINOMIAL], ogives.place("likelihood"), "likelihood")
        found.refuse("only ogives of males are supported" * (ogives.sex != Sex.MALE), ogives.place("sex"), "sex")
