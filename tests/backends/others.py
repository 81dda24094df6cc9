"""The solvers that are not installed with satisfice."""

import os
import shutil

# Those that `tox -e bridge` names, which must work.
OTHERS = os.environ.get("SATISFICE_TEST_OTHERS", "").split()
# Those that the bridge can run as programs on this machine.
PROGRAMS = [
    f"pyomo:solver={name}"
    for name, program in (("cbc", "cbc"), ("glpk", "glpsol"), ("scip", "scip"))
    if shutil.which(program)
]
