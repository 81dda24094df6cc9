"""Worker processes on this machine."""

import os
import pickle
import subprocess
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from queue import LifoQueue
from threading import Lock

from satisfice.processes.child import BROKEN, end_warden, link_to, start_warden
from satisfice.studies.jobs import Outcome, Task

_MOST_STARTED_EARLY = 4


class Worker:
    """A worker under its warden. It does one task at a time, and is replaced if it dies."""

    def __init__(self) -> None:
        self._warden: subprocess.Popen[bytes] | None = None
        self._closed, self._lock = False, Lock()

    def start(self) -> subprocess.Popen[bytes]:
        """The warden, started if there is none."""
        with self._lock:
            if self._closed:
                raise OSError("closed")
            if self._warden is None or self._warden.poll() is not None:
                self._warden = start_warden("satisfice.studies.workers.warden:main")
            return self._warden

    def run(self, task: bytes) -> Outcome:
        """Wait for the outcome of a pickled task."""
        warden = None
        try:
            link = link_to(warden := self.start())
            link.send_bytes(task)
            outcome: Outcome = link.recv()
        except BROKEN as error:
            if warden is None:
                return Outcome("error", f"A worker could not be started: {error}")
            end_warden(warden)
            return Outcome("error", "The worker and the process that watched it were killed.")
        return outcome

    def close(self) -> None:
        """End the processes, even in the middle of a task."""
        with self._lock:
            self._closed, warden = True, self._warden
        if warden is not None:
            end_warden(warden)


class LocalPool:
    """A number of workers, most of which start only when they are needed."""

    remote = False

    def __init__(self, jobs: int) -> None:
        self._workers = [Worker() for _ in range(jobs)]
        self._threads = ThreadPoolExecutor(jobs, "satisfice")
        self._idle: LifoQueue[Worker] = LifoQueue()
        for worker in self._workers:
            self._idle.put(worker)
        # On spare cores, some do their imports while the study is being checked.
        for worker in self._workers[::-1][: min(_MOST_STARTED_EARLY, (os.cpu_count() or 1) - 1)]:
            with suppress(OSError):
                worker.start()

    def capacity(self) -> int:
        # One task waits for each worker, which then need not idle while its outcome is stored.
        return 2 * len(self._workers)

    def submit(self, task: Task) -> Future[Outcome]:
        return self._threads.submit(self._run, pickle.dumps(task))

    def _run(self, task: bytes) -> Outcome:
        worker = self._idle.get()
        try:
            return worker.run(task)
        finally:
            self._idle.put(worker)

    def close(self) -> None:
        for worker in self._workers:
            worker.close()
        self._threads.shutdown(cancel_futures=True)
