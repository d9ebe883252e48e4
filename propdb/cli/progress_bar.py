"""Progress on stderr: a bar on a terminal, a line now and then elsewhere, nothing if quick."""

import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from propdb.cli.output import complain
from propdb.progress import Advance

_BAR_AFTER_S = 0.4
_LINE_EVERY_S = 3.0


@contextmanager
def display(description: str, total: int | None) -> Iterator[Advance]:
    terminal = sys.stderr.isatty()
    due = time.monotonic() + (_BAR_AFTER_S if terminal else _LINE_EVERY_S)
    done = 0
    bar: Advance | None = None

    def advance(steps: int) -> None:
        nonlocal bar, done, due
        done += steps
        if bar:
            bar(done)
        elif time.monotonic() >= due and terminal:
            bar = stack.enter_context(_bar(description, total))
        elif time.monotonic() >= due:
            complain(f"{description}: {done:,}" + (f" of {total:,}" if total else ""))
            due = time.monotonic() + _LINE_EVERY_S

    with ExitStack() as stack:
        yield advance


@contextmanager
def _bar(description: str, total: int | None) -> Iterator[Advance]:
    from rich.console import Console
    from rich.markup import escape
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True, redirect_stdout=False) as bars:
        task = bars.add_task(escape(description), total=total)
        yield lambda done: bars.update(task, completed=done)
