"""Expressions and conditions, parsed with `ast` against an allow-list. Nothing here runs them."""

import ast
import math
import operator
import re
import warnings
from collections.abc import Callable
from typing import Any

from propdb.errors import InputError, did_you_mean

MAX_LENGTH = 8000
MAX_DEPTH = 100
MAX_EXPONENT = 100.0

UNARY_FUNCTIONS = (
    *("exp", "expm1", "log", "log10", "log1p", "sqrt", "abs"),
    *("sin", "cos", "tan", "atan", "sinh", "cosh", "tanh"),
)
FUNCTIONS = (*UNARY_FUNCTIONS, "min", "max")
RESERVED = frozenset({*FUNCTIONS, "ln", "pi", "solve"})

_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]{0,39}")
ARITHMETIC: dict[type, Callable[[float, float], float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: math.pow,
}


def check_name(name: str) -> str:
    if not _NAME.fullmatch(name) or name in RESERVED:
        raise InputError(
            f"{name!r} cannot be a name: use a letter, then letters, digits and underscores, "
            "and no function's name."
        )
    return name


def parse_statements(text: str) -> list[ast.stmt]:
    if len(text) > MAX_LENGTH:
        raise InputError(f"the formula is longer than {MAX_LENGTH} characters.")
    code = "\n".join(line.partition("#")[0].strip() for line in text.splitlines())
    if strange := re.search(r"[^\n\t -~]", code):
        raise InputError(f"{strange[0]!r} is not part of the formula language; write plain ASCII.")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return ast.parse(code).body
    except SyntaxError as error:
        raise InputError(f"line {error.lineno}: {error.msg}.") from None
    except (ValueError, RecursionError, MemoryError):
        raise InputError("the formula is nested too deeply.") from None


def parse_expression(text: str) -> ast.expr:
    return checked(_single(text))


def parse_condition(text: str) -> list[tuple[ast.expr, ast.expr]]:
    """'a <= b <= c' as pairs (smaller, larger)."""
    node = _single(text)
    if not isinstance(node, ast.Compare) or not all(
        isinstance(sign, ast.LtE | ast.GtE) for sign in node.ops
    ):
        raise InputError(f"{text!r} is no condition: compare with <= or >=, as in 0 <= y <= 12.")
    sides = [checked(side) for side in (node.left, *node.comparators)]
    return [
        (left, right) if isinstance(sign, ast.LtE) else (right, left)
        for left, sign, right in zip(sides, node.ops, sides[1:], strict=False)
    ]


def _single(text: str) -> ast.expr:
    match parse_statements(text):
        case [ast.Expr(value=node)]:
            return node
    raise InputError(f"{text!r} is not one expression.")


def names_in(*nodes: ast.expr) -> set[str]:
    found = {n.id for node in nodes for n in ast.walk(node) if isinstance(n, ast.Name)}
    return found - RESERVED


def checked(node: ast.expr, depth: int = 0) -> ast.expr:
    """A new tree with only numbers (as floats), names, arithmetic and the listed functions."""
    if depth > MAX_DEPTH:
        raise InputError(f"the formula is nested more than {MAX_DEPTH} deep; use named steps.")
    match node:
        case ast.Constant(value=int() | float() as number) if not isinstance(number, bool):
            return _constant(float, number)
        case ast.Name(id="pi"):
            return ast.Constant(math.pi)
        case ast.Name(id=name):
            return ast.Name(check_name(name))
        case ast.UnaryOp(op=ast.UAdd(), operand=operand):
            return checked(operand, depth + 1)
        case ast.UnaryOp(op=ast.USub(), operand=operand):
            inner = checked(operand, depth + 1)
            if isinstance(inner, ast.Constant):
                return _constant(operator.neg, inner.value)
            return ast.UnaryOp(ast.USub(), inner)
        case ast.BinOp(op=ast.BitXor()):
            raise InputError("write a power as **, not ^.")
        case ast.BinOp(left=left, op=sign, right=right) if type(sign) in ARITHMETIC:
            return _arithmetic(checked(left, depth + 1), sign, checked(right, depth + 1))
        case ast.Call(func=ast.Name(id=function), args=arguments, keywords=[]):
            return _call(function, [checked(argument, depth + 1) for argument in arguments])
    raise InputError(
        f"{type(node).__name__.lower()} is not allowed: a formula has only numbers, names, "
        f"+ - * / ** and the functions {', '.join(FUNCTIONS)}."
    )


def _arithmetic(left: ast.expr, sign: ast.operator, right: ast.expr) -> ast.expr:
    if isinstance(right, ast.Constant):
        exponent: Any = right.value
        if isinstance(sign, ast.Pow) and abs(exponent) > MAX_EXPONENT:
            raise InputError(f"the power {exponent:g} is beyond the limit of {MAX_EXPONENT:g}.")
        if isinstance(left, ast.Constant):
            return _constant(ARITHMETIC[type(sign)], left.value, right.value)
    return ast.BinOp(left, sign, right)


def _constant(operation: Callable[..., float], *operands: Any) -> ast.Constant:
    try:
        value = operation(*operands)
    except (ArithmeticError, ValueError):
        value = math.nan
    if not math.isfinite(value):
        raise InputError("a constant part of the formula is not a finite number.")
    return ast.Constant(value)


def _call(function: str, arguments: list[ast.expr]) -> ast.expr:
    function = "log" if function == "ln" else function
    if function == "solve":
        raise InputError("solve stands alone in its step: v = solve(residual, low, high).")
    if function not in FUNCTIONS:
        raise InputError(f"unknown function {function!r}.{did_you_mean(function, FUNCTIONS)}")
    wanted = 1 if function in UNARY_FUNCTIONS else 2
    if len(arguments) != wanted:
        raise InputError(f"{function} takes {wanted} argument(s), not {len(arguments)}.")
    return ast.Call(ast.Name(function), arguments, [])
