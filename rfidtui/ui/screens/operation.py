"""Any operation of any reader as a form, with its wire bytes and the decoded replies."""

from collections import deque
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.widgets import Static

from rfidtui.core.errors import InputError, RfidError
from rfidtui.core.events import Event, Traffic
from rfidtui.core.frames import Frame, Role
from rfidtui.core.operations import Operation, Request
from rfidtui.jobs.form import shown_bytes
from rfidtui.jobs.session import SHARED_WARNING, Session
from rfidtui.readers.console import wire_bytes
from rfidtui.ui.base import FullScreen
from rfidtui.ui.remedies import for_app
from rfidtui.ui.rows import Line
from rfidtui.ui.screens.fields import Fields
from rfidtui.ui.screens.operation_text import facts, reply_lines, why_not
from rfidtui.ui.screens.pager import Pager, labelled, wrapped
from rfidtui.ui.text import literal
from rfidtui.ui.work import send

if TYPE_CHECKING:
    from rfidtui.ui.app import RfidApp

MOST_REPLIES = 50  # of a command that keeps running


async def open_operation(app: "RfidApp", operation: Operation) -> None:
    await app.push_screen(OperationScreen(app.connected(), operation, app.channel))


class OperationScreen(FullScreen):
    CSS_PATH = "operation.tcss"
    ABOUT = (
        "Sends one of the reader's own commands. Numbers are decimal or 0x hex; data is hex, or "
        "text in quotes. A stored change asks first."
    )
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "send", "Send", priority=True),
        Binding("down", "app.focus_next", show=False),
    ]

    def __init__(self, session: Session, operation: Operation, channel: int) -> None:
        super().__init__(f"{operation.code} · {operation.summary}")
        self._session = session
        self._operation = operation
        self._fields = Fields(operation, {"channel": channel})
        self._pager = Pager()
        self._sending = False
        self._sent: Request | None = None
        self._replies: deque[Frame] = deque(maxlen=MOST_REPLIES)
        self._failure = ""

    def body(self) -> ComposeResult:
        yield Static(facts(self._operation), id="facts")
        if self.app.status.shared:
            yield Static(literal(SHARED_WARNING, "warning"))
        yield self._fields
        yield self._pager

    def on_mount(self) -> None:
        self.app.connection.batches.subscribe(self, self._follow)
        self._show()

    def on_fields_changed(self) -> None:
        self._show()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return action != "send" or not self._operation.unavailable

    def action_send(self) -> None:
        self._fields.submit(self._launch)

    def action_close(self) -> None:
        if not self._sending:  # its outcome would go unseen
            super().action_close()

    def _launch(self, request: Request) -> None:
        if not self._sending:
            self._sending = True
            self.app.launch(self._send(request), self)

    async def _send(self, request: Request) -> None:
        before = self._sent, list(self._replies), self._failure
        self._sent, self._failure = request, ""
        self._replies.clear()
        try:
            frames = await send(self.app, request)
            if frames is None:
                self._sent, frames, self._failure = before
            self._replies.extendleft(reversed(frames[-MOST_REPLIES:]))
        except RfidError as error:
            self._failure = for_app(error)
        finally:
            self._sending = False
            self._show()

    def _follow(self, events: Sequence[Event]) -> None:
        """A command that keeps running answers again for each tag."""
        if not (self._sent and self._sent.operation.standing):
            return
        frames = [event.frame for event in events if isinstance(event, Traffic)]
        channels = (None, self._sent.channel)
        if later := [f for f in frames if f.role is Role.UNASKED and f.channel in channels]:
            self._replies.extend(later)
            self._show()

    def _show(self) -> None:
        self._pager.turn_to(self._page)

    def _page(self, width: int) -> Iterator[Line]:
        yield from self._preview(width)
        if self._sent is None or self._sending:
            return
        yield []
        if self._failure:
            yield from labelled("Failed", self._failure, width, "bad")
            return
        yield from labelled("Sent", f"{self._sent.text}  {self._sent.summary}", width)
        if not self._replies:
            yield from labelled("Reply", "None, which is no error for this command.", width)
        replies = reversed(self._replies) if self._operation.standing else self._replies
        for frame in replies:
            yield from reply_lines(frame, width)

    def _preview(self, width: int) -> Iterator[Line]:
        filled = self._fields.filled
        if not (request := filled.request):
            yield from labelled("Line", self._operation.syntax, width, "muted")
            yield from wrapped(why_not(filled), width, "warning")
            return
        yield from labelled("Line", request.text, width, "strong")
        if not self._operation.unavailable:
            try:
                raw = wire_bytes(self._session.engine.protocol, request)
                yield from labelled("Bytes", shown_bytes(request, raw), width, "sent")
            except InputError as error:
                yield from labelled("Bytes", str(error), width, "bad")
