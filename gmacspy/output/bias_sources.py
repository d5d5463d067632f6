"""The sources of a self-test's bias in words, for the console and for the report."""

from collections.abc import Iterable


def explanation(effects: Iterable[tuple[str, str, float]]) -> list[str]:
    """A paragraph for each source. `effects` are the source, quantity and effect in each row of sources.csv."""
    by_quantity: dict[str, dict[str, float]] = {}
    for source, quantity, effect in effects:
        by_quantity.setdefault(quantity, {})[source] = effect
    name, found = ("the OFL", by_quantity["ofl"]) if "ofl" in by_quantity else ("last year's biomass", {})
    found = found or by_quantity.get("last_ssb", {})
    paragraphs = []
    if "priors_and_penalties" in found:
        paragraphs.append(
            f"Priors and penalties alone move {name} by {found['priors_and_penalties']:+.1%}. That is the bias of a "
            "fit to data without noise, on which they pull a second time."
        )
    if "robust_likelihood" in found:
        paragraphs.append(
            f"The robust likelihood for size compositions moves {name} by {found['robust_likelihood']:+.1%}, compared "
            "with the multinomial on the same sets of data. It takes each variance from the observed proportion, so a "
            "size class that is low by chance counts for more than one that is high."
        )
    if "robust_likelihood_on_real_data" in found:
        paragraphs.append(
            f"On the real data that choice of likelihood moves {name} by "
            f"{found['robust_likelihood_on_real_data']:+.1%}, which is the better guide to what it does to the advice."
        )
    return paragraphs
