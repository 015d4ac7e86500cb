"""A tag's map as the editor shows it: the chip's areas, split where their protection changes."""

from dataclasses import dataclass
from itertools import groupby

from rfidtui.chips import ipc03
from rfidtui.chips.chip import Use
from rfidtui.jobs.memory import Snapshot

WRITE_PROTECTED = "write-protected"


@dataclass(frozen=True, slots=True)
class Section:
    name: str
    use: Use
    blocks: range
    notes: tuple[str, ...]

    @property
    def caption(self) -> str:
        first, last = self.blocks[0], self.blocks[-1]
        place = f"blocks {first}-{last}" if last > first else f"block {first}"
        return " · ".join((self.name, place, *self.notes))


def sections(snapshot: Snapshot) -> list[Section]:
    found = []
    for area in snapshot.chip.areas:
        for notes, group in groupby(area.blocks, lambda block: notes_on(snapshot, block)):
            blocks = list(group)
            found.append(Section(area.name, area.use, range(blocks[0], blocks[-1] + 1), notes))
    return found


def notes_on(snapshot: Snapshot, block: int) -> tuple[str, ...]:
    use = snapshot.chip.area_of(block).use
    if use in (Use.SECRET, Use.RESERVED):
        return ("never read",)
    if block not in snapshot.blocks:
        return ("not read",)
    if use is Use.SERIAL:
        return ("read-only",)
    protection = snapshot.chip == ipc03.IPC03 and snapshot.blocks.get(ipc03.PROTECTION_WORD)
    if not protection:
        return ()
    ranges = {
        "read-protected": ipc03.read_protected(protection),
        WRITE_PROTECTED: ipc03.write_protected(protection),
    }
    return tuple(note for note, blocks in ranges.items() if block in blocks)
