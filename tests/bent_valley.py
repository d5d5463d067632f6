"""A posterior with a narrow bent valley, from which exact draws can be made."""

import numpy as np
from toy_models import table_of

SIZE, WIDTH = 8, 0.1


class Valley:
    """exp(x[0]) has a gamma distribution of shape 2. The others are normal about x[0] ** 2, in a narrow bent valley."""

    parameters = table_of([0.7] + [0.5] * (SIZE - 1), [-np.inf] * SIZE, [np.inf] * SIZE, [1] * SIZE)

    def value(self, x, phase):
        return self.value_and_gradient(x, phase)[0]

    def value_and_gradient(self, x, phase):
        pull = (x[1:] - x[0] ** 2) / WIDTH**2
        value = np.exp(x[0]) - 2 * x[0] + pull @ pull * WIDTH**2 / 2
        return value, np.array([np.exp(x[0]) - 2 - 2 * x[0] * pull.sum(), *pull])

    @staticmethod
    def exact_draws(count, random):
        leader = np.log(random.gamma(2, size=(count, 1)))
        return np.hstack([leader, leader**2 + WIDTH * random.standard_normal((count, SIZE - 1))])
