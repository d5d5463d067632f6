"""Survival through a season, and exposure to its fisheries.

With m the season's natural mortality, and F summed over fleets:

    total     Z  = m + F vulnerability
    pressure  Z' = m + F selectivity in a pulse season, otherwise Z
    exposure     = (1 - exp(-Z')) / Z'     so that a fleet meets N F selectivity exposure crab
    survival     = 1 - Z exposure          which is exp(-Z) where Z' = Z
"""

from typing import NamedTuple

from gmacspy.arrays import Position, Records
from gmacspy.compiling.jit import kernel
from gmacspy.compiling.lanes import Lanes, across, add_up, choose, in_all_lanes
from gmacspy.config.codes import SeasonKind
from gmacspy.model.kernels.exponential import decay
from gmacspy.model.kernels.quantities import Arrays

SMALLEST_PRESSURE = 1e-10
"""The original adds this to Z', and to selectivity."""

_SERIES_BELOW = 0.01  # smaller rates would lose digits in 1 - exp(-Z')


class Episode(NamedTuple):
    """One season of one sex. Seasons with the same rates share an episode."""

    kind: int
    m_share: float
    mature_m: Position
    """This and `immature_m` are rows of the table of curves."""
    immature_m: Position
    first_event: Position
    last_event: Position


class Event(NamedTuple):
    """One fleet's fishing in an episode."""

    f: Position
    """The slot of the fully selected F."""
    selectivity: Position
    """This and `vulnerability` are rows of the table of curves."""
    vulnerability: Position


@kernel
def survival_and_exposure(kind: int, total: Lanes, pressure: Lanes) -> tuple[Lanes, Lanes]:
    """Survival and exposure, from Z (`total`) and Z' (`pressure`)."""
    if kind == SeasonKind.EXPLOITATION_RATE:  # the original gives such a season no survivors
        survival, exposure = 0.0, 1.0
    else:
        z, is_light = pressure, abs(pressure.real) < _SERIES_BELOW
        exposure = 1.0 - z * (1 / 2 - z * (1 / 6 - z * (1 / 24 - z * (1 / 120 - z * (1 / 720)))))
        survival = 1.0 - total * exposure
        if not in_all_lanes(is_light):
            untouched = decay(z)
            exposure = choose(is_light, exposure, (1.0 - untouched) / choose(is_light, 1.0, z))
            survival = choose(is_light, survival, untouched + (z - total) * exposure)
    return survival, exposure


@kernel
def _exposure_slope(z: Lanes, exposure: Lanes) -> Lanes:
    """The derivative of exposure with respect to Z'."""
    is_light = abs(z) < _SERIES_BELOW
    series = -1 / 2 + z * (1 / 3 - z * (1 / 8 - z * (1 / 30 - z * (1 / 144 - z * (1 / 840)))))
    return choose(is_light, series, (1.0 - (1.0 + z) * exposure) / choose(is_light, 1.0, z))


@kernel
def mortality(episodes: Records, events: Records, arrays: Arrays) -> None:
    """Work out Z, Z', survival and exposure in every episode."""
    values, curves, out, _ = arrays
    for number in range(len(episodes)):
        episode = episodes[number]
        kind, m_share = episode.kind, episode.m_share
        floor = SMALLEST_PRESSURE if kind == SeasonKind.INSTANT else 0.0
        for maturity in range(out.total.shape[1]):
            at = number, maturity
            total, pressure, survival, exposure = out.total[at], out.pressure[at], out.survival[at], out.exposure[at]
            natural = curves[episode.immature_m if maturity else episode.mature_m]
            for sizes in across(total):
                dying = m_share * natural[sizes]
                total[sizes], pressure[sizes] = dying, dying + floor
            for event in events[episode.first_event : episode.last_event]:
                f, killed = values[event.f], curves[event.vulnerability]
                met = curves[event.selectivity if kind == SeasonKind.INSTANT else event.vulnerability]
                for sizes in across(total):
                    total[sizes] += f * killed[sizes]
                    pressure[sizes] += f * met[sizes]
            for sizes in across(total):
                survival[sizes], exposure[sizes] = survival_and_exposure(kind, total[sizes], pressure[sizes])


@kernel
def mortality_reverse(episodes: Records, events: Records, arrays: Arrays, adjoints: Arrays) -> None:
    values, curves, rates, _ = arrays
    d_values, d_curves, d_rates, d_population = adjoints
    d_total = d_population.scratch[0]
    for number in range(len(episodes)):
        episode = episodes[number]
        kind, m_share = episode.kind, episode.m_share
        for maturity in range(rates.total.shape[1]):
            at = number, maturity
            total, pressure, exposure = rates.total[at], rates.pressure[at], rates.exposure[at]
            d_pressure, d_survival, d_exposure = d_rates.pressure[at], d_rates.survival[at], d_rates.exposure[at]
            d_natural = d_curves[episode.immature_m if maturity else episode.mature_m]
            for sizes in across(total):
                by_total, by_pressure = 0.0, d_pressure[sizes]
                if kind != SeasonKind.EXPLOITATION_RATE:
                    by_survival, exposed = d_survival[sizes], exposure[sizes]
                    by_exposure = d_exposure[sizes] - by_survival * total[sizes]
                    by_total = -by_survival * exposed
                    by_pressure += by_exposure * _exposure_slope(pressure[sizes], exposed)
                d_total[sizes], d_pressure[sizes] = by_total, by_pressure
                d_natural[sizes] += m_share * (by_total + by_pressure)
            for event in events[episode.first_event : episode.last_event]:
                meets = event.selectivity if kind == SeasonKind.INSTANT else event.vulnerability
                killed, met = curves[event.vulnerability], curves[meets]
                d_killed, d_met = d_curves[event.vulnerability], d_curves[meets]
                f, d_f = values[event.f], 0.0
                for sizes in across(total):
                    by_total, by_pressure = d_total[sizes], d_pressure[sizes]
                    d_f += by_total * killed[sizes] + by_pressure * met[sizes]
                    d_killed[sizes] += by_total * f
                    d_met[sizes] += by_pressure * f
                d_values[event.f] += add_up(d_f)
