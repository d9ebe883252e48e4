"""`import`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from propdb.cli import options
from propdb.cli.options import argument, option
from propdb.cli.output import complain, say, say_json
from propdb.quantities.properties import in_words


def import_files(
    context: typer.Context,
    files: Annotated[list[Path], argument("FILE...", "TOML files.")],
    dry_run: Annotated[bool, option("--dry-run", help="Check and report; store nothing.")] = False,
    json: options.Json = False,
    db: options.Db = None,
) -> None:
    """Store what the files hold: all of it, or on any error nothing.

    Example: propdb import my-oil.toml
    """
    with options.opened(context) as database:
        report = database.import_files(*files, dry_run=dry_run)
    for warning in report["warnings"]:
        complain(f"warning: {warning}")
    if json:
        say_json(report)
        return
    say(f"{'Would add' if dry_run else 'Added'} {counts(report['added']) or 'nothing'}.")
    if skipped := counts(report["skipped"]):
        say(f"Already stored: {skipped}.")


def counts(tally: dict[str, Any]) -> str:
    points = {f"{prop} points": n for prop, n in tally.get("points", {}).items()}
    records = {kind: n for kind, n in tally.items() if kind != "points"}
    return ", ".join(
        f"{n:,} {in_words(kind).removesuffix('s' if n == 1 else '')}"
        for kind, n in (points | records).items()
        if n
    )
