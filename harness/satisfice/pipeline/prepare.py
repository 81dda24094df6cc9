"""From a source to compiled arrays."""

import time
from dataclasses import dataclass
from typing import Any

from pyomo.common.gc_manager import PauseGC

from satisfice.compiling.compiled import Compiled
from satisfice.compiling.compiler import compile_model
from satisfice.errors import SatisficeError, SolverError, Unsupported
from satisfice.modelling.crisp import treat
from satisfice.modelling.standalone import standalone
from satisfice.modelling.uncertainty import Crisp, UncertainModel
from satisfice.pipeline.sources import Source
from satisfice.registry.choices import Choice, choose
from satisfice.registry.plugins import Registry


@dataclass(frozen=True, eq=False)
class Prepared:
    """One instance under one treatment. Every back end and method shares it."""

    source: Source
    treatment: str
    compiled: Compiled
    build_seconds: float
    compile_seconds: float


def prepare(source: Source, treatment: Choice) -> Prepared:
    """Build the model, treat its uncertain numbers and compile it."""

    def guarded(model: UncertainModel) -> Crisp:
        try:
            return treatment(model)
        except (SatisficeError, MemoryError):
            raise
        except Exception as error:
            raise SolverError(
                f"The treatment '{treatment.plugin.name}' failed: {error!r}"
            ) from error

    began = time.perf_counter()
    with PauseGC():  # Building makes many objects and no garbage; collecting would be quadratic.
        crisp = treat(_model_of(source), guarded)
        built = time.perf_counter()
        compiled = compile_model(crisp)
    return Prepared(source, treatment.label, compiled, built - began, time.perf_counter() - built)


def plain_model(source: Source, registry: Registry, treatment: str | None = None) -> Any:
    """An ordinary Pyomo model of the source, with nothing soft or uncertain left in it."""
    compiled = prepare(source, choose(registry, "treatment", treatment)).compiled
    return standalone(compiled.crisp, compiled.variables)


def _model_of(source: Source) -> Any:
    if source.family is None or source.instance is None:
        return source.model
    if source.family.build is None:
        raise Unsupported(f"'{source.name}' has nothing to optimise. Use `satisfice rank`.")
    try:
        return source.family.build(source.instance)
    except (SatisficeError, MemoryError):
        raise
    except Exception as error:
        family = source.instance.family
        raise SolverError(f"The family '{family}' failed to build its model: {error!r}") from error
