"""For each defect of GMACS, a made-up stock that it affects."""

from dataclasses import replace
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from made_up_stocks import at_reference, changed, load, row, with_size_breaks
from older_folders import Folder

from gmacspy import defects, formats
from gmacspy.config import (
    BlockFunction,
    Economics,
    EffortExtrapolation,
    FutureRecruitment,
    GrowthKind,
    InitialState,
    Maturity,
    ProbabilityKind,
    ProjectedF,
    Variation,
    Years,
)
from gmacspy.formats.releases import release
from gmacspy.management.projection import Projector
from gmacspy.management.reference import Reference
from gmacspy.model.engine import Model
from gmacspy.model.table import parameter_table


def trawl_rows(change):
    """The baseline's trawl bycatch with `change` made to each row; None drops a row."""
    return {"data.catches.2": tuple(filter(None, map(change, load("baseline").data.catches[2])))}


def in_blocks(path, years, *values, function=BlockFunction.REPLACE):
    return {"control.block_groups": (years,), f"{path}.variation": Variation(1, function, block_values=values)}


def effort_of_each_sex():
    rows = load("catch-effort-only").data.catches
    flagged = tuple(tuple(replace(r, in_effort_average=min(r.value, r.effort) > 0) for r in each) for each in rows)
    return {"data.effort_extrapolation": EffortExtrapolation.TCSAM02, "data.catches": flagged}


def fine_classes():
    stock = with_size_breaks(load("baseline"), np.arange(60.0, 91.0, 1.5))
    return {"data": stock.data, "control": changed(stock.control, "growth.0.kind", GrowthKind.GAMMA_SIZE_POOLED)}


def lognormal_increments():
    data = load("growth-data-lognormal").data
    return {"data.growth_kind": data.growth_kind, "data.increments": data.increments}


MOLTING = "control.molting.0.parameters.0"
EARLY_BLOCK, LATE_BLOCK = Years(2001, 2004), Years(2009, 2012)
STEEP_RULE = {"projection.tier": 4, "projection.gamma": 20.0, "projection.alpha": 0.5, "projection.beta": 0.5}
RICKER_MEY = Economics((2.0,) * 6, (10.0, 0.0, 0.0), (50.0, 0.0, 0.0), FutureRecruitment.RICKER)

