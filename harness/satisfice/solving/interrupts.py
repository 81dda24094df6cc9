"""Ctrl-C as a time limit that has just run out, so that the work ends with what it has found."""

import math
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import ClassVar

INTERRUPTED = "Interrupted."

# A launcher may pass on a signal that the terminal has already sent to both of us.
_ECHO_SECONDS = 1.0


@dataclass(eq=False)
class Watch:
    """One command's Ctrl-C, and where it says how far it is."""

    ever_pressed: ClassVar[bool] = False
    """In any command of this process."""

    show: Callable[[str], None]
    stage: str = ""
    pressed_at: float = math.inf
    abandoned: bool = False
    """Ctrl-C was pressed again: nothing is kept."""
    raises: bool = False
    """The running code may never look at a deadline, so it gets a KeyboardInterrupt."""

    def progress(self, stage: str) -> None:
        self.stage = stage
        self.show(stage)

    def press(self) -> None:
        """As if Ctrl-C had been pressed, but nothing is raised. Any thread may call it."""
        self.pressed_at = min(self.pressed_at, time.monotonic())
        Watch.ever_pressed = True

    def on_signal(self, *_: object) -> None:
        if self.pressed_at == math.inf:
            self.press()
            if self.raises:
                raise KeyboardInterrupt
        elif time.monotonic() - self.pressed_at > _ECHO_SECONDS:
            self.abandoned = True
            raise KeyboardInterrupt


_WATCH = ContextVar[Watch | None]("watch", default=None)
current_watch = _WATCH.get


@contextmanager
def watching(show: Callable[[str], None] | None) -> Iterator[Watch]:
    """Within the block, Ctrl-C makes every deadline pass. A program's own handler stays."""
    watch = Watch(show or (lambda _: None))
    in_main = threading.current_thread() is threading.main_thread()
    ours = in_main and signal.getsignal(signal.SIGINT) is signal.default_int_handler
    token = _WATCH.set(watch)
    try:
        if ours:
            signal.signal(signal.SIGINT, watch.on_signal)
        yield watch
    finally:
        _WATCH.reset(token)
        if ours:
            signal.signal(signal.SIGINT, signal.default_int_handler)


def interrupted() -> bool:
    """Whether Ctrl-C has been pressed."""
    watch = current_watch()
    return watch is not None and watch.pressed_at < math.inf


def absorbed() -> bool:
    """Take a KeyboardInterrupt that was caught as Ctrl-C. False if it must be raised again."""
    watch = current_watch()
    if watch is None or watch.abandoned:
        return False
    watch.press()
    return True


@contextmanager
def raising(wanted: bool) -> Iterator[None]:
    """Whether Ctrl-C also raises within the block: in plugins' code, but not in the core's."""
    watch = current_watch()
    if watch is None:
        yield
        return
    before, watch.raises = watch.raises, wanted
    try:
        yield
    finally:
        watch.raises = before
