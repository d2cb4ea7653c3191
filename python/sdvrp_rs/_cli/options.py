"""Options that several commands share."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar, cast

import click

from .._base.errors import InputError, quote, suggestion
from .._base.progress_bar import is_quiet
from .._model import fields as f
from .._readers.options import OPTIONS
from .._solvers.settings import HGVNSA
from .._solvers.solve import Algorithm

Command = TypeVar("Command", bound=Callable[..., Any])
_TYPES = {
    "number": (float, "X"),
    "count": (int, "N"),
    "time": (str, "TIME"),
    "duration": (str, "MINUTES"),
    "note": (str, "TEXT"),
    "path": (str, "FILE"),
    "rest": (str, "RULE"),
}
_REPEATABLE = {
    "pairs": "KIND/KIND",
    "breaks": "FROM-TO/MINUTES",
    "traffic": "FROM-TO/FACTOR",
    "source": "[PROFILE=]FILE|URL",
}


def _stacked(*decorators: Callable[[Any], Any]) -> Callable[[Command], Command]:
    def decorate(command: Command) -> Command:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return decorate


def _model_option(name: str) -> Callable[[Any], Any]:
    option, flag = OPTIONS[name], name.replace("_", "-")
    if option.kind == "flag":
        return click.option(f"--{flag}/--no-{flag}", default=None, help=option.help)
    if placeholder := _REPEATABLE.get(option.kind):
        return click.option(f"--{flag}", multiple=True, metavar=placeholder, help=option.help)
    kind, placeholder = _TYPES.get(option.kind, (str, "NAME"))
    return click.option(f"--{flag}", type=kind, metavar=placeholder, help=option.help)


model_options = _stacked(
    *map(_model_option, OPTIONS),
    click.option(
        "--column",
        multiple=True,
        metavar="FIELD=HEADER",
        help="Reads a field, or a note, from the column with this header.",
    ),
    click.option("--mapping", metavar="FILE", help="How to read the columns, as 'sdvrp inspect' wrote it."),
    click.option("--ignore", multiple=True, metavar="HEADER", help="Leaves a column unread, with no warning."),
    click.option(
        "--depot-at", metavar="LAT,LON", help="The depot, for a table without one; X,Y if its stops have those."
    ),
    click.option("--sheet", metavar="NAME", help="The workbook's sheet of orders."),
    click.option("--depot", metavar="ID", help="The row that is the depot."),
    click.option("--encoding", metavar="NAME", help="The text file's encoding, where the guess is wrong."),
    click.option("--decimal", metavar="MARK", help="The decimal mark, '.' or ',', where a number is ambiguous."),
)

limit_options = _stacked(
    click.option(
        "--time-limit", type=float, metavar="SECONDS", help="Wall time. Without a limit, the search stops by itself."
    ),
    click.option("--iterations", type=int, metavar="N", help="Steps of the default engine, or generations of HG-VNSA."),
    click.option("--threads", type=int, metavar="N", help="Threads for one search."),
)
seed_option = click.option(
    "--seed", type=int, default=0, metavar="N", help="The same seed, iterations and threads give the same plan."
)


def _set_quiet(_context: click.Context, _parameter: click.Parameter, is_set: bool) -> bool:
    is_quiet.set(is_set)
    return is_set


quiet_option = click.option(
    "--quiet", "-q", is_flag=True, callback=_set_quiet, help="No progress, and no summary if the result goes to a file."
)
output_option = click.option(
    "--output",
    "-o",
    multiple=True,
    metavar="FILE",
    help="Writes .json .sol .csv .xlsx .html .geojson .png .svg or .vroom.json; repeatable.",
)
algorithm_options = _stacked(
    click.option(
        "--algorithm", default="auto", metavar="NAME", help="auto (the strongest), hgvnsa (the paper's) or exact."
    ),
    click.option(
        "--param", multiple=True, metavar="NAME=VALUE", help="Sets a parameter of HG-VNSA, such as pop_size=30."
    ),
)


def algorithm_of(name: str, parameters: tuple[str, ...]) -> Algorithm:
    if not parameters:
        # `solve` refuses an unknown name.
        return cast(Algorithm, name)
    if name != "hgvnsa":
        raise InputError("--param sets parameters of HG-VNSA, so it needs --algorithm hgvnsa")
    settings: dict[str, Any] = {}
    for parameter in parameters:
        key, _, text = parameter.partition("=")
        if key not in f.names_of(HGVNSA):
            raise InputError(f"--param: unknown parameter {quote(key)}{suggestion(key, f.names_of(HGVNSA))}")
        try:
            settings[key] = float(text)
        except ValueError:
            settings[key] = {"true": True, "false": False}.get(text.lower(), text)
    return HGVNSA(**settings)
