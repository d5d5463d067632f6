"""gmacs.rep1: the results as the data frames that wtsGMACS reads."""

import numpy as np

from gmacspy.output.gmacs import rep1_details
from gmacspy.output.gmacs.listing import Entry
from gmacspy.output.gmacs.shared import Named, Tables, spelled, spellings
from gmacspy.output.gmacs.text import (
    RULE,
    Lines,
    cells,
    dataframe,
    joined,
    records,
    rows,
    ruled,
    spaced,
    upper_triangle,
)
from gmacspy.results.tables import Grid, stacked

KILOGRAMS = 1e6
"""The factor by which the original converts weights to kilograms before 2.20.35, as if all were in 1000 t."""


def rep1_text(tables: Tables) -> str:
    is_detailed = tables.layout.rep1.detailed
    sections = (
        *[rep1_details.ogive_bins, rep1_details.likelihoods] * is_detailed,
        _parameters,
        _derived_quantities,
        _summary,
        _recruitment,
        *[rep1_details.cohorts, rep1_details.ogives] * is_detailed,
        _weights,
        _catches,
        _indices,
        _compositions,
        _mortality,
        _numbers,
        _growth,
    )
    body = (line for section in sections for line in section(tables))
    closing = _named(tables, *tables.named_reference(tables.layout.rep1.limit_vectors), *tables.named_penalties)
    return joined([tables.title, "", "", *tables.general(), *body, *closing, ""])


def _decimals(tables: Tables) -> int:
    return rep1_details.DECIMALS if tables.layout.rep1.detailed else 4


def _cell(tables: Tables) -> str:
    return f" %.{_decimals(tables)}f"


def _words(tables: Tables) -> dict[str, str]:
    return spellings(misspells_biomass=not tables.layout.rep1.detailed)


def _named(tables: Tables, *items: Named) -> Lines:
    """Vectors and matrices, each under a rule. Those with four decimals take the layout's number of them."""
    if tables.layout.rep1.detailed:
        items = tuple(item._replace(cell=item.cell.replace("8.4", f".{_decimals(tables)}")) for item in items)
    return ruled(*(item.typed() for item in items))


def _parameters(tables: Tables) -> Lines:
    def line(entry: Entry) -> str:
        gap = " " * (4 if entry.family == "log_vn" else 2)
        label = entry.label.replace(" ", "_") if tables.layout.rep1.detailed else entry.label
        head = f"{entry.number} {label}{gap}{entry.value:.8f} {entry.phase}"
        if not entry.estimate:
            return head + " NA" * 7 + " \n"
        tail = cells([entry.prior, entry.gradient, entry.error])
        return f"{head}{cells([entry.lower, entry.upper])} {entry.status}{tail} {entry.estimate}"

    header = "par_count par_type est phz lb ub status pen grd se est_par_cnt"
    return ruled(dataframe(tables.layout.rep1.parameters, header, [*map(line, tables.listing.parameters), ""]))


def _derived_quantities(tables: Tables) -> Lines:
    names = tables.reference_names(
        "male_spr_rbar|female_spr_rbar|SSSB/R(F=0)|BMSY|Bcurr/BMSY|OFL(tot)", "Fmsy({})|Fofl({})|OFL({})"
    )
    quantities = zip(names, tables.listing.reference_points(slip=False), strict=False)
    lines = (f"{name}{cells([value, error])} {number}" for name, (value, error, number) in quantities)
    sigma = tables.state.sigma_r
    table = ruled(dataframe(tables.layout.rep1.derived_quantities, "param est se qty_cnt", lines))
    return [*table, "", f"SigmaR:{cells(sigma)}", f"Weight:{cells(0.5 / sigma**2)}"]


def _summary(tables: Tables) -> Lines:
    header = (
        "year SSB log(SSB) SD(log(SSB)) SSA DynB0 log(DynB0) SD(log(DynB0)) "
        + spaced(f"rec_{sex} log(rec_{sex}) SD(log(rec_{sex}))" for sex in tables.sexes)
        + f"log(f)  SD(log(f)) ret_mortality  tot_mortality {spaced(tables.stock.data.fleets)}"
        + "rec_dev logit_rec_prop res_rec "
    )
    return ruled(dataframe("Summary", header, tables.summary))


