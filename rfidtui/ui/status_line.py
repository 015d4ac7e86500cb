"""The top line: which reader, and how the connection is."""

from pathlib import PurePath
from typing import TYPE_CHECKING

from rich.text import Text
from textual.widget import Widget

from rfidtui.core.events import State
from rfidtui.ui.rows import fit
from rfidtui.ui.text import Part, line
from rfidtui.ui.throttle import Throttle

if TYPE_CHECKING:
    from rfidtui.ui.app import RfidApp

COUNTING_TIME = 0.5  # seconds between two updates of the counters
LONGEST_PORT = 28
COUNTERS_WIDTH = len("  rx 9999  tx 9999")  # kept free, or the line would change as they grow

STATES: dict[State, Part] = {
    State.CONNECTING: ("○ connecting", "warning"),
    State.CONNECTED: ("● connected", "good"),
    State.NOT_ANSWERING: ("! not answering", "bad"),
    State.UNPLUGGED: ("× unplugged", "bad"),
    State.CLOSED: ("○ not connected", "muted"),
}


class StatusLine(Widget):
    """Routine polls do not repaint it, so that an idle app sends the terminal nothing."""

    app: "RfidApp"
    ALLOW_SELECT = False

    def on_mount(self) -> None:
        connection = self.app.connection
        recount = Throttle(self, self.refresh, COUNTING_TIME, burst=2, yielding=True)
        connection.restated.subscribe(self, lambda _: self.refresh(), immediate=True)
        connection.logged.subscribe(self, lambda _: recount(), immediate=True)
        connection.sighted.subscribe(self, lambda _: recount(), immediate=True)

    def render(self) -> Text:
        """Each part has a rank. The ranks are taken from the highest down, if they fit."""
        left, right = self._reader(), self._flags() + self._counters()
        room, ranks = self.size.width, set[int]()
        for rank in sorted({rank for rank, _ in left + right}, reverse=True):
            size = sum(len(text) for other, (text, _) in left + right if other == rank)
            if size <= room or not ranks:
                room -= size
                ranks.add(rank)
        start, end = (line(*(p for rank, p in side if rank in ranks)) for side in (left, right))
        start.truncate(self.size.width - end.cell_len, overflow="ellipsis", pad=True)
        return line(start, end)

    def _reader(self) -> list[tuple[int, Part]]:
        connection, status = self.app.connection, self.app.status
        parts: list[tuple[int, Part]] = [(3, ("rfidtui  ", "key"))]
        if replay := connection.replay:
            state = "replay ended" if connection.replay_ended else "replay"
            parts += [(9, (f"► {state} ", "changed")), (9, (_short(replay.path.name), ""))]
            if status.state in (State.NOT_ANSWERING, State.UNPLUGGED):
                parts.append((9, (f" {STATES[status.state][0]}", "bad")))
        else:
            parts.append((9, STATES[status.state]))
        if session := connection.session:
            port = session.target.port.partition("?")[0]
            simulated = session.target.simulated
            parts.append((9, (f" {'simulated' if simulated else _short(port)}", "")))
            parts.append((5, (f" {status.baud}" if status.baud else "", "muted")))
        identity = status.identity
        if name := identity.model if identity else session and session.device.name:
            parts += [(9, (" · ", "muted")), (9, (name, "strong"))]
        for head in identity.heads if identity and len(identity.heads) > 1 else ():
            model = f" {head.model or 'no head'}"
            if head.channel == self.app.channel:
                parts += [(7, (" · ", "muted")), (7, (f"[ch{head.channel}", "accent"))]
                parts += [(4, (model, "accent")), (7, ("]", "accent"))]
            elif head.model:
                parts += [(1, (" · ", "muted")), (1, (f"ch{head.channel}{model}", ""))]
        return parts

    def _flags(self) -> list[tuple[int, Part]]:
        connection, status = self.app.connection, self.app.status
        flags = {
            "running": status.standing,
            "PLC": status.shared,
            "read-only": connection.session and connection.session.target.read_only,
            "REC": connection.capture,
        }
        return [(9, (f"  {name}", "warning")) for name, on in flags.items() if on]

    def _counters(self) -> list[tuple[int, Part]]:
        connection = self.app.connection
        if not (connection.session or connection.replay):
            return []
        log = connection.log
        bad: tuple[int, Part] = (8, (f"  bad {log.bad}", "bad"))
        return [
            (6, (f"  rx {log.received}  tx {log.sent}".rjust(COUNTERS_WIDTH), "muted")),
            bad if log.bad else (2, ("  bad 0", "muted")),
        ]


def _short(port: str) -> str:
    return port if len(port) <= LONGEST_PORT else fit(PurePath(port).name, LONGEST_PORT).rstrip()
