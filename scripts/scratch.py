"""A place for a database that a script throws away afterwards."""

import tempfile
import uuid
from collections.abc import Iterator
from contextlib import contextmanager

from sqlalchemy import make_url


@contextmanager
def scratch_database(server: str | None = None) -> Iterator[str]:
    """An SQLite file, or a new database on a PostgreSQL server."""
    if server is None:
        with tempfile.TemporaryDirectory() as folder:
            yield f"{folder}/scratch.sqlite"
        return
    import psycopg

    name = f"propdb_scratch_{uuid.uuid4().hex}"
    with psycopg.connect(server, autocommit=True) as connection:
        connection.execute(f"CREATE DATABASE {name}")
        try:
            yield make_url(server).set(database=name).render_as_string(hide_password=False)
        finally:
            connection.execute(f"DROP DATABASE {name} WITH (FORCE)")
