"""A lesson's arithmetic: claims such as ``sd < 0.8 * before.sd``, and the answers of problems.

It is parsed and walked here, never run, since lessons come from users.
"""

import ast
import math
import operator
from collections.abc import Callable
from itertools import pairwise
from typing import Any

from cwdcore.errors import InputError, quoted
from cwdcore.special import stdtrit

Numbers = Callable[[str], float]
"""Gives the number for a name."""

_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: math.pow,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
    ast.Eq: lambda a, b: math.isclose(a, b, rel_tol=1e-9, abs_tol=1e-9),
}
_FUNCTIONS: dict[str, Callable[..., float]] = {
    "abs": abs,
    "sqrt": math.sqrt,
    "log": math.log,
    "sin": lambda degrees: math.sin(math.radians(degrees)),
    "cos": lambda degrees: math.cos(math.radians(degrees)),
    # 49.000000000000007 is 49, and must not become 50.
    "ceil": lambda value: math.ceil(round(value, 9)),
    "round": lambda value, decimals=0: round(value, int(decimals)),
    "min": min,
    "max": max,
    "t95": lambda df: float(stdtrit(df, 0.975)),
}
_LONGEST = 200


def holds(claim: str, number: Numbers) -> bool:
    """Whether `claim` is true, given the `number` for each name. ``==`` forgives rounding."""
    tree = _parsed(claim)
    if not isinstance(tree, ast.Compare) or any(type(op) not in _OPERATORS for op in tree.ops):
        raise InputError(f"The claim {quoted(claim)} must compare numbers by <, <=, ==, >= or >.")
    sides = [_value(side, number) for side in (tree.left, *tree.comparators)]
    pairs = zip(tree.ops, pairwise(sides), strict=True)
    return all(_OPERATORS[type(op)](*pair) for op, pair in pairs)


def value_of(formula: str, number: Numbers) -> float:
    """The finite number that `formula` comes to, given the `number` for each name.

    >>> value_of("2 * sqrt(x ** 2 + 16)", {"x": 3}.get)
    10.0
    """
    tree = _parsed(formula)
    if tree is None:
        raise InputError(f"{quoted(formula)} is no arithmetic of up to {_LONGEST} characters.")
    if not math.isfinite(value := _value(tree, number)):
        raise InputError(f"{quoted(formula)} has no value, as when it divides by 0.")
    return value


def _parsed(text: str) -> ast.expr | None:
    try:
        return ast.parse(text.strip(), mode="eval").body if len(text) <= _LONGEST else None
    except (SyntaxError, ValueError):
        return None


def _value(node: ast.expr, number: Numbers) -> float:
    match node:
        case ast.Constant(value=int() | float() as constant):
            return float(constant)
        case ast.Name("pi"):
            return math.pi
        case ast.Name() | ast.Attribute(value=ast.Name()):
            return number(ast.unparse(node))
        case ast.BinOp(left, op, right) if type(op) in _OPERATORS:
            return _applied(_OPERATORS[type(op)], [_value(left, number), _value(right, number)])
        case ast.UnaryOp(ast.USub(), operand):
            return -_value(operand, number)
        case ast.Call(ast.Name(name), arguments, []) if name in _FUNCTIONS:
            return _applied(_FUNCTIONS[name], [_value(each, number) for each in arguments])
    raise InputError(
        f"Arithmetic takes names, numbers, + - * / ** and the functions {', '.join(_FUNCTIONS)}, "
        f"not {quoted(ast.unparse(node))}."
    )


def _applied(function: Callable[..., float], values: list[float]) -> float:
    """The result, or NaN if there is none, with which no claim holds."""
    if any(map(math.isnan, values)):
        return math.nan
    try:
        return float(function(*values))
    except (ArithmeticError, TypeError, ValueError):
        return math.nan
