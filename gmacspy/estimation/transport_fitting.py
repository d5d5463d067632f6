"""Fitting a transport map to points of the posterior and the gradients there, by score matching.

Were z exactly a standard normal, the gradient of its negative log density would be z itself. Each part of the map is
chosen to shrink the misfit between the two, whose mean square is the Fisher divergence. With gradients, far fewer
points are needed than for a covariance, and they need not be a fair sample: extra points in the tails only help.

Arrays of points and of gradients have the shape (point, parameter).
"""

import numpy as np
from scipy.optimize import nnls

from gmacspy.arrays import Floats, Ints
from gmacspy.estimation.transport import TERMS, Curves, Transport, invert, terms, triangular

MOST_LEADERS = 60
MAIN_LEADERS = 12
"""The first leaders are the most bent, and would be the slowest to mix."""
POINTS_PER_LEADER = 60
ROUNDS = 2
"""The scales, the bends and the linear part depend on each other, and so are fitted in turn this many times."""
LAPLACE_WEIGHT = 10
"""The Laplace approximation counts as this many points. It stands in wherever the points say nothing."""
FOLLOWING_SHARE = 0.1
"""A parameter must follow, and cannot lead, if a leader's curves explain this share of its variance."""
BEND_RIDGE = 1e-4
SCALE_RIDGE = 3e-3
"""Penalties for each point on the squared weights of a curve's turns. They keep it straight where points are few."""
NOISE_MULTIPLE = 3.0
"""A bend is kept if it is this many times the size of the typical one, which is noise."""
MOST_SQUEEZE = 0.6
"""One round brings neighbouring points closer by at most this share of their distance, so that they stay in order."""
LEAST_SLOPE = 0.05
"""A scale rises at least this fast, in standard deviations of its parameter, so that the map can be inverted."""
TAIL = 2
"""A scale may grow steeper, but not flatter, at this many of its outermost knots on each side."""

_TURNS = np.arange(TERMS) >= 2
_WEIGHTS_OF_SLOPES = (np.eye(TERMS - 1) - np.eye(TERMS - 1, k=-1)) / 2
_WEIGHTS_OF_SLOPES[0, -1] = 0.5
"""From a curve's slopes before, between and after the knots to all its weights but the constant.

With positive slopes the curve rises everywhere.
"""


