"""Arguments and options that several commands share."""

import json
from pathlib import Path
from typing import Annotated, Any

import typer

from satisfice.errors import InputError

InstanceArgument = Annotated[
    str,
    typer.Argument(
        metavar="INSTANCE",
        help="A built-in name, a generator (FAMILY:seed=1), a folder, a workbook or a model file.",
    ),
]
Plugins = Annotated[
    list[Path] | None,
    typer.Option("--plugin", metavar="FILE.py", help="Load plugins from a file. Repeatable."),
]
Changes = Annotated[
    list[str] | None,
    typer.Option(
        "--set", metavar="PATH=VALUE", help="Change a cell, a setting or a goal. Repeatable."
    ),
]
Json = Annotated[bool, typer.Option("--json", help="Print JSON.")]


def print_json(data: Any) -> None:
    """Print strict JSON: no NaN and no Infinity."""
    print(json.dumps(data, indent=2, allow_nan=False))


def changes_of(given: list[str] | None) -> dict[str, str]:
    """Each `--set PATH=VALUE` as an entry."""
    changes = {}
    for text in given or ():
        path, equals, value = text.partition("=")
        if not equals or not path.strip():
            raise InputError(f"--set {text}: write PATH=VALUE, as in warehouses.W1.capacity=210.")
        changes[path.strip()] = value.strip()
    return changes
