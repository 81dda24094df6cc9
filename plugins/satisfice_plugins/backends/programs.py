"""Running a solver's program in Pyomo's place, so that it shows its gap and can be stopped."""

import math
import os
import shutil
import signal
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path
from typing import IO, Any

import psutil

from satisfice import Search
from satisfice_plugins.backends import logs

# The time that a program has to write its plan, once it is told to stop.
_GRACE_SECONDS = 0.7
_READERS = {"cbc": logs.cbc, "glpk": logs.glpk, "scip": logs.scip}
# The exit status of a program that the terminal's Ctrl-C has ended: POSIX's, then Windows'.
_BY_CTRL_C = (-signal.SIGINT, 0xC000013A)


class Program:
    """Takes over the next solve of a driver, if that runs a program.

    It is ended soon after `seconds`. Its log goes to `file`, and the costs there include `offset`.
    """

    def __init__(
        self, driver: Any, family: str, file: Path, seconds: int | None, offset: float
    ) -> None:
        self.stopped, self.log = False, ""
        self._driver, self._family, self._search = driver, family, Search.current()
        self._seconds, self._latest, self._unread = seconds, math.inf, ""
        self._file, self._logged, self._offset = file, Search(), offset
        if hasattr(driver, "_execute_command"):
            driver._execute_command = self._execute

    def _execute(self, command: Any) -> tuple[int, str]:
        """The exit status and the log, as Pyomo expects them."""
        words, began = [*command.cmd], time.monotonic()
        if self._family == "glpk":  # Ctrl-C kills glpsol, so it writes each plan as it finds it.
            words += ["--save", words[words.index("--write") + 1]]
        if self._family == "cbc" and (unbuffer := shutil.which("stdbuf")):
            words = [unbuffer, "-oL", *words]  # Otherwise its log comes 4 kB at a time.
        with self._file.open("wb") as output, self._file.open(errors="replace") as log:
            status = self._status(words, command, output, log)
        self._driver._last_solve_time = time.monotonic() - began
        self.stopped |= status in _BY_CTRL_C
        self.log = self._file.read_text(errors="replace")
        return 0 if self.stopped else status, self.log

    def _status(self, words: list[str], command: Any, output: IO[bytes], log: IO[str]) -> int:
        script, seconds = command.get("script"), self._seconds
        with subprocess.Popen(
            words,
            stdin=subprocess.DEVNULL if script is None else subprocess.PIPE,
            stdout=output,
            stderr=subprocess.STDOUT,
            env=command.env,
            cwd=command.get("cwd"),
            text=True,
            creationflags=0 if sys.__stdout__ else getattr(subprocess, "CREATE_NO_WINDOW", 0),
        ) as process:
            try:
                with self._search.polled_by(lambda: self._poll(process, log)):
                    process.communicate(script, seconds and 1.01 * seconds + 1)
            finally:
                _kill(process)
        return process.returncode

    def _poll(self, process: subprocess.Popen[str], log: IO[str]) -> None:
        if self._search.stopping and not self.stopped:
            self.stopped = True
            # Windows can send Ctrl-C only to all the programs of a console.
            patience = _GRACE_SECONDS if os.name == "posix" else 0.0
            self._latest = time.monotonic() + patience
            if patience:
                process.send_signal(signal.SIGINT)
        if time.monotonic() >= self._latest:
            _kill(process)
        if reader := _READERS.get(self._family):
            *lines, self._unread = (self._unread + log.read()).split("\n")
            for line in lines:
                reader(line, self._logged)
            self._search.cost = self._logged.cost - self._offset
            self._search.bound = self._logged.bound - self._offset


def _kill(process: subprocess.Popen[str]) -> None:
    """With all that it started, since some programs are scripts that start the solver."""
    if process.poll() is None:
        with suppress(psutil.Error):
            for child in psutil.Process(process.pid).children(recursive=True):
                with suppress(psutil.Error):
                    child.kill()
        process.kill()
