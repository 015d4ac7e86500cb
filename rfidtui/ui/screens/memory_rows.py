"""Laying a tag's map out in rows, and drawing one row."""

from collections.abc import Iterator
from typing import NamedTuple

from rfidtui.chips.chip import Use
from rfidtui.core.text import ascii_text, spaced
from rfidtui.jobs.dump import UNKNOWN, Content
from rfidtui.jobs.memory import Snapshot, address_of
from rfidtui.jobs.memory_draft import Draft
from rfidtui.jobs.memory_map import Section, sections
from rfidtui.ui.rows import Line
from rfidtui.ui.text import Ink, Part

ROW = 16  # bytes
GROUP = 4
CHANGED, DIFFERS = "*", "!"
HEX_START = 6  # the column after the address
TEXT_START = HEX_START + 3 * ROW + ROW // GROUP
BLOCKS_START = TEXT_START + ROW + 2  # block numbers, where the screen is wide enough

_MARKS: dict[Ink, str] = {"changed": CHANGED, "warning": DIFFERS}


class Row(NamedTuple):
    """Some bytes of user memory, or else a line that never changes."""

    addresses: range = range(0)
    fixed: Line = ()


def lay_out(snapshot: Snapshot) -> list[Row]:
    rows: list[Row] = []
    for section in sections(snapshot):
        if section.use is not Use.USER:
            rows += _outside(snapshot, section)
            continue
        blocks = section.blocks
        start, stop = (address_of(snapshot.chip, block) for block in (blocks.start, blocks.stop))
        rows.append(Row(fixed=[(section.caption, "warning" if section.notes else "accent")]))
        for at in range(start - start % ROW, stop, ROW):
            rows.append(Row(range(max(at, start), min(at + ROW, stop))))
    return rows


def hex_column(offset: int) -> int:
    return HEX_START + 3 * offset + offset // GROUP


def heading(wide: bool) -> Line:
    offsets = "".join(f"{n:>2} " + " " * (n % GROUP == GROUP - 1) for n in range(ROW))
    titles = f"{'Addr':{HEX_START}}{offsets}{'Text':{ROW + 2}}{'Blocks' if wide else ''}"
    return [(titles, "muted")]


def draw(row: Row, draft: Draft, reference: Content, wide: bool) -> Line:
    """Each byte is followed by a mark if it is edited, or differs from the compared file."""
    if not row.addresses:
        return row.fixed
    start = row.addresses.start - row.addresses.start % ROW
    digits: list[Part] = []
    text: list[Part] = []
    for address in range(start, start + ROW):
        cell, character, ink = "", " ", _ink(draft, reference, address)
        if address in row.addresses:
            byte = draft.byte(address)
            character = "?" if byte is None else ascii_text(bytes([byte]))
            cell = _digits(byte) + _MARKS.get(ink, "")
        digits.append((cell.ljust(3 + (address % GROUP == GROUP - 1)), ink))
        text.append((character, ink))
    blocks = f"  {_blocks(draft, row.addresses)}" if wide else ""
    return [(f"{start:>4}".ljust(HEX_START), "muted"), *digits, *text, (blocks, "muted")]


def describe(draft: Draft, reference: Content, address: int) -> Line:
    """Where a byte is, and what it is here, on the tag and in the compared file."""
    if not draft.size:
        return [("This chip has no user memory.", "muted")]
    byte = draft.byte(address)
    value = "not read" if byte is None else f"{byte:02X} = {byte} = {byte:09_b}"
    place = f"Address {address} (0x{address:02X}) · block {draft.block_of(address)}"
    parts: list[Part] = [(f"{place} · {value}", "")]
    if address in draft.edits:
        parts.append((f" · was {_digits(draft.stored.get(address))}", "changed"))
    if reference.get(address, byte) != byte:
        parts.append((f" · file {_digits(reference[address])}", "warning"))
    return parts


def legend(draft: Draft, reference: Content) -> str:
    counts = {
        f"{CHANGED} unwritten": len(draft.edits),
        f"{DIFFERS} unlike the file": len(draft.differences(reference)),
        f"{UNKNOWN} not read": draft.size - len(draft.content),
    }
    return " · ".join(f"{label}: {count}" for label, count in counts.items() if count)


def _digits(byte: int | None) -> str:
    return UNKNOWN if byte is None else f"{byte:02X}"


def _ink(draft: Draft, reference: Content, address: int) -> Ink:
    byte = draft.byte(address)
    if address in draft.edits:
        return "changed"
    if byte is not None and reference.get(address, byte) != byte:
        return "warning"
    return "" if byte else "muted"


def _blocks(draft: Draft, addresses: range) -> str:
    first, last = (draft.block_of(address) for address in (addresses[0], addresses[-1]))
    return f"{first}-{last}" if last > first else str(first)


def _outside(snapshot: Snapshot, section: Section) -> Iterator[Row]:
    """Serial number, configuration and secrets, which have no address and are not edited here."""
    margin = " " * HEX_START
    data = b"".join(snapshot.blocks.get(block, b"") for block in section.blocks)
    groups = [spaced(data[at : at + GROUP]) for at in range(0, len(data), GROUP)]
    if len(groups) <= 1:
        cells: Part = (groups[0], "") if groups else ("-- -- -- --", "muted")
        yield Row(fixed=[(margin, ""), cells, (f"  {section.caption}", "muted")])
        return
    yield Row(fixed=[(section.caption, "muted")])
    for at in range(0, len(groups), ROW // GROUP):
        yield Row(fixed=[(margin + "  ".join(groups[at : at + ROW // GROUP]), "")])
