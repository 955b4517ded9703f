"""Claims: comparisons of live numbers, such as ``sd < 0.8 * before.sd``.

A claim is parsed and walked here, never run, since lessons come from users.
"""

import ast
import math
import operator
from collections.abc import Callable
from itertools import pairwise
from typing import Any

from cwdcore.errors import InputError, quoted

_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.USub: operator.neg,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
    ast.Eq: lambda a, b: math.isclose(a, b, rel_tol=1e-9, abs_tol=1e-9),
}
_LONGEST = 200


def holds(claim: str, number: Callable[[str], float]) -> bool:
    """Whether `claim` is true, given the `number` for each name. ``==`` forgives rounding."""
    try:
        tree = ast.parse(claim.strip(), mode="eval").body if len(claim) <= _LONGEST else None
    except (SyntaxError, ValueError):
        tree = None
    if not isinstance(tree, ast.Compare) or any(type(op) not in _OPERATORS for op in tree.ops):
        raise InputError(f"The claim {quoted(claim)} must compare numbers by <, <=, ==, >= or >.")
    try:
        sides = [_value(side, number) for side in (tree.left, *tree.comparators)]
    except ZeroDivisionError:
        return False
    pairs = zip(tree.ops, pairwise(sides), strict=True)
    return all(_OPERATORS[type(op)](*pair) for op, pair in pairs)


def _value(node: ast.expr, number: Callable[[str], float]) -> float:
    match node:
        case ast.Constant(value=int() | float() as constant):
            return float(constant)
        case ast.Name() | ast.Attribute(value=ast.Name()):
            return number(ast.unparse(node))
        case ast.BinOp(left, op, right) if type(op) in _OPERATORS:
            return _OPERATORS[type(op)](_value(left, number), _value(right, number))
        case ast.UnaryOp(ast.USub(), operand):
            return -_value(operand, number)
        case ast.Call(ast.Name("abs"), [argument], []):
            return abs(_value(argument, number))
    raise InputError(
        f"A claim takes names, numbers, + - * / and abs(), not {quoted(ast.unparse(node))}."
    )
