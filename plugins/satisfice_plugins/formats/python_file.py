"""A Python file that defines a Pyomo model."""

from os import PathLike
from pathlib import Path
from typing import Any

import satisfice


def read(path: str | PathLike[str]) -> Any:
    """A Python file that defines a Pyomo `model`, or a `build()` that returns one."""
    from pyomo.core import Block

    path = Path(path)
    module = satisfice.run_file(path)
    model, origin = getattr(module, "model", None), "`model`"
    if not isinstance(model, Block) or not model.is_constructed():
        if callable(getattr(module, "build", None)):
            model, origin = satisfice.run_file(module, call="build"), "the result of `build()`"
        elif model is None:
            others = [name for name, value in vars(module).items() if isinstance(value, Block)]
            hint = f" Add the line `model = {others[0]}`." if others else ""
            raise satisfice.InputError(f"{path} defines neither `model` nor `build()`.{hint}")
    if not isinstance(model, Block):
        found = "None" if model is None else f"of type {type(model).__name__}"
        raise satisfice.InputError(f"{path}: {origin} is {found}, not a Pyomo ConcreteModel.")
    if not model.is_constructed():
        raise satisfice.InputError(
            f"{path}: {origin} is an AbstractModel, which has no data. "
            "Give the result of its create_instance(...) instead."
        )
    return model