def _recruitment(tables: Tables) -> Lines:
    recruits = Grid({"sex": tables.sexes, "year": tables.stock.years}, tables.state.recruits)
    is_summed = tables.stock.arithmetic.recruitment_residuals_count_both_sexes  # otherwise the "total" is per sex
    total = Grid({"year": tables.stock.years}, (np.sum if is_summed else np.mean)(recruits.values, axis=0))
    return [
        *("", RULE),
        *dataframe("R_z", "sex size est ", records(tables.grids.recruit_sizes.long(), "{sex} {size:.8f} {value:.8f}")),
        *dataframe("R_y", "year   est ", records(total.long(), "{year} {value:.8f}")),
        *dataframe("R_yx", "year  sex  est ", records(recruits.by("year").long(), "{year} {sex} {value:.8f}")),
    ]


def _weights(tables: Tables) -> Lines:
    weight = tables.grids.weight
    body = rows(weight if tables.layout.rep1.detailed else weight._replace(values=KILOGRAMS * weight.values))
    table = dataframe("IndivWeightByXM", f"Sex Maturity Year {tables.sizes}", body)
    comment = "#--the following individual crab weights are in kg"
    return ruled([comment, *table]) + _named(tables, tables.named["maturity"])


def _fishing_parameters(tables: Tables) -> Lines:
    names = {"log_fbar": "male", "log_foff": "female", "log_fdev": "male", "log_fdov": "female"}
    values = {name: tables.results.family(name) for name in names}
    return [
        f"{name} {fleet} {index if name in ('log_fdev', 'log_fdov') else ' NA '}  {sex}{_cell(tables) % value}"
        for place, fleet in enumerate(tables.stock.data.fleets)
        for name, sex in names.items()
        for index, value in enumerate(values[name][place], 1)
    ]


def _catches(tables: Tables) -> Lines:
    fits = spelled(tables.frames.catch_fits, _words(tables), "sex", "units")
    columns = {
        "series year fleet season sex obs cv": "{series} {year} {fleet} {season} {sex} {observed:f} {cv:f}",
        "type units mult effort HM": "{kind} {units} {multiplier:f} {effort:f} {handling_mortality:f}",
    }
    if tables.layout.rep1.detailed:
        fits |= rep1_details.catch_columns(tables)
        columns["obs_cat_eff prd rsd nll"] = "{from_effort:f} {predicted:f} {residual:f} {likelihood:f}"
    else:
        columns["prd rsd"] = "{predicted:f} {residual:f}"
    frames = (
        dataframe("logFM_parameters", "param fleet index sex est", _fishing_parameters(tables)),
        dataframe("Catch_fit_summary", " ".join(columns), records(fits, " ".join(columns.values()), _decimals(tables))),
    )
    return ruled(*frames) + _named(tables, tables.named["log_q_catch"])


def _indices(tables: Tables) -> Lines:
    header = "index  iq  year  fleet  season sex maturity obs base_CV actual_CV units  q  time prd prsn_res"
    body = tables.index_rows(_words(tables), more=" {residual:f} ", decimals=_decimals(tables))
    return ruled(dataframe("Index_fit_summary", header, body)) + _named(tables, tables.named["sdnr_MAR_cpue"])


def _compositions(tables: Tables) -> Lines:
    layout = tables.layout.rep1
    fits = spelled(tables.frames.composition_fits, _words(tables), "sex", "maturity", "shell")
    if layout.detailed:
        fits |= rep1_details.composition_columns(tables)
    columns = [
        ("origID aggID", "{series} {group}"),
        *[("origRw aggRw", "{row} {group_row}")] * layout.detailed,
        *[("origCol aggCol", "{cell} {group_cell}")] * layout.cell_columns,
        ("year season fleet comp_type", "{year} {season} {fleet} {kind}"),
        ("sex maturity shell size", "{sex} {maturity} {shell} {size:f}"),
        ("inpSS inpN", "{sample_size:f} {written:f}" if layout.detailed else "{sample_size:d} {written:f}"),
        *[("effN", "{effective:f}")] * layout.detailed,
        ("aggObs aggPrd aggRes", "{observed:f} {predicted:f} {residual:f} "),
    ]
    header, template = map(" ".join, zip(*columns, strict=True))
    return [
        *ruled(dataframe("Size_fit_summary", header, records(fits, template, _decimals(tables)))),
        *(rep1_details.samples(tables) if layout.detailed else ()),
        *_named(tables, tables.named["sdnr_MAR_lf"], tables.named["Francis_weights"]),
    ]


