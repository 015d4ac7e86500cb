"""The memory screen: one tag's whole map, and an editor for its user memory."""

import asyncio
from collections.abc import Awaitable, Callable, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.widgets import Static

from rfidtui.core.errors import RfidError
from rfidtui.core.events import Event, Sighting, TagEvent
from rfidtui.core.text import counted
from rfidtui.jobs.memory import Snapshot
from rfidtui.jobs.memory_draft import Draft
from rfidtui.ui.base import FullScreen
from rfidtui.ui.choosing import Choice, choose
from rfidtui.ui.dialogs import agree
from rfidtui.ui.keybar import Key, KeyBar
from rfidtui.ui.remedies import for_app
from rfidtui.ui.screens import memory_tools
from rfidtui.ui.screens.memory_access import Access, tag_name
from rfidtui.ui.screens.memory_grid import MemoryGrid
from rfidtui.ui.screens.memory_rows import describe, legend
from rfidtui.ui.text import Ink, line, lines, literal

if TYPE_CHECKING:
    from rfidtui.ui.app import RfidApp

Flow = Callable[[], Awaitable[str]]  # gives a sentence on what it did

_TOOLS = {
    "go_to": memory_tools.go_to,
    "fill": memory_tools.fill,
    "save": memory_tools.save,
    "load": memory_tools.load,
    "compare": memory_tools.compare,
}
_SECOND_LINE = (
    Binding("r", "read", "Read", show=False),
    Binding("s", "tool('save')", "Save", show=False),
    Binding("l", "tool('load')", "Load", show=False),
    Binding("c", "tool('compare')", "Compare", show=False),
    Binding("c", "end_comparison", "End comparison", show=False),
    Binding("n", "next", "Next mark", show=False),
    Binding("x", "discard", "Discard", show=False),
    Binding("p", "unlock", "Password", show=False),
)


def open_memory(app: "RfidApp") -> None:
    app.push_screen(MemoryScreen(Access(app)))


