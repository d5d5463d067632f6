"""The warnings about reference points and projections: where the projection file does not get what it asks for."""

from collections import Counter
from collections.abc import Iterator

from gmacspy.config import FutureRecruitment, ProjectedF
from gmacspy.config.corrections import Correction
from gmacspy.errors import Note
from gmacspy.management.defects import PROJECTIONS, mey_recruits, projected_f_years, projected_noise
from gmacspy.management.periods import span
from gmacspy.management.projection import Projector
from gmacspy.management.reference import Reference, ReferencePoints
from gmacspy.management.state_rule import STOCK_NAME, has_strategy
from gmacspy.management.stock_recruit import CURVES, STEEPEST

_NO_SUCH_F = "No directed F meets the target"
_SEARCH_STOPPED = (
    "The search stops after ten steps, as GMACS's does, or at 1% of recent F, or when more fishing takes no more "
    f"spawners. --correct {Correction.FMSY_SEARCH} searches on"
)
_FIVE_STEPS = f"The search stops after five steps, as TCSAM02's does. --correct {Correction.TCSAM02_SEARCHES} goes on"
_NOTICEABLE_MISS = 1e-4


def reference_notes(reference: Reference, points: ReferencePoints) -> Iterator[Note]:
    """The warnings about one fit's reference points.

    A defect of the reference points has no warning of its own here. What it does to the OFL can be worked out, and is
    worth a word only if it is large.
    """
    projection = reference.projection
    if not points.bmsy > 0.0:
        yield Note("the model has no spawning biomass, so its reference points mean nothing", projection.where)
        return
    if reference.assessment.tcsam02:
        yield from _tcsam02_notes(reference, points)
        return
    yield from _closure_notes(reference)
    if points.proxy and not points.proxy.meets(projection.spr_target):
        missed = f"FMSY leaves {points.proxy.spr:.4g} of unfished spawning biomass, not {projection.spr_target:g}"
        reason = _NO_SUCH_F if Correction.FMSY_SEARCH in reference.corrections else _SEARCH_STOPPED
        yield Note(f"{missed}. {reason}", projection.place("spr_target"), "spr_target")
    yield from _curve_notes(reference, points)


def _tcsam02_notes(reference: Reference, points: ReferencePoints) -> Iterator[Note]:
    target, proxy = reference.projection.spr_target, points.proxy
    if proxy and not abs(proxy.spr - target) < _NOTICEABLE_MISS:
        missed = f"FMSY leaves {proxy.spr:.4g} of unfished mature male biomass, not {target:g}"
        is_solved = Correction.TCSAM02_SEARCHES in reference.corrections or not proxy.slope
        reason = _NO_SUCH_F if is_solved else _FIVE_STEPS
        yield Note(f"{missed}. {reason}", reference.projection.where, "OFL")


class DrawNotes:
    """Gathers the warnings about many draws into one for each field, however many draws it concerns."""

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


def _closure_notes(reference: Reference) -> Iterator[Note]:
    stock, fleets, periods = reference.stock, reference.fleets, reference.periods
    last_open = stock.years[fleets.last_open]
    if fleets.borrows_seasons:
        yield Note(
            f"the directed fishery was closed in {periods.growth_year}, so its seasons, and its handling mortality in "
            f"closed years, are those of {last_open}. GMACS leaves the fishery out, and finds no FMSY",
            periods.place("growth_year"),
            "growth_year",
        )
    if fleets.borrows_f:
        message = (
            f"the directed fishery was closed in all of these years, so FMSY is a multiple of its F in {last_open}"
        )
        yield Note(f"{message}. GMACS scales an F of nearly zero", periods.place("fishing"), "fishing")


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
    if note := mey_recruits.warning(reference.assessment):  # it leaves the OFL as it is, so nothing else speaks of it
        yield note


def projection_notes(projector: Projector) -> Iterator[Note]:
    projection, reference = projector.projection, projector.reference
    checks = {
        "state_rule": (
            projection.state_rule and not (has_strategy(projector.model.assessment) and projection.state_rule == 1),
            f"the only strategy is 1, for a stock named {STOCK_NAME} in gmacs.dat; none is applied, as in GMACS",
        ),
        "state_rule_parameters": (
            projection.state_rule == 1 and has_strategy(projector.model.assessment) and not projector.limits_catch,
            "the State's TAC is reported, but limits catch only where the control rule does, as in GMACS",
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
            and not reference.fleets.is_open[span(projector.stock, projector.f_years)].any(),
            "the directed fishery was closed in all the years of mean F, so every level means no directed fishing",
        ),
    }
    yield from (
        Note(message, projection.place(field), field) for field, (applies, message) in checks.items() if applies
    )
    # Most files give projections years of their own for F. That is worth a word only where it sets the directed F.
    unsaid = {projected_noise: projector.has_noise, projected_f_years: projection.f_kind != ProjectedF.SHARE_OF_RECENT}
    for defect in PROJECTIONS.defects:
        if not unsaid.get(defect) and (note := defect.warning(projector.model.assessment)):
            yield note
