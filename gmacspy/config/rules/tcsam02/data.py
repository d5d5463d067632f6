"""The rules for the files of biology and of observations."""

from collections.abc import Sequence
from itertools import product

from gmacspy.config import Located, Maturity, Sex
from gmacspy.config.rules.findings import Findings, in_words
from gmacspy.config.tcsam02 import (
    Abundance,
    ChelaData,
    Compositions,
    CountUnit,
    Fleet,
    Grouping,
    GrowthData,
    Likelihood,
    OgiveData,
    SizeRow,
    Tcsam02,
    TotalRow,
    Totals,
)


def check_datasets(found: Findings, inputs: Tcsam02) -> None:
    datasets = inputs.datasets
    _biology(found, inputs)
    for kind in ("fisheries", "surveys"):
        _names(found, inputs, kind)
        for fleet in getattr(datasets, kind):
            _fleet(found, inputs, fleet, is_survey=kind == "surveys")
    for growth in datasets.growth:
        _growth(found, inputs, growth)
    for heights in datasets.chela_heights:
        _maturity(found, inputs, heights)
    for ogives in datasets.ogives:
        _maturity(found, inputs, ogives)


def _biology(found: Findings, inputs: Tcsam02) -> None:
    biology, configuration = inputs.datasets.biology, inputs.configuration
    due = set(product((Sex.MALE, Sex.FEMALE), (Maturity.IMMATURE, Maturity.MATURE)))
    given = [(row.sex, row.maturity) for row in biology.weights]
    expected = "one row each for immature and mature males and females"
    has = ", ".join(f"{in_words(maturity)} {in_words(sex)}" for sex, maturity in given) or "none"
    found.require(len(given) == 4 and set(given) == due, expected, has, biology.place("weight_unit"), "weight at size")
    for row in biology.weights:
        found.require(row.alpha > 0, "a positive number", row.alpha, row.where, "weight at size, alpha")
    times = [(getattr(biology, key), biology.place(key), key) for key in ("fishing_time", "mating_time")]
    for unusual in biology.unusual_years:
        found.within(unusual.year, configuration.first_year, configuration.last_year, unusual.where, "timing, year")
        times += [(unusual.fishing, unusual.where, "fishing_time"), (unusual.mating, unusual.where, "mating_time")]
    for time, where, key in times:
        found.require(0 <= time <= 1, "a fraction of the year, from 0 to 1", time, where, key.replace("_", " "))


def _names(found: Findings, inputs: Tcsam02, kind: str) -> None:
    """Each fleet of the configuration has one file."""
    names, fleets = getattr(inputs.configuration, kind), getattr(inputs.datasets, kind)
    given = [fleet.name for fleet in fleets]
    expected = f"one of the configuration's {kind} ({', '.join(names)}), each in one file"
    for position, fleet in enumerate(fleets):
        is_new = fleet.name in names and fleet.name not in given[:position]
        found.require(is_new, expected, repr(fleet.name), fleet.place("name"), "name")
    where = inputs.datasets.place(kind)
    expected = f"a file for each of the configuration's {len(names)} {kind}"
    found.require(len(given) == len(names), expected, len(given), where, f"files of {kind}")
    if kind == "surveys" and sorted(given) == sorted(names):
        expected = (
            "the order of the configuration; they are matched by name, whereas TCSAM02 would fit each survey to the "
            "data of the file in its place"
        )
        found.expect(tuple(given) == names, expected, ", ".join(given), where, "files of surveys")


def _fleet(found: Findings, inputs: Tcsam02, fleet: Fleet, *, is_survey: bool) -> None:
    for kind, catch in fleet.catches():
        title = f"{kind} catch"
        expected = (
            f"no {title} in the file of a {'survey' if is_survey else 'fishery'}; as in TCSAM02, it is not fitted"
        )
        found.expect((kind == "index") == is_survey, expected, "TRUE", fleet.place(f"has_{kind}"), f"has {kind}")
        for totals, what in ((catch.abundance, "in numbers"), (catch.biomass, "in weight")):
            if totals and _series(found, totals, f"{title} {what}"):
                _totals(found, totals, f"{title} {what}")
        if catch.compositions and _series(found, catch.compositions, f"{title} by size"):
            _compositions(found, inputs, catch.compositions, f"{title} by size")
    _not_negative(found, fleet.effort.rows if fleet.effort else (), ("effort",), "effort")


