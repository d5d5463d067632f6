import pytest

from gmacspy.management.control_rule import share_of_fmsy, solve_share_of_fmsy


@pytest.mark.parametrize(
    ("status", "share"), [(2.0, 1.0), (1.0, 1.0), (0.55, 0.5), (0.28, 0.2), (0.25, 0.0), (0.0, 0.0)]
)
def test_the_rule_slopes_between_beta_and_bmsy(status, share):
    assert share_of_fmsy(status, alpha=0.1, beta=0.25) == pytest.approx(share)


@pytest.mark.parametrize(("unfished", "share"), [(1.5, 1.0), (1.1, 1 / 1.1), (0.65, 0.5), (0.2, 0.0)])
def test_the_solved_share_agrees_with_the_status_that_it_leaves(unfished, share):
    assert solve_share_of_fmsy(lambda share: unfished - 0.2 * share, 0.1, 0.25) == pytest.approx(share)
