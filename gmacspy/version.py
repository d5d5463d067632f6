"""The version of gmacspy."""

__version__ = "0.1.0"
