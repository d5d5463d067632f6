from dataclasses import replace

import numpy as np
import pytest
from managed_stocks import Case, assessment_of

from gmacspy.config import Economics, FutureRecruitment, SeasonKind, Years
from gmacspy.errors import InputError
from gmacspy.formats.releases import release
from gmacspy.management.year import BIOMASS, RETAINED

ORIGINAL = {  # B0, BMSY, B / BMSY, OFL, FMSY and FOFL, from GMACS 2.20.32b
    "baseline": (3972.943418, 1390.530196, 0.85861084, 288.128414, 0.31649573, 0.26677453),
    "reference-below-limit": (3120.048404, 1092.016941, 0.25038490, 6.698986, 0.33209241, 0.0),
    "reference-tier3": (4575.599813, 2745.359888, 0.66100290, 175.125609, 0.11203011, 0.07205339),
    "reference-tier4": (2516.105351, 931.798985, 0.72122667, 72.862182, 0.13065099, 0.09018209),
    "terminal-molt-two-shells": (2692.746455, 942.461259, 0.85120236, 300.118973, 0.43533801, 0.36336323),
}
CURVES = [FutureRecruitment.RICKER, FutureRecruitment.BEVERTON_HOLT]


@pytest.mark.parametrize("name", ORIGINAL)
def test_reference_points_are_the_originals(name):
    points = Case(name).points
    found = points.unfished_biomass, points.bmsy, points.status, points.ofl, points.fmsy[0], points.fofl[0]
    assert found == pytest.approx(ORIGINAL[name], rel=1e-6, abs=1e-8)
    assert points.ofl_by_fleet.sum() == pytest.approx(points.ofl)
    assert points.abc == pytest.approx(0.8 * points.ofl)


@pytest.mark.parametrize("name", ORIGINAL)
def test_solving_near_a_solution_gives_the_derivatives_of_a_whole_solve(name):
    case = Case(name)
    step = 1e-6 * np.random.default_rng(1).standard_normal(len(case.x)) * case.model.parameters.estimated(99)

    def slopes(near):
        up, down = (case.reference.solve(case.model.evaluate(case.x + s), near).vector() for s in (step, -step))
        return (up - down) / 2e-6

    assert slopes(case.points) == pytest.approx(slopes(None), rel=1e-4, abs=1e-5)


@pytest.mark.parametrize("name", ["baseline", "reference-tier3", "terminal-molt-two-shells"])
def test_more_fishing_never_raises_equilibrium_biomass(name):
    case, random = Case(name), np.random.default_rng(2)
    for _ in range(20):
        x = case.x + 0.05 * random.standard_normal(len(case.x)) * case.model.parameters.estimated(99)
        equilibrium = case.reference.sustained(case.model.evaluate(x), case.points).equilibrium
        rises = 0.3 * random.exponential(size=(6, case.model.stock.n_fleets)) ** 3
        if name == "reference-tier3":  # two fleets share a pulse, in which a crab released by one escapes the other
            rises = np.outer(rises[:, 0], rises[0])
        f = np.cumsum(rises, axis=0)
        biomass = [equilibrium.biomass(row, case.points.recruits) for row in f]
        assert np.all(np.diff(biomass) <= 0.0) and biomass[-1] >= 0.0


def directed_rows_from(year, change):
    """The baseline's catches, with `change` made to those of its directed fleet from that year on; None drops a row."""
    return tuple(
        tuple(filter(None, (change(row) if row.fleet == 1 and row.year >= year else row for row in series)))
        for series in assessment_of("baseline").data.catches
    )


@pytest.mark.parametrize(("closed_from", "fields"), [(2012, {"growth_year"}), (2007, {"growth_year", "fishing"})])
def test_a_closed_fishery_has_the_limits_that_a_token_catch_would_give_it(closed_from, fields):
    closed = Case(data__catches=directed_rows_from(closed_from, lambda row: None))
    token = Case()
    is_token = np.array([name not in closed.model.parameters.names for name in token.model.parameters.names])
    expected = token.reference.solve(token.model.evaluate(np.where(is_token, -11.0, token.x)))
    assert closed.points.vector() == pytest.approx(expected.vector(), rel=1e-4, abs=1e-8)
    assert set(closed.notes) == fields
    assert str(closed_from - 1) in closed.notes["growth_year"].message


def test_a_peel_moves_the_periods_back():
    case = Case(settings__peel=3)
    periods = case.reference.periods
    assert (periods.recruitment, periods.mortality, periods.growth_year) == ((2002, 2008), (2009, 2009), 2009)
    assert case.points.recruits == pytest.approx(case.state.recruits[:, 1:8].mean())
    assert case.points.bmsy == pytest.approx(0.35 * case.points.unfished_biomass)
    assert Case(settings__peel=10).points.ofl > 0.0


