"""Gmacsall.out, the original's main report.

gmacsr finds its way through this file by counting rows, comments included, and by its misspelt names. So a row must not
be added or removed, nor a spelling mended. `layouts.py` says which rows each release has.
"""

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.config import GrowthDataKind, Sex
from gmacspy.output.gmacs import allout_population
from gmacspy.output.gmacs.allout_blocks import listed, named, table, words
from gmacspy.output.gmacs.listing import Entry
from gmacspy.output.gmacs.shared import PENALTIES, SINGLE_TOTALS, TOTALS, Tables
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

RETIRED_PENALTIES = {3: "Mdevs", 5: "Rec_ini"}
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
    if not tables.layout.allout.times_the_run:
        return _short_opening(tables)
    minutes, seconds = divmod(round((record.finished - record.started).total_seconds()), 60)
    fit = tables.results.fit
    last_phase = f"#--end phase: {fit.phase.number} number of evaluations: {fit.evaluations}"
    return [
        *(tables.title, "", f"#--Start time: {record.started.ctime()}", ""),
        *(f"#--Finish time: {record.finished.ctime()}", ""),
        f"#--Runtime: {minutes // 60} hours, {minutes % 60} minutes, {seconds} seconds",
        f"#--Number of function evaluations: {fit.evaluations}",
        *[last_phase] * tables.layout.allout.names_last_phase,
        *("#" + "*" * 43, "", *tables.general()),
    ]


def _short_opening(tables: Tables) -> Lines:
    settings, items = tables.results.assessment.settings, list(tables.facts.items())
    facts = {f"{name}:": str(fact).replace(" # ", "; ") for name, fact in items[2:9]}  # from the years to maturity
    facts |= {f"{name} is:": str(unit) for name, unit in items[:2]}
    lines = (f"{name:<28}\t {fact}" for name, fact in facts.items())
    return [tables.title, "", f"#Stock being assessed: {settings.stock}", "", "#General information", *lines]


def _terms(tables: Tables) -> tuple[dict[str, Floats], dict[str, Floats]]:
    """Each term before and after its emphasis. A layout without rows for growth counts it with the tags."""
    raw = dict(tables.state.terms)
    net = {term: tables.weighted(term) for term in raw}
    if not tables.layout.allout.growth_rows:
        for values in (raw, net):
            values["tagging"] = values["growth"] = values["tagging"] + values["growth"]
    return raw, net


def _likelihoods(tables: Tables) -> Lines:
    state, layout, (raw, net) = tables.state, tables.layout.allout, _terms(tables)

    def block(title: str, *lines: str) -> Lines:
        return listed(tables, f"--{title}", lines, title)

    def by_series(title: str, term: str, emphasis: str = "") -> Lines:
        weights = f"Emphasis      :{emphasis or ' ' + cells(state.emphasis[term])}"
        return block(title, f"Raw_likelihood: {cells(raw[term])}", weights, f"Net_likelihood: {cells(net[term])}")

    totals = {name: [raw[term].sum(), net[term].sum()] for name, term in TOTALS.items()}
    totals |= {name: [net[term].sum()] for name, term in SINGLE_TOTALS.items()} | {"Total": [state.total]}
    if not layout.growth_rows:
        del totals["Growth_data"], totals["Positive_growth_penalty"]
    positive_growth = [f"posfun:{cells(state.weighted['positive_growth'])}"] * layout.growth_rows
    by_fleet = [
        *by_series("Catches", "catch"),
        *by_series("Index", "index"),
        *by_series("Size_composition", "size"),
        *block("Recruitment_penalities", f"Penalities    : {cells(raw['recruitment'])}"),
        *by_series("Tagging", "tagging", cells(tables.stock.control.tag_emphasis)),
        *block("Growth_likelihood", f"Raw_likelihood    : {cells(raw['growth'])}", *positive_growth),
    ]
    heading = "#--Likelihoods-by-type" if layout.marks_blocks else "#Likelihoods_by_type"
    return [
        *("", f"{heading} (raw and weighted)"),
        *listed(tables, "Likelihoods_by_type", (f"{name}:{cells(values)}" for name, values in totals.items())),
        *("", "#Likelihoods_by_type_and_fleet", *listed(tables, "--Likelihoods_by_type_and_fleet", by_fleet), ""),
    ]


def _penalties(tables: Tables) -> Lines:
    columns = np.transpose([tables.state.terms["penalties"], tables.state.emphasis["penalties"]])
    names = sorted((PENALTIES | RETIRED_PENALTIES if tables.layout.allout.retired_penalties else PENALTIES).items())
    lines = (f"{n}. {name}:{cells([*columns[n - 1], columns[n - 1].prod()])}" for n, name in names)
    steepest = max(tables.results.fit.gradient, key=abs)
    return [*listed(tables, "--Penalties", [*lines, "", f"Maximum gradient:{cells(steepest)}"], "#Penalties"), ""]


