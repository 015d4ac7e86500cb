"""The Console pane: every frame with its meaning, and a line to send one."""

from collections.abc import Sequence
from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.widgets import Input

from rfidtui.core.errors import InputError
from rfidtui.core.events import Notice
from rfidtui.jobs.session import SHARED_WARNING, Session
from rfidtui.readers.console import parse_line
from rfidtui.ui.keybar import Key
from rfidtui.ui.panes.command_line import CommandLine
from rfidtui.ui.panes.feed_rows import FeedRows
from rfidtui.ui.panes.frame_lines import entry_line
from rfidtui.ui.panes.pane import Notes, Pane
from rfidtui.ui.rows import Line
from rfidtui.ui.text import Part, line
from rfidtui.ui.throttle import Throttle
from rfidtui.ui.traffic_log import Logged

SCROLLING_TIME = 0.4  # seconds between two repaints, once frames come thick and fast


class ConsolePane(Pane):
    NAME = "Console"
    BINDINGS: ClassVar[list[BindingType]] = [Binding("pageup", "look_back", show=False)]

    def __init__(self) -> None:
        super().__init__()
        self.rows: FeedRows[Logged] = FeedRows(self._entry_line)
        self._as_text = False
        self.line = CommandLine()
        self.line.display = False
        self._notes = Notes()
        self._session: Session | None = None
        self._outcome: Part | None = None  # of the last line

    def compose(self) -> ComposeResult:
        yield self.rows
        yield self._notes
        yield self.line

    def on_mount(self) -> None:
        scroll = Throttle(self, self.update, SCROLLING_TIME, burst=4, yielding=True)
        self.app.connection.logged.subscribe(self, lambda _: scroll(), immediate=True)

    def facts(self) -> Sequence[Part]:
        facts: list[Part] = [] if self.rows.following else [("stopped, Space follows", "changed")]
        log = self.app.connection.log
        polls = "with polls" if log.with_polls else "repeated polls hidden" * log.folded
        return [*facts, (polls, "muted")] if polls else facts

    def update(self) -> None:
        if (session := self.app.session) is not self._session:
            self._session, self._outcome, self.rows.following = session, None, True
            self.line.protocol = session.device.protocol(None) if session else None
            self.line.value, self.line.display = "", bool(session)
            if self.screen.focused is self.line:
                super().enter()
        super().update()

    def draw(self) -> None:
        self.rows.empty = [self._advice()]
        self.rows.follow(self.app.connection.log.shown)
        self._notes.display = bool(self._session)
        self._notes.show(*self._hint())

    def enter(self) -> None:
        if self.app.session:
            self.update()
            self.screen.set_focus(self.line, scroll_visible=False)
        else:
            super().enter()

    def typing_keys(self) -> list[Key]:
        if self.focused_entry is not self.line:
            return super().typing_keys()
        return [
            Key("enter", "Send"),
            Key("tab", "Complete" if self.line.value else "Next pane"),
            Key("up", "History"),
            Key("escape", "Frames and other keys"),
        ]

    def refilter(self) -> None:
        log = self.app.connection.log
        log.select(self.query_text, log.with_polls)
        self._follow()

    def switch_polls(self) -> None:
        log = self.app.connection.log
        log.select(self.query_text, not log.with_polls)
        self._follow()

    def switch_spelling(self) -> None:
        self._as_text = not self._as_text
        self.update()

    def clear(self) -> None:
        self.app.connection.log.clear()
        self.rows.following = True
        self.app.connection.restated.publish(None)

    def pause(self) -> None:
        if self.rows.following:
            self.rows.action_move(-1)
        else:
            self._follow()

    def copy(self) -> None:
        entry = self._selected()
        self.app.copy(entry.message if isinstance(entry, Notice) else entry.frame.hex)

    async def pick(self) -> None:
        await self.app.call("panes.console_flows:explain", self._selected())

    def report(self, outcome: Part) -> None:
        self._outcome = outcome
        self.update()

    def action_look_back(self) -> None:
        super().enter()
        self.rows.action_page(-1)

    def on_input_changed(self, event: Input.Changed) -> None:
        if event.input is self.line:
            if self.line.value:
                self._outcome = None
            self._notes.show(*self._hint())
            self.app.main.update_keys()

    def on_input_submitted(self, event: Input.Submitted) -> None:
        if event.input is not self.line or not self.line.protocol or not event.value.strip():
            return
        try:
            request = parse_line(self.line.protocol, event.value)
        except InputError as error:
            self.report((str(error), "bad"))
            return
        self.line.remember()
        self._follow()
        self.app.launch(self.app.call("panes.console_flows:send", self, request))

    def _entry_line(self, entry: Logged, width: int) -> Line:
        return entry_line(entry, width, as_text=self._as_text)

    def _follow(self) -> None:
        self.rows.following = True
        self.update()

    def _selected(self) -> Logged:
        if not self.rows.items:
            raise InputError("There is no frame yet.", self._advice())
        return self.rows.current or self.rows.items[-1]

    def _hint(self) -> list[Part | Text]:
        if self._outcome:
            return [self._outcome]
        if not self.line.value:
            idle = "Tab completes, also from a word like read. hex 02 56 sends bytes."
            return [(SHARED_WARNING, "warning") if self.app.status.shared else (idle, "muted")]
        help = self.line.help
        first = [line((help.syntax, "accent"), f"  {help.meaning}")] if help.syntax else []
        return [*first, (help.advice, "muted")]

    def _advice(self) -> str:
        if self.query_text:
            return "No frame matches the filter. Esc drops it."
        if self._session or self.app.connection.replay:
            return "Frames appear here as they are sent and received."
        return "No reader is connected. Press 1 and choose a port."
