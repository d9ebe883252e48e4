"""The bundled forms and data."""

import hashlib
from pathlib import Path

from propdb import bundled
from propdb.records import Bundle

# A database made with `init --empty` has the forms alone, then and after every upgrade.
EVERYTHING, FORMS_ONLY = "everything", "forms"


def _files(scope: str) -> list[Path]:
    forms = sorted(bundled.SEEDS.glob("forms/*.toml"))
    if scope == FORMS_ONLY:
        return forms
    return [
        *sorted(bundled.SEEDS.glob("*.toml")),
        *forms,
        *sorted(bundled.SEEDS.glob("sources/*.toml")),
    ]


def _content(path: Path) -> bytes:
    # A checkout on Windows must seed the same database.
    return path.read_bytes().replace(b"\r\n", b"\n")


def seeds_digest(scope: str) -> str:
    return hashlib.sha256(b"\0".join(map(_content, _files(scope)))).hexdigest()


def read_seeds(scope: str) -> Bundle:
    from propdb.formats.toml_records import read_toml

    return Bundle.joined([read_toml(_content(path), path.name) for path in _files(scope)])
