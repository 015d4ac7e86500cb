"""The Diagnose screen: doctor's checks, and the search for a reader that does not answer."""

import threading
from collections.abc import Iterator
from typing import TYPE_CHECKING, ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType

from rfidtui.core.errors import Cancelled, NoReply, RfidError
from rfidtui.core.events import State
from rfidtui.core.findings import Finding
from rfidtui.jobs.doctor import examine
from rfidtui.jobs.doctor_findings import UNREACHED, Diagnosis, Verdict
from rfidtui.jobs.doctor_search import IMAGE_REMEDY, search
from rfidtui.jobs.session import Session, Target
from rfidtui.readers.device import Route
from rfidtui.ui.base import FullScreen
from rfidtui.ui.busy import Busy
from rfidtui.ui.choosing import Choice, choose
from rfidtui.ui.remedies import for_app, named_setting
from rfidtui.ui.rows import Line
from rfidtui.ui.screens.pager import Pager, columns, wrapped
from rfidtui.ui.screens.report import may_intrude, save_report
from rfidtui.ui.text import Ink, Part
from rfidtui.ui.threads import in_thread, on_ui_thread
from rfidtui.ui.work import offer, run, watched

if TYPE_CHECKING:
    from rfidtui.ui.app import RfidApp

TITLE = "Diagnose"
FIND_IT = (
    "A wrong baud rate is a likely cause: press f to try every rate and reader, which changes "
    "nothing. Or check the reader's power and the cable."
)
_NEXT = (
    "Some faults show only with a tag: hold one in front of the head and check again. If reads "
    "fail only now and then, try the read test."
)
_INKS: dict[Verdict, Ink] = {
    Verdict.OK: "good",
    Verdict.SUSPECT: "warning",
    Verdict.FAULT: "bad",
    Verdict.SKIPPED: "muted",
}
_WIDTHS = 8, 7


async def open_diagnose(app: "RfidApp") -> None:
    await app.push_screen(DiagnoseScreen())


