"""The journal of stored changes, and undoing the last one."""

from collections.abc import Iterator
from datetime import datetime
from typing import TYPE_CHECKING, ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType

from rfidtui.core.errors import InputError
from rfidtui.core.risk import Risk
from rfidtui.core.text import counted
from rfidtui.jobs.journal import Entry, Outcome, backup_path, read_entries
from rfidtui.jobs.journal_text import OUTCOMES, brief, change_rows
from rfidtui.jobs.undo import apply_undo, next_to_undo, plan_undo
from rfidtui.ui.base import FullScreen
from rfidtui.ui.dialogs import confirm
from rfidtui.ui.rows import Line, Rows, fit
from rfidtui.ui.screens.pager import Pager, labelled
from rfidtui.ui.text import Ink
from rfidtui.ui.threads import in_thread
from rfidtui.ui.work import run, run_unlocked

if TYPE_CHECKING:
    from rfidtui.ui.app import RfidApp

_INKS: dict[Outcome, Ink] = {Outcome.DONE: "good", Outcome.BEGUN: "bad", Outcome.FAILED: "bad"}
_TIME, _OUTCOME = 18, 10  # columns


def open_journal(app: "RfidApp") -> None:
    app.push_screen(JournalScreen())


async def undo_last(app: "RfidApp") -> None:
    journal = app.connected().journal
    undo, password = await run_unlocked(app, lambda driver, key: plan_undo(driver, journal, key))
    if await confirm(app, "Undo the last change?", undo.risk, undo.preview(), undo.warnings):
        await run(app, lambda d: apply_undo(d, undo, journal, password), undo.risk, "Undoing")
        there = undo.risk is Risk.READ
        app.notify("The old values were already there." if there else "Undone, and read back.")


class JournalScreen(FullScreen):
    CSS_PATH = "journal.tcss"
    ABOUT = (
        "Every stored change made from this computer, with a backup of the old values. Undo takes "
        "back the connected reader's changes, newest first."
    )
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("u", "undo", "Undo the marked change"),
        Binding("b", "switch_loans", "Show/hide borrowed settings"),
    ]

    def __init__(self) -> None:
        super().__init__("Journal")
        self._next: Entry | None = None  # what undo would take back
        self._undoing = self._with_loans = False
        self._reader_width = 0
        self._list = Rows[Entry](self._draw, self._heading, id="entries")
        self._details = Pager()

    def body(self) -> ComposeResult:
        yield from (self._list, self._details)

    def on_mount(self) -> None:
        self.app.launch(self._load(), self)

    def on_rows_moved(self) -> None:
        self._details.turn_to(self._page)

    def on_rows_picked(self) -> None:
        self.focus_next()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return action != "undo" or bool(self._next and self._next.undoable)

    def action_undo(self) -> None:
        if not self._undoing:
            self._undoing = True
            self.app.launch(self._undo(), self)

    def action_switch_loans(self) -> None:
        self._with_loans = not self._with_loans
        self.app.launch(self._load(), self)

    def action_close(self) -> None:
        if not self._undoing:  # its outcome would go unseen
            super().action_close()

    async def _undo(self) -> None:
        try:
            await undo_last(self.app)
        finally:
            self._undoing = False
            self.app.launch(self._load(), self)

    async def _load(self) -> None:
        session, entries = self.app.session, []
        self._list.empty = ["No stored change has been made yet. Each one will be listed here."]
        try:
            entries = await in_thread(read_entries)
            if session:
                self._next = await in_thread(lambda: next_to_undo(session.journal))
        except InputError as error:
            self._list.empty = [str(error)]
        # A job may borrow a setting for each read. Those that it put back would bury the rest.
        listed = [e for e in entries if self._with_loans or not _is_returned_loan(e)]
        hidden = f" · {len(entries) - len(listed)} hidden" if len(listed) < len(entries) else ""
        self._reader_width = max(map(len, ("Reader", *(entry.device for entry in listed)))) + 2
        self._list.show(listed[::-1])
        self.set_title("Journal · newest first", counted(len(listed), "change") + hidden)
        self._details.turn_to(self._page)
        self.refresh_bindings()

    def _heading(self, width: int) -> Line:
        start = f"  {'Time':{_TIME}}{'Outcome':{_OUTCOME}}{'Reader':{self._reader_width}}"
        return [(f"{start}Change", "muted")]

    def _draw(self, entry: Entry, width: int) -> Line:
        mark = "u" if entry == self._next and entry.undoable else ""
        return [
            (fit(mark, 2), "key"),
            (fit(f"{_when(entry):%Y-%m-%d %H:%M}", _TIME), "muted"),
            (fit(entry.outcome, _OUTCOME), _INKS.get(entry.outcome, "muted")),
            (fit(entry.device, self._reader_width), ""),
            (fit(brief(entry), width - 2 - _TIME - _OUTCOME - self._reader_width), "strong"),
        ]

    def _page(self, width: int) -> Iterator[Line]:
        if not (entry := self._list.current):
            return
        on_tag = f", on tag {entry.uid}" if entry.uid else ""
        yield from labelled("Change", f"{entry.action}{on_tag}", width, "strong")
        outcome = f"{OUTCOMES[entry.outcome]} {entry.detail}"
        yield from labelled("Outcome", outcome, width, _INKS.get(entry.outcome, ""))
        if undo := self._about_undo(entry):
            yield from labelled("Undo", undo, width)
        for index, row in enumerate(change_rows(entry)):
            yield from labelled("" if index else "Values", row.replace(" -> ", " → ", 1), width)
        reader = f"{entry.model or entry.device} on {entry.port}"
        yield from labelled("Reader", reader, width)
        yield from labelled("Time", f"{_when(entry):%Y-%m-%d %H:%M:%S %z}", width)
        if any(item.old is not None for item in entry.items):
            yield from labelled("Backup", str(backup_path(entry)), width, "muted")

    def _about_undo(self, entry: Entry) -> str:
        session = self.app.session
        if entry.undoes or entry.outcome not in _INKS:  # nothing of it is left
            return ""
        if not entry.undoable:
            return "Not possible: it is irreversible, or its old value is secret or unknown."
        if entry == self._next:
            return "u takes this one back."
        if session and (entry.port, entry.device) == (session.journal.port, session.journal.device):
            return "Changes are undone newest first, and later ones stand before this."
        return "Connect this reader, on this port, to undo it."


def _is_returned_loan(entry: Entry) -> bool:
    return entry.temporary and entry.outcome is Outcome.RETURNED


def _when(entry: Entry) -> datetime:
    return datetime.fromisoformat(entry.time)