def _mortality(tables: Tables) -> Lines:
    grids, sizes, cell = tables.grids, tables.sizes, _cell(tables)
    curves = [grid.only("year", tables.stock.years) for grid in tables.curves().values()]
    kinds = {"type": ("capture", "retained", "discard")}
    together = Grid(kinds | curves[0].axes, np.array([grid.values for grid in curves])).by("year", "sex", "fleet")
    seasons = spaced(grids.m_shares.axes["season"])
    captured = {"abundance": grids.captured_numbers, "biomass": grids.captured_biomass}
    return ruled(
        dataframe("selfcns", f"type year sex fleet {sizes}", rows(together, cell, "{type} {year} {sex} {fleet} ")),
        dataframe(
            "Natural_mortality-by-class",
            f"year sex maturity {sizes}",
            rows(grids.natural_mortality, cell, "{year} {sex} {maturity} "),
        ),
        dataframe(
            "Fully-selected_capture_rate_by_season_sex_and_fishery",
            f"sex fleet year {seasons}",
            rows(grids.fully_selected_f.by("sex"), cell),
        ),
        *(
            dataframe(f"Predicted_capture_{name}-at-size", f"year fleet sex {sizes}", rows(grid.by("year"), cell))
            for name, grid in captured.items()
        ),
        dataframe(
            "FM-at-size_by_sex_and_season_(continuous)", f"sex year season {sizes}", rows(grids.fishing_mortality, cell)
        ),
        dataframe(
            "TM-by-size-class_(continuous)", f"sex maturity year season {sizes}", rows(grids.total_mortality, cell)
        ),
    )


def _numbers(tables: Tables) -> Lines:
    header, labels = f"year sex maturity shell {tables.sizes}", "{year} {sex} {maturity} {shell} "
    grids = {"N_YXMSZ": tables.grids.numbers, "B_YXMSZ": tables.grids.biomass}
    return ruled(*(dataframe(name, header, rows(grid, _cell(tables), labels)) for name, grid in grids.items()))


def _growth(tables: Tables) -> Lines:
    grids, sizes, cell = tables.grids, tables.sizes, _cell(tables)
    increments = stacked([grid.long() for grid in grids.increments])
    increments["after"] = np.add(increments["size"], increments["value"]).tolist()
    mean = records(increments, "{sex} {period} {size:f} {value:f} {after:f} ", _decimals(tables))

    def by_size(sex: str, period: int, lines: Lines) -> Lines:
        return [f"{sex} {period} {size:.4f} {line}" for size, line in zip(tables.stock.mid_points, lines, strict=True)]

    growth, transition = [], []
    for sex, period, values in tables.by_period(grids.growth):
        growth += by_size(sex, period, [cells(row, " %g")[1:] for row in values])
    for sex, period, values in tables.by_period(grids.transition):
        transition += by_size(sex, period, upper_triangle(values, cell))
    lines = ruled(
        dataframe("Molt probability", f"sex year {sizes}", rows(grids.molting, cell)),
        dataframe(tables.layout.rep1.mean_growth, "sex block premolt_size mean_increment  mean_postmolt_size", mean),
        dataframe("growth_matrix", f"sex block premolt_size {sizes}", growth),
        dataframe("size_matrix", f"sex block premolt_size {sizes}", transition),
    )
    if tables.stock.n_maturities == 2:
        lines += dataframe("prMature", f"sex year {sizes}", rows(grids.maturing, cell))
    return lines
