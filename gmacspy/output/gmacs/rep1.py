"""gmacs.rep1: the results as the data frames that wtsGMACS reads."""

import numpy as np

from gmacspy.output.gmacs.listing import Entry
from gmacspy.output.gmacs.shared import Tables, spelled
from gmacspy.output.gmacs.text import (
    COARSE,
    RULE,
    Lines,
    cells,
    dataframe,
    joined,
    records,
    rows,
    spaced,
    upper_triangle,
)
from gmacspy.results.tables import Grid, stacked

KILOGRAMS = 1e6
"""The factor by which the original converts weights to kilograms. It takes them all to be in thousands of tonnes."""


def rep1_text(tables: Tables) -> str:
    sections = (
        _parameters,
        _derived_quantities,
        _summary,
        _recruitment,
        _weights,
        _fits,
        _mortality,
        _numbers,
        _growth,
    )
    closing = (line for item in (*tables.named_reference, *tables.named_penalties) for line in item.ruled())
    body = (line for section in sections for line in section(tables))
    return joined([tables.title, "", "", *tables.general(), *body, *closing, ""])


def _ruled(*tables: Lines) -> Lines:
    """The tables one after another, each under a blank line and a rule."""
    return [line for table in tables for line in ("", RULE, *table)]


def _parameters(tables: Tables) -> Lines:
    def line(entry: Entry) -> str:
        gap = " " * (4 if entry.family == "log_vn" else 2)
        head = f"{entry.number} {entry.label}{gap}{entry.value:.8f} {entry.phase}"
        if not entry.estimate:
            return head + " NA" * 7 + " \n"
        tail = cells([entry.prior, entry.gradient, entry.error])
        return f"{head}{cells([entry.lower, entry.upper])} {entry.status}{tail} {entry.estimate}"

    header = "par_count par_type est phz lb ub status pen grd se est_par_cnt"
    return _ruled(dataframe("Estimated parameters", header, [*map(line, tables.listing.parameters), ""]))


def _derived_quantities(tables: Tables) -> Lines:
    names = tables.reference_names(
        "male_spr_rbar|female_spr_rbar|SSSB/R(F=0)|BMSY|Bcurr/BMSY|OFL(tot)", "Fmsy({})|Fofl({})|OFL({})"
    )
    quantities = zip(names, tables.listing.reference_points(slip=False), strict=False)
    lines = (f"{name}{cells([value, error])} {number}" for name, (value, error, number) in quantities)
    sigma = tables.state.sigma_r
    table = _ruled(dataframe("Derived quatities", "param est se qty_cnt", lines))
    return [*table, "", f"SigmaR:{cells(sigma)}", f"Weight:{cells(0.5 / sigma**2)}"]


def _summary(tables: Tables) -> Lines:
    header = (
        "year SSB log(SSB) SD(log(SSB)) SSA DynB0 log(DynB0) SD(log(DynB0)) "
        + spaced(f"rec_{sex} log(rec_{sex}) SD(log(rec_{sex}))" for sex in tables.sexes)
        + f"log(f)  SD(log(f)) ret_mortality  tot_mortality {spaced(tables.stock.data.fleets)}"
        + "rec_dev logit_rec_prop res_rec "
    )
    return _ruled(dataframe("Summary", header, tables.summary))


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
    body = rows(weight._replace(values=KILOGRAMS * weight.values))
    table = dataframe("IndivWeightByXM", f"Sex Maturity Year {tables.sizes}", body)
    return _ruled(["#--the following individual crab weights are in kg", *table]) + tables.named["maturity"].ruled()


def _fishing_parameters(tables: Tables) -> Lines:
    names = {"log_fbar": "male", "log_foff": "female", "log_fdev": "male", "log_fdov": "female"}
    values = {name: tables.results.family(name) for name in names}
    return [
        f"{name} {fleet} {index if name in ('log_fdev', 'log_fdov') else ' NA '}  {sex} {value:.4f}"
        for place, fleet in enumerate(tables.stock.data.fleets)
        for name, sex in names.items()
        for index, value in enumerate(values[name][place], 1)
    ]


