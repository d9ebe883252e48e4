"""How a fit is asked to go about its work."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from propdb.errors import InputError, one_of

Bounds = Mapping[str, tuple[float | None, float | None]]


@dataclass(frozen=True, kw_only=True)
class Settings:
    criterion: str | None = None
    method: str = "least-squares"
    start: Mapping[str, float] = field(default_factory=dict)
    # None keeps a parameter at its start value.
    fix: Mapping[str, float | None] = field(default_factory=dict)
    free: tuple[str, ...] = ()
    only: tuple[str, ...] = ()
    bounds: Bounds = field(default_factory=dict)
    share: tuple[str, ...] = ()
    weights: Mapping[str, float] = field(default_factory=dict)
    cross_validate: bool = False

    @classmethod
    def given(cls, **options: Any) -> "Settings":
        """From keywords as users write them: one name or several, and None for not given."""
        options = {name: value for name, value in options.items() if value is not None}
        for name in ("fix", "free", "only", "share"):
            if isinstance(value := options.get(name, ()), str):
                value = [value]
            as_names = dict.fromkeys(value) if name == "fix" else tuple(value)
            options[name] = dict(value) if isinstance(value, Mapping) else as_names
        for name in ("start", "fix", "weights"):
            options[name] = {
                k: v if v is None else _finite(v, k) for k, v in options.get(name, {}).items()
            }
        return cls(**options)

    def require_known(self, parameters: Collection[str]) -> None:
        for name in (*self.start, *self.fix, *self.free, *self.only, *self.bounds):
            one_of("parameter", name, parameters)
        if both := self.fix.keys() & {*self.free, *self.only}:
            raise InputError(f"{min(both)} cannot be both fixed and adjusted.")

    def weights_for(self, responses: Sequence[str]) -> list[float]:
        for name, weight in self.weights.items():
            one_of("response", name, responses)
            if not weight > 0:
                raise InputError(f"the weight of {name} must be above zero.")
        if self.weights and self.criterion in ("weighted", "variances", "box-draper"):
            raise InputError(f"the criterion {self.criterion} finds its own weights.")
        return [self.weights.get(name, 1.0) for name in responses] if self.weights else []


def checked_bounds(bounds: Bounds) -> dict[str, tuple[float, float]]:
    found = {}
    for name, (low, high) in bounds.items():
        found[name] = (
            -math.inf if low is None else float(low),
            math.inf if high is None else float(high),
        )
        if not found[name][0] < found[name][1]:
            raise InputError(f"the bounds of {name} must run upwards; to pin it, fix it.")
    return found


def _finite(value: Any, name: str) -> float:
    if isinstance(value, str | bool) or not hasattr(value, "__float__") or not math.isfinite(value):
        raise InputError(f"{name} must be a finite number, not {value!r}.")
    return float(value)
