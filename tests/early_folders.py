"""St Matthew blue king crab in the files of early Gmacs.

The observations are the bundled example's, from the tables of Zheng and Pengilly (2015). The model is the base scenario
of the 2016 draft assessment, as far as its text gives it.
"""

from example_runs import ROOT

from gmacspy import formats

FIRST, LAST = 1978, 2015
WEIGHTS = "0.000748 0.001166 0.002"
GROWTH_MATRIX = "0.2 0.7 0.1\n0 0.4 0.6\n0 0 1"


def _lines(*parts):
    return "".join(f"{part}\n" for part in parts if part is not None)


def _table(series):
    rows = (" ".join(f"{value:g}" for value in row) for rows in series for row in rows)
    return "\n".join([str(len(series)), " ".join(str(len(rows)) for rows in series), *rows])


def _observations(n_sexes):
    """Crab are counted singly. With two sexes, made-up females join the discards, the pot survey and a composition."""
    data = formats.load(ROOT / "ctl" / "smbkc.ctl").data

    def catch(row, sex=1):
        value = row.value * row.multiplier * (1000 if row.units == 2 else 1)
        return row.year, 2, row.fleet, sex, value, row.cv, row.kind, row.units, 1, 0, row.handling_mortality

    def composition(row, sex=1, width=3):
        return row.year, 1, row.fleet, sex, 0, 0, 0, row.sample_size, *row.values[:width]

    catches = [[catch(row) for row in rows] for rows in data.catches]
    indices = [
        [(r.year, 1, r.fleet, sex, r.value * scale, r.cv, r.units) for r in data.indices if r.series == series]
        for series, sex, scale in ((1, 1, 1), (2, 1 if n_sexes == 1 else 0, 1000))
    ]
    compositions, widths = [[composition(row) for row in rows] for rows in data.compositions], "3 3 3"
    if n_sexes == 2:
        catches.append([catch(row, 2) for row in data.catches[1]])
        compositions[2], widths = [composition(row, 2, 2) for row in data.compositions[2]], "3 3 2"
    count, lengths, rows = _table(compositions).split("\n", 2)
    shares = [f"0 {first:g} {third:g} {rest:g}" for first, _, third, rest in data.m_shares + data.m_shares[-1:]]
    return "\n".join(shares), _table(catches), _table(indices), "\n".join([count, lengths, widths, rows])


def _data(year, n_sexes):
    shares, *observations = _observations(n_sexes)
    given_m = " ".join(["0.2"] * (LAST - FIRST + 1))
    return _lines(
        f"{FIRST} {LAST}",
        LAST + 1 if year == 2017 else None,
        f"4 5 {n_sexes} 1 1 3  # seasons, fleets, sexes, shell conditions, maturity states, classes",
        "4 4 4 1  # seasons of recruits, growth, spawning biomass and reported numbers",
        "90 105 120 135",
        "2  # weights by class",
        *("4e-7 " * n_sexes, "3.14 " * n_sexes, *[WEIGHTS] * n_sexes, WEIGHTS, *["0 1 1"] * n_sexes),
        "2  # shares of M by year",
        shares,
        "Pot:Trawl:Fixed\nNMFS:ADFG",
        *observations,
        3 * n_sexes,
        *(f"{size} {sex} 14.1 0.22" for sex in range(1, n_sexes + 1) for size in (97.5, 112.5, 127.5)),
        *(("1  # use growth matrices", *[GROWTH_MATRIX] * n_sexes) if year == 2017 else ()),
        *(("0  # use M by year", *[given_m] * n_sexes) if year == 2017 else ()),
        9999,
    )


def _by_class(fleet, first, last):
    rows = ("0.5 0.001 2 0 0 1 2", "0.8 0.001 1 0 0 1 2", "1 0.001 2 0 0 1 -2")
    return "\n".join(f"{fleet} 1 {number} 0 {row} {first} {last}" for number, row in enumerate(rows, 1))


def _logistic(fleet, *starts):
    return "\n".join(f"{fleet} 1 {k} 0 {start} 1 700 0 1 900 -1 {FIRST} {LAST}" for k, start in enumerate(starts, 1))


def _control(year, n_sexes):
    is_free = year == 2016
    growth = ["14.1 10 30 -3 0 0 999", "0.001 0 1 -3 0 0 999", "0.45 0.01 1 -3 0 0 999"]
    molting = ["121.5 65 145 -4 0 0 999", "0.06 0 1 -3 0 0 999"]
    later_molting = ["126 65 145 -4 0 0 999", molting[1]]
    return _lines(
        9 + 3 * is_free,
        "0.18 0.01 1 -4 2 0.18 0.02  # M",
        "14.1 -7 30 -2 0 -7 30  # log R0",
        "10 -7 20 -1 0 -7 20  # log initial R",
        "13.5 -7 20 1 0 -7 30  # log mean R",
        "80 30 310 -2 1 72.5 7.25\n0.25 0.1 7 -4 0 0.1 9  # sizes of recruits",
        "0.2 -10 0.75 -4 0 -10 0.75\n0.75 0.2 1 -2 3 3 2\n0.01 0 1 -3 3 1.01 1.01  # log sigma R, steepness, rho",
        *["14 5 18 1 0 5 15  # log numbers"] * 3 * is_free,
        None if is_free else "2  # molt periods",
        *(row for row in growth + molting + later_molting * (not is_free) for _ in range(n_sexes)),
        *("2 1 1 1 1\n0 0 0 0 0", *["0 3 3 0 0"] * n_sexes),
        *("1 1 1 1 1\n0 0 0 0 0", *["3 2 2 2 2"] * n_sexes, "1 0 0 0 0", *["0 0 0 0 0"] * (n_sexes - 1)),
        *(_by_class(1, FIRST, 2008), _by_class(1, 2009, LAST), _logistic(2, 40, 60), _logistic(3, 40, 60)),
        *(_by_class(4, FIRST, LAST), _by_class(5, FIRST, LAST)),
        *(_logistic(-1, 120, 123), *(_logistic(-fleet, 590, 10) for fleet in range(2, 6))),
        "1 0 2 -1 0 0 9 0 1\n0.004 0 5 1 0 0 9 0 1  # q",
        "0.1 0.000001 10 -4 4 1 100  # additional CV of NMFS\n0.1 0.000001 10 -4 4 1 100  # additional CV of ADFG",
        "0.3 0.05 50 1\n0.001 0.05 50 1\n0.001 0.05 50 1\n0 2 20 -1\n0 2 20 -1  # F",
        "2 2 2\n0 0 0\n1 1 1\n-4 -4 -4\n1 2 3\n1 1 1  # size compositions",
        None if is_free else "0  # female M varies",
        "3  # form of M\n4 10  # its phase and SD",
        *["2"] * (2 - is_free),
        *["1998 1999"] * (2 - is_free),
        "3" if is_free else "3 -3",
        f"0 {2 * is_free}  # verbose, initial state",
        f"{FIRST} {LAST} 0.35 1 1 1 0",
        9999,
    )


def early_folder(folder, year, n_sexes=1):
    folder.mkdir(exist_ok=True)
    (folder / "gmacs.dat").write_text("early.dat\nearly.ctl\n")
    (folder / "early.dat").write_text(_data(year, n_sexes))
    (folder / "early.ctl").write_text(_control(year, n_sexes))
    return folder
