"""Bounding how often something is repainted, with no timer while nothing happens."""

import asyncio
import time
from collections.abc import Callable

from textual.message_pump import MessagePump

MOMENT = 0.025  # seconds


class Throttle:
    """Calls at once while calls are rare, and once for each `interval` while they are not.

    A `yielding` one always waits a moment, so that a new tag gets to the screen first.
    """

    def __init__(
        self,
        owner: MessagePump,
        callback: Callable[[], object],
        interval: float,
        burst: int = 1,
        *,
        yielding: bool = False,
    ) -> None:
        self._owner = owner
        self._callback = callback
        self._interval = interval
        self._credit = (burst - 1) * interval
        self._least_delay = MOMENT if yielding else 0.0
        self._free_at = 0.0
        self._waiting = False

    def __call__(self) -> None:
        if self._waiting:
            return
        delay = max(self._free_at - self._credit - time.monotonic(), self._least_delay)
        if delay <= 0:
            self._fire()
        else:
            self._waiting = True
            asyncio.get_running_loop().call_later(delay, self._owner.call_later, self._fire)

    def _fire(self) -> None:
        self._waiting = False
        self._free_at = max(self._free_at, time.monotonic()) + self._interval
        self._callback()
