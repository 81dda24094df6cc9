"""The peak memory of this process."""

import re
import sys
from contextlib import suppress
from pathlib import Path

_STATUS, _CLEAR = Path("/proc/self/status"), Path("/proc/self/clear_refs")


def peak_memory() -> float:
    """In megabytes: since `forget_peak` on Linux, and elsewhere since the process began."""
    with suppress(OSError):
        if found := re.search(rb"VmHWM:\s*(\d+)", _STATUS.read_bytes()):
            return int(found[1]) / 2**10
    if sys.platform == "win32":
        import psutil

        return psutil.Process().memory_info().peak_wset / 2**20
    import resource

    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (2**20 if sys.platform == "darwin" else 2**10)


def forget_peak() -> None:
    """Start measuring afresh, where the platform can."""
    with suppress(OSError):
        _CLEAR.write_bytes(b"5")
