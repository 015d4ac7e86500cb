"""The telegram workbench: explain pasted bytes, or build a command's. It needs no reader."""

from collections.abc import Iterator
from enum import StrEnum
from string import hexdigits
from typing import TYPE_CHECKING, ClassVar

from textual import events
from textual.actions import SkipAction
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, Vertical
from textual.widgets import Static

from rfidtui.core.errors import InputError
from rfidtui.core.frames import Role
from rfidtui.core.operations import Operation, Request
from rfidtui.jobs import telegrams
from rfidtui.jobs.form import shown_bytes
from rfidtui.jobs.plc_spellings import SPELLINGS
from rfidtui.readers.device import Device
from rfidtui.readers.registry import all_devices
from rfidtui.ui.base import FullScreen
from rfidtui.ui.choosing import Choice
from rfidtui.ui.entry import Entry
from rfidtui.ui.rows import Line
from rfidtui.ui.screens.fields import FOCUS_KEYS, Fields, field_label
from rfidtui.ui.screens.operation_text import facts, frame_lines, span_lines, why_not
from rfidtui.ui.screens.pager import Pager, columns, labelled, wrapped
from rfidtui.ui.screens.selector import Selector

if TYPE_CHECKING:
    from rfidtui.ui.app import RfidApp

TITLE = "Workbench · nothing is sent"
SAMPLE = b"\x1d\x02"
MOST_FRAMES = 100


class Job(StrEnum):
    REQUEST = "Explain a request"
    REPLY = "Explain a reply"
    DIAGNOSTICS = "Explain diagnostics"
    BUILD = "Build a command"


def open_workbench(app: "RfidApp") -> None:
    app.push_screen(Workbench(app.session.device if app.session else None))


class _Bytes(Entry):
    BINDINGS: ClassVar[list[BindingType]] = [*FOCUS_KEYS]


class Workbench(FullScreen):
    CSS_PATH = "workbench.tcss"
    ABOUT = (
        "Explains bytes from a trace or a PLC's watch table, and builds the bytes of a command. "
        "Left and Right change a choice. Nothing is sent to a reader."
    )
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "copy", "Copy bytes", priority=True),
        Binding(",".join([*hexdigits, "w", "W", "full_stop"]), "type", show=False, priority=True),
    ]

    def __init__(self, device: Device | None) -> None:
        super().__init__(TITLE)
        readers = [Choice(each, each.name, help=each.title) for each in all_devices()]
        self._reader = Selector("Reader", readers, device)
        self._job = Selector("Job", _jobs(self._reader.value))
        self._command = Selector("Command", _commands(self._reader.value))
        spellings = [Choice(each, each.name, each.spell(SAMPLE)) for each in SPELLINGS]
        self._spelling = Selector("Spelling", spellings)
        self._fields = Fields(self._command.value)
        self._label = Static(field_label("Bytes", False), classes="label")
        self._bytes = _Bytes()
        self._explaining = Horizontal(self._label, self._bytes, id="explaining")
        self._building = Vertical(self._spelling, self._command, self._fields, id="building")
        self._pager = Pager()

    def body(self) -> ComposeResult:
        yield from (self._reader, self._job, self._explaining, self._building, self._pager)

    def on_mount(self) -> None:
        self._show()

    def on_paste(self, event: events.Paste) -> None:
        """What no field has taken is meant for the bytes."""
        if self._explaining.display:
            self.set_focus(self._bytes)
            self._bytes.value = ""
            self._bytes.post_message(events.Paste(event.text))

    def action_type(self) -> None:
        """So is a key that begins one of their spellings, which then goes on to that field."""
        if self._explaining.display and isinstance(self.focused, Selector):
            self.set_focus(self._bytes)
        raise SkipAction

    def on_descendant_focus(self) -> None:
        self._label.update(field_label("Bytes", self.focused is self._bytes))

    async def on_selector_changed(self, event: Selector.Changed) -> None:
        if event.selector is self._reader:
            device, code = self._reader.value, self._command.value.code
            same = next((op for op in device.operations if op.code == code), None)
            self._job.offer(_jobs(device), self._job.value)
            self._command.offer(_commands(device), same)
        if self._fields.operation is not self._command.value:
            old, self._fields = self._fields, Fields(self._command.value)
            with self.app.batch_update():
                await old.remove()
                await self._building.mount(self._fields)
        self._show()

    def on_fields_changed(self) -> None:
        self._show()

    def on_input_changed(self) -> None:
        self._show()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        choosing = isinstance(self.focused, Selector)
        return action != "copy" or (self._job.value is Job.BUILD and not choosing)

    def action_copy(self) -> None:
        self._fields.submit(self._copy)

    def _copy(self, request: Request) -> None:
        try:
            raw = telegrams.compose(self._reader.value, request)
        except InputError as error:
            self.app.notify(str(error), severity="error")
            return
        text = self._spelling.value.spell(raw)
        if request.secret:  # `copy` would show it
            self.app.copy_to_clipboard(text)
            self.app.notify("Copied, with the password in it.")
        else:
            self.app.copy(text)

    def _show(self) -> None:
        self.set_title(TITLE, self._reader.value.title)
        building = self._job.value is Job.BUILD
        self._building.display, self._explaining.display = building, not building
        self._pager.turn_to(self._page)

    def _page(self, width: int) -> Iterator[Line]:
        device, job, text = self._reader.value, self._job.value, self._bytes.value
        try:
            if job is Job.BUILD:
                yield from self._built(device, width)
            elif not text.strip():
                yield from _invitation(width)
            elif job is Job.DIAGNOSTICS:
                yield from span_lines(*telegrams.explain_diagnostics(device, text), width)
            else:
                yield from _explained(device, text, job is Job.REPLY, width)
        except InputError as error:
            yield from wrapped(str(error), width, "bad")

    def _built(self, device: Device, width: int) -> Iterator[Line]:
        filled, operation = self._fields.filled, self._fields.operation
        if request := filled.request:
            raw = telegrams.compose(device, request)
            text = shown_bytes(request, raw) if request.secret else self._spelling.value.spell(raw)
            yield from labelled("Bytes", text, width, "sent")
            if request.secret:
                yield from labelled("", "The password is hidden here, and copied in full.", width)
            yield from labelled("Line", request.text, width, "strong")
        else:
            yield from wrapped(why_not(filled), width, "warning")
        yield from labelled("Note", facts(operation).plain, width)
        if request and not request.secret:
            for frame in device.protocol(None).explain(raw, False):
                yield from span_lines(frame.raw, frame.spans, width)