def _parameters(tables: Tables) -> Lines:
    layout = tables.layout.allout
    has_status = layout.status_column

    def line(entry: Entry) -> str:
        label = entry.label if layout.remarks_in_names else entry.label.partition(" ")[0]
        label = label.replace(" ", "_") if layout.one_word_names else label
        if has_status:
            name, status = label + (" :  " if entry.family == "log_vn" else ": "), STATUS[entry.status]
        else:
            name, status = label + " : ", "*" if entry.status else ""
        head = f"{entry.number} {name}{entry.value:.8f} {entry.phase} "
        if not entry.estimate:
            return head
        tail = cells([entry.prior, entry.gradient, entry.error])
        return f"{head}{entry.lower:.8f} {entry.upper:.8f} {status}{tail} {entry.estimate}"

    header = (
        f"Parameter_count Parameter_type Estimate Phase Lower_bound Upper_bound {'Status ' * has_status}Penalty "
        "Gradient Standard_error Estimated_parameter_count"
    )
    return table(tables, "--Estimated parameters", header, [*map(line, tables.listing.parameters), ""])


def _derived_quantities(tables: Tables) -> Lines:
    names = tables.reference_names(
        "Male Spr_rbar|Female Spr_rbar|SSSB/R(F=0)|BMSY|Bcurr/BMSY|OFL(tot)", "Fmsy ({})|Fofl ({})|Ofl ({})"
    )
    quantities = zip(names, tables.listing.reference_points(slip=True), strict=False)
    lines = (f"{name} :{cells([value, error])} {number}" for name, (value, error, number) in quantities)
    header, sigma = "Parameter_name Estimate Standard_error Estimated_quantity_count", tables.state.sigma_r
    spread = [f"SigmaR :{cells(sigma)}", f" Weight :{cells(0.5 / sigma**2)}"]
    if not tables.layout.allout.marks_blocks:
        spread = [";".join(spread)]
    return [RULE, *table(tables, "--Derived quatities", header, lines), "", *spread]


def _summary(tables: Tables) -> Lines:
    header = (
        "Year SSB log(SSB) SD(log(SSB)) SSA Dynamic_B0 log(DynB0) SD(log(DynB0)) "
        + spaced(f"Recruit_{sex} log(Recruits) SD(log(Recruits))" for sex in tables.sexes)
        + f"log(f)  SD(log(f)) Retained_mortality  Total_mortality {spaced(tables.stock.data.fleets)}"
        + "Rec_dev logit_rec_prop res_recruit "
    )
    return ["", RULE, "#Overall_summary", *table(tables, "Summary", header, tables.summary)]


def _weights(tables: Tables) -> Lines:
    classes, body = numbered(tables.stock.mid_points), rows(tables.grids.weight.counted("maturity"))
    if tables.layout.allout.marks_blocks:
        header = f"\nSex Maturity Year {tables.sizes}\n{'#':<19}{classes}"
    else:
        header = f"Sex Maturity Year {classes}\n{'':<19}{cells(tables.stock.mid_points)}"
    return ["", RULE, *table(tables, "BiomassByXM", header, body), *named(tables, tables.named["maturity"])]


def _catches(tables: Tables) -> Lines:
    fits, own = tables.frames.catch_fits, {"total": "All", "biomass": "Mass"}
    titled = {name: [own.get(code, code.title()) for code in fits[name]] for name in ("sex", "kind", "units")}
    template = (
        "{series} {year} {fleet} {season} {sex} {observed:.4f} {cv:.4f}  {kind}  {units} {multiplier:.4f} "
        "{effort:.4f} {handling_mortality:.4f} {predicted:.4f} {residual:.4f}"
    )
    header = "Series Year Fleet Season Sex Catch CV Type Units Mult Effort HM Predicted Residual"
    body = records(fits | titled, template)
    lines = table(tables, "Catch_fit_summary", header, body, "#Catch_fit_summary")
    return ["", RULE, *lines, *named(tables, tables.named["log_q_catch"])]


def _indices(tables: Tables) -> Lines:
    layout = tables.layout.allout
    header = "index   iq   " if layout.q_column else "Series "
    header += "Year Fleet Season Sex Maturity Index base_CV actual_CV Units q  Time Predicted"
    body = tables.index_rows(words(tables), layout.q_column)
    return [
        *(RULE, *table(tables, "Index_fit_summary", header, body, "#Index_fit_summary")),
        *["# CPUE: standard deviation and median"] * (not layout.marks_blocks),
        *named(tables, tables.named["sdnr_MAR_cpue"]),
    ]


