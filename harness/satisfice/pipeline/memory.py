"""The peak memory of this process."""

import sys
from contextlib import suppress
from pathlib import Path


def peak_memory() -> float:
    """In megabytes: since `forget_peak` on Linux, and elsewhere since the process began."""
    with suppress(OSError):
        lines = Path("/proc/self/status").read_bytes().splitlines()
        return next(int(line.split()[1]) for line in lines if line.startswith(b"VmHWM")) / 2**10
    if sys.platform == "win32":
        import psutil

        return psutil.Process().memory_info().peak_wset / 2**20
    import resource

    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (2**20 if sys.platform == "darwin" else 2**10)


def forget_peak() -> None:
    """Start measuring afresh, where the platform can."""
    with suppress(OSError):
        Path("/proc/self/clear_refs").write_text("5")
