"""The tables of Gmacsall.out that describe the fishery and the population."""

from collections.abc import Iterable
from itertools import product

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.output.gmacs.allout_blocks import table
from gmacspy.output.gmacs.shared import Tables
from gmacspy.output.gmacs.text import FINE, RULE, Lines, dataframe, matrix, numbered, rows, spaced, upper_triangle
from gmacspy.results.grids import MATURITIES, SEXES, SHELLS
from gmacspy.results.tables import Grid


def selectivity(tables: Tables) -> Lines:
    layout = tables.layout.allout
    lines = ["", RULE, "#--Selectivity" if layout.marks_blocks else "Selectivity"]
    for (name, grid), title in zip(tables.curves().items(), ("Selectivity", "Retention", "Discard"), strict=True):
        lines += table(tables, name, f"Year Sex Fleet {title}", rows(_in_years(tables, grid), " %12.8f"), f"#{name}")
    return lines + (_selectivity_blocks(tables) if layout.selectivity_blocks else [])


def _in_years(tables: Tables, grid: Grid) -> Grid:
    return grid if tables.layout.allout.year_after_last else grid.only("year", tables.stock.years)


def _selectivity_blocks(tables: Tables) -> Lines:
    """A row for each fleet, run of years in which its curves stay the same, and sex. Retention has a negative fleet.

    gmacsr labels the curves with these years. The other columns held settings of the control file, and are zeros.
    """
    lines: Lines = []
    years = np.array(tables.stock.years)
    for sign, curves in ((1, tables.state.selectivity), (-1, tables.state.retention)):
        for fleet, by_sex in enumerate(curves[:, :, : len(years)], 1):
            changes = np.flatnonzero(np.diff(by_sex, axis=1).any(axis=(0, 2))) + 1
            for run in np.split(years, changes):
                lines += [f"{sign * fleet} 0 0 {run[0]} {run[-1]} 0 0 0 0 0 0"] * len(by_sex)
    header = "Selex_no first_par_no Phase Start_block End_block Env_Link Env_Link_Var Rand_Walk Start_year_RW"
    return ["", "# Select_control", f"# {header} End_year_RW Sigma_RW", *lines]


def mortality(tables: Tables) -> Lines:
    grids, fleets = tables.grids, spaced(tables.stock.data.fleets)
    seasons, classes = numbered(grids.m_shares.axes["season"]), numbered(tables.stock.mid_points)
    sizes = tables.sizes if tables.layout.allout.marks_blocks else classes
    natural, total = (
        grid if tables.layout.allout.lower_case_codes else grid.counted("maturity")
        for grid in (grids.natural_mortality, grids.total_mortality)
    )
    by_fleet = (
        f"{line} " for line in rows(grids.fully_selected_f.by("sex", "year", "season"), labels="{sex} {year} {season}")
    )

    def block(comment: str, name: str, header: str, body: Iterable[str]) -> Lines:
        heading = [f"# {comment}"] if comment else []
        return ["", *heading, *table(tables, name, header, body, "" if comment else f"# {name}", "# ")]

    return [
        *("", RULE, "# Natural, Fishing and Total mortality"),
        *block("Proportion of M by season", "m_prop", f"Year {seasons}", rows(grids.m_shares)),
        *block(
            "",
            "Natural_mortality-by-class",
            f"Year Sex Maturity {classes}",
            rows(natural, labels="{year} {sex} {maturity} "),
        ),
        *block(
            "Fully-selected fishing mortality-by-season by sex and fishery",
            "Fully-selected_FM_by_season_sex_and_fishery",
            f"Sex Fleet Year {seasons}",
            rows(grids.fully_selected_f.by("sex")),
        ),
        *block(
            "Fully-selected_fishing mortality by fleet",
            "Fully-selected_FM_by_fleet",
            f"Sex Year Season {fleets}",
            by_fleet,
        ),
        *block(
            "Fishing mortality-at-size by sex and season (Continuous)",
            "FM-at-size_by_sex_and_season_(continuous)",
            f"Sex Year Season {sizes}",
            rows(grids.fishing_mortality),
        ),
        *block(
            "Fishing mortality-at-size by sex and season (Discrete)",
            "FM-at-size_by_sex_and_season_(discrete)",
            f"Sex Year Season {classes}",
            rows(grids.capture_rate),
        ),
        *block(
            "Total mortality by size-class (continuous)",
            "TM-by-size-class_(continuous)",
            f"Sex Maturity Year Season Total_mortality {sizes}",
            rows(total),
        ),
        *block(
            "Total mortality by size-class (discrete)",
            "TM-by-size-class_(discrete)",
            f"Sex Maturity Year Season Total_mortality {classes}",
            rows(grids.total_capture.counted("maturity")),
        ),
    ]


