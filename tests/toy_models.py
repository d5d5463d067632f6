"""Small objectives with known answers."""

import numpy as np

from gmacspy.parameters import Block, ParameterTable


def table_of(start, lower=-np.inf, upper=np.inf, phase=1, blocks=None):
    """Parameters named p0, p1 and so on, each a block of its own unless blocks are given."""
    start = np.array(start, dtype=float)
    names = tuple(f"p{index}" for index in range(len(start)))
    lower, upper = (np.broadcast_to(bound, start.shape).astype(float) for bound in (lower, upper))
    blocks = blocks or tuple(Block(name, index, 1) for index, name in enumerate(names))
    return ParameterTable(names, blocks, start, lower, upper, np.broadcast_to(phase, start.shape).astype(np.int64))


class Function:
    """An objective without a gradient of its own. It remembers the phases in which it was called."""

    def __init__(self, function, table):
        self.function, self.parameters, self.phases_seen = function, table, set()

    def value(self, x, phase):
        self.phases_seen.add(phase)
        return self.function(x)


class Normal:
    """The negative log density of a multivariate normal."""

    def __init__(self, mean, covariance, table):
        self.mean, self.precision, self.parameters = np.array(mean), np.linalg.inv(covariance), table

    def value(self, x, phase):
        return (x - self.mean) @ self.precision @ (x - self.mean) / 2

    def value_and_gradient(self, x, phase):
        return self.value(x, phase), self.precision @ (x - self.mean)


def rosenbrock(x):
    return (100 * (x[1:] - x[:-1] ** 2) ** 2 + (1 - x[:-1]) ** 2).sum()


def awkward_normal(size=12, **table):
    """Strongly correlated, with standard deviations from 1e-4 to 10."""
    deviations = np.geomspace(1e-4, 10, size)
    covariance = 0.98 ** np.abs(np.subtract.outer(range(size), range(size))) * np.outer(deviations, deviations)
    mean = np.linspace(-2, 3, size)
    return Normal(mean, covariance, table_of(np.zeros(size), **table)), covariance


def hidden_well(x, depth=12.0):
    """A standard normal, with a second minimum near 4."""
    return x**2 / 2 - depth * np.exp(-((x - 4) ** 2))
