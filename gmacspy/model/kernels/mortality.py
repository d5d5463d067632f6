"""Survival through a season, and exposure to its fisheries.

With m the season's natural mortality, and F summed over fleets:

    total     Z  = m + F vulnerability
    pressure  Z' = m + F selectivity in a pulse season, otherwise Z
    exposure     = (1 - exp(-Z')) / Z'     so that a fleet meets N F selectivity exposure crab
    survival     = 1 - Z exposure          which is exp(-Z) where Z' = Z
"""

from typing import NamedTuple

from gmacspy.arrays import Numbers, Records
from gmacspy.config.codes import SeasonKind
from gmacspy.model.kernels.exponential import decay
from gmacspy.model.kernels.jit import kernel
from gmacspy.model.kernels.quantities import Arrays

SMALLEST_PRESSURE = 1e-10
"""The original adds this to Z', and to selectivity."""

_SERIES_BELOW = 0.01  # smaller rates would lose digits in 1 - exp(-Z')


class Episode(NamedTuple):
    """One season of one sex. Seasons with the same rates share an episode."""

    kind: int
    m_share: float
    mature_m: int
    """This and `immature_m` are rows of the table of curves."""
    immature_m: int
    first_event: int
    last_event: int


class Event(NamedTuple):
    """One fleet's fishing in an episode."""

    f: int
    """The slot of the fully selected F."""
    selectivity: int
    """This and `vulnerability` are rows of the table of curves."""
    vulnerability: int


@kernel
def survival_and_exposure(kind: int, total: Numbers, pressure: Numbers, survival: Numbers, exposure: Numbers) -> None:
    """Fill `survival` and `exposure` from Z (`total`) and Z' (`pressure`). All four are by size."""
    if kind == SeasonKind.EXPLOITATION_RATE:  # the original gives such a season no survivors
        survival.fill(0.0)
        exposure.fill(1.0)
        return
    is_light = True
    for size in range(len(total)):
        z = pressure[size]
        exposure[size] = 1.0 - z * (1 / 2 - z * (1 / 6 - z * (1 / 24 - z * (1 / 120 - z * (1 / 720)))))
        survival[size] = 1.0 - total[size] * exposure[size]
        is_light &= abs(z.real) < _SERIES_BELOW
    for size in range(0 if is_light else len(total)):
        z = pressure[size]
        is_heavy, untouched = not abs(z.real) < _SERIES_BELOW, decay(z)
        exposed = (1.0 - untouched) / (z if is_heavy else 1.0)
        exposure[size] = exposed if is_heavy else exposure[size]
        survival[size] = untouched + (z - total[size]) * exposed if is_heavy else survival[size]


@kernel
def _exposure_slope(z: float, exposure: float) -> float:
    """The derivative of exposure with respect to Z'."""
    series = -1 / 2 + z * (1 / 3 - z * (1 / 8 - z * (1 / 30 - z * (1 / 144 - z * (1 / 840)))))
    return series if abs(z) < _SERIES_BELOW else (1.0 - (1.0 + z) * exposure) / z


@kernel
def mortality(episodes: Records, events: Records, arrays: Arrays) -> None:
    """Work out Z, Z', survival and exposure in every episode."""
    values, curves, out, _ = arrays
    n_maturities, n_sizes = out.total.shape[1:]
    for number in range(len(episodes)):
        episode = episodes[number]
        is_pulse = episode.kind == SeasonKind.INSTANT
        floor = SMALLEST_PRESSURE if is_pulse else 0.0
        for maturity in range(n_maturities):
            total, pressure = out.total[number, maturity], out.pressure[number, maturity]
            natural = curves[episode.immature_m if maturity else episode.mature_m]
            for size in range(n_sizes):
                total[size] = episode.m_share * natural[size]
                pressure[size] = total[size] + floor
            for event in events[episode.first_event : episode.last_event]:
                f, killed = values[event.f], curves[event.vulnerability]
                met = curves[event.selectivity if is_pulse else event.vulnerability]
                for size in range(n_sizes):
                    total[size] += f * killed[size]
                    pressure[size] += f * met[size]
            survival, exposure = out.survival[number, maturity], out.exposure[number, maturity]
            survival_and_exposure(episode.kind, total, pressure, survival, exposure)


@kernel
def mortality_reverse(episodes: Records, events: Records, arrays: Arrays, adjoints: Arrays) -> None:
    values, curves, rates, _ = arrays
    d_values, d_curves, d_rates, _ = adjoints
    n_maturities, n_sizes = rates.total.shape[1:]
    for number in range(len(episodes)):
        episode = episodes[number]
        for maturity in range(n_maturities):
            at = number, maturity
            total, pressure, exposure = rates.total[at], rates.pressure[at], rates.exposure[at]
            d_total, d_pressure = d_rates.total[at], d_rates.pressure[at]
            d_survival, d_exposure = d_rates.survival[at], d_rates.exposure[at]
            if episode.kind != SeasonKind.EXPLOITATION_RATE:
                for size in range(n_sizes):
                    slope = _exposure_slope(pressure[size], exposure[size])
                    d_total[size] = -d_survival[size] * exposure[size]
                    d_pressure[size] += (d_exposure[size] - d_survival[size] * total[size]) * slope
            d_natural = d_curves[episode.immature_m if maturity else episode.mature_m]
            for size in range(n_sizes):
                d_natural[size] += episode.m_share * (d_total[size] + d_pressure[size])
            for event in events[episode.first_event : episode.last_event]:
                met = event.selectivity if episode.kind == SeasonKind.INSTANT else event.vulnerability
                f, d_f = values[event.f], 0.0
                for row, d_rate in ((event.vulnerability, d_total), (met, d_pressure)):
                    for size in range(n_sizes):
                        d_f += d_rate[size] * curves[row, size]
                        d_curves[row, size] += d_rate[size] * f
                d_values[event.f] += d_f
