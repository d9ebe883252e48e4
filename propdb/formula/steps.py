"""A formula as a sequence of named steps, each using only what is known by then."""

import ast
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from propdb.errors import InputError, did_you_mean, located
from propdb.formula.syntax import check_name, checked, names_in, parse_statements

# Each solve costs up to a hundred evaluations of its residual.
MAX_SOLVES = 4


@dataclass(frozen=True)
class Assign:
    name: str
    value: ast.expr

    @cached_property
    def uses(self) -> set[str]:
        return names_in(self.value)


@dataclass(frozen=True)
class Solve:
    """`name` is the root of `residual` in the bracket; `inner` are the steps that depend on it."""

    name: str
    residual: ast.expr
    low: ast.expr
    high: ast.expr
    inner: tuple[Assign, ...]

    @cached_property
    def uses(self) -> set[str]:
        inner = [step.value for step in self.inner]
        own = {self.name, *(step.name for step in self.inner)}
        return names_in(self.residual, self.low, self.high, *inner) - own


@dataclass(frozen=True)
class Input:
    """`name` comes from another correlation, called with these arguments."""

    name: str
    arguments: tuple[ast.expr, ...]

    @cached_property
    def uses(self) -> set[str]:
        return names_in(*self.arguments)


Step = Assign | Solve | Input


def parse_steps(text: str, given: Collection[str], inputs: Mapping[str, Input]) -> list[Step]:
    """The steps in the order of evaluation. The last one's value is the formula's result."""
    lines = _assignments(text)
    unknowns = [name for _, name, value in lines if _is_solve(value)]
    if len(unknowns) > MAX_SOLVES:
        raise InputError(f"a formula may have at most {MAX_SOLVES} solve steps.")
    known = set(given)
    steps: list[Step] = []
    waiting: list[Assign] = []

    def require(names: set[str], open_inputs: tuple[str, ...] = ()) -> None:
        for name in sorted(names - known):
            if name in open_inputs:
                raise InputError(f"the input {name} depends on itself.")
            if name not in inputs:
                hint = did_you_mean(name, [*known, *inputs])
                raise InputError(f"unknown name {name!r}: nothing above declares it.{hint}")
            require(inputs[name].uses, (*open_inputs, name))
            if name not in known:
                steps.append(inputs[name])
                known.add(name)

    for number, name, value in lines:
        with located(f"line {number}"):
            if check_name(name) in {*known, *inputs, *(step.name for step in waiting)}:
                raise InputError(f"{name} is defined twice.")
            pending = {*unknowns[:1], *(step.name for step in waiting)}
            if _is_solve(value):
                solve = _solve(unknowns.pop(0), value, waiting)
                if names_in(solve.low, solve.high) & pending:
                    raise InputError(f"the bracket of {name} cannot depend on {name}.")
                if not names_in(solve.residual) & pending:
                    raise InputError(f"the residual of {name} does not depend on {name}.")
                require(solve.uses)
                steps += [solve, *waiting]
                known |= pending
                waiting = []
                continue
            step = Assign(name, checked(value))
            require(step.uses - pending)
            if step.uses & pending:
                waiting.append(step)
            else:
                steps.append(step)
                known.add(name)
    if unused := sorted(inputs.keys() - known):
        raise InputError(f"the input {unused[0]} is declared and never used.")
    if steps[-1].name != lines[-1][1]:
        # After a final solve come the steps that waited for it; its root is still the result.
        steps.append(Assign("_result", ast.Name(lines[-1][1])))
    return steps


def needed(steps: Sequence[Step], names: Iterable[str]) -> list[Step]:
    """Only those steps that the names rest on."""
    wanted = set(names)
    kept = []
    for step in reversed(steps):
        if step.name in wanted:
            wanted |= step.uses
            kept.append(step)
    return kept[::-1]


def _assignments(text: str) -> list[tuple[int, str, ast.expr]]:
    statements = parse_statements(text)
    if not statements:
        raise InputError("the formula is empty.")
    lines = []
    for statement in statements:
        match statement:
            case ast.Assign(targets=[ast.Name(id=name)], value=value):
                lines.append((statement.lineno, name, value))
            case ast.Expr(value=value) if statement is statements[-1]:
                lines.append((statement.lineno, "result", value))
            case _:
                raise InputError(f"line {statement.lineno}: a step reads `name = expression`.")
    return lines


def _is_solve(value: ast.expr) -> bool:
    return isinstance(value, ast.Call) and getattr(value.func, "id", None) == "solve"


def _solve(name: str, call: ast.expr, waiting: list[Assign]) -> Solve:
    match call:
        case ast.Call(args=[residual, low, high], keywords=[]):
            return Solve(name, checked(residual), checked(low), checked(high), tuple(waiting))
    raise InputError("solve takes three arguments: solve(residual, low, high).")
