"""Ctrl-C, a kill and a dropped SSH connection, which must all leave the reader idle."""

import signal
from collections.abc import Iterator
from contextlib import contextmanager

INTERRUPTED = 130  # the exit code
LONGEST_WAIT = 0.25  # seconds; Windows does not interrupt a wait for Ctrl-C

_asked = False
_shields = 0


def catch_signals() -> None:
    for name in ("SIGINT", "SIGTERM", "SIGHUP"):
        number = getattr(signal, name, None)
        if number and signal.getsignal(number) is not signal.SIG_IGN:
            signal.signal(number, _on_signal)


def stop_if_interrupted() -> None:
    """A job may outlast a Ctrl-C, but no other may follow it."""
    if _asked:
        raise KeyboardInterrupt


@contextmanager
def shielded() -> Iterator[None]:
    """For tidying up, which an impatient second Ctrl-C must not cut short."""
    global _shields
    _shields += 1
    try:
        yield
    finally:
        _shields -= 1


def _on_signal(number: int, frame: object) -> None:
    global _asked
    _asked = True
    if not _shields:
        raise KeyboardInterrupt
