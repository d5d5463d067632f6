"""The YAML files of harvest rules: those that come with gmacspy, which are in this folder, and a user's own."""

from collections.abc import Mapping
from fnmatch import fnmatchcase
from functools import cache
from pathlib import Path

from gmacspy.config import Sex
from gmacspy.config.harvest_rule import SHARE, WEIGHT, Count, HarvestRule, Mean, Measure, Quantity, Role
from gmacspy.errors import InputError
from gmacspy.formats.harvest_rules.arithmetic import in_words, is_comparison, read_formula, unknown_name
from gmacspy.formats.yaml_nodes import Node

FORMAT_VERSION = 1
SHIPPED = {path.stem: path for path in sorted(Path(__file__).parent.glob("*.yaml"))}
ABC = "abc"
"""No quantity may have this name, under which an ABC is given beside a rule's inputs."""

_SECTIONS = {"inputs": Role.INPUT, "steps": Role.STEP, "closed_if": Role.CLOSURE, "limits": Role.LIMIT}
_KEYS = ("format_version", "title", "source", "note", "stocks", "survey", *_SECTIONS)
_COUNT_KEYS = ("measure", "sex", "mature", "legal", "from_size", "factors", "in_survey", "counted_at")
_PREVIOUS = "previous"


def rule_path(name: str | Path) -> Path:
    """The file of the rule with that name, or else the file at that path."""
    if isinstance(name, str) and name.lower() in SHIPPED:
        return SHIPPED[name.lower()]
    if not Path(name).is_file():
        raise InputError(f"{name} is no file, and none of the rules {', '.join(SHIPPED)}", field="--rule")
    return Path(name)


@cache
def shipped_rule(name: str) -> HarvestRule:
    return read_rule(SHIPPED[name])


def rules_for(stock: str) -> list[str]:
    """The names of the rules that come with gmacspy and are for a stock of this name."""
    return [name for name in SHIPPED if is_for(shipped_rule(name), stock)]


def is_for(rule: HarvestRule, stock: str) -> bool:
    return any(fnmatchcase(stock.lower(), pattern.lower()) for pattern in rule.stocks)


def read_rule(path: Path) -> HarvestRule:
    top = Node.read(path)
    keys = top.mapping(_KEYS)
    if "format_version" in keys and keys["format_version"].integer() != FORMAT_VERSION:
        raise keys["format_version"].error(f"this gmacspy reads only version {FORMAT_VERSION}")
    _require(top, keys, "title", "source", "inputs", "limits")
    quantities: dict[str, Quantity] = {}
    for section, role in _SECTIONS.items():
        for name, node in (keys[section].mapping() if section in keys else {}).items():
            if name in quantities or name in (ABC, "min", "max") or not name.isidentifier():
                raise node.error("needs another name: a new one, of letters, digits and underscores")
            quantities[name] = _input(node, quantities) if role is Role.INPUT else _formula(node, role, quantities)
    if not keys["limits"].mapping():
        raise keys["limits"].error("needs at least one limit")
    return HarvestRule(
        name=path.stem,
        title=keys["title"].text(),
        source=keys["source"].text(),
        quantities=quantities,
        note=keys["note"].text() if "note" in keys else "",
        stocks=tuple(node.text() for node in keys["stocks"].items()) if "stocks" in keys else (),
        survey=keys["survey"].text() if "survey" in keys else "",
    )


def _require(parent: Node, keys: Mapping[str, Node], *names: str) -> None:
    for name in names:
        if name not in keys:
            raise parent.error(f"needs `{name}`")


def _choice(node: Node, *words: str) -> str:
    if node.text() not in words:
        raise node.error(f"expected one of {', '.join(words)}, found {node.text()!r}")
    return node.text()


def _flag(node: Node | None, default: bool) -> bool:
    if node and not isinstance(node.scalar(), bool):
        raise node.error("expected yes or no")
    return node.scalar() if node else default


def _input(node: Node, earlier: Mapping[str, Quantity]) -> Quantity:
    if "mean_of" in node.mapping():
        mean = _mean(node, earlier)
        return Quantity(Role.INPUT, mean, earlier[mean.of].dimension, "", node.where)
    keys = node.mapping(_COUNT_KEYS)
    _require(node, keys, "measure")
    count = Count(
        measure=Measure(_choice(keys["measure"], *Measure)),
        sex=Sex[_choice(keys["sex"], "male", "female", "both").upper()] if "sex" in keys else None,
        is_mature=_flag(keys.get("mature"), False),
        is_legal=_flag(keys.get("legal"), False),
        from_size=keys["from_size"].number() if "from_size" in keys else None,
        factors=_factors(keys["factors"]) if "factors" in keys else (),
        in_survey=_flag(keys.get("in_survey"), True),
        at_mating="counted_at" in keys and _choice(keys["counted_at"], "start", "mating") == "mating",
    )
    return Quantity(Role.INPUT, count, count.measure.dimension, "", node.where)


def _factors(node: Node) -> tuple[tuple[float, float], ...]:
    pairs = []
    for pair in node.items():
        if len(pair.items()) != 2:
            raise pair.error("expected pairs of a size and a factor, such as [[120, 1.0], [125, 1.2]]")
        size, factor = (each.number() for each in pair.items())
        pairs.append((size, factor))
    return tuple(sorted(pairs))


def _mean(node: Node, earlier: Mapping[str, Quantity]) -> Mean:
    keys = node.mapping(("mean_of", "years"))
    _require(node, keys, "years")
    name, years = keys["mean_of"].text(), keys["years"].items()
    if name not in earlier:
        raise keys["mean_of"].error(unknown_name(name, earlier))
    count = earlier[name].definition
    if not (isinstance(count, Count) and count.measure in (Measure.NUMBERS, Measure.BIOMASS)):
        raise keys["mean_of"].error(f"{name} must be an input that measures numbers or biomass")
    if len(years) != 2 or (years[1].text() != _PREVIOUS and years[0].integer() > years[1].integer()):
        raise keys["years"].error(f"expected the first year and then the last, or `{_PREVIOUS}` for the last")
    return Mean(name, years[0].integer(), None if years[1].text() == _PREVIOUS else years[1].integer())


def _formula(node: Node, role: Role, earlier: Mapping[str, Quantity]) -> Quantity:
    expression, dimension = read_formula(node, {name: quantity.dimension for name, quantity in earlier.items()})
    if role is Role.CLOSURE and not is_comparison(expression):
        raise node.error("expected a comparison, such as `status < 0.25`")
    if role is Role.LIMIT and dimension and dimension != WEIGHT:
        raise node.error(f"a limit must be in {WEIGHT.unit}, and this is {in_words(dimension)}")
    return Quantity(role, expression, WEIGHT if role is Role.LIMIT else dimension or SHARE, node.text(), node.where)
