"""Gmacsall.out, the original's main report.

gmacsr finds its way through this file by counting rows, comments included, and by its misspelt names. So a row must not
be added or removed, nor a spelling mended.
"""

import numpy as np

from gmacspy.config import GrowthDataKind, Sex
from gmacspy.output.gmacs import allout_population
from gmacspy.output.gmacs.listing import Entry
from gmacspy.output.gmacs.shared import WORDS, Tables
from gmacspy.output.gmacs.text import (
    COARSE,
    RULE,
    Lines,
    cells,
    dataframe,
    joined,
    matrix,
    numbered,
    records,
    rows,
    spaced,
)
from gmacspy.output.record import RunRecord
from gmacspy.results.compositions import Group, in_file_order
from gmacspy.results.fits import word

TOTALS = {
    "Catch_data": "catch",
    "Index_data": "index",
    "Size_data": "size",
    "Stock_recruitment": "recruitment",
    "Tagging_data": "tagging",
    "Growth_data": "growth",
    "Maturity_ogive_data": "maturity_ogives",
}
SINGLE_TOTALS = {
    "Penalties": "penalties",
    "Priors": "priors",
    "Initial_size_structure": "initial_size_structure",
    "Positive_growth_penalty": "positive_growth",
}
PENALTIES = {
    1: "Mean_Fbar=0",
    2: "Mean_Fdev",
    6: "Rec_dev",
    7: "Sex_ratio",
    8: "Molt_prob",
    9: "Smooth_select",
    10: "Init_numbers",
    11: "Fdevs_(flt)",
    12: "Fdovs_(flt)",
    13: "SelDevs",
}
"""The penalties that the file lists, by the original's number for each."""
STATUS = {-1: "*-", 0: "ok", 1: "*+"}
"""The marks for an estimate near its lower bound, well inside its bounds, and near its upper bound."""


def allout_text(tables: Tables, record: RunRecord) -> str:
    sections = (
        _likelihoods,
        _penalties,
        _parameters,
        _derived_quantities,
        _summary,
        _weights,
        _catches,
        _indices,
        _compositions,
        allout_population.selectivity,
        allout_population.mortality,
        allout_population.numbers,
        allout_population.growth,
        _reference_points,
        _closing,
        _ogives,
    )
    return joined([*_opening(tables, record), *(line for section in sections for line in section(tables))])


def std_text(tables: Tables) -> str:
    """Gmacsall.std, which lists the estimated parameters with their standard errors."""
    estimated = (entry for entry in tables.listing.parameters if entry.estimate)
    lines = (f"{e.number} {e.estimate} {e.label} {e.value:g} {e.error:g}" for e in estimated)
    return joined([tables.title, "Par_No Est_No Paramter Estimate Standard_Error", *lines])


def _opening(tables: Tables, record: RunRecord) -> Lines:
    minutes, seconds = divmod(round((record.finished - record.started).total_seconds()), 60)
    fit, arithmetic = tables.results.fit, tables.results.assessment.release.arithmetic
    last_phase = f"#--end phase: {fit.phase.number} number of evaluations: {fit.evaluations}"
    return [
        *(tables.title, "", f"#--Start time: {record.started.ctime()}", ""),
        *(f"#--Finish time: {record.finished.ctime()}", ""),
        f"#--Runtime: {minutes // 60} hours, {minutes % 60} minutes, {seconds} seconds",
        f"#--Number of function evaluations: {fit.evaluations}",
        *[last_phase] * arithmetic.reports_last_phase,
        *("#" + "*" * 43, "", *tables.general()),
    ]


def _likelihoods(tables: Tables) -> Lines:
    state = tables.state
    raw, weighted = state.terms, state.weighted

    def by_series(title: str, term: str, emphasis: str = "") -> Lines:
        return [
            f"--{title}: list",
            f"Raw_likelihood: {cells(raw[term])}",
            f"Emphasis      :{emphasis or ' ' + cells(state.emphasis[term])}",
            f"Net_likelihood: {cells(tables.weighted(term))}",
            ">EOL<",
        ]

    return [
        *("", "#--Likelihoods-by-type (raw and weighted)", "Likelihoods_by_type: list"),
        *(f"{name}:{cells([raw[term].sum(), weighted[term]])}" for name, term in TOTALS.items() if term in raw),
        *(f"{name}:{cells(weighted[term])}" for name, term in SINGLE_TOTALS.items()),
        *(f"Total:{cells(state.total)}", ">EOL<", ""),
        *("#Likelihoods_by_type_and_fleet", "--Likelihoods_by_type_and_fleet: list"),
        *by_series("Catches", "catch"),
        *by_series("Index", "index"),
        *by_series("Size_composition", "size"),
        *("--Recruitment_penalities: list", f"Penalities    : {cells(raw['recruitment'])}", ">EOL<"),
        *by_series("Tagging", "tagging", cells(tables.stock.control.tag_emphasis)),
        *("--Growth_likelihood: list", f"Raw_likelihood    : {cells(raw['growth'])}"),
        *(f"posfun:{cells(weighted['positive_growth'])}", ">EOL<", ">EOL<", ""),
    ]