def _jobs(device: Device) -> list[Choice[Job]]:
    lacking = "" if device.explain_diagnostics else "This reader has no diagnostics block."
    notes = {Job.REQUEST: "to the reader", Job.REPLY: "from the reader"}
    return [
        Choice(job, job, notes.get(job, ""), unavailable=lacking if job is Job.DIAGNOSTICS else "")
        for job in Job
    ]


def _commands(device: Device) -> list[Choice[Operation]]:
    return [Choice(op, op.code, op.summary, op.note, op.unavailable) for op in device.operations]


def _invitation(width: int) -> Iterator[Line]:
    yield from wrapped(
        "Type or paste bytes, or whole rows of a watch table, in any spelling:", width
    )
    yield []
    for spelling in SPELLINGS:
        yield from columns([(spelling.spell(SAMPLE), ""), (spelling.name, "muted")], [18], width)


def _explained(device: Device, text: str, reply: bool, width: int) -> Iterator[Line]:
    frames = telegrams.explain(device, text, reply)
    if hint := telegrams.swap_hint(device, text, reply) or _other_way(device, text, reply):
        yield from labelled("Hint", hint, width, "warning")
    for index, frame in enumerate(frames[:MOST_FRAMES]):
        yield from [[]] if index else []
        yield from frame_lines(frame.masked(), width)
    if len(frames) > MOST_FRAMES:
        rest = f"Only the first {MOST_FRAMES} of {len(frames)} frames; `rfidtui decode` shows all."
        yield from wrapped(rest, width, "warning")


def _other_way(device: Device, text: str, reply: bool) -> str:
    def is_valid(as_reply: bool) -> bool:
        try:
            return all(f.role is not Role.BAD for f in telegrams.explain(device, text, as_reply))
        except InputError:
            return False

    if is_valid(reply) or not is_valid(not reply):
        return ""
    kind, way = ("request", "went to") if reply else ("reply", "came from")
    return f"If they {way} the reader, set Job to 'Explain a {kind}': they are a valid one."
