"""Fitting, standard errors and posterior sampling for any model that has a parameter table and an objective."""

from gmacspy.estimation.convergence import Convergence
from gmacspy.estimation.delta import Derived, delta_method
from gmacspy.estimation.options import FitOptions, GradientMethod
from gmacspy.estimation.phases import NonFiniteObjective, fit
from gmacspy.estimation.results import Estimate, Fit
from gmacspy.estimation.starts import JitterMethod, jitter

__all__ = [
    "Convergence",
    "Derived",
    "Estimate",
    "Fit",
    "FitOptions",
    "GradientMethod",
    "JitterMethod",
    "NonFiniteObjective",
    "delta_method",
    "fit",
    "jitter",
]