def test_years_that_run_backwards_are_refused():
    with pytest.raises(InputError, match="line 7: mortality: 2012 to 2005"):
        Case(reference_periods__mortality=Years(0, 2005))


@pytest.mark.parametrize("target", [0.001, 0.99])
def test_a_target_out_of_reach_is_named(target):
    case = Case(spr_target=target)
    assert np.isfinite(case.points.vector()).all()
    assert f"not {target}" in case.notes["spr_target"].message


def test_directed_fleets_share_tier_4s_f_except_in_early_releases():
    shared, whole = (Case("reference-tier4", release=release(name)) for name in ("2.20.18", "2.20.17"))
    gamma_m, directed = 0.8 * shared.state.natural_mortality[0, 0, 0, 0], shared.reference.fleets.directed
    directed = directed & shared.reference.fleets.future_seasons.any(axis=0)
    assert shared.points.fmsy[directed].sum() == pytest.approx(gamma_m)
    assert whole.points.fmsy[directed] == pytest.approx(gamma_m)


def test_a_tcsam02_season_averages_gear_before_multiplying():
    catches = directed_rows_from(2007, lambda row: replace(row, handling_mortality=0.9))
    kinds = (SeasonKind.CONTINUOUS, SeasonKind.TCSAM02, SeasonKind.CONTINUOUS)
    case = Case(data__catches=catches, data__season_kinds=kinds, reference_periods__selectivity=Years(2001, 2012))
    selectivity, retention = case.state.selectivity.copy(), case.state.retention
    selectivity[:, :, 6:] *= 0.5

    class Changing:
        def __getattr__(self, name):
            return selectivity if name == "selectivity" else getattr(case.state, name)

    vulnerability = case.reference.sustained(Changing(), case.points).equilibrium.conditions.vulnerability[0, :, 0]
    s, r, h = selectivity[0, 0, :-1], retention[0, 0, 0], case.model.stock.handling_mortality[:, :1]
    assert vulnerability[0] == pytest.approx((s * (r + (1 - r) * h)).mean(axis=0))
    assert vulnerability[1] == pytest.approx(s.mean(axis=0) * (r + (1 - r) * h.mean()))
    assert vulnerability[0] != pytest.approx(vulnerability[1])


@pytest.mark.parametrize("kind", CURVES)
@pytest.mark.parametrize("name", ["baseline", "reference-tier4", "terminal-molt-two-shells"])
def test_on_the_solved_curve_yield_peaks_at_fmsy_and_biomass_is_bmsy(name, kind):
    case = Case(name, solve_msy=True, recruitment=kind)
    sustained = case.reference.sustained(case.state, case.points, case.points.curve)
    below, at, above = (sustained.tally(sustained.equilibrium.scaled(case.points.fmsy, k)) for k in (0.999, 1, 1.001))
    assert below[RETAINED] < at[RETAINED] > above[RETAINED]
    assert at[BIOMASS] == pytest.approx(case.points.bmsy)
    assert case.reference.yield_curve(case.state, case.points)[:, 3].argmax() == 20
    assert case.points.vector() == pytest.approx(Case(name).points.vector())


def test_an_fmsy_beyond_the_peak_per_recruit_gets_the_steepest_curve():
    case = Case("reference-tier4", gamma=40.0, solve_msy=True, recruitment=FutureRecruitment.BEVERTON_HOLT)
    assert case.points.curve.steepness == 1.0
    assert "steepest" in case.notes["solve_msy"].message


@pytest.mark.parametrize("kind", [FutureRecruitment.MEAN, *CURVES])
def test_fmey_is_the_peak_of_profit_and_falls_as_costs_rise(kind):
    def solved(cost):
        case = Case(economics=Economics((2.0,) * 6, (10.0, 0.0, 0.0), (cost, 0.0, 0.0), kind))
        return case, case.reference.economic_yield(case.state, case.points)

    (case, mey), (_, cheaper) = solved(50.0), solved(10.0)
    sustained = case.reference.sustained(case.state, case.points, case.points.curve)
    f = [sustained.equilibrium.scaled(mey.f, multiple) for multiple in (0.999, 1.0, 1.001)]
    below, at, above = (2.0 * sustained.tally(row)[RETAINED] - 500.0 * row[0] for row in f)
    assert below < at > above
    assert mey.profit == pytest.approx(at)
    assert mey.f[0] < cheaper.f[0] and mey.biomass > cheaper.biomass
