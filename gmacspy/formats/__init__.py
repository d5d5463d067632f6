"""The input files of GMACS: reading them into configs, and writing configs back."""

from gmacspy.formats.loading import load
from gmacspy.formats.writing import InputTexts, control_text, data_text, projection_text, settings_text, write

__all__ = ["InputTexts", "control_text", "data_text", "load", "projection_text", "settings_text", "write"]
