"""The rules that make a TCSAM02 model valid. As for GMACS, what the original runs on with is only a warning."""

from gmacspy.config.rules.findings import Findings
from gmacspy.config.rules.tcsam02.configuration import check_configuration
from gmacspy.config.rules.tcsam02.data import check_datasets
from gmacspy.config.rules.tcsam02.options import check_options
from gmacspy.config.rules.tcsam02.parameters import check_parameters
from gmacspy.config.tcsam02 import Tcsam02

__all__ = ["check_configuration", "check_inputs"]


def check_inputs(found: Findings, inputs: Tcsam02) -> None:
    """Each group of rules relies on those before it."""
    check_configuration(found, inputs.configuration)
    if not found.errors:
        check_parameters(found, inputs)
    if not found.errors:
        check_datasets(found, inputs)
        check_options(found, inputs)