def fit_transport(v: Floats, gradient: Floats, laplace_root: Floats) -> Transport:
    """Choose the leaders by the misfit of a linear map; then fit bends, the linear part and scales in turn."""
    v, gradient = _single(v), _single(gradient)
    centre, root = _linear_part(v, gradient, laplace_root)
    misfit = _product(v - _single(centre), np.linalg.inv(root).T) - _product(gradient, root)
    leaders = _leaders(v, misfit, min(MOST_LEADERS, len(v) // POINTS_PER_LEADER))
    if not len(leaders):
        return Transport(centre, triangular(root), Curves.none(len(centre)))

    scales = np.zeros((len(leaders), TERMS))
    scales[:, 0], scales[:, 1] = v[:, leaders].mean(axis=0), v[:, leaders].std(axis=0)
    unit = np.ones((len(centre), 1))
    unit[leaders, 0] = scales[:, 1]
    root, laplace_root = root / unit, laplace_root / unit
    for rounds_left in reversed(range(ROUNDS)):
        curves = _with_bends(leaders, scales, v, gradient, root)
        u, u_gradient = curves.straighten(v, gradient)
        centre, root = _linear_part(u, u_gradient, laplace_root)
        if rounds_left:
            # The force on a leader is the gradient along the line on which the others keep their expected values.
            covariance = root @ root[leaders].T
            forces = (_product(u_gradient, covariance) / covariance[leaders].diagonal()).T
            scales = np.array(
                [
                    _scale(v[:, k].astype(float), u[:, k].astype(float), force)
                    for k, force in zip(leaders, forces, strict=True)
                ]
            )
    return Transport(centre, triangular(_stretched(root, leaders[:MAIN_LEADERS])), curves)


def _stretched(root: Floats, leaders: Ints) -> Floats:
    """Widen the map along each of these leaders until its u has a standard deviation of 1, as its scale intends.

    Where the walls of a valley are rough, the linear part takes it to be shorter than it is, and chains crawl along it.
    """
    for leader in leaders:
        sd = np.linalg.norm(root[leader])
        along = root[leader] / sd
        root = root + max(1 / sd - 1, 0.0) * np.outer(root @ along, along)
    return root


def _single(array: np.ndarray) -> np.ndarray:
    """In single precision, which is twice as quick and ample for a fit."""
    return array.astype(np.float32, copy=False)


def _product(left: np.ndarray, right: np.ndarray) -> np.ndarray:
    return _single(left) @ _single(right)


def _linear_part(u: Floats, gradient: Floats, laplace_root: Floats) -> tuple[Floats, Floats]:
    """The centre and root of least Fisher divergence.

    The covariance is the geometric mean of the points' covariance and the inverse of the gradients' covariance.
    """

    def covariance(values: Floats, whitening: np.ndarray) -> np.ndarray:
        white = _product(values - values.mean(axis=0), whitening)
        squares = (white.T @ white).astype(float)
        return (squares + LAPLACE_WEIGHT * np.eye(len(whitening))) / (len(white) + LAPLACE_WEIGHT)

    factor = np.linalg.cholesky(covariance(u, np.linalg.inv(laplace_root).T))
    eigenvalues, vectors = np.linalg.eigh(factor.T @ covariance(gradient, laplace_root) @ factor)
    root = laplace_root @ factor @ vectors * np.maximum(eigenvalues, 1e-12) ** -0.25
    return u.mean(axis=0) - root @ (gradient.mean(axis=0) @ root), root


def _leaders(v: Floats, misfit: Floats, most: int) -> Ints:
    """The parameters whose curves explain most of the misfit, chosen one by one as in orthogonal matching pursuit."""
    spread = v.std(axis=0)
    is_free = spread > 0
    standard = ((v - v.mean(axis=0)) / np.where(is_free, spread, 1.0)).astype(np.float32)
    # Each candidate is judged by one curve of itself, from which the constant and the straight line are taken out.
    bowls = np.sqrt(1 + standard**2)
    bowls -= bowls.mean(axis=0)
    bowls -= standard * (bowls * standard).mean(axis=0)
    bowls /= np.maximum(np.linalg.norm(bowls, axis=0), 1e-6)
    misfit = misfit.astype(np.float32)
    explained = bowls.T @ misfit

    leaders: list[int] = []
    used = np.zeros((0, len(v)), dtype=np.float32)
    while len(leaders) < most and is_free.any():
        leader = int(np.where(is_free, (explained**2).sum(axis=1), -1.0).argmax())
        leaders.append(leader)
        # Orthonormal curves of the new leader, which turn at the inner knots; then what is new in them.
        own = (
            np.linalg.qr(terms(standard[:, leader].astype(float), 0)[0, [0, 1, *range(4, TERMS - 2)]].T)[0]
            .T[2:]
            .astype(np.float32)
        )
        fresh = np.linalg.qr((own - own @ used.T @ used).T)[0].T
        used = np.concatenate([used, fresh])
        explained -= (fresh @ bowls).T @ (fresh @ misfit)
        is_free &= ((fresh @ standard) ** 2).sum(axis=0) < FOLLOWING_SHARE * len(v)
        is_free[leader] = False
    return np.array(leaders, dtype=np.int64)


def _with_bends(leaders: Ints, scales: Floats, v: Floats, gradient: Floats, root: Floats) -> Curves:
    """Regress the floor of the valley on curves of the leaders, and keep the bends that stand out from noise."""
    # One Newton step with the leaders held takes each point to the floor, and so removes most of its scatter.
    covariance = root @ root.T
    held = covariance - covariance[:, leaders] @ np.linalg.solve(
        covariance[np.ix_(leaders, leaders)], covariance[leaders]
    )
    design = np.concatenate([terms(invert(s, v[:, k]), 0)[0, 1:] for k, s in zip(leaders, scales, strict=True)])
    design -= design.mean(axis=1, keepdims=True)
    moments = design @ design.T / len(v)
    floor = (_product(design, v - v.mean(axis=0)) - _product(design, gradient) @ held) / len(v)
    ridge = np.tile(np.where(_TURNS[1:], BEND_RIDGE, 1e-9), len(leaders))
    weights = np.linalg.solve(moments + np.diag(ridge), floor)
    weights[:, leaders] = 0.0

    white_weights, found = weights @ np.linalg.inv(root).T, []
    for number in range(len(leaders)):
        own = slice(number * (TERMS - 1), (number + 1) * (TERMS - 1))
        found.append(_principal_bends(moments[own, own], weights[own][1:], white_weights[own][1:]))
    sizes, shapes, directions = (np.concatenate(part) for part in zip(*found, strict=True))
    # A leader's third largest bend is seldom real, and so shows the size of the noise.
    noise = np.median(sizes.reshape(len(leaders), -1)[:, 2])
    kept = sizes > max(NOISE_MULTIPLE * noise, 1e-3)
    owners = np.repeat(np.arange(len(leaders)), TERMS - 2)
    return Curves(leaders, scales, owners[kept], shapes[kept], directions[kept] * (1 - noise / sizes[kept, None]))


def _principal_bends(moments: Floats, weights: Floats, white_weights: Floats) -> tuple[Floats, Floats, Floats]:
    """Split what one leader does to the followers into principal components: their sizes, shapes and directions.

    `moments` is the covariance of the leader's terms but the constant. The weights are (turn, parameter), in v and in
    z. A size is a variance in z. The shapes are uncorrelated with the leader, since the map's linear part has that.
    """
    trend = moments[0, 1:] / moments[0, 0]
    factor = np.linalg.cholesky(moments[1:, 1:] - np.outer(trend, moments[0, 1:]) + 1e-8 * np.eye(len(trend)))
    effect = factor.T @ white_weights
    sizes, vectors = np.linalg.eigh(effect @ effect.T)
    sizes, vectors = sizes[::-1], vectors[:, ::-1]
    turns = np.linalg.solve(factor.T, vectors).T
    return sizes, np.column_stack([np.zeros(len(turns)), -turns @ trend, turns]), vectors.T @ factor.T @ weights


def _scale(v: Floats, u: Floats, force: Floats) -> Floats:
    """A better scale for one leader, from its values and the force on it at each point.

    The leader's posterior is a standard normal if the mean force is u. Moving u to u + d(u) takes
    d + force * d' - d'' from the misfit, force - u. So a Gauss-Newton step towards it is a regression.
    """
    values, slopes, turns = terms(u)
    ridge = len(u) * np.diag(np.where(_TURNS, SCALE_RIDGE, 1e-9))

    def weights_of_move(design: Floats, misfit: Floats) -> np.ndarray:
        return np.linalg.solve(design @ design.T + ridge, design @ misfit)

    # The other parameters add noise to the force, so it is first smoothed.
    under_normal = values + u * slopes - turns
    force = u + weights_of_move(under_normal, force - u) @ under_normal
    step = weights_of_move(values + force * slopes - turns, force - u)
    step /= max(1.0, -(step @ slopes).min() / MOST_SQUEEZE)
    return _rising_curve(u + step @ values, v)


def _rising_curve(u: Floats, v: Floats) -> Floats:
    """The weights of the rising curve of `u` that is nearest to `v`."""
    design = terms(u, 0)[0, 1:].T @ _WEIGHTS_OF_SLOPES
    mean, least = design.mean(axis=0), LEAST_SLOPE * v.std()
    # Where there are no points, a slope is taken from its neighbour.
    evenness = np.diff(np.eye(TERMS - 1), axis=0) * 0.01 * np.sqrt(len(u))
    wanted = v - v.mean() - least * (u - u.mean())
    slopes = (
        least + nnls(np.vstack([design - mean, evenness]), np.append(wanted, np.zeros(len(evenness))), maxiter=1000)[0]
    )
    # The points end before the posterior does, and so make its tails look short. A chain would crawl beyond them.
    for outwards in (slopes[TAIL::-1], slopes[-1 - TAIL :]):
        np.maximum.accumulate(outwards, out=outwards)
    return np.append(v.mean() - mean @ slopes, _WEIGHTS_OF_SLOPES @ slopes)
