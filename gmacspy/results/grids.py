"""The population and its processes, as labelled arrays."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.config import SeasonKind
from gmacspy.model.kernels.mortality import SMALLEST_PRESSURE
from gmacspy.model.labels import MATURITIES, SEXES, SHELLS
from gmacspy.model.state import State
from gmacspy.results.tables import Grid


class Grids(NamedTuple):
    """The population and its rates. Each grid names its own axes, and a size is the midpoint of its class."""

    numbers: Grid
    """The numbers in the season that the data file chooses. If that is the first, the year after the last is included.
    """
    biomass: Grid
    weight: Grid
    share_mature: Grid
    recruit_sizes: Grid
    molting: Grid
    maturing: Grid
    increments: tuple[Grid, ...]
    """Mean growth per molt. Here and in the next two, each sex has a grid of its own because it has its own periods."""
    growth: tuple[Grid, ...]
    """The probability of growing from one size to another, for crab that molt."""
    transition: tuple[Grid, ...]
    """The same for all crab, whether they molt or not, at the first year's probability of molting."""
    selectivity: Grid
    retention: Grid
    discarding: Grid
    fully_selected_f: Grid
    captured_numbers: Grid
    captured_biomass: Grid
    m_shares: Grid
    """The share of each year's natural mortality that falls in each season."""
    natural_mortality: Grid
    fishing_mortality: Grid
    total_mortality: Grid
    capture_rate: Grid
    """What fishing mortality would be if no discarded crab survived."""
    total_capture: Grid
    """Natural mortality plus the capture rate."""


def grids(state: State) -> Grids:
    stock = state.stock
    labels: dict[str, Sequence[Any]] = {
        "sex": SEXES,
        "maturity": MATURITIES,
        "shell": SHELLS,
        "fleet": stock.data.fleets,
        "year": range(stock.years.start, stock.years.stop + 1),
        "season": range(1, stock.n_seasons + 1),
        "period": range(1, 1 + max(map(len, state.growth))),
        "size": stock.mid_points.tolist(),
        "size_after": stock.mid_points.tolist(),
    }

    def grid(axes: str, values: Floats) -> Grid:
        return Grid({name: labels[name][:n] for name, n in zip(axes.split(), values.shape, strict=True)}, values)

    def each_sex(axes: str, arrays: Sequence[Floats]) -> tuple[Grid, ...]:
        parts = (grid(f"sex {axes}", array[None]) for array in arrays)
        return tuple(Grid(part.axes | {"sex": (sex,)}, part.values) for sex, part in zip(SEXES, parts, strict=False))

    numbers = _reported_numbers(state)
    weights = stock.weights[:, :, :-1]
    captured = _captured(state)
    return Grids(
        numbers=grid("sex maturity shell year size", numbers),
        biomass=grid("sex maturity shell year size", numbers * stock.weights[:, :, None, : numbers.shape[3]]),
        weight=grid("sex maturity year size", weights),
        share_mature=grid("sex size", np.array(stock.control.share_mature)),
        recruit_sizes=grid("sex size", state.recruit_sizes),
        molting=grid("sex year size", state.molting),
        maturing=grid("sex year size", state.maturing),
        increments=each_sex("period size", state.increments),
        growth=each_sex("period size size_after", state.growth),
        transition=each_sex("period size size_after", list(map(_transition, state.growth, state.molting[:, 0]))),
        selectivity=grid("fleet sex year size", state.selectivity),
        retention=grid("fleet sex year size", state.retention),
        discarding=grid("fleet sex year size", state.discarding),
        fully_selected_f=grid("fleet sex year season", state.f),
        captured_numbers=grid("fleet sex year size", captured.sum(axis=2)),
        captured_biomass=grid("fleet sex year size", (captured * weights).sum(axis=2)),
        m_shares=grid("year season", stock.m_shares),
        natural_mortality=grid("sex maturity year size", state.natural_mortality),
        fishing_mortality=grid("sex year season size", state.fishing_mortality),
        total_mortality=grid("sex maturity year season size", state.total_mortality),
        capture_rate=grid("sex year season size", state.capture_rate),
        total_capture=grid("sex maturity year season size", state.total_capture),
    )


def _reported_numbers(state: State) -> Floats:
    """(sex, maturity, shell, year, size): the numbers in the season that the data file chooses."""
    season = state.stock.data.numbers_season - 1
    by_year = state.numbers[:, season]
    if season == 0:
        by_year = np.concatenate([by_year, state.final_numbers[None]])
    return np.moveaxis(by_year, 0, 3)


def _transition(growth: Floats, molting: Floats) -> Floats:
    """The size-transition matrix of all crab: those that molt grow, and the rest stay in their class."""
    return np.triu(growth * molting[:, None] + np.diag(1 - molting))


def _captured(state: State) -> Floats:
    """(fleet, sex, maturity, year, size): the numbers captured, by the Baranov catch equation.

    As in the original, the equation has the total mortality Z even in a season whose fishery is a pulse.
    """
    z = state.total_mortality + SMALLEST_PRESSURE
    is_rate = np.array(state.stock.data.season_kinds) == SeasonKind.EXPLOITATION_RATE
    exposure = np.where(is_rate[:, None], 1.0, -np.expm1(-z) / z)
    # The axes are k: fleet, h: sex, m: maturity, y: year, s: season and l: size.
    exposed = np.einsum("yshml,hmysl->hmysl", state.numbers.sum(axis=4), exposure)
    return np.einsum("khys,hmysl->khmyl", state.f, exposed) * state.selectivity[:, :, None, :-1]
