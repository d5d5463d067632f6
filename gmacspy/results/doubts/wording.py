"""Parameters, amounts and lists as the sentences of a doubt give them."""

import re
from collections.abc import Sequence

import numpy as np

from gmacspy.arrays import Floats
from gmacspy.errors import first_few
from gmacspy.parameters import ParameterTable

_MOST_LISTED = 4
_MEANINGS = (
    (r"Logit_rec_prop_est_(\d+)", r"the sex ratio of recruits in \1"),
    (r"Rec_dev_est_(\d+)", r"recruitment in \1"),
    (r"Log_fdev_(.+)_year_(\d+)_season_\d+", r"the F of \1 in \2"),
    (r"Log_fdov_(.+)_year_(\d+)_season_\d+", r"the F of \1 on females in \2"),
    (r"Log_fbar_(.+)", r"the mean F of \1"),
    (r"Log_foff_(.+)", r"the mean F of \1 on females"),
    (r"Log\((?:R0|Rbar)\)", "mean recruitment"),
    (r"Log\(Rinitial\)", "the initial numbers"),
    (r"(?:Initial_logN_for_sex|Scaled_logN_for)_(male|female)_.*", r"the initial numbers of \1s"),
    (r"Recruitment_r[ab]-(males|females)", r"the size of recruiting \1"),
    (r"Sel_(.+?)_(male|female)_.*", r"the selectivity of \1 for \2s"),
    (r"Ret_(.+?)_(male|female)_.*", r"the retention of \2s by \1"),
    (r"M_(male|female)_dev_(\d+)", r"the natural mortality of \1s in \2"),
    (r"M_(?:base_)?(male|female)_.*", r"the natural mortality of \1s"),
    (r"Molt_probability_(?:.*_)?(male|female).*", r"the molting probability of \1s"),
    (r"Mature_probability_(?:.*_)?(male|female).*", r"the maturing probability of \1s"),
    (r"(?:Alpha|Beta|Gscale|Linf|Kappa|Molt_increment)_(?:.*_)?(male|female).*", r"the growth of \1s"),
    (r"Survey_q_survey_\d+", "a survey's catchability"),
    (r"Log_add_cvt_survey_\d+", "a survey's additional CV"),
    (r"pDevsLnR\[\d+\]_.*_(\d+)", r"recruitment in \1"),
    (r"pDevsLnC\[\d+\]_([^:_]+).*_(\d+)", r"the capture rate of \1 in \2"),
)
"""A pattern for some parameters' names, and what those parameters describe."""


def parameter_in_words(name: str) -> str:
    """What the parameter with this name describes; or the name itself, if there are no plainer words."""
    matches = ((re.fullmatch(pattern, name), meaning) for pattern, meaning in _MEANINGS)
    return next((match.expand(meaning) for match, meaning in matches if match), name)


def difference_in_words(table: ParameterTable, these: Floats, those: Floats) -> str:
    """What most clearly separates two sets of fits, each of whole parameter vectors by fit and parameter.

    That is the parameter whose medians are furthest apart, less its spread within the sets. Most parameters are
    logarithms or logits, which can be compared as they are. One with large values, such as a size, has its distance
    counted in tenths of its value.
    """
    unit = np.maximum(np.abs(np.vstack([these, those])).min(axis=0) / 10, 1.0)
    apart = np.abs(np.median(these, axis=0) - np.median(those, axis=0))
    spread = these.std(axis=0) + those.std(axis=0)
    return parameter_in_words(table.names[int(np.argmax((apart - spread) / unit))])


def amount(value: float) -> str:
    """Three significant digits, or all those of the whole part."""
    return f"{value:,.0f}" if 100 <= abs(value) < 1e15 else f"{value:.3g}"


def listed(items: Sequence[str], separator: str = ", ") -> str:
    return first_few(items, _MOST_LISTED, separator)
