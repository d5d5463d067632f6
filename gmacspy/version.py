"""The version of gmacspy."""

__version__ = "0.2.0"
