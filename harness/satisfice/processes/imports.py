"""A quicker start for our own processes. Nothing here is done in the user's process."""

import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from types import ModuleType

from satisfice.processes.garbage import uncollected

# Pyomo imports these as soon as SciPy is loaded, and they are nearly half of a worker's start.
_UNUSED = ("scipy.stats", "scipy.integrate", "scipy.spatial")


@contextmanager
def importing() -> Iterator[None]:
    """A block of imports that need Pyomo. What they make is for good, so it is never collected."""
    with uncollected():
        _import_pyomo()
        yield
        gc.freeze()


def _import_pyomo() -> None:
    """Pyomo is shown blanks for what it does not use. SciPy loads the real ones on first use."""
    import_module("scipy")
    blanks = {name: ModuleType(name) for name in _UNUSED if name not in sys.modules}
    sys.modules.update(blanks)
    try:
        import_module("pyomo.common.dependencies")
    finally:
        for name in blanks:
            del sys.modules[name]
