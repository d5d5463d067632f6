"""What a projection file may say for a fit, but not for a projection."""

from collections.abc import Iterator

from gmacspy.config import Assessment, FutureRecruitment
from gmacspy.config.views import refuse
from gmacspy.errors import Note
from gmacspy.management.state_rule import has_strategy
from gmacspy.management.stock_recruit import CURVES


def projection_problems(assessment: Assessment) -> Iterator[Note]:
    """The settings that cannot be projected. A fit may not need them, so reading the file lets them pass."""
    refuse(assessment, "projections")
    projection = assessment.projection
    follows_curve, is_resampled = (
        projection.recruitment in CURVES,
        projection.recruitment == FutureRecruitment.RESAMPLED,
    )
    uses_state_rule = projection.state_rule == 1 and has_strategy(assessment)
    checks = {
        "tier": (projection.tier not in (3, 4), "must be 3 or 4"),
        "fixed_f": (all(projection.fixed_f), "with every F fixed there is no directed fishery to project"),
        "f_levels": (min(projection.f_levels, default=0.0) < 0.0, "an F level cannot be negative"),
        "recruitment_lag": (
            follows_curve and projection.recruitment_lag < 1,
            "a stock-recruit curve needs at least 1 year from spawning to recruitment",
        ),
        "autocorrelation": (not is_resampled and abs(projection.autocorrelation) > 1.0, "must be from -1 to 1"),
        "mean_recruitment": (
            projection.recruitment == FutureRecruitment.MEAN and projection.mean_recruitment < 0.0,
            "cannot be negative",
        ),
        "state_rule_parameters": (
            uses_state_rule and len(projection.state_rule_parameters) < 2,
            "the State's strategy needs two: the mean weights of mature and of legal males",
        ),
    }
    return (Note(message, projection.place(field), field) for field, (is_bad, message) in checks.items() if is_bad)
