"""Biology and fishing, as formulas of the parameters: one module per process."""
