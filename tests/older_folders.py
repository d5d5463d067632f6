"""A made-up stock, written out in the layout of any release from 2019 to 2.20.13.

The order of the values is stated here afresh, and not taken from the table of releases, so that each checks the other.
The stock has three size classes, ten years, two seasons, a fishery and a survey.
"""

YEARS = range(2001, 2011)
MAIN_LINE = [
    "2019.07",
    "2019.11",
    "2019.11a",
    "2019.11b",
    "2020.01",
    "2021.02",
    "2.01.A",
    "2.01.B",
    "2.01.E",
    "2.01.F",
    "2.01.G",
    "2.01.H",
    "2.01.I",
    "2.01.J",
    "2.01.K",
    "2.01.L",
    "2.01.M",
    "2.01.M.01",
    "2.01.M.02",
    "2.01.M.03",
    "2.01.M.07",
    "2.01.M.08",
    "2.01.M.08a",
    "2.01.M.08b",
    "2.01.M.09",
    "2.01.M.10",
    "2.10.01",
    "2.11.05",
    "2.20.00",
    "2.20.01",
    "2.20.02",
    "2.20.06",
    "2.20.08",
    "2.20.11",
    "2.20.11a",
    "2.20.12",
    "2.20.13",
]
_SNOW_OF_2020 = {"like": "2020.01", "scaling": True, "immature": True}
_SNOW_OF_2022 = {"like": "2.01.F"}
_SNOW_BEFORE_E = _SNOW_OF_2022 | {"f_penalties": False, "n_penalties": 10, "diagnostics": False}
SNOW = {
    "2020.07-snow": _SNOW_OF_2020 | {"n_penalties": 9},
    "2020.08-snow": _SNOW_OF_2020 | {"n_penalties": 10},
    "2.01.C-snow": _SNOW_BEFORE_E | {"peel": False, "equilibria": False, "periods": False},
    "2.01.D-snow": _SNOW_BEFORE_E,
    "2.01.E-snow": _SNOW_OF_2022 | {"diagnostics": False},
    "2.01.F-snow": _SNOW_OF_2022,
    "2.01.G-snow": _SNOW_OF_2022,
    "2.01.I-snow": _SNOW_OF_2022,
}
"""Each build for snow crab is like a release of the main line, but for some switches."""
_CATCH = [80, 95, 70, 110, 90, 60, 75, 100, 85, 65]
_INDEX = [3100, 2800, 3500, 2600, 2400, 3000, 3300, 2700, 2500, 2900, 3200]
NO_M_CHANGES = "0\n3\n0.5\n0\n0\n0"