def _compositions(tables: Tables) -> Lines:
    groups = tables.results.compositions
    header = (
        "Original_series Modified_series Year Fleet  Season Sex Type  Shell  Maturity  Nsamp  DataVec_(obs) "
        "DataVec_(pred)"
    )
    fits = (line for group in in_file_order(groups) for line in _composition_rows(tables, group))
    lines = [RULE, *table(tables, "Size_fit_summary", header, fits, "Size_fit_summary")]
    if tables.layout.allout.sample_sizes:
        sizes = (line for group in groups for line in _sample_size_rows(group))
        lines += [RULE, *dataframe("Sample_size_multipliers", "series  row  multiplier effective_ss  input_ss", sizes)]
    elif tables.layout.allout.marks_blocks:
        lines.pop()  # those releases leave the fits without an end mark, and gmacsr would take one for a sample
    return [
        *(*lines, "#Size data: standard deviation and median", *named(tables, tables.named["sdnr_MAR_lf"])),
        *("#Size data: Francis multipliers", *named(tables, tables.named["Francis_weights"])),
    ]


def _composition_rows(tables: Tables, group: Group) -> Lines:
    """A line for each sample of a group.

    It has the codes of the group's first series, and then the shell condition and maturity that all its series share.
    With capitalised codes, it has only the shared ones.
    """
    fit, lines, spelling = group.fit, [], words(tables)
    numbers = zip(fit.input_sizes, matrix(fit.observed, COARSE), matrix(fit.predicted, COARSE), strict=True)
    for place, (size, observed, predicted) in enumerate(numbers):
        row, *others = (part.rows[place] for part in group.parts)
        shell = row.shell if all(other.shell == row.shell for other in others) else Sex.BOTH
        maturity = row.maturity if all(other.maturity == row.maturity for other in others) else Sex.BOTH
        own = (row.shell, row.maturity) if tables.layout.allout.lower_case_codes else ()
        codes = (spelling.get(code, code) for code in map(word, (row.sex, row.kind, *own, shell, maturity)))
        when = (group.parts[0].series, group.number, row.year, group.stock.data.fleets[row.fleet - 1], row.season)
        lines.append(f"{spaced(when)}{spaced(codes)} {size:.4f}   {observed}   {predicted}")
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
    layout = tables.layout.allout
    vectors = [named(tables, item) for item in tables.named_reference(layout.limit_vectors)]
    between = ": " if layout.marks_blocks else "\n"
    vectors.insert(5, [f"SR_{name}_prj{between}{getattr(curve, name, 0.0):15.8f}" for name in ("alpha", "beta")])
    fished = [f" {season}{line} " for season, line in enumerate(matrix(tables.stock.fishes.any(axis=0)), 1)]
    return [
        *("", RULE, "# Reference points"),
        "# Which combinations of season (rows) and fleet (column) have F>0 in the forecast?",
        *(["fhitfut: matrix", *fished, ">EOM<"] if layout.marks_blocks else fished),
        *("#" + "-" * 28, "#- Reference points and OFL -", "#" + "-" * 28),
        *(line for lines in vectors for line in lines),
    ]


def _closing(tables: Tables) -> Lines:
    """The likelihoods again in short form, and then the fits to growth increments."""
    layout, (raw, _) = tables.layout.allout, _terms(tables)
    terms = [raw[term] for term in TOTALS.values() if term != "growth" or layout.growth_rows]
    if layout.marks_blocks:
        likelihoods = [f"nloglike[{n}]: {cells(values, COARSE)}" for n, values in enumerate(terms, 1)]
    else:
        likelihoods = ["nloglike", *(cells(values, " %8.4f") for values in terms)]
    penalties = (item for item in tables.named_penalties if item.name != "grwthPosFun" or layout.growth_rows)
    lines = [RULE, "#Simple likelihood", *likelihoods, *named(tables, *penalties), ""]
    data, fits = tables.stock.data, tables.frames.increment_fits
    if not (data.increments and layout.growth_rows):
        return lines
    body = []
    for row, predicted, likelihood in zip(data.increments, fits["predicted"], fits["likelihood"], strict=True):
        is_shown = predicted and data.growth_kind == GrowthDataKind.INCREMENTS_GAMMA  # else the original prints zeros
        fitted = (row.size + predicted, likelihood) if is_shown else (0.0, 0.0)
        body.append(f"{row.sex:d}{cells([row.size, row.size + row.increment, *fitted], COARSE)}")
    header = "sex  premolt_size  obs_postmolt_size  prd_postmolt_size  nll"
    return [*lines, RULE, "", "## Fits to non-tagging growth data", *dataframe("growth_data", header, body)]


def _ogives(tables: Tables) -> Lines:
    """The likelihood of the ogives, and their fits. They come last, where they move no row that gmacsr counts."""
    if not tables.stock.data.ogives:
        return []
    fits, state = tables.frames.ogive_fits, tables.state
    body = records(fits, "{year} {fleet} {size:g} {sample_size:g} {observed:.6f} {predicted:.6f} {likelihood:.6f}")
    likelihood = cells([state.terms["maturity_ogives"].sum(), state.weighted["maturity_ogives"]])
    return [f"Maturity_ogive_data:{likelihood}", *dataframe("maturity_ogives", " ".join(fits), body)]
