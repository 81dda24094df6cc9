"""The `preset` parameter that the back ends share."""

from typing import Annotated, Literal

from pydantic import Field

from satisfice import Arrays

Preset = Annotated[
    Literal["auto", "default", "lean"],
    Field(
        description="`default` keeps the solver's own search options, for fair comparisons. "
        "`lean` turns off what does not pay on small models. `auto` chooses by size."
    ),
]

_SMALL_COLUMNS = 1500


def resolved(preset: str, arrays: Arrays) -> str:
    """`default` or `lean`."""
    if preset != "auto":
        return preset
    return "lean" if len(arrays.cost) <= _SMALL_COLUMNS else "default"
