"""All that management has to tell the user: where the projection file does not get what it asks for."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from gmacspy.config import FutureRecruitment, ProjectedF
from gmacspy.errors import Note
from gmacspy.management.periods import span
from gmacspy.management.projection import Projector
from gmacspy.management.reference import Reference, ReferencePoints
from gmacspy.management.state_rule import STOCK_NAME, has_strategy
from gmacspy.management.stock_recruit import CURVES, STEEPEST

_NEGLIGIBLE_F = 1e-4


def reference_notes(reference: Reference, points: ReferencePoints) -> Iterator[Note]:
    projection = reference.projection
    if not points.bmsy > 0.0:
        yield Note("the model has no spawning biomass, so its reference points mean nothing", projection.where)
        return
    yield from _closure_notes(reference, points)
    if points.proxy and not points.proxy.meets(projection.spr_target):
        yield Note(
            f"FMSY leaves {points.proxy.spr:.4g} of unfished spawning biomass, not {projection.spr_target:g}. "
            "The search stops after ten steps, as GMACS's does, or at 1% of recent F, or when more fishing takes no "
            "more spawners",
            projection.place("spr_target"),
            "spr_target",
        )
    if projection.tier == 4 and not points.first_m_applies:
        message = "Tier 4 takes the first M parameter, as GMACS does, though M differs by size or in the years for M"
        yield Note(message, projection.place("gamma"), "gamma")
    yield from _curve_notes(reference, points)


class DrawNotes:
    """The notes on many draws' reference points: one for each field, however many draws it concerns."""

    def __init__(self, reference: Reference):
        self._reference, self._n_draws = reference, 0
        self._first: dict[str, Note] = {}
        self._counts: Counter[str] = Counter()

    def add(self, points: ReferencePoints) -> None:
        self._n_draws += 1
        notes = {note.field: note for note in reference_notes(self._reference, points)}
        self._first = notes | self._first
        self._counts.update(notes.keys())

    def all(self) -> Iterator[Note]:
        for field, note in self._first.items():
            count = self._counts[field]
            some = f"in {count:,} of {self._n_draws:,} draws, such as one in which " if count < self._n_draws else ""
            yield note._replace(message=some + note.message)


def _closure_notes(reference: Reference, points: ReferencePoints) -> Iterator[Note]:
    stock, fleets, periods = reference.stock, reference.fleets, reference.periods
    last_open, discards_die = stock.years[fleets.last_open], fleets.handling_mortality[:, fleets.directed].any()
    if fleets.borrows_seasons:
        yield Note(
            f"the directed fishery was closed in {periods.growth_year}, so its seasons, and its handling mortality in "
            f"closed years, are those of {last_open}. GMACS leaves the fishery out, and finds no FMSY",
            periods.place("growth_year"),
            "growth_year",
        )
    elif discards_die and not fleets.is_open[span(stock, periods.selectivity)].all():
        message = "the directed fishery's handling mortality is averaged with 0 for its closed years, as in GMACS"
        yield Note(message, periods.place("selectivity"), "selectivity")
    if fleets.borrows_f:
        message = (
            f"the directed fishery was closed in all of these years, so FMSY is a multiple of its F in {last_open}"
        )
        yield Note(f"{message}. GMACS scales an F of nearly zero", periods.place("fishing"), "fishing")
    left_out = (points.fmsy > _NEGLIGIBLE_F) & (fleets.future_seasons > fleets.equilibrium_seasons).any(axis=0)
    if points.proxy and left_out.any() and not fleets.borrows_seasons:
        yield Note(
            f"FMSY allows only for the fishing seasons of {periods.growth_year}, but the OFL for those of any year, as "
            f"in GMACS. They differ for {', '.join(np.array(stock.data.fleets)[left_out])}",
            periods.place("growth_year"),
            "growth_year",
        )


def _curve_notes(reference: Reference, points: ReferencePoints) -> Iterator[Note]:
    projection, curve = reference.projection, points.curve
    where = projection.place("solve_msy")
    if curve and projection.solve_msy:
        if curve.steepness < STEEPEST[FutureRecruitment(curve.kind)]:
            found = f"a steepness of {curve.steepness:.4g} puts MSY at FMSY"
        else:
            found = f"no steepness puts MSY at so high an FMSY, so the curve is the steepest, {curve.steepness:g}"
        yield Note(f"{found}. GMACS stops at this point without writing its reports", where, "solve_msy")
    if projection.yield_curve and not (curve and projection.solve_msy):
        message = "GMACS reports a yield curve only with MSY on a stock-recruit curve; `gmacspy project` writes one"
        yield Note(message, projection.place("yield_curve"), "yield_curve")
    economics = projection.economics
    if economics and economics.recruitment in CURVES and reference.stock.n_sexes == 2:
        message = "the curve behind MEY gives both sexes together the males' mean recruitment, as in GMACS"
        yield Note(message, economics.where, "recruitment")


def projection_notes(projector: Projector) -> Iterator[Note]:
    projection, reference = projector.projection, projector.reference
    checks = {
        "control_rule": (
            projection.control_rule and not projector.limits_catch,
            "the control rule limits only fixed F levels, as in GMACS; it is not applied",
        ),
        "state_rule": (
            projection.state_rule and not (has_strategy(projector.model.assessment) and projection.state_rule == 1),
            f"the only strategy is 1, for a stock named {STOCK_NAME} in gmacs.dat; none is applied, as in GMACS",
        ),
        "state_rule_parameters": (
            projection.state_rule == 1 and has_strategy(projector.model.assessment) and not projector.limits_catch,
            "the State's TAC is reported, but limits catch only where the control rule does, as in GMACS",
        ),
        "sigma_r": (
            projection.sigma_r and not projector.has_noise,
            "mean recruitment gets no noise here, as in GMACS; `gmacspy project` gives it this SD",
        ),
        "recruitment": (
            projection.recruitment in CURVES and not (projection.solve_msy or projection.economics),
            "the curve is the one that puts MSY at FMSY. GMACS, not asked to solve for MSY, projects no recruits",
        ),
        "bycatch": (
            not projection.bycatch and projection.f_kind == ProjectedF.SHARE_OF_RECENT,
            "the F levels multiply recent directed F, which GMACS leaves unset when bycatch is off",
        ),
        "fixed_bmsy": (projection.fixed_bmsy == 0.0, "each draw's own BMSY is reported, where GMACS reports 0"),
        "f_kind": (
            projection.f_kind == ProjectedF.SHARE_OF_RECENT
            and not reference.fleets.is_open[span(projector.stock, reference.periods.fishing)].any(),
            "the directed fishery was closed in all the years of mean F, so every level means no directed fishing",
        ),
    }
    yield from (
        Note(message, projection.place(field), field) for field, (applies, message) in checks.items() if applies
    )
    own, used = reference.projection_periods, reference.periods.fishing
    if own.fishing != used:
        message = f"projections take mean F from the reference points' years, {used.first} to {used.last}, as in GMACS"
        yield Note(message, own.place("fishing"), "fishing")
