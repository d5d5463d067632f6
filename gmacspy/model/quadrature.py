"""The original's 32-point Gauss-Legendre rule, whose nodes and weights are cut to five decimals."""

import numpy as np

NODES, WEIGHTS = np.trunc(np.array(np.polynomial.legendre.leggauss(32)) * 1e5) / 1e5
