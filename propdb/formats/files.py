"""A user's file, read by the reader for its format."""

import hashlib
import re
from pathlib import Path

from propdb.errors import InputError, located, one_of
from propdb.formats import toml_records
from propdb.formats.bibtex import read_bibtex
from propdb.formats.citations import Citations, bibtex_source, cited_source
from propdb.formats.naming import Naming
from propdb.formats.options import ImportOptions
from propdb.formats.reading import Reading
from propdb.formats.tables.datasets import read_table
from propdb.formats.tables.delimited import text_sheet
from propdb.formats.tables.lookups import citations_by_key, substances_by_key
from propdb.formats.tables.sheet import Sheet
from propdb.formats.tables.workbooks import is_workbook, workbook_sheet
from propdb.formats.text import decode_text, read_bytes, unicode_encoding
from propdb.records import Bundle, Source
from propdb.store.names import Names

FORMATS = ("table", "toml")
# A table's own kind is always read from its content.
_TABLES = ("csv", "tsv", "txt", "xlsx", "xls", "ods")
_TOML_TABLE = re.compile(r"^\s*\[\[?\s*(source|substance|form|dataset|parameter_set)\s*\]", re.M)


class Reader:
    """Reads the files of one import, which share their new substances and sources."""

    def __init__(self, names: Names, options: ImportOptions) -> None:
        self._options = options
        listed = options.substances and substances_by_key(_side_table(Path(options.substances)))
        self._naming = Naming(names, listed or None)
        references = options.references and _references(Path(options.references))
        self._citations = Citations(options.cite, references or None)

    def file(self, data: bytes, name: str) -> Reading:
        kind = (self._options.format or _recognise(data, name)).casefold()
        if one_of("format", "table" if kind in _TABLES else kind, FORMATS) == "toml":
            return Reading(toml_records.read_toml(data, name))
        return self.table(_sheet(data, name, self._options))

    def table(self, sheet: Sheet) -> Reading:
        return read_table(sheet, self._options, self._naming, self._citations)

    def shared(self) -> Reading:
        bundle = Bundle(sources=self._citations.sources, substances=self._naming.substances)
        return Reading(bundle, [*self._naming.warnings, *self._citations.warnings])


def _recognise(data: bytes, name: str) -> str:
    start = data[:20_000].decode(unicode_encoding(data), errors="ignore")
    if start.startswith('{"propdb_dump"'):
        raise InputError(f"{name} is a dump of a whole database; `propdb restore` loads it.")
    return "toml" if name.casefold().endswith(".toml") or _TOML_TABLE.search(start) else "table"


def _sheet(data: bytes, name: str, options: ImportOptions, *, numeric: bool = True) -> Sheet:
    with located(name):
        if is_workbook(data):
            sheet = workbook_sheet(data, name, options.sheet)
        else:
            sheet = text_sheet(data, name, options.encoding, numeric=numeric)
    sheet.file_hash = hashlib.sha256(data).hexdigest()
    return sheet


def _side_table(path: Path) -> Sheet:
    return _sheet(read_bytes(path), str(path), ImportOptions(), numeric=False)


def _references(path: Path) -> dict[str, Source]:
    if path.suffix.casefold() != ".bib":
        return {
            k: cited_source(text or k) for k, text in citations_by_key(_side_table(path)).items()
        }
    with located(str(path)):
        entries = read_bibtex(decode_text(read_bytes(path))[0])
        return {key: bibtex_source(fields) for key, fields in entries.items()}