class DiagnoseScreen(FullScreen):
    CSS_PATH = "diagnose.tcss"
    ABOUT = (
        "Checks port, link, reader, heads, settings and tag in turn. Some faults show only with a "
        "tag in front of the head. A suspect is a fault that the reader cannot confirm."
    )
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "mend", "Mend it"),
        Binding("r", "check", "Check again"),
        Binding("f", "find", "Find the reader"),
        Binding("t", "read_test", "Read test"),
        Binding("s", "report", "Save a report"),
        Binding("up", "scroll(-1)", show=False),
        Binding("down", "scroll(1)", show=False),
        Binding("pageup", "scroll(-15)", show=False),
        Binding("pagedown", "scroll(15)", show=False),
    ]

    def __init__(self) -> None:
        super().__init__(TITLE)
        self._diagnosis: Diagnosis | None = None
        self._working = False
        self._agreed = False  # to tag commands beside a PLC
        self._findable = False
        self._page = Pager()
        self._page.can_focus = False

    def body(self) -> ComposeResult:
        yield self._page

    def on_mount(self) -> None:
        self.action_check()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        idle = not self._working
        return {
            "mend": idle and bool(self._mendable()),
            "check": idle,
            "find": idle and self._findable,
            "read_test": idle and self.app.status.state is State.CONNECTED,
            "report": idle and self._diagnosis is not None,
        }.get(action, True)

    def action_check(self, searching: bool = False) -> None:
        self._working, self._findable = True, False
        self._show(None, "Checking port, link, reader, heads, settings and tag…")
        self.app.launch(self._check(searching), self)

    def action_mend(self) -> None:
        self._working = True
        self.app.launch(self._mend(), self)

    def action_find(self) -> None:
        self.action_check(searching=True)

    def action_read_test(self) -> None:
        self.begin(lambda: self.app.call("screens.readtest:open_read_test"))

    def action_report(self) -> None:
        self.begin(lambda: save_report(self.app, self._diagnosis))

    def action_scroll(self, rows: int) -> None:
        self._page.action_move(rows)

    def _mendable(self) -> dict[Finding, dict[str, str]]:
        """The findings whose remedy is a setting, each with that setting."""
        session = self.app.session
        if not (session and self._diagnosis) or session.target.read_only:
            return {}
        return {
            finding: setting
            for finding in self._diagnosis.findings
            if (setting := named_setting(finding.remedy, session.device.registers))
        }

    async def _mend(self) -> None:
        try:
            settings = self._mendable()
            choices = [Choice(f, _spelled(s), f.cause, f.remedy) for f, s in settings.items()]
            several = len(choices) > 1
            found = await choose(self.app, "Mend which?", choices) if several else choices[0].value
            if found and await offer(
                self.app, settings[found], f"{found.cause} {found.remedy}", found.channel
            ):
                self.call_later(self.action_check)
        finally:
            self._working = False
            self.refresh_bindings()

    async def _check(self, searching: bool) -> None:
        assert self.app.connection.target
        diagnosis, done = Diagnosis(self.app.connection.target), None
        try:
            await (self._search(diagnosis) if searching else self._visit(diagnosis))
            done = diagnosis
        finally:
            self._working = False
            if self.is_attached:
                self._show(done, "Nothing was checked. Press r to begin again.")

    async def _visit(self, diagnosis: Diagnosis) -> None:
        if self.app.session is None and diagnosis.target.device_name:
            await self._connect(diagnosis.target)
        session = self.app.session
        if session is None:
            await self._search(diagnosis)
        elif error := await self._examine(diagnosis):
            if session.engine.status.state is State.CLOSED:  # the port never opened
                await self.app.disconnect()
                self.app.connection.opened(error)
                await self._search(diagnosis, error)
            elif isinstance(error, NoReply):
                # A search would end the connection and its capture, so the user decides.
                self._findable = session.device.route is not Route.IMAGE
                diagnosis.add_error(error, FIND_IT if self._findable else IMAGE_REMEDY)
            else:
                diagnosis.add_error(error)

    async def _examine(self, diagnosis: Diagnosis) -> RfidError | None:
        """Why the reader could not be reached, if it could not."""
        session = self.app.connected()
        try:
            await run(self.app, lambda driver: driver.ping(), title=TITLE)
            self._agreed = self._agreed or await may_intrude(self.app, TITLE)
            if not self._agreed:
                raise Cancelled
            await run(self.app, lambda d: examine(d, session, diagnosis, None), title=TITLE)
        except UNREACHED as error:
            return error
        return None

    async def _search(self, diagnosis: Diagnosis, error: RfidError | None = None) -> None:
        app, stop, found = self.app, threading.Event(), False
        was_open, wire = app.session is not None, app.connection.wire
        await app.disconnect()
        busy = Busy(f"Looking for a reader on {diagnosis.target.port}", stop.set)
        advance = on_ui_thread(busy.advance)
        try:
            searching = in_thread(lambda: search(diagnosis, error, advance, stop, wire))
            found = await watched(app, searching, busy, stop.set)
        finally:
            if found or was_open:  # the old connection goes on waiting for its reader
                await self._connect(diagnosis.target)
        if found and (error := await self._examine(diagnosis)):
            diagnosis.add_loss(error)

    async def _connect(self, target: Target) -> None:
        connection = self.app.connection
        connection.attach(await in_thread(lambda: Session(target, connection.wire)))

    def _show(self, diagnosis: Diagnosis | None, otherwise: str) -> None:
        self._diagnosis = diagnosis
        if diagnosis:
            self._page.turn_to(lambda width: _lines(diagnosis, width))
        else:
            self._page.turn_to(lambda width: wrapped(otherwise, width, "muted"))
        self.refresh_bindings()


def _spelled(setting: dict[str, str]) -> str:
    return " ".join(map("=".join, setting.items()))


def _lines(diagnosis: Diagnosis, width: int) -> Iterator[Line]:
    yield [(diagnosis.summary, "strong" if diagnosis.findings else "good")]
    yield []
    for stage, verdict, text, remedy in diagnosis.checks:
        ink = _INKS[verdict]
        lead: list[Part] = [(stage.capitalize(), "strong"), (verdict, ink)]
        yield from columns([*lead, (text, ink if remedy else "muted")], _WIDTHS, width)
        if remedy:
            advice: list[Part] = [("", ""), ("remedy", "muted"), (for_app(remedy), "")]
            yield from columns(advice, _WIDTHS, width)
    if not diagnosis.findings:
        yield []
        yield from wrapped(_NEXT, width)
