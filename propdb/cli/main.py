"""The `propdb` command."""

import io
import os
import sys
from typing import Annotated

import typer

from propdb import progress
from propdb._version import __version__
from propdb.cli import (
    analysing,
    asking,
    auditing,
    browsing,
    curating,
    exporting,
    fitting,
    importing,
    keeping,
    plotting,
    progress_bar,
    serving,
    tabulating,
)
from propdb.cli.options import Db
from propdb.cli.output import complain
from propdb.errors import PropdbError

_PLAIN = {"rich_markup_mode": None, "no_args_is_help": True}

app = typer.Typer(
    add_completion=False,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    **_PLAIN,  # type: ignore[arg-type]
)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"propdb {__version__}")
        raise typer.Exit


@app.callback()
def propdb(
    db: Db = None,
    version: Annotated[
        bool,
        typer.Option("--version", help="Show the version.", callback=_print_version, is_eager=True),
    ] = False,
) -> None:
    """Thermophysical properties with their unit, range, uncertainty and provenance.

    Example: propdb get NaCl viscosity -T 1100K
    """


app.command("get")(asking.get)
app.command("table")(tabulating.table)
app.command("why")(asking.why)
app.command("search")(browsing.search)
app.command("show")(browsing.show)
app.command("points")(browsing.points)
app.command("import")(importing.import_files)
for command in (
    *(
        plotting.plot,
        fitting.fit,
        fitting.refit,
        analysing.derive,
        analysing.clusters,
        exporting.export,
    ),
    *(curating.exclude, curating.include, curating.correct, curating.retract, curating.prefer),
    *(curating.alias, curating.merge, curating.edit_citation, curating.undo, curating.log),
    *(auditing.audit, auditing.acknowledge, auditing.impact, auditing.diff),
    *(keeping.init, keeping.dump, keeping.restore, serving.serve),
):
    app.command()(command)

database = typer.Typer(help="Look after a database.", **_PLAIN)  # type: ignore[arg-type]
database.command("upgrade")(keeping.upgrade)
app.add_typer(database, name="db")


def main(arguments: list[str] | None = None) -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        try:
            with progress.shown_by(progress_bar.display):
                app(arguments, prog_name="propdb")
        finally:
            sys.stdout.flush()
    except PropdbError as error:
        complain(f"error: {error}")
        sys.exit(1)
    except OSError as error:
        if not isinstance(error, BrokenPipeError):
            complain(f"error: {error.filename or 'the output'}: {error.strerror}.")
        # Python would try, and fail, to flush once more on its way out.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.__stdout__.fileno() if sys.__stdout__ else 1)
        sys.exit(1)