def _fits(tables: Tables) -> Lines:
    frames, named = tables.frames, tables.named
    catches = records(
        spelled(frames.catch_fits, "sex", "units"),
        "{series} {year} {fleet} {season} {sex} {observed:.4f} {cv:.4f} {kind} {units} {multiplier:.4f} {effort:.4f} "
        "{handling_mortality:.4f} {predicted:.4f} {residual:.4f}",
    )
    sizes = records(
        spelled(frames.composition_fits, "sex", "maturity", "shell"),
        "{series} {group} {year} {season} {fleet} {kind} {sex} {maturity} {shell} {size:.4f} {sample_size:d} "
        "{written:.4f} {observed:.4f} {predicted:.4f} {residual:.4f} ",
    )
    catch_header = "series year fleet season sex obs cv type units mult effort HM prd rsd"
    index_header = "index  iq  year  fleet  season sex maturity obs base_CV actual_CV units  q  time prd prsn_res"
    size_header = "origID aggID year season fleet comp_type sex maturity shell size inpSS inpN aggObs aggPrd aggRes"
    return [
        *_ruled(dataframe("logFM_parameters", "param fleet index sex est", _fishing_parameters(tables))),
        *_ruled(dataframe("Catch_fit_summary", catch_header, catches)),
        *named["log_q_catch"].ruled(),
        *_ruled(dataframe("Index_fit_summary", index_header, tables.index_rows(" {residual:.4f} "))),
        *named["sdnr_MAR_cpue"].ruled(),
        *_ruled(dataframe("Size_fit_summary", size_header, sizes)),
        *named["sdnr_MAR_lf"].ruled(),
        *named["Francis_weights"].ruled(),
    ]


def _mortality(tables: Tables) -> Lines:
    grids, sizes = tables.grids, tables.sizes
    curves = [grid.only("year", tables.stock.years) for grid in tables.curves().values()]
    kinds = {"type": ("capture", "retained", "discard")}
    together = Grid(kinds | curves[0].axes, np.array([grid.values for grid in curves])).by("year", "sex", "fleet")
    seasons = spaced(grids.m_shares.axes["season"])
    captured = {"abundance": grids.captured_numbers, "biomass": grids.captured_biomass}
    return _ruled(
        dataframe("selfcns", f"type year sex fleet {sizes}", rows(together, COARSE, "{type} {year} {sex} {fleet} ")),
        tables.natural_mortality(f"year sex maturity {sizes}", COARSE),
        dataframe(
            "Fully-selected_capture_rate_by_season_sex_and_fishery",
            f"sex fleet year {seasons}",
            rows(grids.fully_selected_f.by("sex"), COARSE),
        ),
        *(
            dataframe(f"Predicted_capture_{name}-at-size", f"year fleet sex {sizes}", rows(grid.by("year"), COARSE))
            for name, grid in captured.items()
        ),
        tables.fishing_mortality("sex year season", COARSE),
        tables.total_mortality("sex maturity year season", COARSE),
    )


def _numbers(tables: Tables) -> Lines:
    header, labels = f"year sex maturity shell {tables.sizes}", "{year} {sex} {maturity} {shell} "
    grids = {"N_YXMSZ": tables.grids.numbers, "B_YXMSZ": tables.grids.biomass}
    return _ruled(*(dataframe(name, header, rows(grid, COARSE, labels)) for name, grid in grids.items()))


def _growth(tables: Tables) -> Lines:
    grids, sizes = tables.grids, tables.sizes
    increments = stacked([grid.long() for grid in grids.increments])
    increments["after"] = np.add(increments["size"], increments["value"]).tolist()
    mean = records(increments, "{sex} {period} {size:.4f} {value:.4f} {after:.4f} ")

    def by_size(sex: str, period: int, lines: Lines) -> Lines:
        return [f"{sex} {period} {size:.4f} {line}" for size, line in zip(tables.stock.mid_points, lines, strict=True)]

    growth, transition = [], []
    for sex, period, values in tables.by_period(grids.growth):
        growth += by_size(sex, period, [cells(row, " %g")[1:] for row in values])
    for sex, period, values in tables.by_period(grids.transition):
        transition += by_size(sex, period, upper_triangle(values, COARSE))
    lines = _ruled(
        dataframe("Molt probability", f"sex year {sizes}", rows(grids.molting, COARSE)),
        dataframe("Mean growth", "sex block premolt_size mean_increment  mean_postmolt_size", mean),
        dataframe("growth_matrix", f"sex block premolt_size {sizes}", growth),
        dataframe("size_matrix", f"sex block premolt_size {sizes}", transition),
    )
    if tables.stock.n_maturities == 2:
        lines += dataframe("prMature", f"sex year {sizes}", rows(grids.maturing, COARSE))
    return lines
