"""How a frame or a notice looks in the console."""

from itertools import zip_longest
from textwrap import wrap

from rfidtui.core.events import Notice
from rfidtui.core.frames import Frame, Role
from rfidtui.core.text import printable
from rfidtui.ui.panes.tag_lines import clock
from rfidtui.ui.rows import BREAK, Line
from rfidtui.ui.text import Ink, Part
from rfidtui.ui.traffic_log import Logged

MOST_LINES = 3  # for one frame; Enter shows all of it
LEAD = 15  # time and arrow
VERDICTS: dict[bool | None, Part] = {
    True: ("ok ", "good"),
    False: ("BAD", "bad"),
    None: ("   ", ""),
}
_LABELS = {Role.OVERHEARD: "PLC: ", Role.LATE: "late: "}


def entry_line(entry: Logged, width: int, *, as_text: bool = False) -> Line:
    stamp: Part = (f"{clock(entry.time, exact=True)} ", "muted")
    if isinstance(entry, Notice):
        ink: Ink = "warning" if entry.warning else "accent"
        first, *more = _cut(f"{entry.message} {entry.remedy}", width - LEAD, 2 * MOST_LINES)
        rest = [part for row in more for part in (BREAK, (" " * LEAD + row, ink))]
        return [stamp, (f"! {first}", ink), *rest]
    frame = entry.frame
    ink = _ink(frame)
    room = max((width - LEAD - 1) * 2 // 15, 4) * 3  # for the bytes
    start = frame._replace(raw=frame.raw[: room * MOST_LINES])
    data = _spelled(start) if as_text else start.hex
    rows = zip_longest(
        _cut(data, room - 1), _cut(meaning(frame), width - LEAD - room - 4), fillvalue=""
    )
    parts: list[Part] = []
    for data, words in rows:
        arrow: Part = ("→ " if frame.outgoing else "← ", ink)
        parts += [BREAK, (" " * LEAD, "")] if parts else [stamp, arrow]
        verdict = VERDICTS[frame.checksum if len(parts) == 2 else None]
        parts += [(data.ljust(room), ink), verdict, (f" {words}", "bad" if ink == "bad" else "")]
    return parts


def meaning(frame: Frame) -> str:
    code = f"{frame.operation}: " if frame.operation and frame.outgoing else ""
    return f"{_LABELS.get(frame.role, '')}{code}{frame.summary}"


def _spelled(frame: Frame) -> str:
    """As a console line is typed: .xx for each byte that is no plain character."""
    chars = (chr(b) if 0x20 < b < 0x7F and b != 0x2E else f".{b:02X}" for b in frame.raw)
    return "".join(chars) + "*" * frame.hidden


def _ink(frame: Frame) -> Ink:
    if frame.role in (Role.BAD, Role.LATE):
        return "bad"
    return "muted" if frame.role is Role.ECHO else "sent" if frame.outgoing else "received"


def _cut(text: str, width: int, most: int = MOST_LINES) -> list[str]:
    text, width = printable(text[: (most + 1) * max(width, 1)]).strip(), max(width, 4)
    if len(text) <= width:
        return [text]
    return wrap(text, width, max_lines=most, placeholder=" …", break_on_hyphens=False)
