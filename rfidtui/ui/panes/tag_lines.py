"""How a tag, its spellings and its arrival look."""

import time
from collections.abc import Sequence
from typing import NamedTuple

from rich.text import Text

from rfidtui.chips.spellings import spellings
from rfidtui.core.events import Sighting, TagEvent
from rfidtui.core.identity import Tag
from rfidtui.core.text import ascii_text, hexed
from rfidtui.jobs.tag_table import Seen
from rfidtui.ui.rows import Line, fit
from rfidtui.ui.text import Part, line

ID_WIDTH = 16
METER = "▂▄▆█"


class Column(NamedTuple):
    title: str
    width: int
    needs: int = 0  # the least width of the list at which it is shown


_COLUMNS = (
    Column("Ch", 3),
    Column("Reads", 7),
    Column("Signal", 9),
    Column("First", 9, needs=70),
    Column("Last", 8, needs=58),
)


def clock(when: float, *, exact: bool = False) -> str:
    text = time.strftime("%H:%M:%S", time.localtime(when))
    return f"{text}.{int(when % 1 * 1000):03d}" if exact else text


def heading(width: int) -> Line:
    titles: list[Part] = [(column.title, "muted") for column in _COLUMNS]
    return _laid_out(width, (" ", ""), ("ID", "muted"), ("Chip", "muted"), titles)


def seen_line(seen: Seen, width: int) -> Line:
    tag, here = seen.tag, seen.present
    cells: list[Part] = [
        (str(tag.channel), "" if here else "muted"),
        (str(seen.reads), "" if here else "muted"),
        (_signal(tag.rssi), "good" if here and tag.rssi is not None else "muted"),
        (clock(seen.first), "muted"),
        (clock(seen.last), "muted"),
    ]
    chip = tag.chip or ""
    if here:
        return _laid_out(width, ("●", "good"), (tag.label, "uid"), (chip, ""), cells)
    return _laid_out(width, ("○", "muted"), (tag.label, "muted"), (chip, "muted"), cells)


def move_line(move: TagEvent, width: int) -> Line:
    tag, arrived = move.tag, move.kind is Sighting.ARRIVED
    rest = f"ch{tag.channel}  {tag.label:{ID_WIDTH}}  {tag.chip or ''}"
    return [
        (f"{clock(move.time, exact=True)}  ", "muted"),
        ("+ arrived  ", "good") if arrived else ("- left     ", "muted"),
        (fit(rest, width - 25).rstrip(), "" if arrived else "muted"),
    ]


def forms(tag: Tag) -> dict[str, str]:
    """The ID in each spelling, and then the data."""
    known = spellings(tag.key) if tag.key else {}
    if tag.uid and tag.data:
        known |= {"Data": hexed(tag.data), "Data as text": ascii_text(tag.data)}
    return known


def packed_forms(tag: Tag, width: int) -> list[Text]:
    """The data and the other spellings, as many to a line as fit."""
    rows: list[Text] = []
    others = [form for form in forms(tag).items() if form[0] not in ("Hex", "Bytes")]
    for label, text in sorted(others, key=lambda form: not form[0].startswith("Data")):
        item = line((f"{label} ", "muted"), fit(text, width - len(label) - 1).rstrip())
        if rows and len(rows[-1]) + 3 + len(item) <= width:
            rows[-1] = line(rows[-1], "   ", item)
        else:
            rows.append(item)
    return rows


def _signal(rssi: int | None) -> str:
    return "-" if rssi is None else f"{METER[: 1 + min(rssi, 99) // 25]:4} {rssi}"


def _laid_out(width: int, mark: Part, name: Part, chip: Part, cells: Sequence[Part]) -> Line:
    shown = [(c, cell) for c, cell in zip(_COLUMNS, cells, strict=True) if width >= c.needs]
    room = width - 2 - sum(column.width for column, _ in shown)
    chip_width = max(min(room - ID_WIDTH - 4, 22), 0)
    return [
        (f"{mark[0]} ", mark[1]),
        (fit(name[0], room - chip_width - 4) + "  ", name[1]),
        (fit(chip[0], chip_width) + "  ", chip[1]),
        *((text.ljust(column.width), ink) for column, (text, ink) in shown),
    ]
