"""Thermophysical properties with their unit, range, uncertainty and provenance.

The names below are the public interface. Every other module is private, and may change.
"""

from propdb._version import __version__
from propdb.database import Database, connect, fit, init, restore
from propdb.errors import (
    AmbiguousNameError,
    DomainError,
    EvaluationError,
    FitError,
    InputError,
    NotFoundError,
    PropdbError,
    PropdbWarning,
    StoreError,
)
from propdb.fitting.result import Fit
from propdb.query.answer import Answer
from propdb.query.function import PropertyFunction

__all__ = [
    "AmbiguousNameError",
    "Answer",
    "Database",
    "DomainError",
    "EvaluationError",
    "Fit",
    "FitError",
    "InputError",
    "NotFoundError",
    "PropdbError",
    "PropdbWarning",
    "PropertyFunction",
    "StoreError",
    "__version__",
    "connect",
    "fit",
    "init",
    "restore",
]