def _penalties(tables: Tables) -> Lines:
    columns = np.transpose([tables.state.terms["penalties"], tables.state.emphasis["penalties"]])
    lines = (f"{n}. {name}:{cells([*columns[n - 1], columns[n - 1].prod()])}" for n, name in PENALTIES.items())
    steepest = max(tables.results.fit.gradient, key=abs)
    return ["--Penalties: list", *lines, "", f"Maximum gradient:{cells(steepest)}", ">EOL<", ""]


def _parameters(tables: Tables) -> Lines:
    def line(entry: Entry) -> str:
        colon = " :  " if entry.family == "log_vn" else ": "
        head = f"{entry.number} {entry.label}{colon}{entry.value:.8f} {entry.phase} "
        if not entry.estimate:
            return head
        tail = cells([entry.prior, entry.gradient, entry.error])
        return f"{head}{entry.lower:.8f} {entry.upper:.8f} {STATUS[entry.status]}{tail} {entry.estimate}"

    header = (
        "Parameter_count Parameter_type Estimate Phase Lower_bound Upper_bound Status Penalty Gradient Standard_error "
        "Estimated_parameter_count"
    )
    return dataframe("--Estimated parameters", header, [*map(line, tables.listing.parameters), ""])


def _derived_quantities(tables: Tables) -> Lines:
    names = tables.reference_names(
        "Male Spr_rbar|Female Spr_rbar|SSSB/R(F=0)|BMSY|Bcurr/BMSY|OFL(tot)", "Fmsy ({})|Fofl ({})|Ofl ({})"
    )
    quantities = zip(names, tables.listing.reference_points(slip=True), strict=False)
    lines = (f"{name} :{cells([value, error])} {number}" for name, (value, error, number) in quantities)
    header, sigma = "Parameter_name Estimate Standard_error Estimated_quantity_count", tables.state.sigma_r
    return [
        *(RULE, *dataframe("--Derived quatities", header, lines)),
        *("", f"SigmaR :{cells(sigma)}", f" Weight :{cells(0.5 / sigma**2)}"),
    ]


def _summary(tables: Tables) -> Lines:
    header = (
        "Year SSB log(SSB) SD(log(SSB)) SSA Dynamic_B0 log(DynB0) SD(log(DynB0)) "
        + spaced(f"Recruit_{sex} log(Recruits) SD(log(Recruits))" for sex in tables.sexes)
        + f"log(f)  SD(log(f)) Retained_mortality  Total_mortality {spaced(tables.stock.data.fleets)}"
        + "Rec_dev logit_rec_prop res_recruit "
    )
    return ["", RULE, "#Overall_summary", *dataframe("Summary", header, tables.summary)]


def _weights(tables: Tables) -> Lines:
    header = f"\nSex Maturity Year {tables.sizes}\n{'#':<19}{numbered(tables.stock.mid_points)}"
    body = rows(tables.grids.weight.counted("maturity"))
    return ["", RULE, *dataframe("BiomassByXM", header, body), *tables.named["maturity"].typed()]


def _catches(tables: Tables) -> Lines:
    fits, own = tables.frames.catch_fits, {"total": "All", "biomass": "Mass"}
    titled = {name: [own.get(code, code.title()) for code in fits[name]] for name in ("sex", "kind", "units")}
    template = (
        "{series} {year} {fleet} {season} {sex} {observed:.4f} {cv:.4f}  {kind}  {units} {multiplier:.4f} "
        "{effort:.4f} {handling_mortality:.4f} {predicted:.4f} {residual:.4f}"
    )
    header = "Series Year Fleet Season Sex Catch CV Type Units Mult Effort HM Predicted Residual"
    body = records(fits | titled, template)
    return ["", RULE, *dataframe("Catch_fit_summary", header, body), *tables.named["log_q_catch"].typed()]


def _indices(tables: Tables) -> Lines:
    header = "index   iq   Year Fleet Season Sex Maturity Index base_CV actual_CV Units q  Time Predicted"
    return [RULE, *dataframe("Index_fit_summary", header, tables.index_rows()), *tables.named["sdnr_MAR_cpue"].typed()]


