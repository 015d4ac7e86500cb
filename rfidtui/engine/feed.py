"""How events get from the engine's thread to whoever wants them."""

import threading
from collections import deque
from collections.abc import Callable, Sequence

from rfidtui.core.events import Event

Listener = Callable[[Sequence[Event]], None]  # runs on the engine's thread, so it must be quick

MOST_WAITING = 100_000  # events; beyond that a stalled consumer loses the oldest
BACKLOG = 5_000  # events that wait when a consumer is not keeping up


class Feed:
    """Gathers events and hands them to the listeners in batches."""

    def __init__(self) -> None:
        self._listeners: tuple[Listener, ...] = ()
        self._batch: list[Event] = []

    def subscribe(self, listener: Listener) -> None:
        self._listeners = (*self._listeners, listener)

    def unsubscribe(self, listener: Listener) -> None:
        self._listeners = tuple(other for other in self._listeners if other != listener)

    def add(self, event: Event) -> None:
        self._batch.append(event)

    def flush(self) -> None:
        if self._batch:
            batch, self._batch = self._batch, []
            for listener in self._listeners:
                listener(batch)


class Mailbox:
    """A listener that keeps events for another thread. `on_first` rings when it stops being
    empty, so a consumer needs no timer. With a backlog, it holds the engine back for `patience`
    seconds a batch, so that a consumer which is merely slower loses nothing."""

    def __init__(self, on_first: Callable[[], object] = lambda: None, patience: float = 0) -> None:
        self.dropped = 0
        self._patience = patience
        self._on_first = on_first
        self._events: deque[Event] = deque(maxlen=MOST_WAITING)
        self._filled = threading.Condition()

    def __call__(self, events: Sequence[Event]) -> None:
        with self._filled:
            if self._patience and events:
                self._filled.wait_for(lambda: len(self._events) < BACKLOG, self._patience)
            was_empty = not self._events
            self.dropped += max(len(self._events) + len(events) - MOST_WAITING, 0)
            self._events.extend(events)
            self._filled.notify()
        if was_empty and events:
            self._on_first()

    def take(self, timeout: float = 0.0) -> list[Event]:
        """All that is waiting; if nothing is, what comes within `timeout`."""
        with self._filled:
            if timeout > 0 and not self._events:
                self._filled.wait(timeout)
            events = list(self._events)
            self._events.clear()
            self._filled.notify()
        return events
