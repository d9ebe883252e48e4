"""Whether a correlation breaks down somewhere inside a range of temperature."""

import ast
from collections.abc import Iterator
from typing import Any

import numpy as np

from propdb.errors import PropdbError
from propdb.formula.compiler import OutsideGuardError
from propdb.formula.steps import Assign
from propdb.query import wording
from propdb.query.correlation import Correlation, Fractions
from propdb.records import Range

_GRID = 200


class Scanner:
    """A pole between two points of the grid still shows, as a divisor that changes its sign."""

    def __init__(self, correlation: Correlation) -> None:
        steps = [step.value for step in correlation.model.steps if isinstance(step, Assign)]
        divisors = [Assign(f"_divisor{i}", d) for i, d in enumerate(_divisors(steps))]
        names = (correlation.model.result, "_T", *(divisor.name for divisor in divisors))
        constants = {name: np.float64(value) for name, value in correlation.constants.items()}
        self._function = correlation.parametric(results=names, arrays=True, more_steps=divisors)(
            constants
        )

    def scan(self, T: Range, P: float, x: Fractions) -> tuple[Any, Any, str | None]:
        """The grid, the values in the set's unit, and the first fault in words."""
        grid = np.linspace(*T, _GRID)
        try:
            with np.errstate(all="ignore"):
                values, _, *divisors = np.broadcast_arrays(*self._function(grid, P, *x))
        except (ArithmeticError, OutsideGuardError, PropdbError) as error:
            return (
                grid,
                grid * np.nan,
                f"it cannot be evaluated throughout ({str(error) or 'an input fails'})",
            )
        for divisor in divisors:
            if divisor.min() < 0 < divisor.max():
                at = grid[np.argmax(np.sign(divisor) != np.sign(divisor[0]))]
                return grid, values, f"it has a pole near {wording.kelvin(round(at))}"
        if (wrong := ~((values > 0) & (values < np.inf))).any():
            what = "not positive" if np.isfinite(values[wrong][0]) else "not finite"
            return grid, values, f"it is {what} at {wording.kelvin(round(grid[wrong][0], 1))}"
        return grid, values, None


def _divisors(expressions: list[ast.expr]) -> Iterator[ast.expr]:
    for node in (node for expression in expressions for node in ast.walk(expression)):
        match node:
            case ast.BinOp(op=ast.Div(), right=ast.BinOp(op=ast.Pow(), left=base)):
                yield base
            case ast.BinOp(op=ast.Div(), right=divisor) if not isinstance(divisor, ast.Constant):
                yield divisor
            case ast.BinOp(op=ast.Pow(), left=base, right=ast.Constant(value=float() as n)) if (
                n < 0
            ):
                yield base
