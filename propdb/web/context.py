"""What the routes share."""

import threading
import time
from typing import Annotated, Any

from fastapi import Depends, Request
from pydantic import BaseModel, ConfigDict, Field

from propdb.database import Database
from propdb.errors import DomainError, EvaluationError, NotFoundError, PropdbError, StoreError
from propdb.quantities.composition import BASES
from propdb.quantities.ranges import parse_shares

_AUDIT_KEPT_S = 300


def _database(request: Request) -> Database:
    database: Database = request.app.state.database
    return database


Db = Annotated[Database, Depends(_database)]


def status_of(error: PropdbError) -> int:
    kinds = {NotFoundError: 404, DomainError: 422, EvaluationError: 422, StoreError: 503}
    return kinds.get(type(error), 400)


class Subject(BaseModel):
    """A misspelt parameter is refused: ignored, it would give the answer to another question."""

    model_config = ConfigDict(extra="forbid")

    substance: str = Field(description="A name, formula or CAS number; a mixture as NaF-AlF3.")
    property: str = "viscosity"
    phase: str | None = None
    source: str | None = Field(None, description="Use only this source.")
    mol_pct: list[str] = Field([], description="Such as AlF3=25; may be repeated.")
    wt_pct: list[str] = Field([], description="Such as Al2O3=8.")
    mol_ratio: list[str] = Field([], description="Such as NaF/AlF3=2.33.")
    wt_ratio: list[str] = Field([], description="Such as NaF/AlF3=1.17.")

    def keywords(self, *without: str) -> dict[str, Any]:
        shares = parse_shares({basis: getattr(self, basis) for basis in BASES})
        return self.model_dump(exclude={*BASES, *without}, exclude_none=True) | shares


class Audits:
    """An audit takes seconds, so its findings are kept until the log grows, or for five minutes."""

    def __init__(self, database: Database) -> None:
        self._database, self._lock = database, threading.Lock()
        self._kept: tuple[object, float, list[dict[str, Any]]] = None, 0.0, []

    def findings(self) -> list[dict[str, Any]]:
        with self._lock:
            catalogue = self._database._catalogue()
            if self._kept[0] is not catalogue or time.monotonic() > self._kept[1]:
                found = self._database.audit()
                self._kept = catalogue, time.monotonic() + _AUDIT_KEPT_S, found
            return self._kept[2]
