"""The distribution of projected biomass and catch, by strategy and year."""

import numpy as np

from gmacspy.arrays import Flags, Floats, Records
from gmacspy.management.projection import Batch, Projector
from gmacspy.management.reference import YIELD_MULTIPLES
from gmacspy.management.targets import TOLERANCE
from gmacspy.management.year import BIOMASS, DEAD, FIRST_FLEET, RETAINED
from gmacspy.results.tables import Frame

QUANTILES = {"q025": 0.025, "q05": 0.05, "q25": 0.25, "median": 0.5, "q75": 0.75, "q95": 0.95, "q975": 0.975}


class Summary:
    """Collects projections as they come. Each counts the same, and is compared with the BMSY of its own draw."""

    def __init__(self, projector: Projector):
        self.projector = projector
        self._fished = np.flatnonzero(projector.reference.fleets.future_seasons.any(axis=0))
        self._parts: list[dict[str, Floats]] = []
        self._misses: list[Floats] = []
        self._yield_curves: list[Floats] = []
        self._has_target = np.arange(len(projector.labels))[:, None] >= len(projector.projection.f_levels)
        """By strategy, as a column: whether it names a catch."""

    def __len__(self) -> int:
        """The number of projections of each strategy."""
        return sum(len(part["ssb"]) for part in self._parts)

    def add(self, batch: Batch) -> None:
        advice, taken = (
            np.array([[getattr(trajectory, name) for trajectory in replicate] for replicate in batch.replicates])
            for name in ("advice", "taken")
        )
        projector = self.projector
        directed_f = batch.outlook.strategies[:, projector.reference.fleets.directed].sum(axis=1)
        has_rule = np.array([[plan.state_rule.applies] for plan in batch.outlook.plans])
        part = {
            "ssb": taken[..., BIOMASS],
            "ssb_over_bmsy": taken[..., BIOMASS] / batch.outlook.bmsy,
            "recruits": advice["recruits"],
            "retained": taken[..., RETAINED],
            "dead": taken[..., DEAD],
            **{f"dead_{projector.stock.data.fleets[k]}": taken[..., FIRST_FLEET + k] for k in self._fished},
            "ofl": advice["ofl"],
            "abc": advice["abc"],
            **({"state_tac": np.where(has_rule, advice["state_tac"], np.nan)} if has_rule.any() else {}),
            **({"target": np.where(self._has_target, advice["limit"], np.nan)} if projector.targets else {}),
            "directed_f": advice["cut"] * directed_f[:, None],
        }
        if projector.projection.yield_curve and batch.first_replicate == 0:
            outlook = batch.outlook
            self._yield_curves.append(projector.reference.yield_curve(outlook.state, outlook.points, outlook.curve))
        self._misses.append(self._missed(advice, taken))
        self._parts.append({name: values.copy() for name, values in part.items()})

    def _missed(self, advice: Records, taken: Floats) -> Floats:
        """By projection, strategy and year: -1 if the catch fell short of the strategy's own, 1 if above, or else 0."""
        excess = np.where(advice["state_binds"], taken[..., RETAINED], taken[..., DEAD]) - advice["limit"]
        is_missed = self._has_target & (np.abs(excess) > TOLERANCE * (advice["limit"] + advice["ofl"]))
        return np.asarray(np.sign(excess) * is_missed)

    def tables(self) -> dict[str, Frame]:
        tables = {"biomass": self.biomass(), "catch": self.catch(), "probabilities": self.probabilities()}
        return tables | ({"yield": self.yield_curve()} if self.projector.projection.yield_curve else {})

    def biomass(self) -> Frame:
        return self._distributions(["ssb", "ssb_over_bmsy", "recruits"])

    def catch(self) -> Frame:
        names = list(self._parts[0])
        return self._distributions(names[names.index("retained") :])

    def probabilities(self) -> Frame:
        status = self._all("ssb_over_bmsy")
        events = {
            "p_above_bmsy": status > 1.0,
            "p_below_half_bmsy": status < 0.5,
            "p_rebuilt": np.logical_or.accumulate(status > 1.0, axis=2),
        }
        if self.projector.targets:
            events |= self.mishaps()
        shares = {name: event.mean(axis=0).ravel().tolist() for name, event in events.items()}
        return self._keys(1) | shares | self._labels(1)

    def mishaps(self) -> dict[str, Flags]:
        """By projection, strategy and year: whether the catch missed its target either way, or passed the OFL."""
        misses = np.concatenate(self._misses)
        return {
            "p_below_target": misses < 0.0,
            "p_above_target": misses > 0.0,
            "p_above_ofl": self._all("dead") > (1.0 + TOLERANCE) * self._all("ofl"),
        }

    def yield_curve(self) -> Frame:
        """The mean over draws, at each multiple of their own FMSY."""
        names = "ssb_over_unfished", "ssb_over_bmsy", "first_fleet_f", "retained"
        columns = np.mean(self._yield_curves, axis=0).T.tolist()
        return {"multiple_of_fmsy": YIELD_MULTIPLES.tolist(), **dict(zip(names, columns, strict=True))}

    def _all(self, name: str) -> Floats:
        """By projection, strategy and year."""
        return np.concatenate([part[name] for part in self._parts])

    def _distributions(self, names: list[str]) -> Frame:
        def statistics(values: Floats) -> Floats:
            return np.concatenate([values.mean(axis=0)[None], np.quantile(values, list(QUANTILES.values()), axis=0)])

        columns = np.stack([statistics(self._all(name)) for name in names], axis=1).reshape(1 + len(QUANTILES), -1)
        quantity = np.repeat(names, columns.shape[1] // len(names)).tolist()
        return (
            {"quantity": quantity}
            | self._keys(len(names))
            | dict(zip(["mean", *QUANTILES], columns.tolist(), strict=True))
            | self._labels(len(names))
        )

    def _labels(self, times: int) -> Frame:
        """The F level names a strategy well enough, unless some have none."""
        labels = np.repeat(self.projector.labels, len(self.projector.years)).tolist()
        return {"label": labels * times} if self.projector.targets else {}

    def _keys(self, times: int) -> Frame:
        projector = self.projector
        levels, years = [*projector.projection.f_levels, *[np.nan] * len(projector.targets)], projector.years
        rows = [(number, level, year) for number, level in enumerate(levels, 1) for year in years] * times
        return dict(zip(("strategy", "f_level", "year"), zip(*rows, strict=True), strict=True))