class MemoryScreen(FullScreen):
    CSS_PATH = "memory.tcss"
    ABOUT = (
        "Edits change only the screen until w writes them. Addresses count bytes from the start "
        "of user memory. 41* is edited, 41! differs from the compared file, ?? is not known, and "
        "-- is not read."
    )
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("w", "write", "Write"),
        Binding("u", "undo", "Undo edit"),
        Binding("g", "tool('go_to')", "Go to"),
        Binding("f", "tool('fill')", "Fill"),
        *_SECOND_LINE,
    ]

    def __init__(self, access: Access) -> None:
        super().__init__(f"Memory · channel {access.channel}")
        self._access = access
        self._grid: MemoryGrid | None = None
        self._working = False
        self._titles = ("", "")
        self._waiting = Static(id="waiting")
        self._cursor = Static(id="cursor")
        self._message = Static(id="message")

    def body(self) -> ComposeResult:
        yield from (self._waiting, self._cursor, self._message)

    def compose(self) -> ComposeResult:
        yield from super().compose()
        yield KeyBar(self._second_line, kept=0)

    def on_mount(self) -> None:
        self.app.connection.batches.subscribe(self, self._watch)
        self.action_read()

    def on_unmount(self) -> None:
        self._access.release_simulated_tag()
        if self._grid:  # edits are left only if the app ends with the screen open
            with suppress(RfidError):
                self._grid.draft.shelve()

    def on_memory_grid_changed(self, event: MemoryGrid.Changed) -> None:
        self._describe(event.problem, "bad")

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        grid = self._grid
        if action in ("read", "close"):
            return True
        if grid is None:
            return False
        edited, comparing = bool(grid.draft.edits), bool(grid.reference)
        if parameters == ("compare",) and comparing:
            return False
        return {
            **dict.fromkeys(("tool", "write", "undo"), bool(grid.draft.size)),
            "end_comparison": comparing,
            "next": edited or comparing,
            "discard": edited,
            "unlock": bool(grid.draft.snapshot.chip.password_size) and not self._access.password,
        }.get(action, True)

    def action_read(self) -> None:
        self._start(self._read)

    def action_unlock(self) -> None:
        self._start(self._unlock)

    def action_write(self) -> None:
        self._editor.action_rest()
        self._start(self._write)

    def action_tool(self, name: str) -> None:
        self._start(lambda: _TOOLS[name](self.app, self._editor))

    def action_undo(self) -> None:
        if not self._working:
            self._show(memory_tools.undo(self._editor))

    def action_discard(self) -> None:
        if not self._working:
            self._show(memory_tools.discard(self._editor))

    def action_next(self) -> None:
        grid = self._editor
        marked = sorted({*grid.draft.edits, *grid.draft.differences(grid.reference)})
        grid.go(next((a for a in marked if a > grid.address), min(marked, default=grid.address)))
        self._show()

    def action_end_comparison(self) -> None:
        self._editor.reference = {}
        self._show()

    def action_close(self) -> None:
        if self._grid and self._grid.draft.edits:
            self._start(self._leave)
        elif not (self._working and self._grid):
            super().action_close()

    @property
    def _editor(self) -> MemoryGrid:
        assert self._grid
        return self._grid

    def _start(self, flow: Flow) -> None:
        """One flow at a time, and no typing meanwhile: a write must hold what was confirmed."""

        async def alone() -> None:
            try:
                self._show(await flow())
            finally:
                self._lock(False)

        if not self._working:
            self._lock(True)
            self.app.launch(alone(), self)

    def _lock(self, locked: bool) -> None:
        self._working = locked
        if self._grid:
            self._grid.locked = locked

    def _watch(self, events: Sequence[Event]) -> None:
        arrivals = (e for e in events if isinstance(e, TagEvent) and e.kind is Sighting.ARRIVED)
        if not self._grid and any(e.tag.channel == self._access.channel for e in arrivals):
            self.action_read()

    async def _read(self) -> str:
        if self._grid:
            return await self._take(await self._access.read())
        self._waiting.update(literal("Reading…", "muted"))
        self._access.hold_simulated_tag()
        try:
            return await self._take(await self._access.read())
        except RfidError as error:
            self._access.release_simulated_tag()
            again = "Press r to read it."
            if self._access.channel in self.app.status.watching:
                again = "The next tag that arrives is read by itself; r reads now."
            remedy = for_app(error.remedy)
            self._waiting.update(lines((error.message, "warning"), remedy, "", again))
            return ""

    async def _unlock(self) -> str:
        return await self._take(await self._access.unlock())

    async def _take(self, snapshot: Snapshot) -> str:
        before, tag, grid = self._access.tag, snapshot.tag, self._grid
        same_tag = before is None or before.may_be(tag)
        same_map = same_tag and grid is not None and grid.draft.snapshot.chip == snapshot.chip
        if grid and not same_map and grid.draft.edits and not await self._may_drop(snapshot):
            return ""
        self._access.tag = tag
        head_state = await self._access.head_state()  # first, so that what is shown takes keys
        said = [f"Read {tag_name(tag)}.", *([] if same_tag else ["It is another tag than before."])]
        if grid and same_map:
            grid.draft.rebase(snapshot)
            grid.lay_out()
            if grid.draft.edits and not tag.uid:
                said.append("It has no serial number: make sure that your edits are for this one.")
        else:
            draft = Draft(snapshot)
            draft.unshelve()
            said += ["Your unwritten edits from last time are back."] if draft.edits else []
            await self._mount(MemoryGrid(draft))
        return " ".join([*said, *head_state])

    async def _may_drop(self, other: Snapshot) -> bool:
        draft = self._editor.draft
        return await agree(
            self.app,
            "Another tag",
            f"The head sees {tag_name(other.tag)} in place of {tag_name(draft.snapshot.tag)}, "
            f"for which you have {counted(len(draft.edits), 'unwritten byte')}.",
            verb="Discard them and show it",
        )

    async def _mount(self, grid: MemoryGrid) -> None:
        old, self._grid = self._grid or self._waiting, grid
        with self.app.batch_update():
            await self._frame.mount(grid, before=old)
            await asyncio.shield(old.remove())  # or quitting now would cancel its clean-up
        self.set_focus(grid)

    async def _write(self) -> str:
        grid, access = self._editor, self._access
        if not grid.draft.edits:
            return "Nothing is edited. Enter edits the byte at the cursor."
        try:
            said = await access.write(grid.draft)
        except RfidError:
            grid.lay_out()
            locked = self.check_action("unlock", ())
            hint = " p gives the password." if locked else ""
            self._show(f"Your edits are kept: w writes what is missing, r reads.{hint}", "warning")
            raise
        grid.lay_out()
        if said and access.unsure:
            with suppress(RfidError):
                await self._take(await access.read())
        return said

    async def _leave(self) -> str:
        draft = self._editor.draft
        choices = [
            Choice("stay", "Keep editing"),
            Choice("write", "Write them to the tag"),
            Choice("save", "Save a dump with them, and close"),
            Choice("discard", "Discard them, and close"),
        ]
        prompt = f"Not written to the tag yet: {counted(len(draft.edits), 'byte')}."
        answer = await choose(self.app, "Unwritten edits", choices, prompt)
        if answer == "write":
            return await self._write()
        said = await memory_tools.save(self.app, self._editor) if answer == "save" else ""
        if said:
            self.app.notify(said)
        if said or answer == "discard":
            draft.revert(*draft.edits)
            self.app.call_later(super().action_close)
        return ""

    def help_keys(self) -> list[Key]:
        return [*super().help_keys(), *self._second_line()]

    def _second_line(self) -> list[Key]:
        active = [entry.binding for entry in self.active_bindings.values()]
        return [Key(b.key, b.description) for b in _SECOND_LINE if b in active]

    def _show(self, message: str = "", ink: Ink = "") -> None:
        """After anything that may have changed many bytes."""
        if self._grid:
            self._grid.refresh()
            self._describe(message, ink)

    def _describe(self, message: str, ink: Ink) -> None:
        grid = self._editor
        draft, tag = grid.draft, grid.draft.snapshot.tag
        name = f"{draft.snapshot.chip.name} {tag.label if tag.uid else '(no serial number)'}"
        title = f"Memory · {name} · channel {tag.channel} · {counted(draft.size, 'byte')}"
        if (titles := (title, legend(draft, grid.reference))) != self._titles:  # it repaints all
            self._titles = titles
            self.set_title(*titles)
        mode = f"Type {'text' if grid.in_text else 'hex'}  " if grid.editing else ""
        self._cursor.update(
            line((mode, "key"), *describe(draft, grid.reference, grid.address)), layout=False
        )
        if (said := literal(message, ink if message else "")) != self._message.content:
            self._message.update(said)
        self.refresh_bindings()
