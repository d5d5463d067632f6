"""gmacspy: the GMACS crab assessment model in Python.

    assessment = gmacspy.load("ctl/smbkc.ctl")
    results = gmacspy.fit(assessment)
    results.points.ofl, results.tables["ssb"], results.doubts
    gmacspy.retro(results).tables["rho"]

There is a function for each command. None prints, and none writes a file unless `out` names a folder. Each is imported
when it is first used, so that importing the package, and the command line, stay quick.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from gmacspy.errors import Doubt, InputError
from gmacspy.version import __version__

if TYPE_CHECKING:
    from gmacspy.config import Assessment
    from gmacspy.results import Results
    from gmacspy.workflow.advance import advance
    from gmacspy.workflow.audit import audit
    from gmacspy.workflow.batch import batch
    from gmacspy.workflow.bridge import bridge
    from gmacspy.workflow.catch_survey import fit_catch_survey
    from gmacspy.workflow.check import check
    from gmacspy.workflow.correct import correct
    from gmacspy.workflow.diff import diff
    from gmacspy.workflow.example import example
    from gmacspy.workflow.fit import evaluate, fit
    from gmacspy.workflow.jitter import jitter
    from gmacspy.workflow.load import load
    from gmacspy.workflow.mceval import mceval
    from gmacspy.workflow.mcmc import mcmc
    from gmacspy.workflow.profile import profile
    from gmacspy.workflow.project import project
    from gmacspy.workflow.report import compare, report
    from gmacspy.workflow.retro import retro
    from gmacspy.workflow.reweight import reweight
    from gmacspy.workflow.sample import sample
    from gmacspy.workflow.simulate import simulate
    from gmacspy.workflow.steps.findings import Findings
    from gmacspy.workflow.steps.listener import Listener
    from gmacspy.workflow.tac import tac
    from gmacspy.workflow.tier4 import tier4
    from gmacspy.workflow.upgrade import upgrade

__all__ = [
    "Assessment",
    "Doubt",
    "Findings",
    "InputError",
    "Listener",
    "Results",
    "__version__",
    "advance",
    "audit",
    "batch",
    "bridge",
    "check",
    "compare",
    "correct",
    "diff",
    "evaluate",
    "example",
    "fit",
    "fit_catch_survey",
    "jitter",
    "load",
    "mceval",
    "mcmc",
    "profile",
    "project",
    "report",
    "retro",
    "reweight",
    "sample",
    "simulate",
    "tac",
    "tier4",
    "upgrade",
]

_HOMES = {
    "Assessment": "config",
    "Findings": "workflow.steps.findings",
    "Listener": "workflow.steps.listener",
    "Results": "results",
    "compare": "workflow.report",
    "evaluate": "workflow.fit",
    "fit_catch_survey": "workflow.catch_survey",
}
"""The module of each name that is not in the module of `workflow` with that same name."""

if not TYPE_CHECKING:  # A type checker would otherwise accept any name, however it is spelt.

    def __getattr__(name: str) -> Any:
        if name not in __all__:
            raise AttributeError(f"module 'gmacspy' has no attribute {name!r}")
        return getattr(import_module(f"gmacspy.{_HOMES.get(name, f'workflow.{name}')}"), name)


def __dir__() -> list[str]:
    return list(__all__)
