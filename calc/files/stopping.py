"""Lets a process that is told to stop remove its temporary files first."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

STOP_SIGNALS = [s for s in signal.Signals if s.name in ("SIGTERM", "SIGHUP", "SIGBREAK")]


@contextmanager
def tidy_stop() -> Iterator[None]:
    """Unwinds the block on SIGTERM or a closed terminal, and then dies of that signal.

    A signal that the host program handles or ignores is left to it.
    """
    in_main_thread = threading.current_thread() is threading.main_thread()
    taken = [s for s in STOP_SIGNALS if in_main_thread and signal.getsignal(s) == signal.SIG_DFL]
    received: list[int] = []

    def unwind(number: int, _frame: object) -> None:
        if not received:  # a second signal must not cut the tidying short
            received.append(number)
            raise SystemExit(128 + number)

    try:
        for number in taken:
            signal.signal(number, unwind)
        yield
    finally:
        for number in taken:
            signal.signal(number, signal.SIG_DFL)
        if received:
            signal.raise_signal(received[0])