def _series(found: Findings, table: Totals | Compositions, title: str) -> bool:
    """TCSAM02 matches a table's series row by row, so other years in one of them would be misread."""
    _weight(found, table)
    holds, seen = True, set()
    for series in table.series:
        group = (series.sex, series.maturity, series.shell)
        holds &= found.require(group not in seen, "each factor combination once", "it again", series.where, title)
        seen.add(group)
        if not found.require(
            len(series.rows) == len(table.years), "series of one length", "others", series.where, title
        ):
            return False
        rows: Sequence[TotalRow | SizeRow] = series.rows
        for row, year in zip(rows, table.years, strict=True):
            expected = f"{year}, as in that row of the table's last factor combination"
            holds &= found.require(row.year == year, expected, row.year, row.where, f"{title}, year")
    return holds


def _totals(found: Findings, totals: Totals, title: str) -> None:
    if isinstance(totals, Abundance):
        expected = "a smaller unit; TCSAM02 divides billions by 1000 to get millions, and so does gmacspy"
        found.expect(totals.unit is not CountUnit.BILLIONS, expected, "BILLIONS", totals.place("unit"), "unit")
    needs_cv = totals.likelihood in (Likelihood.NORMAL, Likelihood.LOGNORMAL)
    for series in totals.series:
        _not_negative(found, series.rows, ("use", "value", "cv"), title)
        for row in series.rows if needs_cv and totals.weight and totals.grouping is not Grouping.NONE else ():
            found.expect(row.cv != 0 or not (row.use and row.value), "a positive CV", 0, row.where, f"{title}, cv")


def _compositions(found: Findings, inputs: Tcsam02, table: Compositions, title: str) -> None:
    found.increasing(table.size_breaks, table.place("size_breaks"), f"{title}, size breaks")
    is_sound = len(table.tails) == 2 and min(table.tails) >= 0 and sum(table.tails) < 1
    shown = " and ".join(f"{tail:g}" for tail in table.tails)
    found.require(is_sound, "two shares that sum to less than 1", shown, table.place("tails"), f"{title}, tails")
    n_classes, n_thetas = len(table.size_breaks) - 1, len(inputs.parameters.family("pLnDirMul").rows)
    has_theta = table.likelihood in (Likelihood.DIRICHLET, Likelihood.DIRICHLETP)
    for series in table.series:
        _not_negative(found, series.rows, ("use", "sample_size"), title)
        for row in series.rows:
            size, least = len(row.numbers), min(row.numbers, default=0)
            found.require(size == n_classes, f"{n_classes} numbers, one for each size class", size, row.where, title)
            found.require(least >= 0, "at least 0", least, row.where, f"{title}, numbers")
            if has_theta and row.use and table.grouping is not Grouping.NONE:
                expected = f"one of the {n_thetas} rows of pLnDirMul"
                found.require(1 <= row.dirichlet <= n_thetas, expected, row.dirichlet, row.where, f"{title}, dirichlet")


def _growth(found: Findings, inputs: Tcsam02, growth: GrowthData) -> None:
    _weight(found, growth)
    configuration, seen = inputs.configuration, {Sex.BOTH}
    for molts in growth.by_sex:
        found.require(molts.sex not in seen, "MALE or FEMALE, each once", molts.sex.name, molts.where, "sex")
        seen.add(molts.sex)
        for row in molts.rows:
            found.within(row.year, configuration.first_year, configuration.assessment_year, row.where, "molts, year")
            sizes = f"{row.before:g} and then {row.after:g}"
            found.require(0 < row.before < row.after, "a larger size after the molt", sizes, row.where, "molts")


def _maturity(found: Findings, inputs: Tcsam02, data: ChelaData | OgiveData) -> None:
    _weight(found, data)
    surveys, title = inputs.configuration.surveys, "maturity ogives" if isinstance(data, OgiveData) else "chela heights"
    found.require(
        data.survey in surveys, f"one of {', '.join(surveys)}", repr(data.survey), data.place("survey"), "survey"
    )
    _not_negative(found, data.rows, ("sample_size",), title)
    for row in data.rows:
        found.require(0 <= row.mature <= 1, "a share from 0 to 1", row.mature, row.where, f"{title}, mature")
    if isinstance(data, OgiveData):
        found.require(data.sex is not Sex.BOTH, "MALE or FEMALE", "ALL_SEX", data.place("sex"), "sex")
        found.increasing(data.size_breaks, data.place("size_breaks"), f"{title}, size breaks")
        for ogive in data.rows:
            found.within(ogive.size_class, 1, len(data.size_breaks) - 1, ogive.where, f"{title}, size class")


def _weight(found: Findings, data: Totals | Compositions | GrowthData | ChelaData | OgiveData) -> None:
    found.require(data.weight >= 0, "at least 0", data.weight, data.place("weight"), "weight")


def _not_negative(found: Findings, rows: Sequence[Located], columns: tuple[str, ...], title: str) -> None:
    for row, column in product(rows, columns):
        if (number := getattr(row, column)) < 0:
            found.require(False, "at least 0", number, row.where, f"{title}, {column.replace('_', ' ')}")