def numbers(tables: Tables) -> Lines:
    grid, stock, layout = _in_years(tables, tables.grids.numbers), tables.stock, tables.layout.allout
    every = np.zeros((2, 2, 2, *grid.values.shape[3:]))  # groups that the model lacks are printed as zeros
    every[: stock.n_sexes, : stock.n_maturities, : stock.n_shells] = grid.values

    def body(values: Floats, labels: str = "") -> Lines:
        total = values.reshape(-1, *values.shape[-2:]).sum(axis=0)
        return rows(Grid({name: grid.axes[name] for name in ("year", "size")}, total), labels="{year} " + labels)

    males, females = every
    sums = {
        "": (males, females),
        "_new": (males[:, 0], females[:, 0]),
        "_old": (males[:, 1], females[:, 1]),
        "_mature": (males[0], females),  # the original counts all females as mature here
    }
    if layout.numbers_by_group:
        sums["_immature"] = (males[1], 0 * females)
    named = {
        f"{sex}s{kind}": part for kind, pair in sums.items() for sex, part in zip(tables.sexes, pair, strict=False)
    }
    lines = ["", RULE, "# Numbers-at-size"]
    for name, values in ({"total": every} | named).items():
        lines += ["", f"# N({name})", *[""] * layout.marks_blocks]
        lines += table(tables, f"N({name})", f"Year {numbered(stock.mid_points)}", body(values))
    if not layout.numbers_by_group:
        return lines

    groups = []
    for sex, maturity, shell in product((0, 1), (1, 0), (0, 1)):
        # The original leaves out immature new-shell females if there are none, and no other group of females.
        is_absent = sex >= stock.n_sexes and (maturity, shell) == (1, 0)
        if maturity < stock.n_maturities and shell < stock.n_shells and not is_absent:
            groups += ["", f"# N({SEXES[sex]}s_{('mature', 'imature')[maturity]}_{SHELLS[shell]})"]
            groups += body(every[sex, maturity, shell], f"{SEXES[sex]} {MATURITIES[maturity]} {SHELLS[shell]}_shell ")
    return lines + dataframe("N(sex_maturity_shell_con)", f"year sex maturity shell_con {tables.sizes}", groups)


def growth(tables: Tables) -> Lines:
    grids, layout = tables.grids, tables.layout.allout
    header = f"Sex Year {tables.sizes if layout.marks_blocks else numbered(tables.stock.mid_points)}"

    def square(kind: str, sex: str, period: int, body: Lines, remark: str = "") -> Lines:
        marked = [f"{kind}_{sex}_{period}: matrix", *body, ">EOM<"] if layout.marks_blocks else body
        return [f"#{kind} for (sex, increment_no): {sex} {period}{remark}", *marked]

    lines = [RULE, "#Molting and growth", ""]
    lines += table(tables, "Molt probability", header, rows(grids.molting), "# Molt probability")
    lines += ["", "# Growth_transition_matrix"]
    for sex, period, values in tables.by_period(grids.growth):
        lines += square("growth_matrix", sex, period, matrix(values.T))
    lines += ["", "# Size_transition_matrices"]
    remark = f"using molt_probability in year {tables.stock.years[0]}" if layout.names_molting_year else ""
    for sex, period, values in tables.by_period(grids.transition):
        lines += square("size_matrix", sex, period, upper_triangle(values, FINE), remark)
    if tables.stock.n_maturities == 2:
        lines += ["", "# Mature probability", *table(tables, "mature_probability", header, rows(grids.maturing))]
    return lines
