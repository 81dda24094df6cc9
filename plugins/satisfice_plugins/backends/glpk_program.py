"""GLPK as a program, for problems so large that it could not be stopped: see `apart.py`."""

from satisfice_plugins.backends.apart import serve
from satisfice_plugins.backends.glpk import solve_here

if __name__ == "__main__":
    serve(solve_here)