def _compositions(tables: Tables) -> Lines:
    groups = tables.results.compositions
    header = (
        "Original_series Modified_series Year Fleet  Season Sex Type  Shell  Maturity  Nsamp  DataVec_(obs) "
        "DataVec_(pred)"
    )
    fits = (line for group in in_file_order(groups) for line in _composition_rows(group))
    sizes = (line for group in groups for line in _sample_size_rows(group))
    return [
        *(RULE, *dataframe("Size_fit_summary", header, fits)),
        *(RULE, *dataframe("Sample_size_multipliers", "series  row  multiplier effective_ss  input_ss", sizes)),
        *("#Size data: standard deviation and median", *tables.named["sdnr_MAR_lf"].typed()),
        *("#Size data: Francis multipliers", *tables.named["Francis_weights"].typed()),
    ]


def _composition_rows(group: Group) -> Lines:
    """A line for each sample of a group.

    It has the codes of the group's first series, and then the shell condition and maturity that all its series share.
    """
    fit, lines = group.fit, []
    numbers = zip(fit.input_sizes, matrix(fit.observed, COARSE), matrix(fit.predicted, COARSE), strict=True)
    for place, (size, observed, predicted) in enumerate(numbers):
        row, *others = (part.rows[place] for part in group.parts)
        shell = row.shell if all(other.shell == row.shell for other in others) else Sex.BOTH
        maturity = row.maturity if all(other.maturity == row.maturity for other in others) else Sex.BOTH
        codes = map(word, (row.sex, row.kind, row.shell, row.maturity, shell, maturity))
        when = (group.parts[0].series, group.number, row.year, group.stock.data.fleets[row.fleet - 1], row.season)
        lines.append(f"{spaced(when)}{spaced(WORDS.get(c, c) for c in codes)} {size:.4f}   {observed}   {predicted}")
    return lines


def _sample_size_rows(group: Group) -> Lines:
    sizes = np.trunc(group.weighted_sizes)  # here alone the original drops the fraction
    effective = group.effective_sizes(sizes)
    # A row without a sample shows the factor, or zero where effective sizes are not in proportion to sample sizes.
    without_sample = 0.0 if group.effective_sizes(np.zeros(1))[0] else group.factor
    multipliers = np.divide(effective, sizes, out=np.full_like(sizes, without_sample), where=sizes > 0)
    columns = enumerate(zip(multipliers, effective, sizes, strict=True), 1)
    return [f"{group.number}  {row}  {m:.4f}  {e:.4f}  {n:.0f}" for row, (m, e, n) in columns]


def _reference_points(tables: Tables) -> Lines:
    points = None if tables.stock.peel else tables.results.points
    curve = points.curve if points else None
    named = [item.typed() for item in tables.named_reference]
    named.insert(5, [f"SR_{name}_prj: {getattr(curve, name, 0.0):15.8f}" for name in ("alpha", "beta")])
    fished = (f" {season}{line} " for season, line in enumerate(matrix(tables.stock.fishes.any(axis=0)), 1))
    return [
        *("", RULE, "# Reference points"),
        "# Which combinations of season (rows) and fleet (column) have F>0 in the forecast?",
        *("fhitfut: matrix", *fished, ">EOM<", "#" + "-" * 28, "#- Reference points and OFL -", "#" + "-" * 28),
        *(line for lines in named for line in lines),
    ]


def _closing(tables: Tables) -> Lines:
    """The likelihoods again in short form, and then the fits to growth increments."""
    penalties = (line for item in tables.named_penalties for line in item.typed())
    lines = [RULE, "#Simple likelihood", *tables.likelihood_rows(), *penalties, ""]
    data, fits = tables.stock.data, tables.frames.increment_fits
    if not data.increments:
        return lines
    body = []
    for row, predicted, likelihood in zip(data.increments, fits["predicted"], fits["likelihood"], strict=True):
        is_shown = predicted and data.growth_kind == GrowthDataKind.INCREMENTS_GAMMA  # else the original prints zeros
        fitted = (row.size + predicted, likelihood) if is_shown else (0.0, 0.0)
        body.append(f"{row.sex:d}{cells([row.size, row.size + row.increment, *fitted], COARSE)}")
    header = "sex  premolt_size  obs_postmolt_size  prd_postmolt_size  nll"
    return [*lines, RULE, "", "## Fits to non-tagging growth data", *dataframe("growth_data", header, body)]


def _ogives(tables: Tables) -> Lines:
    fits = tables.frames.ogive_fits
    body = records(fits, "{year} {fleet} {size:g} {sample_size:g} {observed:.6f} {predicted:.6f} {likelihood:.6f}")
    return dataframe("maturity_ogives", " ".join(fits), body) if tables.stock.data.ogives else []
