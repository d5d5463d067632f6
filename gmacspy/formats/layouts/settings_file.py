"""The layout of gmacs.dat.

Scripts edit the echo of this file by line number and by searching it, so its lines are where the original's are. Line 6
is the control file. The switch for reference points is on line 33, or on line 35 in the releases that can jitter from
the pin. Only the line of the pin switch may hold the word "pin".
"""

from gmacspy.config import Settings
from gmacspy.formats.fields import FLAG, INTEGER, NUMBER, WORD, Field, FileName, Flag
from gmacspy.formats.stream import Stream

FILES = (
    Field("data_file", FileName(), "Data file"),
    Field("control_file", FileName(), "Control file"),
    Field("projection_file", FileName(), "Projection file"),
)
_NAMES = (
    Field("weight_unit", WORD, "Unit of weight, as one word"),
    Field("numbers_unit", WORD, "Unit of numbers, as one word"),
    Field("stock", WORD, "Name of the stock, as one word"),
    Field("jitter", INTEGER, "Jitter the starting values: 0 no, or the method, 1 to 3"),
)
_JITTER_FROM_PIN = Field("jitter_from_pin", FLAG, "Centre the jitter on the PIN file's values")
_OUTPUTS = (
    Field("jitter_sd", NUMBER, "Spread of the jitter"),
    Field("sd_reference_points", FLAG, "Standard errors of reference points"),
    Field("sd_recruits", FLAG, "Standard errors of recruitment"),
    Field("sd_ssb", FLAG, "Standard errors of spawning biomass"),
    Field("sd_mean_f", FLAG, "Standard errors of mean F"),
    Field("sd_dynamic_b0", FLAG, "Standard errors of dynamic B0"),
    Field("peel", INTEGER, "Years taken off the end, for a retrospective run"),
)
_RUN = (
    Field("last_phase", INTEGER, "Last phase: parameters of later phases stay fixed"),
    Field("stop_after_calls", INTEGER, "Stop and report after this many evaluations; -1 for no limit"),
    Field("reference_points", Flag(other=True), "Calculate reference points"),
    Field("use_pin", FLAG, "Use a pin file"),
    Field("verbose", INTEGER, "How much to print, from 0"),
)
FIELDS = {field.key: field for field in (*FILES, *_NAMES, _JITTER_FROM_PIN, *_OUTPUTS, *_RUN)}


def settings_file(stream: Stream, old: Settings) -> Settings:
    stream.comment("Which files to read, and how to run them")
    layout = stream.layout.settings
    values = _under_comments(stream, FILES, old)
    present = {
        "weight_unit": layout.run_settings,
        "numbers_unit": layout.numbers_unit,
        "stock": layout.run_settings,
        **dict.fromkeys(("jitter", "jitter_sd"), layout.jitter and not (layout.may_end_early and stream.is_at_end())),
        "jitter_from_pin": layout.jitter_from_pin,
        "peel": layout.peel,
    }
    fields = (*_NAMES, _JITTER_FROM_PIN, *_OUTPUTS)
    values |= _under_comments(stream, tuple(f for f in fields if present.get(f.key, layout.sd_switches)), old)
    values |= stream.values(_RUN * layout.run_settings, old)
    if layout.sd_switches:
        stream.mark(9999, "End of the file")
    return Settings(**values, where=stream.places.get("data_file"), places=stream.places)


def _under_comments(stream: Stream, fields: tuple[Field, ...], old: Settings) -> dict:
    return {field.key: stream.value(field, getattr(old, field.key), alone=True) for field in fields}
