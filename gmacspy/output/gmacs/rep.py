"""The plainer reports, in which a name line is followed by numbers: gmacs.rep, personal.rep and simdata.out."""

import numpy as np

from gmacspy.output.gmacs.shared import TOTALS, Tables
from gmacspy.output.gmacs.text import COARSE, RULE, Lines, cells, joined, matrix, rows, spaced
from gmacspy.results.compositions import in_file_order

PENALTIES = {
    1: "MeanF_pen ",
    2: "MeanF_dev",
    6: "Rec_dev",
    7: "Sex_ratio",
    8: "Molt_prob_smooth",
    9: "Free_sel_smooth",
    10: "Initial_estimated_numbers_at_length",
    11: "Fevs (flt)",
    12: "Fdovs (flt)",
}
SHORT, LONG = " %g", " %.10f"


def rep_text(tables: Tables) -> str:
    """gmacs.rep."""
    lines = [line for item in tables.named.values() for line in item.plain()]
    for name, grid in tables.curves().items():
        lines += [name, *rows(grid.only("year", tables.stock.years), COARSE)]
    lines += ["", "", *tables.first_and_last_curves("Selectivity", COARSE)]
    for sex, period, values in tables.by_period(tables.grids.growth):
        lines += [f"#growth_matrix_{sex}_{period}", *matrix(values.T, COARSE)]
    lines += [line for item in tables.named_reference() for line in item.plain()]
    for number, term in enumerate(TOTALS.values(), 1):
        lines.append(f"nloglike[{number}]: {cells(tables.state.terms[term], COARSE)}")
    lines += [line for item in tables.named_penalties for line in item.plain()]
    lines += _terms(tables, "Catches_like Index_like Size_comp_like Recruit_pen Tagging_like", COARSE)
    lines += ["Growth_like", cells(tables.state.terms["growth"], COARSE)]
    lines += ["Growth_posfun", f"{tables.state.weighted['positive_growth']:.4f}"]
    for number, name in PENALTIES.items():
        lines += [name, f"{tables.weighted('penalties')[number - 1]:.4f}"]
    return joined([*lines, ""])


def personal_text(tables: Tables) -> str:
    """personal.rep, which holds the likelihoods, selectivity and the fits to size compositions."""
    state, groups = tables.state, tables.results.compositions
    lines = _terms(tables, "Catches Index Size-compositions Recruitment_penalities Tagging_data", SHORT)
    lines += ["Initial_size-structure", f"{state.weighted['initial_size_structure']:g}"]
    lines += ["Other_penalties", cells(tables.weighted("penalties"), SHORT), "Total", f"{state.total:g}", ""]
    lines += tables.first_and_last_curves("selectivity", SHORT)
    arrays = {
        "obs": [group.fit.observed for group in groups],
        "pre": [group.fit.predicted for group in groups],
        "res": [group.residuals for group in groups],
    }
    for name, by_group in arrays.items():
        for number, values in enumerate(by_group, 1):
            lines += [f"d3_{name}_size_comps_{number}", *matrix(values, SHORT)]
    return joined(lines)


def simdata_text(tables: Tables) -> str:
    """simdata.out, which holds the model's prediction of each observation."""
    groups = in_file_order(tables.results.compositions)
    lines = ["", f"{'# pre_catch':>25}", *(cells(fit.predicted, LONG) for fit in tables.state.catches)]
    lines += ["", f"{'# pre_cpue':>25}", cells(tables.state.indices.predicted, LONG), RULE, "# Size_data_summary1"]
    lines.append("#Year Season Fleet  Sex  Type  Shell  Maturity  Nsamp  DataVec_(obs) DataVec_(pred)")
    for group in groups:
        fit = group.fit
        numbers = zip(fit.input_sizes, matrix(fit.observed, LONG), matrix(fit.predicted, LONG), strict=True)
        for row, (size, observed, predicted) in zip(group.parts[0].rows, numbers, strict=True):
            codes = (row.year, row.season, row.fleet, row.sex, row.kind, row.shell, row.maturity)
            whole = map(int, (*codes, row.sample_size, row.values[0]))
            lines.append(f"{spaced(whole)}{size:.10f}   {observed}   {predicted}")
    lines += [RULE, "# Size_data_summary2"]
    lines.append("#Year, Seas, Fleet,  Sex,  Type, Shell,  Maturity, Nsamp,  DataVec (obs), DataVec (pred)")
    for group in groups:
        for part in group.parts:
            shares = group.fit.predicted[:, part.cells]
            with np.errstate(invalid="ignore"):
                lines += matrix(shares / shares.sum(axis=1, keepdims=True), LONG)
    return joined(lines)


def _terms(tables: Tables, names: str, cell: str) -> Lines:
    """The likelihood of each kind of data under these names, times its emphasis. The original's tagging has none."""
    values = [*map(tables.weighted, ("catch", "index", "size", "recruitment")), tables.state.terms["tagging"]]
    return [line for name, term in zip(names.split(), values, strict=True) for line in (name, cells(term, cell))]
