"""The Registers pane: every field by name, with edits staged until they are written."""

import asyncio
from collections.abc import Sequence
from itertools import groupby

from textual.app import ComposeResult

from rfidtui.core.errors import RfidError
from rfidtui.core.events import State
from rfidtui.core.registers import Setting
from rfidtui.core.risk import Risk
from rfidtui.core.text import counted, slug
from rfidtui.jobs.register_sheet import Page, Sheet, list_page, read_page
from rfidtui.jobs.session import Session
from rfidtui.readers.driver import Driver
from rfidtui.ui.actions import load
from rfidtui.ui.panes.pane import Notes, Pane
from rfidtui.ui.panes.register_lines import Cell, Columns, Row, caption, notes
from rfidtui.ui.remedies import for_app
from rfidtui.ui.rows import Rows
from rfidtui.ui.text import Part


class RegistersPane(Pane):
    """It reads by itself when it comes into sight, unless that could end someone's command."""

    NAME = "Registers"

    def __init__(self) -> None:
        super().__init__()
        self._columns = columns = Columns()
        self.rows: Rows[Row] = Rows(
            columns.line, columns.heading, selectable=lambda r: isinstance(r, Cell)
        )
        self.sheet = Sheet()
        self.fresh: set[int] = set()  # channels that were read since the last change
        self.writing = False  # which ends with a read of its own
        self._notes = Notes()
        self._session: Session | None = None
        self._loading = False
        self._failures: dict[int, str] = {}  # by channel

    @property
    def cell(self) -> Cell | None:
        return self.rows.current if isinstance(self.rows.current, Cell) else None

    def compose(self) -> ComposeResult:
        yield self.rows
        yield self._notes

    def on_mount(self) -> None:
        self.app.connection.changed.subscribe(self, self._doubt, immediate=True)

    def facts(self) -> Sequence[Part]:
        if not self.app.session:
            return []
        facts: list[Part] = []
        if self._loading:
            facts.append(("reading…", "muted"))
        elif self.app.channel not in self.fresh and self.rows.items:
            facts.append(("not up to date, r reads", "warning"))
        if self.sheet.staged:
            facts.append((f"{len(self.sheet.staged)} staged, s writes", "changed"))
        return [(f"ch{self.app.channel}" + ("" if facts else f" {self._head()}"), ""), *facts]

    def update(self) -> None:
        if self.app.session is not self._session:
            self._session, self.sheet = self.app.session, Sheet()
        if self.app.status.state is not State.CONNECTED:
            self.fresh.clear()
            self._failures.clear()
        super().update()

    def draw(self) -> None:
        channel = self.app.channel
        if self._session and self._wants_loading(channel):
            self._loading = True
            self.app.launch(self._load(self._session, channel), self)
        self.rows.empty = [self._advice()]
        rows = self._rows(self.sheet.pages.get(channel, Page()))
        self._columns.fit_to(rows)
        names = [row.setting.field.name if isinstance(row, Cell) else "" for row in rows]
        name = self.cell.setting.field.name if self.cell else None
        self.rows.show(rows, names.index(name) if name in names else self._best(names))
        if failure := self._failures.get(channel):
            self._notes.show((failure, "bad"))
        else:
            self._notes.show(*notes(self.cell) if self.cell else ())

    def refilter(self) -> None:
        if self.query_text:
            self.rows.cursor = None
        self.update()

    def take(self, channel: int, page: Page, *, fresh: bool = True) -> None:
        self.sheet.pages[channel] = page
        self._failures.pop(channel, None)
        if fresh:
            self.fresh.add(channel)
        self.update()

    async def may_drop_edits(self, verb: str) -> bool:
        if not self.sheet.staged:
            return True
        question = f"{verb}, and lose {counted(len(self.sheet.staged), 'staged edit')}?"
        return bool(await load("dialogs:agree")(self.app, "Not written", question, verb=verb))

    def next_head(self) -> None:
        self.app.main.next_head()

    def discard(self) -> None:
        self.sheet.staged.clear()
        self.update()

    async def pick(self) -> None:
        await self.app.call("panes.register_flows:edit", self)

    async def factory(self) -> None:
        await self.app.call("panes.register_flows:stage_factory", self)

    async def read(self) -> None:
        await self.app.call("panes.register_flows:read", self)

    async def write(self) -> None:
        if self.writing:
            return
        self.writing = True
        try:
            await self.app.call("panes.register_flows:write", self)
        finally:
            self.writing = False
        self.update()

    def _doubt(self, _: None) -> None:
        self.fresh.clear()
        self.update()

    def _wants_loading(self, channel: int) -> bool:
        status = self.app.status
        if status.state is not State.CONNECTED or self._loading or self.writing:
            return False
        # Beside the console, its frames would bury the answer that the user is looking at.
        waits = status.shared or status.standing or self.app.main.pane is self.app.main.console
        done = self.sheet.pages if waits else self.fresh
        return channel not in done and channel not in self._failures

    async def _load(self, session: Session, channel: int) -> None:
        def task(driver: Driver) -> tuple[Page, bool]:
            free = not (session.engine.status.shared or driver.standing())
            return (read_page if free else list_page)(driver, channel), free

        sheet, job = self.sheet, session.engine.submit(task, Risk.READ)
        try:
            page, read = await asyncio.shield(asyncio.wrap_future(job))
        except RfidError as error:
            if sheet is self.sheet:
                self._failures[channel] = f"{for_app(error)} Press r to read again."
        else:
            if sheet is self.sheet and (read or channel not in sheet.pages):
                self.take(channel, page, fresh=read)
        finally:
            self._loading = False
        self.update()

    def _head(self) -> str:
        identity = self.app.status.identity
        models = (
            [h.model for h in identity.heads if h.channel == self.app.channel] if identity else []
        )
        return next(filter(None, models), "no head") if identity else ""

    def _rows(self, page: Page) -> list[Row]:
        channel, words = self.app.channel, self.query_text.lower().split()
        rows: list[Row] = []
        for scope, registers in groupby(page.registers, lambda register: register.scope):
            cells = [
                Cell(
                    setting := Setting(r, field),
                    page.values.get(r.name),
                    self.sheet.edit_of(channel, setting),
                    page.problems.get(r.name, ""),
                )
                for r in registers
                for field in r.fields
                if all(w in f"{r.name} {r.title} {field.name} {field.help}".lower() for w in words)
            ]
            rows += [caption(scope, page, channel, self._head()), *cells] if cells else []
        return rows

    def _best(self, names: list[str]) -> int:
        """A whole word of a field's name comes before a part of one, and that before its help."""
        query = slug(self.query_text)
        places = (i for q in (f"-{query}-", query) for i, n in enumerate(names) if q in f"-{n}-")
        return next(places, 0) if query else 0

    def _advice(self) -> str:
        if self.app.connection.replay:
            return "A replay has no reader to ask. The Console pane shows what was read."
        if not self._session:
            return "No reader is connected. Press 1 and choose a port."
        if self.app.channel not in self.sheet.pages:
            return "Reading…" if self._loading else "Waiting for the reader."
        return "No register matches. Esc drops the filter." if self.query_text else "It has none."
