"""Arithmetic in design files. It is parsed and walked, never passed to `eval`."""

import ast
import functools
import operator
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from kcal.common.errors import InputError, unknown

Expression = str | float

_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "sqrt": lambda x: np.sqrt(x),
    "abs": lambda x: np.abs(x),
    "exp": lambda x: np.exp(x),
    "log": lambda x: np.log(x),
    "sin": lambda x: np.sin(np.radians(x)),
    "cos": lambda x: np.cos(np.radians(x)),
    "tan": lambda x: np.tan(np.radians(x)),
    "atan2": lambda y, x: np.degrees(np.arctan2(y, x)),
    "min": lambda *values: functools.reduce(np.minimum, values),
    "max": lambda *values: functools.reduce(np.maximum, values),
    "round": lambda x, digits: np.round(x, int(digits)),
}
_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: np.divide,
    ast.Pow: np.power,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
    ast.Lt: np.less,
    ast.LtE: np.less_equal,
    ast.Gt: np.greater,
    ast.GtE: np.greater_equal,
    ast.Eq: np.equal,
    ast.And: np.logical_and,
    ast.Or: np.logical_or,
}
RESERVED = frozenset({*_FUNCTIONS, "pi"})
MOST_NAMES = 300  # of a design's dimensions and derived names together
_LONGEST = 10_000


@functools.cache
def parse(text: str) -> ast.expr:
    """The tree of a formula. It is shared between callers, so leave it unchanged."""
    if len(text) > _LONGEST:
        raise InputError(f"the formula '{text[:30]}…' is over {_LONGEST:,} characters; name its parts")
    try:
        return ast.parse(text.strip().replace("^", "**").replace("−", "-"), mode="eval").body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        raise InputError(f"'{text}' is not a formula; write it like 2*W or sqrt(pi*a)") from None


def has_unit(value: Expression | None) -> bool:
    """Whether it is a number with a unit, such as "70 GPa", which is no formula."""
    try:
        return isinstance(value, str) and not parse(value)
    except InputError:
        return True


@functools.cache
def _named_in(text: str) -> frozenset[str]:
    return frozenset(node.id for node in ast.walk(parse(text)) if isinstance(node, ast.Name)) - RESERVED


def reached(expression: Expression, scope: Mapping[str, Any]) -> set[str]:
    """The names in `expression`, and in the formulas of `scope` that it leads to."""
    seen: set[str] = set()
    waiting = [expression]
    while waiting:
        text = waiting.pop()
        if isinstance(text, str):
            new = _named_in(text) - seen
            seen |= new
            waiting += [scope.get(name, 0.0) for name in new]
    return seen


def names(expression: Expression, scope: Mapping[str, Any]) -> set[str]:
    """The names on which `expression` rests: those reached that are not themselves formulas."""
    return {name for name in reached(expression, scope) if not isinstance(scope.get(name), str)}


def evaluate(expression: Expression, scope: Mapping[str, Any]) -> Any:
    """The value of `expression`. A name in `scope` is a number, an array or another formula.

    Angles are in degrees. A result that is not finite is an error.
    """
    if not isinstance(expression, str):
        return float(expression)
    try:
        with np.errstate(all="ignore"):
            value = _walk(parse(expression), dict(scope))
    except RecursionError:
        raise InputError(
            f"'{expression}' is defined through itself, or too deeply; break the chain"
        ) from None
    except (TypeError, KeyError, OverflowError):
        raise InputError(f"'{expression}' is not plain arithmetic; use + - * / ^ and comparisons") from None
    if not np.all(np.isfinite(value)):
        raise InputError(f"'{expression}' has no finite value here; check it and the dimensions in it")
    return value


def _walk(node: ast.expr, scope: dict[str, Any]) -> Any:
    """The value of `node`. Each formula that it needs gives way to its value in `scope`, and so runs once."""
    match node:
        case ast.Constant(value=int() | float() as value):
            return float(value)
        case ast.Name(id="pi"):
            return np.pi
        case ast.Name(id=name):
            if name not in scope:
                raise unknown("name in a formula", name, scope)
            if isinstance(scope[name], str):
                scope[name] = _walk(parse(scope[name]), scope)
            return scope[name]
        case ast.UnaryOp(op=op, operand=operand):
            return _OPERATORS[type(op)](_walk(operand, scope))
        case ast.BinOp(left=left, op=op, right=right):
            return _OPERATORS[type(op)](_walk(left, scope), _walk(right, scope))
        case ast.BoolOp(op=op, values=parts):
            return functools.reduce(_OPERATORS[type(op)], [_walk(part, scope) for part in parts])
        case ast.Compare(left=left, ops=ops, comparators=rest):
            sides = [_walk(side, scope) for side in (left, *rest)]
            tests = [_OPERATORS[type(op)](*sides[i : i + 2]) for i, op in enumerate(ops)]
            return functools.reduce(np.logical_and, tests)
        case ast.Call(func=ast.Name(id=name), args=arguments, keywords=[]):
            if name not in _FUNCTIONS:
                raise unknown("function", name, _FUNCTIONS)
            return _FUNCTIONS[name](*(_walk(argument, scope) for argument in arguments))
    raise TypeError
