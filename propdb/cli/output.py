"""Text, JSON and CSV on their way out. Stored text stays text, wherever it lands."""

import json
import re
import shutil
import sys
import textwrap
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from propdb.errors import InputError
from propdb.formats.writing import Cells, as_csv, as_xlsx, write_file

# Control characters, and the marks that reorder text, could drive or deceive a terminal.
_UNSAFE = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")
_LABEL_WIDTH = 13


def safe(text: str) -> str:
    return _UNSAFE.sub(lambda match: match[0].encode("unicode_escape").decode(), text)


def say(*lines: str) -> None:
    print(safe("\n".join(lines)))


def complain(text: str) -> None:
    print(safe(text), file=sys.stderr)


def as_json(data: Any) -> str:
    return json.dumps(data, indent=2, allow_nan=False) + "\n"


def say_json(data: Any) -> None:
    sys.stdout.write(as_json(data))


def labelled(label: str, text: object, indent: int = 2) -> list[str]:
    """A label and its text, wrapped under itself; nothing where there is no text."""
    if text is None or text == "":
        return []
    width = min(max(shutil.get_terminal_size((100, 24)).columns, 60), 120)
    first = " " * indent + label.ljust(_LABEL_WIDTH - 1) + " "
    hanging = " " * (indent + _LABEL_WIDTH)
    if not sys.stdout.isatty():
        return [first + str(text).replace("\n", " ")]
    return textwrap.wrap(
        str(text), width, initial_indent=first, subsequent_indent=hanging, break_on_hyphens=False
    )


def columns(header: Sequence[str], rows: Iterable[Sequence[object]], indent: int = 0) -> list[str]:
    """An aligned table, without the columns that are empty."""
    body = [["" if c is None else safe(str(c)).replace("\n", " ") for c in row] for row in rows]
    kept = [i for i in range(len(header)) if any(row[i] for row in body)]
    widths = {i: max(len(row[i]) for row in (header, *body)) for i in kept}
    return [
        (" " * indent + "  ".join(row[i].ljust(widths[i]) for i in kept)).rstrip()
        for row in ((header, *body) if body else ())
    ]


def chosen_format(output: Path | None, *, json: bool, csv: bool) -> str:
    """'json', 'csv', 'xlsx' or 'text', from the flags and the name of the file."""
    asked = {name for name, flag in (("json", json), ("csv", csv)) if flag}
    if output and output.suffix.casefold() in (".json", ".csv", ".xlsx"):
        asked.add(output.suffix.casefold()[1:])
    if len(asked) > 1:
        raise InputError(f"{' and '.join(sorted(asked)).upper()} were asked for; choose one.")
    if output and not asked:
        raise InputError(f"{output}: end the name in .csv, .xlsx or .json, or add --csv or --json.")
    return asked.pop() if asked else "text"


def deliver(text: str, output: Path | None) -> None:
    if output is None:
        sys.stdout.write(safe(text))
    else:
        write_file(output, text.encode())


def deliver_table(header: Sequence[str], rows: Cells, kind: str, output: Path | None) -> None:
    if output and kind == "xlsx":
        write_file(output, as_xlsx(header, rows))
    else:
        deliver(as_csv(header, rows), output)
