"""The app's one connection, and the pump that brings its events to the UI in batches."""

import asyncio
import time
from collections.abc import Sequence
from typing import TYPE_CHECKING

from textual.signal import Signal

from rfidtui.core.events import Event, State, Status
from rfidtui.engine.feed import Mailbox
from rfidtui.jobs.session import Session
from rfidtui.ui.threads import on_ui_thread

if TYPE_CHECKING:
    from rfidtui.ui.app import RfidApp

BATCH_TIME = 0.03  # seconds between two batches, at the least


class Connection:
    def __init__(self, app: "RfidApp") -> None:
        self.session: Session | None = None
        self.status = Status(State.CLOSED)
        self.password: bytes | None = None  # the last one typed
        self.batches: Signal[Sequence[Event]] = Signal(app, "batches")
        self.changed: Signal[None] = Signal(app, "changed")  # something stored may have changed
        self._mailbox = Mailbox()
        self._next_batch = 0.0

    def attach(self, session: Session) -> None:
        ring = on_ui_thread(self._schedule)
        self.session = session
        self._mailbox = Mailbox(lambda: ring(None))
        session.engine.feed.subscribe(self._mailbox)
        session.start()

    def note_change(self) -> None:
        self.changed.publish(None)

    def close(self) -> None:
        if self.session:
            self.session.close()

    def _schedule(self, _: None) -> None:
        asyncio.get_running_loop().call_later(self._next_batch - time.monotonic(), self._drain)

    def _drain(self) -> None:
        self._next_batch = time.monotonic() + BATCH_TIME
        events = self._mailbox.take()
        for event in events:
            if isinstance(event, Status):
                self.status = event
        self.batches.publish(events)
