"""Every refusal, and the wording that refusals share."""

import difflib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager


class PropdbError(Exception):
    """propdb refused; the message says what is wrong, where, and what would work."""


class InputError(PropdbError):
    """A value, unit, composition, formula or file cannot be read or makes no sense."""


class NotFoundError(PropdbError):
    """Nothing is stored under a name or an id, or for a property."""


class AmbiguousNameError(PropdbError):
    """A name fits more than one stored thing."""


class DomainError(PropdbError):
    """The condition lies outside what the stored correlations can speak for."""


class EvaluationError(PropdbError):
    """A formula gives no finite, positive value at the condition."""


class FitError(PropdbError):
    """A fit has too few points, does not converge, or gives a curve that cannot be used."""


class StoreError(PropdbError):
    """The database cannot be opened, read or written."""


class PropdbWarning(UserWarning):
    """A caveat on a callable, which has no answer to carry it."""


@contextmanager
def located(place: str | None) -> Iterator[None]:
    """Put the place in front of any refusal raised inside."""
    try:
        yield
    except PropdbError as error:
        if not place:
            raise
        raise type(error)(f"{place}: {error}") from None


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """A sentence to append to a refusal, or nothing where no known word is close."""
    by_fold: dict[str, dict[str, None]] = {}
    for name in known:
        by_fold.setdefault(name.casefold(), {})[name] = None
    close = difflib.get_close_matches(word.casefold()[:200], by_fold, n=3, cutoff=0.7)
    names = [name for fold in close for name in by_fold[fold]]
    return f" Did you mean {' or '.join(names)}?" if names else ""


def one_of(what: str, word: str, known: Iterable[str]) -> str:
    """Return the word if it is among the known ones; refuse otherwise, listing them."""
    choices = list(known)
    if word not in choices:
        hint = did_you_mean(word, choices) or f" Choose from: {', '.join(choices)}."
        raise InputError(f"unknown {what} {word!r}.{hint}")
    return word
