"""The terms of the objective, as formulas: one module per kind of data, and the priors and penalties."""