class Folder:
    """`m_changes` is the section on changes of M, `survey_years` the years of the survey's last period."""

    def __init__(self, release, *, maturities=None, m_changes=NO_M_CHANGES, survey_years="2006 2011", **options):
        self.switches = SNOW.get(release, {})
        self.position = MAIN_LINE.index(self.switches.get("like", release))
        self.maturities = maturities or 1 + (release in SNOW)
        self.m_changes, self.survey_years = m_changes, survey_years
        self.options = {"high_grading": "0", "walk": "0 0 0 0 0 0", "links": "", "survey_form": 0} | options
        self.options.setdefault("m_table", "0 0 0 0 0 0 0 0 0 0 0 0 0\n0.2 0.1 0.5 0 0 0 -1")

    def since(self, release, switch=None):
        return self.switches.get(switch, self.position >= MAIN_LINE.index(release))

    def write(self, folder):
        folder.mkdir(parents=True, exist_ok=True)
        control = self._control() if self.since("2.20.00") else self._older_control()
        texts = {"gmacs.dat": self._settings(), "m.dat": self._data(), "m.ctl": control, "m.prj": self._projection()}
        for name, lines in texts.items():
            (folder / name).write_text("\n".join(line for line in lines if line) + "\n")
        return folder

    def _settings(self):
        since = self.since
        return [
            "m.dat\nm.ctl\nm.prj",
            since("2.01.M.07") and "t",
            since("2.01.M.10") and "thousands",
            since("2.01.M.07") and "made_up",
            since("2.01.A") and "0\n0.1\n1\n1\n1\n1\n1",
            since("2.01.A", "peel") and "0",
            since("2.01.M.07") and "10\n-1\n1\n0\n0",
            since("2.01.A") and "9999",
        ]

    def _data(self):
        since = self.since
        if since("2020.01"):
            timing = " 0" * since("2.01.A")
            indices = [f"1 {year} 1 2 1 0 {value} 0.2 1{timing}" for year, value in enumerate(_INDEX, 2001)]
        else:
            indices = [f"{year} 1 2 1 {value} 0.2 1" for year, value in enumerate(_INDEX, 2001)]
        return [
            f"2001\n2010\n2\n2\n1\n1\n{self.maturities}\n3\n2\n2\n2\n1",
            since("2020.01") and "3",
            "90 105 120 135\n1\n0.4 0.6\nPot\nSurvey\n1 1",
            since("2.01.M.08b") and "0",
            "1\n10",
            *(f"{year} 2 1 1 {value} 0.05 1 1 1 0 0.2" for year, value in zip(YEARS, _CATCH, strict=True)),
            since("2.01.M.09") and "0",
            "1",
            since("2.01.A") and "1",
            "11",
            *indices,
            since("2.01.M.08a") and "0",
            "1\n10\n3",
            *(f"{year} 1 2 1 0 0 0 40 {20 + year % 7} {30 + year % 4} {45 - year % 5}" for year in YEARS),
            "0\n0",
            since("2.20.11a") and "0",
            since("2.01.M") and "1\n2001 2010\n" + "\n".join(f"1 {year} {year % 3 - 1}" for year in YEARS),
            "9999",
        ]

    def _leading(self):
        numbers = ["6.5 0 12 1 0 0 12"] * 3 * self.maturities
        rows = ["7 0 12 -1 0 0 12"] * 2 + ["6.5 0 12 1 0 0 12", "95 80 110 -1 0 80 110", "1.5 0.1 5 -1 0 0.1 5"]
        return [*rows, "-0.7 -3 1 -1 0 -3 1", "0.7 0.2 1 -1 0 0.2 1", "0.01 0 1 -1 0 0 1", *numbers]

    def _older_control(self):
        since, options = self.since, self.options
        has_maturing = since("2.10.01") and self.maturities == 2
        walk, no_walk = (f" {text}" * since("2.01.M") for text in (options["walk"], "0 0 0 0 0 0"))
        survey = [("2001 2005", (0.4, 0.7, 0.9)), (self.survey_years, (0.5, 0.8, 0.95))]
        weights = "0.7 1.1 1.8"
        has_tables, plain = since("2.11.05"), "0 0 0 0 0 0 0"
        general = [
            "2001\n2010",
            since("2.01.J") and str(self.maturities - 1),
            "2",
            since("2020.01") and "-2\n0.5",
            not has_tables and "-3",
            not since("2.01.M.07") and "0",
            "2\n1\n0",
            not since("2.01.M.07") and "10\n-1",
            not since("2.01.M.07") and since("2.01.A", "equilibria") and "1",
            since("2.01.K") and "1",
            since("2.01.A", "equilibria") and "200",
        ]
        return [
            *(["1\n1\n2004 2005", *general] if has_tables else [str(1 + len(self._leading()))]),
            f"{0.45 if has_tables else 0.2} 0.1 0.5 -1 0 0.1 0.5",
            *self._leading(),
            not since("2020.01") and "0",
            f"2\n{weights}",
            since("2.01.M.07") and self.maturities == 2 and weights,
            "0 1 1\n0 0 1",
            since("2.01.M.03") and not has_tables and "0",
            "3\n1\n2",
            not since("2020.01") and "3",
            "2\n0\n1\n1\n0" if has_tables else "2\n1\n1\n0",
            has_maturing and "0\n1",
            "14 1 30 -1 0 1 30\n0.01 -1 1 -1 0 -1 1\n1 0.1 5 -1 0 0.1 5",
            "120 80 160 -1 0 80 160\n0.1 0.01 1 -1 0 0.01 1",
            has_maturing and "0.2 0.6 1",
            has_tables and options["m_table"],
            f"1 2\n0 0\n2 {options['survey_form']}\n0 0",
            since("2020.01") and "0 0",
            "1 1\n0 0\n2 6\n1 0",
            since("2020.01") and "0 0",
            since("2.01.F", "scaling") and "1 1",
            f"1 1 1 0 110 80 140 0 0 0 3 2001 2010{walk}\n1 2 2 0 6 1 20 0 0 0 -3 2001 2010{no_walk}",
            *(
                f"2 1 1 0 {value} 0.01 1.5 0 0 0 {3 if value < 0.9 else -3} {years}{no_walk}"
                for years, values in survey
                for value in values
            ),
            f"-1 1 1 0 108 80 140 0 0 0 -3 2001 2010{no_walk}\n-1 2 2 0 3 1 20 0 0 0 -3 2001 2010{no_walk}",
            f"-2 1 1 0 1 0.5 2 0 0 0 -3 2001 2010{no_walk}",
            options["high_grading"],
            options["links"],
            since("2.01.M") and "3",
            has_tables and f"0 2 1 {plain}\n1 0.1 2 0 0 0 -1\n{plain}\n0.0001 0.00001 1 0 0 0 -1",
            not has_tables and "1 0.1 2 -1 0 0.1 2 0 2 1\n0.0001 0.00001 1 -1 0 0.00001 1",
            since("2.01.A") and not has_tables and "0",
            *(f"{row}{' -12 4 -10 10 -10 10' * since('2019.11a')}" for row in ("0.1 0 3 50 1 -1", "0 0 3 50 -1 -1")),
            since("2019.11") and not since("2019.11a") and "8",
            "2\n0\n1\n-4\n1",
            since("2.01.A") and "2",
            "1\n1",
            self.m_changes,
            since("2.01.A") and "0",
            since("2.01.F", "immature") and "1\n0.3 -2 2 -1 0 -2 2",
            *([] if has_tables else general),
            "1",
            since("2.01.A", "f_penalties") and "1 1 0 0\n1 1 0 0",
            self._penalties(),
            "9999",
        ]

    def _penalties(self):
        count = 7 + 2 * self.since("2.01.A") + 3 * self.since("2.01.F") + self.since("2.01.M")
        weights = [10000, 1, 1, 0, 0, 1, 0, 0, 0, 0, 0, 0, 1]
        return " ".join(map(str, weights[: self.switches.get("n_penalties", count)]))

    def _control(self):
        since, plain = self.since, "0 0 0 0 0 0 0"
        return [
            "0\n2001\n2010\n0\n2\n-2\n0.5\n2",
            since("2.20.12") and "1",
            "1\n0\n1\n200\n3",
            since("2.20.11a") and "1999 2000 2110 2111",
            *self._leading(),
            "2\n0.7 1.1 1.8\n0 1 1\n0 0 1\n2\n0\n3 1 0\n2 0",
            *(f"{row} 0 0 0 -1 {plain}" for row in ("14 1 30", "0.01 -1 1", "1 0.1 5", "120 80 160", "0.1 0.01 1")),
            f"0 0 0 0 0 {plain} 0\n0.2 0.1 0.5 0 0 0 -1",
            "0 0\n2 0\n0 0\n0 0\n1 1\n0 0\n0 0\n2 6\n1 0\n0 0\n0 0",
            *(f"{row} 0 0 0 3 {plain}" for row in ("110 80 140", "6 1 20", "0.4 0.01 1.5", "0.7 0.01 1.5")),
            *(f"{row} 0 0 0 -3 {plain}" for row in ("0.9 0.01 1.5", "108 80 140", "3 1 20")),
            f"0 2 1 {plain}\n1 0.1 2 0 0 0 -1\n{plain}\n0.0001 0.00001 1 0 0 0 -1",
            "0.1 1 3 50 1 -1 -12 4 -10 10 -10 10\n0 1 3 50 -1 -1 -12 4 -10 10 -10 10\n2\n0",
            not since("2.20.01") and "1\n-4",
            "1\n2\n1\n1",
            since("2.20.01") and "1 0.1 5 0 0 0 -4",
            "0\n1\n1 1 0 0\n1 1 0 0",
            self._penalties(),
            "9999",
        ]

    def _projection(self):
        since, all_periods = self.since, self.since("2.01.A", "periods")
        later_periods = "2010 2010\n2010 2010\n2010\n2010 2010"
        return [
            "0\n0 1\n2001 2010",
            since("2019.11") and "2001 2010",
            "2006 2010",
            all_periods and later_periods,
            "0.35\n4\n0.1\n0.25\n1\n0.8\n0\n2015",
            "1\n3\n0 0.1 0.2" if since("2.01.M.07") else "3\n0 0.2",
            "1\n2\n-1",
            all_periods and f"2001 2010\n2001 2010\n2006 2010\n{later_periods}",
            "1\n4\n2001 2010",
            since("2020.01") and "600",
            "0.6",
            since("2019.11b") and "0\n0",
            "0",
            since("2.01.M.07") and "0\n2",
            "1.5\n1.8\n100",
            since("2.01.E", "diagnostics") and "0",
            "9999",
        ]
