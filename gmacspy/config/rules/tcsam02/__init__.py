"""The rules that make a TCSAM02 model valid. As for GMACS, what the original runs on with is only a warning."""

from gmacspy.config.rules.tcsam02.configuration import check_configuration

__all__ = ["check_configuration"]
