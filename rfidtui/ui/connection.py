"""The app's one source of events, a reader or a replay, and the pump that brings them in."""

import asyncio
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from textual.signal import Signal

from rfidtui.core.errors import RfidError
from rfidtui.core.events import Event, Notice, Sighting, State, Status, TagEvent, Traffic
from rfidtui.core.text import counted
from rfidtui.engine.feed import Mailbox
from rfidtui.jobs.session import Session, Target
from rfidtui.jobs.tag_table import TagTable
from rfidtui.sim.wire import Wire
from rfidtui.ui.threads import in_thread, on_ui_thread
from rfidtui.ui.traffic_log import TrafficLog

if TYPE_CHECKING:
    from rfidtui.jobs.capture import Capture
    from rfidtui.jobs.replay import Replay
    from rfidtui.ui.app import RfidApp

BATCH_TIME = 0.015  # seconds between two batches, at the least


class Connection:
    def __init__(self, app: "RfidApp") -> None:
        self.session: Session | None = None
        self.replay: Replay | None = None
        self.replay_ended = False
        self.capture: Capture | None = None
        self.target: Target | None = None  # the last one tried
        self.wire: Wire | None = None  # the simulated reader behind it, if there is one
        self.opening = bool(app.start.target.port)  # a connection is about to be made
        self.status = Status(State.CLOSED)
        self.password: bytes | None = None  # the last one typed
        self.tags = TagTable()
        self.log = TrafficLog()
        self.batches: Signal[Sequence[Event]] = Signal(app, "batches")
        self.changed: Signal[None] = Signal(app, "changed")  # something stored may have changed
        self.restated: Signal[None] = Signal(app, "restated")  # source, status, head or capture
        self.sighted: Signal[int] = Signal(app, "sighted")  # with how many came or went
        self.logged: Signal[None] = Signal(app, "logged")
        self._app = app
        self._leaving = asyncio.Lock()
        self._mailbox = Mailbox()
        self._next_batch = 0.0
        self._answered = False
        self._wanted_capture = app.start.capture

    def attach(self, session: Session) -> None:
        if self._wanted_capture:
            path, self._wanted_capture = self._wanted_capture, None
            self.start_capture(path, session)
        self.session, self.target, self.wire = session, session.target, session.wire
        self._begin(Mailbox(self._bell()))
        session.engine.feed.subscribe(self._mailbox)
        session.start()

    def play(self, replay: "Replay") -> None:
        self.replay, self.replay_ended, self.target = replay, False, None
        self._begin(replay.mailbox(self._bell()))
        self._app.launch(self._play(replay, self._mailbox))

    async def detach(self) -> None:
        """What was seen stays on the panes until the next source begins."""
        async with self._leaving:
            await self._leave()

    def close(self) -> None:
        if self.replay:
            self.replay.stop()
        if session := self.session:
            self.session = None
            session.close()
        if self.capture:
            self.capture.close()

    def start_capture(self, path: Path, session: Session) -> None:
        from rfidtui.jobs.capture import Capture

        capture = Capture(path, session)
        self.capture = None if capture.error else capture

    def note_change(self) -> None:
        self.changed.publish(None)

    def opened(self, failure: RfidError | None) -> None:
        """An attempt to connect is over. If it gave no connection, `failure` may say why."""
        self.opening = False
        if not (self.session or self.replay):
            self._app.main.show("Ports")
            self._restate(Status(State.CLOSED, error=failure))

    def warn(self, message: str) -> None:
        """Shown for a moment, and kept on the Console pane."""
        self.log.note(Notice(time.time(), message, warning=True))
        self.logged.publish(None)
        self._app.notify(message, severity="warning")

    async def _leave(self) -> None:
        session, replay, capture = self.session, self.replay, self.capture
        self.session = self.replay = self.capture = self.password = None
        if replay:
            replay.stop()
        if session:
            await in_thread(session.close)
            self._drain()
        if capture:
            capture.close()
            if self._answered:
                self._app.notify(f"The capture is in {capture.path}")
            else:  # it is wanted for the next attempt
                self._wanted_capture = capture.path
        self._mailbox = Mailbox()
        self._restate(Status(State.CLOSED))

    def _begin(self, mailbox: Mailbox) -> None:
        self._mailbox, self._answered, self.tags = mailbox, False, TagTable()
        if self.log.sent or self.log.received or self.log.bad:
            self.log.clear()
        self._restate(Status(State.CONNECTING))

    async def _play(self, replay: "Replay", mailbox: Mailbox) -> None:
        self._app.main.show("Tags")
        await in_thread(lambda: replay.play(mailbox, paced=replay.paced))
        if self.replay is replay:
            self._drain()
            self.replay_ended = True
            self.restated.publish(None)
            damage = f", {counted(replay.skipped, 'damaged line')} skipped" * bool(replay.skipped)
            self._app.notify(f"The replay has ended: {counted(replay.played, 'event')}{damage}.")

    def _bell(self) -> Callable[[], None]:
        def schedule(_: None) -> None:
            asyncio.get_running_loop().call_later(self._next_batch - time.monotonic(), self._drain)

        ring = on_ui_thread(schedule)
        return lambda: ring(None)

    def _drain(self) -> None:
        self._next_batch = time.monotonic() + BATCH_TIME
        events = self._mailbox.take()
        log, tags = self.log, self.tags
        revision, reads, moved, notice = log.revision, tags.reads, 0, None
        for event in events:
            if isinstance(event, Traffic):
                log.add(event)
            elif isinstance(event, TagEvent):
                tags.add(event)
                if event.kind is not Sighting.READ:
                    moved += 1
                    log.unfold_poll()
            elif isinstance(event, Notice):
                log.note(notice := event)
            else:
                self._restate(event)
        if notice and self.session:
            self._announce(notice)
        if moved or tags.reads != reads:
            self.sighted.publish(moved)
        if log.revision != revision:
            self.logged.publish(None)
        self.batches.publish(events)

    def _announce(self, notice: Notice) -> None:
        if self.capture and self.capture.error:
            self.capture = None
            self.restated.publish(None)
        self._app.clear_notifications()
        self._app.notify(
            f"{notice.message} {notice.remedy}".strip(),
            severity="warning" if notice.warning else "information",
        )

    def _restate(self, status: Status) -> None:
        self.status, app = status, self._app
        self.tags.watch(status.watching if status.state is State.CONNECTED else ())
        if status.identity and app.channel not in (h.channel for h in status.identity.heads):
            app.channel = 1
        if status.state is State.CONNECTED and not self._answered:
            self._answered = True
            if self.session:
                self._welcome(self.session, status)
        self.restated.publish(None)

    def _welcome(self, session: Session, status: Status) -> None:
        app = self._app
        heads = status.identity.channels if status.identity else ()
        if heads and app.channel not in heads and app.channel != app.start.channel:
            app.channel = heads[0]
        if not status.shared:
            session.engine.watch()
        if app.main.pane is app.main.ports:
            app.main.show("Tags")
        if not session.wire:
            app.launch(app.preferences.change(lambda old: old.after_connecting(session.target)))
