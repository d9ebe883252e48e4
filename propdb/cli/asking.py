"""`get` and `why`, which take the same arguments."""

from collections.abc import Callable
from typing import Annotated, Any

import typer

from propdb.cli import options, views
from propdb.cli.options import option
from propdb.cli.output import say, say_json
from propdb.database import Database


def _command(
    ask: Callable[..., dict[str, Any]], view: Callable[..., list[str]], description: str
) -> Callable[..., None]:
    def command(
        context: typer.Context,
        substance: options.Substance,
        temperature: Annotated[
            str,
            option("-T", "--temperature", metavar="T", help="1100, 1100K, 1000C or 1832F."),
        ],
        prop: options.Property = "viscosity",
        pressure: Annotated[
            str | None,
            option("-P", "--pressure", metavar="P", help="Such as 5bar. The default is 1 atm."),
        ] = None,
        mol_pct: options.MolPct = None,
        wt_pct: options.WtPct = None,
        mol_ratio: options.MolRatio = None,
        wt_ratio: options.WtRatio = None,
        phase: options.Phase = None,
        unit: options.Unit = None,
        parameter_set: options.SetId = None,
        source: options.SourceKey = None,
        extrapolate: options.Extrapolate = False,
        mixing: options.Mixing = None,
        json: options.Json = False,
        db: options.Db = None,
    ) -> None:
        condition = options.composition(context) | options.selection(context)
        with options.opened(context) as database:
            data = ask(database, substance, prop, T=temperature, P=pressure, **condition)
        if json:
            say_json(data)
        else:
            say(*view(data, keep_unit=unit is not None))

    command.__doc__ = description
    return command


get = _command(
    lambda database, *names, **condition: database.get(*names, **condition).as_dict(),
    views.answer,
    """A property at one condition, with its uncertainty, range and source.

    \b
    Examples:
      propdb get NaCl viscosity -T 1100K
      propdb get NaF-AlF3-Al2O3 -T 1000C --mol-ratio NaF/AlF3=2.33 --wt-pct Al2O3=8 --unit cP
    """,
)

why = _command(
    Database.why,
    views.explanation,
    """The answer of `get`, with the reason for its choice, the rivals and the trail.

    Example: propdb why NaCl viscosity -T 1100K
    """,
)
