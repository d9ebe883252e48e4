"""The root within a bracket, by Chandrupatla's method (Adv. Eng. Software 28 (1997) 145).

SciPy has it too, but takes longer to import than a whole query may.
"""

import math
from collections.abc import Callable
from typing import Any

_TOLERANCE = 4 * 2.0**-52
_MAX_ITERATIONS = 200


class NoRootError(ArithmeticError):
    pass


def _choose(condition: bool, if_true: Any, if_false: Any) -> Any:
    return if_true if condition else if_false


def scalar_root(residual: Callable[[float], float], low: float, high: float) -> float:
    return float(_root(residual, low, high, _choose, bool))


def array_root(residual: Callable[[Any], Any], low: Any, high: Any) -> Any:
    import numpy as np

    # Some elements are done early and divide zero by zero; `where` discards those.
    with np.errstate(all="ignore"):
        return _root(residual, np.asarray(low), np.asarray(high), np.where, np.all)


def _root(
    residual: Callable[[Any], Any],
    a: Any,
    b: Any,
    where: Callable[[Any, Any, Any], Any],
    every: Callable[[Any], Any],
) -> Any:
    """`a` is the newest point, `b` the other end of the bracket, `c` the point given up last."""
    fa, fb = residual(a), residual(b)
    if not every(((fa <= 0) & (fb >= 0)) | ((fa >= 0) & (fb <= 0))):
        raise NoRootError("solve finds no change of sign within its bracket")
    largest = where(abs(fa) > abs(fb), abs(fa), abs(fb))
    floor = 1e-30 * abs(b - a) + 1e-300
    fraction: Any = 0.5
    for _ in range(_MAX_ITERATIONS):
        x = a + fraction * (b - a)
        fx = residual(x)
        same_side = ((fx > 0) == (fa > 0)) & (fa != 0)
        c, fc = where(same_side, a, b), where(same_side, fa, fb)
        b, fb = where(same_side, b, a), where(same_side, fb, fa)
        a, fa = x, fx
        a_is_best = abs(fa) < abs(fb)
        best, f_best = where(a_is_best, a, b), where(a_is_best, fa, fb)
        tolerance, width = _TOLERANCE * abs(best) + floor, abs(b - a)
        done = (width <= 2 * tolerance) | (f_best == 0)
        if every(done):
            # The sign also changes across a pole, where the residual grows as we close in.
            if every((abs(f_best) <= 1e-6 * largest) & (abs(fa) < math.inf)):
                return best
            raise NoRootError("solve finds a pole or a jump within its bracket, and no root")
        try:
            xi, phi = (a - b) / (c - b), (fa - fb) / (fc - fb)
            smooth = (phi * phi < xi) & ((1 - phi) * (1 - phi) < 1 - xi)
            far = (c - a) / (b - a) * fa / (fc - fa) * fb / (fc - fb)
            fraction = where(smooth, fa / (fb - fa) * fc / (fb - fc) + far, 0.5)
        except ZeroDivisionError:
            fraction = 0.5
        margin = tolerance / width
        fraction = where(fraction < margin, margin, fraction)
        fraction = where(done, 0.0, where(fraction > 1 - margin, 1 - margin, fraction))
    raise NoRootError("solve does not converge")
