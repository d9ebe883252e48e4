"""Long work reports how far it is; the command line decides whether and how that is shown."""

from collections.abc import Callable, Collection, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar
from typing import TypeVar

Advance = Callable[[int], None]
Display = Callable[[str, int | None], AbstractContextManager[Advance]]
T = TypeVar("T")

_display: ContextVar[Display | None] = ContextVar("display", default=None)


@contextmanager
def shown_by(display: Display) -> Iterator[None]:
    token = _display.set(display)
    try:
        yield
    finally:
        _display.reset(token)


def task(description: str, total: int | None) -> AbstractContextManager[Advance]:
    display = _display.get()
    return display(description, total) if display else nullcontext(lambda _: None)


def each(description: str, entries: Collection[T]) -> Iterator[T]:
    with task(description, len(entries)) as advance:
        for entry in entries:
            yield entry
            advance(1)