EXAMPLES = {
    "double-recruits": ("maturity-two-shells", {}),
    "lethal-season": ("season-exploitation-rate", {}),
    "fished-start": ("initial-fished", {}),
    "empty-start": ("initial-zero", {"control.options.initial_state": InitialState.EMPTY}),
    "half-start": ("initial-unfished", {"control.options.equilibrium_years": 300}),
    "top-class": ("growth-size-gamma-or-normal", {}),
    "growth-limit": ("baseline", fine_classes(), "2.20.47"),
    "probability-by-class": ("growth-and-molt-by-class", {}),
    "maturing-curve": ("maturing-logistic", {}),
    "second-area-molting": (
        "two-area-switch",
        {"control.molting.1.kind": ProbabilityKind.CONSTANT, "control.molting.1.parameters": ()},
    ),
    "recruit-sizes": ("baseline", {}, "2.20.27"),
    "recruit-residuals": ("two-sexes", {}, "2.20.30"),
    "bias-ramp": ("recruitment-bias-ramp", {}),
    "per-recruit-molting": ("recruitment-beverton-holt", {}),
    "negative-male-weight": ("two-sexes", {"control.options.ssb_lambda": -1.0}),
    "cv-walk-sigma": ("additional-cv-environment-and-walk", {}),
    "doubled-walk": ("mortality-walk", {}, "2.20.31"),
    "constant-leading": ("baseline", in_blocks("control.leading.steepness", (LATE_BLOCK,), row(0.5))),
    "logged-rows": ("recruitment-mean-blocks", {}),
    "block-settings": ("baseline", in_blocks(MOLTING, (LATE_BLOCK,), row(0.1), function=BlockFunction.EXPONENTIAL)),
    "relative-selectivity": ("selectivity-blocks", {}),
    "relative-base": ("baseline", in_blocks(MOLTING, (EARLY_BLOCK, LATE_BLOCK), row(90.0), row(0.1, relative=True))),
    "m-pointers": ("terminal-molt-two-shells", {}),
    "frozen-peak": ("selectivity-double-normal4", {}),
    "scaled-dome": ("selectivity-scaled-to-one", {}),
    "later-mirror": ("selectivity-mirror-and-embed", {}),
    "curve-gaps": (Folder("2.01.K", survey_years="2006 2010"), {}),
    "spline-sizes": ("selectivity-spline", {}),
    "retention-flag": ("retention-ceiling", {}),
    "zero-catch": ("baseline", trawl_rows(lambda r: replace(r, value=0.0) if r.year in (2006, 2012) else r)),
    "effort-of-one-sex": ("catch-effort-only", effort_of_each_sex(), "2.20.47"),
    "index-of-both-sexes": ("index-types", {}),
    "immature-mortality": ("data-by-maturity-and-shell", {}),
    "composition-codes": ("data-by-maturity-and-shell", {}),
    "composition-maturity": ("baseline", {"data.compositions.1.0.maturity": Maturity.MATURE}),
    "unfished-composition": ("baseline", {"data.compositions.2.0.year": 2001}, "2.20.37"),
    "pooled-first-cells": ("composition-tail-compression", {"control.compositions.1.tail_share": 0.001}, "2.20.14"),
    "multinomial-constant": ("baseline", {"control.sample_size_factors.1.phase": 2}),
    "joined-weights": ("composition-extended", {"control.compositions.0.emphasis": 7.0}),
    "index-columns": ("additional-cv", {}),
    "increment-data": ("growth-increment-power", lognormal_increments()),
    "tag-molting": ("tagging-sizes", in_blocks(MOLTING, (LATE_BLOCK,), row(90.0))),
    "fixed-on-a-bound": ("baseline", {"control.mortality.0.parameter": replace(row(0.4), start=0.1)}),
    "cv-prior": ("additional-cv", {}),
    "beta-prior": ("priors", {}),
    "logged-prior": ("priors", {}),
    "mean-f-penalty": ("penalties", {}),
    "future-catch": ("baseline", {}),
    "rule-steps": ("baseline", STEEP_RULE),
    "fmsy-search": ("baseline", {"projection.spr_target": 0.995, "projection.fixed_f": (False, True, False)}),
    "absent-fleets": ("baseline", trawl_rows(lambda r: r if r.year < 2012 else None)),
    "every-season": ("baseline", trawl_rows(lambda r: replace(r, season=1) if r.year < 2007 else r)),
    "idle-handling": ("baseline", {"projection.reference_periods.selectivity": Years(2001, 2012)}),
    "last-season-f": ("catch-types-and-units", {}),
    "tier-4-m": ("baseline", {"projection.tier": 4} | in_blocks("control.mortality.0", (LATE_BLOCK,), row(0.4))),
    "tier-4-shares": ("reference-tier4", {}, "2.20.17"),
    "mey-recruits": ("two-sexes", {"projection.economics": RICKER_MEY}, "2.20.47"),
    "projected-f-years": ("baseline", {"projection.f_kind": ProjectedF.SHARE_OF_RECENT}),
    "projected-ofl-recruits": ("baseline", {"data.recruitment_season": 1}),
    "projected-noise": ("baseline", {"projection.recruitment": FutureRecruitment.MEAN}),
    "projected-rule": (
        "baseline",
        {
            "projection.control_rule": True,
            "projection.f_kind": ProjectedF.SHARE_OF_RECENT,
            "projection.f_levels": (9.0,),
        },
    ),
}
"""By the defect's name: the stock, the changes to it, and the release if it is not 2.20.34."""


class Evaluated:
    def __init__(self, assessment, x):
        self.assessment, self.x = assessment, x
        self.model = Model(assessment, x)
        self.state = self.model.evaluate(x)

    @property
    def points(self):
        return Reference(self.model).solve(self.state)

    @property
    def trajectory(self):
        """One projection, under the first strategy."""
        [batch] = Projector(self.model).batches(self.x[None], 1, 666, threads=1)
        return batch.replicates[0][0]

    def value(self, label):
        return self.x[self.model.labels.index(label)]

    def corrected(self, names):
        other = defects.corrected(self.assessment, names)
        return Evaluated(other, defects.carried_over(self.x, self.assessment, other))

    def with_changes(self, changes):
        """The same parameters, by name, in a changed assessment."""
        assessment = self.assessment
        for path, value in changes.items():
            assessment = changed(assessment, path, value)
        known, table = dict(zip(self.model.parameters.names, self.x, strict=True)), parameter_table(assessment)
        rows = zip(table.names, table.start, table.phase, strict=True)
        return Evaluated(
            assessment, np.array([known.get(n, start) if phase > 0 else start for n, start, phase in rows])
        )


@cache
def as_gmacs(name):
    stock, changes, version = (*EXAMPLES[name], "2.20.34")[:3]
    if isinstance(stock, Folder):
        with TemporaryDirectory() as folder:
            assessment = formats.load(stock.write(Path(folder)))
        return Evaluated(assessment, parameter_table(assessment).start.copy())
    model, x = at_reference(stock)
    with np.errstate(all="ignore"):
        return Evaluated(model.assessment, x).with_changes({"release": release(version)} | changes)


@cache
def corrected(name):
    return as_gmacs(name).corrected(name)
