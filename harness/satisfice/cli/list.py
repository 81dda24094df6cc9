"""`satisfice list`."""

import textwrap
from itertools import groupby
from typing import Annotated, Any

import typer

import satisfice
from satisfice.cli.options import Json, Plugins, print_json

_WIDTH = 100


def command(
    kind: Annotated[
        str | None,
        typer.Argument(
            metavar="[KIND]",
            help="methods, backends, treatments, families, instances, studies, formats, metrics, "
            "weightings or rankings. With a kind, parameters are shown too.",
        ),
    ] = None,
    plugin: Plugins = None,
    json: Json = False,
) -> None:
    """List what is installed."""
    from satisfice.registry.hooks import KINDS

    entries = satisfice.plugins(kind, plugins=plugin or ())
    if json:
        print_json(entries)
        return
    for name, group in groupby(entries, key=lambda entry: entry["kind"]):
        members = list(group)
        width = max(len(entry["name"]) for entry in members) + 4
        print(KINDS[name].plural)
        for entry in members:
            first, rest = f"  {entry['name']}".ljust(width), " " * width
            for number, text in enumerate(_lines(entry, detailed=kind is not None)):
                indent = rest if number else first
                wrapped = textwrap.fill(text, _WIDTH, initial_indent=indent, subsequent_indent=rest)
                print(wrapped or indent.rstrip())
        print()


def _lines(entry: dict[str, Any], *, detailed: bool) -> list[str]:
    lines = [entry["summary"]]
    if entry.get("install"):
        lines.append(f"Not installed: {entry['install']}")
    for parameter in entry["parameters"] if detailed else ():
        if parameter["name"] != "repair":
            default = "" if parameter["default"] is None else f"={parameter['default']}"
            lines.append(f"- {parameter['name']}{default}  {parameter['description']}".rstrip())
    return lines
