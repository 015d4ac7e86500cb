"""The Ports pane: this computer's ports, the recent connections and the simulated readers."""

import asyncio
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

from textual.app import ComposeResult

from rfidtui.core.errors import InputError
from rfidtui.jobs.session import SIMULATED, Target
from rfidtui.links.address import parse_address
from rfidtui.ui.actions import load
from rfidtui.ui.panes.pane import Notes, Pane
from rfidtui.ui.remedies import for_app
from rfidtui.ui.rows import Line, Rows, fit
from rfidtui.ui.status_line import STATES
from rfidtui.ui.text import Part
from rfidtui.ui.threads import in_thread

if TYPE_CHECKING:
    from rfidtui.links.ports import PortInfo

LISTING_TIME = 2.0  # seconds between two looks for new adapters
TYPED = ""  # the port of the row that asks for one
FORMS = (
    "A device such as /dev/ttyUSB0 or COM3, or socket://HOST:PORT, rfc2217://HOST:PORT, "
    "tcp://HOST or modbus://HOST."
)


class Row(NamedTuple):
    title: str
    note: str = ""
    target: Target | None = None  # None for a caption
    help: str = ""


class PortsPane(Pane):
    NAME = "Ports"

    def __init__(self) -> None:
        super().__init__()
        self.rows: Rows[Row] = Rows(self._line, selectable=lambda row: row.target is not None)
        self._notes = Notes()
        self._found: list[PortInfo] | None = None
        self._chosen: Row | None = None  # until the user moves, the cursor keeps to the open port
        self._read_only = self.app.start.target.read_only

    def compose(self) -> ComposeResult:
        yield self.rows
        yield self._notes

    def on_mount(self) -> None:
        self.call_after_refresh(lambda: self.app.launch(self._keep_listing(), self))

    def moved(self) -> None:
        self._chosen = self.rows.current

    def facts(self) -> Sequence[Part]:
        return [("connects read-only", "warning")] if self._read_only else []

    def draw(self) -> None:
        rows, status, connection = self._rows(), self.app.status, self.app.connection
        # Until there is a reader, the pane below has no use for its room.
        self.set_class(not (connection.session or connection.opening), "choosing")
        cursor = next((i for i, row in enumerate(rows) if self._is_open(row)), 0)
        self.rows.show(rows, rows.index(self._chosen) if self._chosen in rows else cursor)
        row, identity = self.rows.current, status.identity
        if status.error and connection.target:
            self._notes.show((for_app(status.error), "bad"))
        elif row and self._is_open(row) and identity:
            title = self.app.connected().device.title
            firmware = f", firmware {identity.firmware}" if identity.firmware else ""
            self._notes.show(title, (identity.model + firmware, "muted"))
        else:
            self._notes.show((row.help if row else "", "muted"))

    async def pick(self, *, anew: bool = False) -> None:
        row = self.rows.current
        assert row
        assert row.target
        target = self._as_asked(row.target)
        if target.port == TYPED:
            await self.type_port()
        elif target.port == SIMULATED:
            await self.app.call("connecting:choose_simulated", target)
        elif row.target.device and not anew:
            await self.app.connect(target)
        else:
            await self.app.call("connecting:choose_reader", target)

    async def pick_anew(self) -> None:
        await self.pick(anew=True)

    async def type_port(self) -> None:
        if port := await load("dialogs:ask")(self.app, "Connect to", FORMS, _port):
            target = self._as_asked(Target(port))
            if target.simulated:
                await self.app.connect(Target(port, read_only=target.read_only))
            else:
                await self.app.call("connecting:choose_reader", target)

    async def disconnect(self) -> None:
        if await self.app.main.registers.may_drop_edits("Disconnect"):
            await self.app.disconnect()

    def switch_read_only(self) -> None:
        if self.app.start.target.read_only:
            raise InputError("rfidtui was started with --read-only.", "Start it without.")
        self._read_only = not self._read_only
        how = "refuses every change" if self._read_only else "allows changes"
        self.app.notify(f"The next connection {how}.")
        self.update()

    async def forget(self) -> None:
        target = self.rows.current and self.rows.current.target
        if target not in self.app.preferences.settings.recent:
            self.app.notify("Only a recent connection can be forgotten.")
            return
        await self.app.preferences.change(
            lambda old: replace(old, recent=tuple(t for t in old.recent if t != target))
        )

    def _as_asked(self, target: Target) -> Target:
        """With what the command line gave, where the row leaves it open."""
        given = self.app.start.target
        if not target.device and not given.port:
            target = replace(target, device=given.device, baud=given.baud)
        read_only = target.read_only or self._read_only
        tag_type = None if given.port else given.tag_type
        return replace(target, read_only=read_only, timeout=given.timeout, tag_type=tag_type)

    async def _keep_listing(self) -> None:
        while True:
            if in_sight := self.display and self.app.screen is self.screen:
                found = await in_thread(_list_ports)
                if found != self._found:
                    self._found = found
                    self.update()
            await asyncio.sleep(LISTING_TIME if in_sight else LISTING_TIME / 8)

    def _rows(self) -> list[Row]:
        rows = [_port_row(info) for info in self._found or ()]
        none = "Looking for ports…" if self._found is None else "No serial port: plug in an adapter"
        rows = [Row("This computer"), *rows] if rows else [Row(none)]
        if recent := self.app.preferences.settings.recent:
            rows = [Row("Recent"), *map(_recent_row, recent), *rows]
        return [
            *rows,
            Row("Other"),
            Row("Type an address", "a port or a URL", Target(TYPED), FORMS),
            Row(
                "Simulated readers",
                "no hardware needed",
                Target(SIMULATED),
                "Every reader that rfidtui knows, with tags passing. Nothing real is touched.",
            ),
        ]

    def _is_open(self, row: Row) -> bool:
        if not (self.app.session and row.target):
            return False
        target = self.app.session.target
        return row.target.port == (SIMULATED if target.simulated else target.port)

    def _line(self, row: Row, width: int) -> Line:
        if row.target is None:
            return [(fit(row.title, width), "muted")]
        mark, ink = STATES[self.app.status.state] if self._is_open(row) else (" ", "")
        titles = max(len(other.title) for other in self.rows.items if other.target)
        room = min(titles, max(width // 2, width - len(row.note) - 4))
        return [
            (f"{mark[0]} ", ink),
            (fit(row.title, room), ""),
            (fit(f"  {row.note}", width - room - 2), "muted"),
        ]


def _list_ports() -> "list[PortInfo]":
    from rfidtui.links.ports import list_ports

    return list_ports()


def _port_row(info: "PortInfo") -> Row:
    note = f"{info.description}  {info.stable_id}".strip()
    return Row(
        info.port,
        note,
        Target(info.port),
        f"Enter chooses or detects the reader on {info.port} ({note}).",
    )


def _recent_row(target: Target) -> Row:
    facts = (target.device, target.baud, target.read_only and "read-only")
    note = " ".join(str(fact) for fact in facts if fact)
    return Row(target.port, note, target, f"Enter connects again to {target.port} as {note}.")


def _port(text: str) -> str:
    if not text.strip().startswith(SIMULATED):
        parse_address(text)
    return text.strip()
