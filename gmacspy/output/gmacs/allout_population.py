"""The tables of Gmacsall.out that describe the fishery and the population."""

from itertools import product

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.output.gmacs.shared import Tables
from gmacspy.output.gmacs.text import FINE, RULE, Lines, dataframe, matrix, numbered, rows, spaced, upper_triangle
from gmacspy.results.grids import MATURITIES, SEXES, SHELLS
from gmacspy.results.tables import Grid


def selectivity(tables: Tables) -> Lines:
    lines = ["", RULE, "#--Selectivity"]
    for (name, grid), title in zip(tables.curves().items(), ("Selectivity", "Retention", "Discard"), strict=True):
        lines += dataframe(name, f"Year Sex Fleet {title}", rows(grid, " %12.8f"))
    return lines


def mortality(tables: Tables) -> Lines:
    grids = tables.grids
    seasons, classes = numbered(grids.m_shares.axes["season"]), numbered(tables.stock.mid_points)
    by_fleet = (
        f"{line} " for line in rows(grids.fully_selected_f.by("sex", "year", "season"), labels="{sex} {year} {season}")
    )
    return [
        *("", RULE, "# Natural, Fishing and Total mortality", "", "# Proportion of M by season"),
        *dataframe("m_prop", f"Year {seasons}", rows(grids.m_shares)),
        *("", *tables.natural_mortality(f"Year Sex Maturity {classes}", FINE)),
        *("", "# Fully-selected fishing mortality-by-season by sex and fishery"),
        *dataframe(
            "Fully-selected_FM_by_season_sex_and_fishery",
            f"Sex Fleet Year {seasons}",
            rows(grids.fully_selected_f.by("sex")),
        ),
        *("", "# Fully-selected_fishing mortality by fleet"),
        *dataframe("Fully-selected_FM_by_fleet", f"Sex Year Season {spaced(tables.stock.data.fleets)}", by_fleet),
        *("", "# Fishing mortality-at-size by sex and season (Continuous)"),
        *tables.fishing_mortality("Sex Year Season", FINE),
        *("", "# Fishing mortality-at-size by sex and season (Discrete)"),
        *dataframe("FM-at-size_by_sex_and_season_(discrete)", f"Sex Year Season {classes}", rows(grids.capture_rate)),
        *("", "# Total mortality by size-class (continuous)"),
        *tables.total_mortality("Sex Maturity Year Season Total_mortality", FINE),
        *("", "# Total mortality by size-class (discrete)"),
        *dataframe(
            "TM-by-size-class_(discrete)",
            f"Sex Maturity Year Season Total_mortality {classes}",
            rows(grids.total_capture.counted("maturity")),
        ),
    ]


def numbers(tables: Tables) -> Lines:
    grid, stock = tables.grids.numbers, tables.stock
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
        "_immature": (males[1], 0 * females),
    }
    named = {
        f"{sex}s{kind}": part for kind, pair in sums.items() for sex, part in zip(tables.sexes, pair, strict=False)
    }
    lines = ["", RULE, "# Numbers-at-size"]
    for name, values in ({"total": every} | named).items():
        lines += ["", f"# N({name})", "", *dataframe(f"N({name})", f"Year {numbered(stock.mid_points)}", body(values))]

    groups = []
    for sex, maturity, shell in product((0, 1), (1, 0), (0, 1)):
        # The original leaves out immature new-shell females if there are none, and no other group of females.
        is_absent = sex >= stock.n_sexes and (maturity, shell) == (1, 0)
        if maturity < stock.n_maturities and shell < stock.n_shells and not is_absent:
            groups += ["", f"# N({SEXES[sex]}s_{('mature', 'imature')[maturity]}_{SHELLS[shell]})"]
            groups += body(every[sex, maturity, shell], f"{SEXES[sex]} {MATURITIES[maturity]} {SHELLS[shell]}_shell ")
    return lines + dataframe("N(sex_maturity_shell_con)", f"year sex maturity shell_con {tables.sizes}", groups)


def growth(tables: Tables) -> Lines:
    grids, header = tables.grids, f"Sex Year {tables.sizes}"
    lines = [RULE, "#Molting and growth", "", *dataframe("Molt probability", header, rows(grids.molting))]
    lines += ["", "# Growth_transition_matrix"]
    for sex, period, values in tables.by_period(grids.growth):
        lines += [f"#growth_matrix for (sex, increment_no): {sex} {period}", f"growth_matrix_{sex}_{period}: matrix"]
        lines += [*matrix(values.T), ">EOM<"]
    lines += ["", "# Size_transition_matrices"]
    for sex, period, values in tables.by_period(grids.transition):
        year = tables.stock.years[0]
        lines.append(f"#size_matrix for (sex, increment_no): {sex} {period}using molt_probability in year {year}")
        lines += [f"size_matrix_{sex}_{period}: matrix", *upper_triangle(values, FINE), ">EOM<"]
    if tables.stock.n_maturities == 2:
        lines += ["", "# Mature probability", *dataframe("mature_probability", header, rows(grids.maturing))]
    return lines
