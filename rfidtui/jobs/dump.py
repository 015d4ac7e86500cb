"""A tag's memory as a file. It holds user memory, serial number and configuration, no secret."""

import re
import time
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

from rfidtui.chips.chip import Use
from rfidtui.core.errors import InputError
from rfidtui.core.text import (
    ascii_text,
    hexed,
    parse_hex,
    parse_number,
    printable,
    spaced,
    timestamp,
)
from rfidtui.core.textfile import decoded_text
from rfidtui.jobs.dump_listing import MOST_BYTES, read_listing
from rfidtui.jobs.files import (
    line_error,
    read_limited,
    refuse_newer,
    refuse_newer_file,
    write_atomically,
)
from rfidtui.jobs.loose_toml import Entry, read_entries
from rfidtui.jobs.memory import Snapshot

FORMAT = 1
LARGEST_FILE = 500_000  # bytes
MOST_LINES = 20_000
ROW = 16  # bytes on a line
UNKNOWN = "??"
RAW_SUFFIX = ".bin"

_OURS = re.compile(r"^[^\w\n]*(format\s*=|\[\s*user\s*\])", re.IGNORECASE | re.MULTILINE)
_BINARY = re.compile(r"[\x00-\x08\x0e-\x19\ufffd]")
_FACTS = ("format", "chip", "uid", "saved", "size")

Content = Mapping[int, int]  # each known byte of user memory, by its address


@dataclass(frozen=True, slots=True)
class Dump:
    content: Content
    chip: str | None = None  # None for a file that holds bytes alone


def save_dump(path: Path, snapshot: Snapshot, content: Content) -> None:
    """`content` stands for the snapshot's user memory. A .bin file gets those bytes alone."""
    size = snapshot.chip.user_size
    if path.suffix.lower() != RAW_SUFFIX:
        refuse_newer_file(path, FORMAT)
        write_atomically(path, "\n".join(_lines(snapshot, content)) + "\n")
    elif len(content) == size:
        write_atomically(path, bytes(content[address] for address in range(size)))
    else:
        raise InputError(
            f"{size - len(content)} bytes are not known, and a .bin file cannot say so.",
            "Save it as .toml, or read the tag with its password.",
        )


def load_dump(path: Path) -> Dump:
    """One of our dumps, a raw .bin file, or hex text."""
    data, source = read_limited(path, LARGEST_FILE), printable(path.name)
    if path.suffix.lower() == RAW_SUFFIX:
        dump = Dump(dict(enumerate(data)))
    elif _BINARY.search(text := decoded_text(data)):
        raise InputError(f"{source} is not text.", "If it holds raw bytes, end its name in .bin.")
    elif text.count("\n") > MOST_LINES:
        raise InputError(
            f"{source} has over {MOST_LINES} lines.", "Check that it is the right file."
        )
    else:
        dump = _read(text, source) if _OURS.search(text) else Dump(read_listing(text, source))
    if not dump.content:
        raise InputError(f"{source} holds no bytes.", "Check that it is the right file.")
    return dump


def _lines(snapshot: Snapshot, content: Content) -> Iterator[str]:
    chip, uid = snapshot.chip, snapshot.tag.uid
    yield "# A tag's memory, saved by rfidtui."
    yield f"format = {FORMAT}"
    yield f'chip = "{chip.name}"'
    yield f'uid = "{hexed(uid or b"")}"'
    yield f'saved = "{timestamp(time.time())}"'
    yield f"size = {chip.user_size}"
    yield f"\n[user]  # by decimal address; {UNKNOWN} is a byte that is not known"
    for start in range(0, chip.user_size, ROW):
        row = [content.get(address) for address in range(start, min(start + ROW, chip.user_size))]
        digits = " ".join(UNKNOWN if byte is None else f"{byte:02X}" for byte in row)
        yield f'{start:<4} = "{digits}"  # {ascii_text(bytes(byte or 0 for byte in row))}'
    shown = (Use.SERIAL, Use.CONFIG)
    if others := sorted(block for block in snapshot.blocks if chip.area_of(block).use in shown):
        yield "\n[blocks]  # by block number; for the record, and never loaded"
    for block in others:
        yield f'{block:<4} = "{spaced(snapshot.blocks[block])}"  # {chip.area_of(block).name}'


def _read(text: str, source: str) -> Dump:
    entries = read_entries(text, source)
    facts = {entry.place[0]: entry.value for entry in entries if len(entry.place) == 1}
    version, size = (parse_number(str(facts.get(name))) or 0 for name in ("format", "size"))
    refuse_newer(source, version, FORMAT)
    if version != FORMAT or not 0 < size <= MOST_BYTES:
        raise InputError(
            f"{source} is no tag dump: it lacks format = {FORMAT} or the tag's size.",
            "Check that it is the right file.",
        )
    cells: list[int | None] = []
    for entry in entries:
        if entry.place[0] == "user":
            cells += _row(entry, len(cells), source)
        elif entry.place[0] not in (*_FACTS, "blocks"):
            name = printable(entry.place[0][:40])
            raise line_error(source, entry.line, f"A dump has no '{name}'.", "Check its spelling.")
    if len(cells) != size:
        raise InputError(
            f"{source} gives size = {size}, and holds {len(cells)} bytes.",
            "It was cut short or edited; save it again.",
        )
    content = {address: byte for address, byte in enumerate(cells) if byte is not None}
    return Dump(content, str(facts.get("chip", "")).strip() or None)


def _row(entry: Entry, address: int, source: str) -> list[int | None]:
    if entry.place[1:] != (str(address),) or not isinstance(entry.value, str):
        raise line_error(
            source,
            entry.line,
            f'The rows before it end at address {address}, so it must be {address} = "...".',
            f"Keep every byte in its place, with {UNKNOWN} for one to leave alone.",
        )
    try:
        words = entry.value.split()
        return [cell for word in words for cell in ([None] if word == UNKNOWN else parse_hex(word))]
    except InputError as error:
        raise line_error(source, entry.line, error.message, error.remedy) from None
