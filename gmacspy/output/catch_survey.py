"""What a catch-survey run writes and says. Numbers are in millions and biomass in million lb, as in the papers."""

import numpy as np
from numpy.typing import ArrayLike

from gmacspy.catch_survey.config import CatchSurvey, Edition
from gmacspy.catch_survey.conventions import SLIPS
from gmacspy.catch_survey.likelihood import proportions, retained_catch
from gmacspy.catch_survey.run import STANDARD_ERROR_LABELS, Outcome
from gmacspy.output import admb

MILLION = 1e-3
"""The factor from the model's own units, which are thousands, to millions."""


def about(assessment: CatchSurvey) -> str:
    """A sentence that says which model this is, and whether it keeps the published program's slips."""
    model, slips = f"The three-stage catch-survey model of {assessment.edition:d}", SLIPS[assessment.edition]
    if assessment.scenario.corrected:
        return f"{model}, corrected. In the published model {slips}."
    return f"{model}, as published, slips included: {slips}. Use --corrected for the model without them."


def files(outcome: Outcome) -> dict[str, bytes]:
    """The contents of the run's files by name. They are named after the control file, as ADMB would name them."""
    stem = outcome.model.assessment.control_file.stem
    labels = STANDARD_ERROR_LABELS if outcome.derived else ()
    uncertainty = admb.hessian_files(stem, outcome.fit, outcome.derived, labels)
    return admb.phase_files(stem, outcome.fit) | uncertainty | {f"{stem}.rep": report_text(outcome).encode()}


def estimates(outcome: Outcome) -> dict[str, float]:
    """The management quantities by name, with biomass and catch in million lb."""
    advice = outcome.advice
    return {
        "F35": advice.f35,
        "B35": advice.b35 * MILLION,
        "Fmsy": advice.fmsy,
        "Bmsy": advice.bmsy * MILLION,
        "FOFL": advice.fofl,
        "MMB": advice.biomass * MILLION,
        "OFL": advice.ofl * MILLION,
        "OFL_retained": advice.retained * MILLION,
        "OFL_discards": advice.dead_discards * MILLION,
        "OFL_trawl_bycatch": advice.trawl_bycatch * MILLION,
        "OFL_fixed_gear_bycatch": advice.fixed_gear_bycatch * MILLION,
    }


def summary(outcome: Outcome) -> list[str]:
    """The lines that the console shows after a fit."""
    fit, assessment, found = outcome.fit, outcome.model.assessment, estimates(outcome)
    last_year = assessment.data.first_year + assessment.data.year_count - 1
    proxy = "F35%" if assessment.edition is Edition.OF_2011 else "Tier 4"
    rows = {
        "Objective": f"{fit.objective:.4f} with {fit.estimated.sum()} parameters",
        "Largest gradient": f"{fit.largest_gradient:.1e}",
        "At bounds": ", ".join(fit.convergence.at_bounds) or "none",
        f"MMB {last_year}": f"{found['MMB']:.3f} million lb",
        "BMSY": f"{found['Bmsy']:.3f} million lb ({proxy})",
        "FMSY, FOFL": f"{found['Fmsy']:.3f}, {found['FOFL']:.3f}",
        "OFL": f"{found['OFL']:.3f} million lb, of which {found['OFL_retained']:.3f} retained",
    }
    return [f"{name:<18}{text}" for name, text in rows.items()]


def report_text(outcome: Outcome) -> str:
    """The .rep file. Each table is a line with its name and then its numbers, as R's readers of ADMB reports expect."""
    terms = {name: term.item() for name, term in outcome.state.terms.items()} | {"total": outcome.fit.objective}
    tables = {**terms, **estimates(outcome), **_population(outcome), **_fits(outcome)}
    lines = []
    for name, table in tables.items():
        lines += [name, *("".join(f" {value:.10g}" for value in row) for row in np.atleast_2d(table))]
    return "\n".join(lines) + "\n"


def _population(outcome: Outcome) -> dict[str, ArrayLike]:
    data, state, seen = outcome.model.assessment.data, outcome.state.population, outcome.state.predictions
    return {
        "years": data.first_year + np.arange(data.year_count),
        **{f"N{stage}": numbers * MILLION for stage, numbers in enumerate(state.numbers[..., 0], 1)},
        "recs": state.recruits[:, 0] * MILLION,
        "MMB215": seen.mature_biomass[:, 0] * MILLION,
        "M": state.rates.natural_mortality[:, 0],
        "Fpf": state.rates.directed_f[:, 0],
        "Fgft": state.rates.bycatch_f[0, :, 0],
        "Fgff": state.rates.bycatch_f[1, :, 0],
        "Dis_mort": seen.dead_discards[:, 0] * MILLION,
        "GFT_mort": seen.dead_bycatch[0, :, 0] * MILLION,
        "GFF_mort": seen.dead_bycatch[1, :, 0] * MILLION,
        "avg_ret_wts": outcome.model.conventions.crab_weights[2, :, 0],
    }


def _fits(outcome: Outcome) -> dict[str, ArrayLike]:
    """The data and their predictions. In the 2015 program's names, observations start with a small letter."""
    assessment, conventions, seen = outcome.model.assessment, outcome.model.conventions, outcome.state.predictions
    data, trawl, pot = assessment.data, assessment.data.trawl_survey, assessment.data.pot_survey
    observed, predicted = retained_catch(assessment, conventions, seen)
    catch = "ret" if conventions.is_multinomial else "ret_b"
    tables: dict[str, ArrayLike] = {"yrs_pf": data.first_year + data.fishery.years}
    tables |= {f"x_{catch}": observed * MILLION, f"X_{catch}": predicted[:, 0] * MILLION}
    sources = (
        ("ts", trawl.years, trawl.stage_numbers, seen.trawl_survey, trawl.abundance),
        ("ps", pot.years, pot.stage_numbers, seen.pot_survey, pot.abundance),
        ("ob", data.observers.years, data.observers.stage_counts, seen.observers, None),
    )
    for (name, years, counts, numbers, abundance), size in zip(sources, conventions.sample_sizes, strict=True):
        numbers = numbers[:, years, 0]
        tables |= {f"yrs_{name}": data.first_year + years, f"effn_{name}": size}
        tables |= {f"p_{name}": proportions(counts), f"P_{name}": proportions(numbers)}
        if abundance is not None:
            tables |= {f"x_{name}": abundance * MILLION, f"X_{name}": numbers.sum(axis=0) * MILLION}
    if trawl.biomass is not None:
        biomass = (seen.trawl_survey * conventions.crab_weights).sum(axis=0)[trawl.years, 0]
        tables |= {"b_ts": trawl.biomass * MILLION, "B_ts": biomass * MILLION}
        tables["x_ob"] = data.observers.discards * data.pot_handling_mortality * MILLION
        tables["X_ob"] = seen.dead_discards[data.observers.years, 0] * MILLION
    return tables
