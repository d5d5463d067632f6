"""The formulas in a harvest rule. They have Python's syntax, but are only ever parsed, and never run as Python."""

import ast
import difflib
import math
from collections.abc import Collection, Mapping
from functools import reduce
from typing import NamedTuple

from gmacspy.config.harvest_rule import SHARE, Dimension, Expression, Operation, Operator
from gmacspy.formats.yaml_nodes import Node

_LONGEST = 300
"""Letters in a formula. The limit keeps its nesting within what Python can recurse through."""
_ALLOWED = "a formula has numbers, names, + - * /, < <= > >=, min(), max() and `A if CONDITION else B`"
_SUMS = {ast.Add: Operator.ADD, ast.Sub: Operator.SUBTRACT}
_PRODUCTS = {ast.Mult: (Operator.MULTIPLY, 1), ast.Div: (Operator.DIVIDE, -1)}
_COMPARISONS = {ast.Lt: Operator.BELOW, ast.LtE: Operator.AT_MOST, ast.Gt: Operator.BELOW, ast.GtE: Operator.AT_MOST}
_FUNCTIONS = {"min": Operator.LEAST, "max": Operator.GREATEST}


class Term(NamedTuple):
    expression: Expression
    dimension: Dimension | None
    """None for a bare number, which has the unit of whatever it is added to or compared with."""


def read_formula(node: Node, known: Mapping[str, Dimension]) -> Term:
    """The formula at a node of the YAML file. `known` has the quantities that it may use."""
    text = node.text()
    if len(text) > _LONGEST:
        raise node.error(f"is longer than {_LONGEST} letters; divide it into steps")
    try:
        return _term(ast.parse(text, mode="eval").body, known)
    except (SyntaxError, RecursionError):
        raise node.error(f"cannot be read; {_ALLOWED}") from None
    except (ValueError, OverflowError) as error:
        raise node.error(str(error)) from None


def is_comparison(expression: Expression) -> bool:
    return isinstance(expression, Operation) and expression.operator in _COMPARISONS.values()


def in_words(dimension: Dimension) -> str:
    return f"in {dimension.unit}" if dimension.unit else "a share"


def unknown_name(name: str, known: Collection[str]) -> str:
    near = difflib.get_close_matches(name, list(known), n=1)
    return f"nothing above this is named {name}" + (f"; is it {near[0]}?" if near else "")


def _term(tree: ast.expr, known: Mapping[str, Dimension]) -> Term:
    def terms(*trees: ast.expr) -> list[Term]:
        return [_term(each, known) for each in trees]

    match tree:
        case ast.Constant(value=int() | float() as value) if math.isfinite(value):
            return Term(float(value), None)
        case ast.Name(id=name):
            if name not in known:
                raise ValueError(unknown_name(name, known))
            return Term(name, known[name])
        case ast.UnaryOp(op=ast.USub(), operand=operand):
            return _of_one_unit(Operator.SUBTRACT, Term(0.0, None), *terms(operand))
        case ast.BinOp(left=left, op=ast.Add() | ast.Sub() as sign, right=right):
            return _of_one_unit(_SUMS[type(sign)], *terms(left, right))
        case ast.BinOp(left=left, op=ast.Mult() | ast.Div() as sign, right=right):
            return _product(*_PRODUCTS[type(sign)], *terms(left, right))
        case ast.Compare(left=left, ops=[ast.Lt() | ast.LtE() | ast.Gt() | ast.GtE() as sign], comparators=[right]):
            lower, higher = (left, right) if isinstance(sign, ast.Lt | ast.LtE) else (right, left)
            return Term(_of_one_unit(_COMPARISONS[type(sign)], *terms(lower, higher)).expression, SHARE)
        case ast.Call(func=ast.Name(id="min" | "max" as name), args=[_, _, *_] as arguments, keywords=[]):
            return reduce(lambda one, other: _of_one_unit(_FUNCTIONS[name], one, other), terms(*arguments))
        case ast.IfExp(test=test, body=body, orelse=orelse):
            parts = terms(test, body, orelse)
            return Term(Operation(Operator.CHOOSE, tuple(part.expression for part in parts)), _common(*parts[1:]))
    raise ValueError(f"`{ast.unparse(tree)}` is not allowed; {_ALLOWED}")


def _common(one: Term, other: Term) -> Dimension | None:
    if one.dimension and other.dimension and one.dimension != other.dimension:
        raise ValueError(f"mixes units: one part is {in_words(one.dimension)}, and another {in_words(other.dimension)}")
    return one.dimension or other.dimension


def _of_one_unit(operator: Operator, one: Term, other: Term) -> Term:
    return Term(Operation(operator, (one.expression, other.expression)), _common(one, other))


def _product(operator: Operator, power: int, one: Term, other: Term) -> Term:
    left, right = one.dimension or SHARE, other.dimension or SHARE
    dimension = Dimension(left.weight + power * right.weight, left.numbers + power * right.numbers)
    return Term(
        Operation(operator, (one.expression, other.expression)), (one.dimension or other.dimension) and dimension
    )
