"""The IPC03's 34 words as a map, and ranges on it as people type them."""

import re
from dataclasses import dataclass, replace
from typing import Literal

from rfidtui.chips.ipc03 import FIRST_DATA_WORD, IDENTIFICATION_WORD, IPC03
from rfidtui.core.errors import InputError
from rfidtui.core.text import parse_number, printable, slug

WORDS = range(IPC03.block_count)
HALVES = WORDS[:17], WORDS[17:]  # two rows of four-column cells fit 80 columns
NONE = "none"
LEGEND = (
    "R read-protected   W write-protected   D sent by default read",
    "0 password, 1 protection, 2 control, 3-31 data, 32 serial, 33 identification",
)

Layer = Literal["read", "write", "default"]


@dataclass(frozen=True)
class WordMap:
    read: range
    write: range
    default: range
    chosen: Layer  # the range that is being asked for

    @property
    def selection(self) -> range:
        selection: range = getattr(self, self.chosen)
        return selection

    def selecting(self, words: range) -> "WordMap":
        return replace(self, **{self.chosen: words})  # type: ignore[arg-type]

    def marks(self, word: int) -> str:
        layers = zip("RWD", (self.read, self.write, self.default), strict=True)
        return "".join(letter for letter, words in layers if word in words) or "."

    def rows(self, half: range) -> list[tuple[str, list[str]]]:
        """The label and the cells of each line."""
        return [
            ("Word", [str(word) for word in half]),
            ("PLC", [plc_address(word) for word in half]),
            ("Use", [self.marks(word) for word in half]),
        ]

    def lines(self) -> list[str]:
        rows = (row for half in HALVES for row in self.rows(half))
        return [*(f"{name:5}{''.join(f'{c:>4}' for c in cells)}" for name, cells in rows), *LEGEND]


def plc_address(word: int) -> str:
    """The <WordAddr> of a read command, which counts from the first data word."""
    return f"{word - FIRST_DATA_WORD:02X}h" if word >= FIRST_DATA_WORD else "-"


def parse_words(text: str) -> range:
    if slug(text) in (NONE, "off"):
        return range(0)
    numbers = [parse_number(part) for part in re.split(r"-|\.\.|to|,", text.lower(), maxsplit=1)]
    first, last = numbers[0], numbers[-1]
    if first is None or last is None:
        raise InputError(
            f"'{printable(text[:40])}' is no range of words.", f"Give it as 3-4, 5 or {NONE}."
        )
    if first not in WORDS or last not in WORDS:
        raise InputError(f"An IPC03 has only the words 0 to {IDENTIFICATION_WORD}.", "Stay within.")
    if numbers == [0]:
        raise InputError("The tag takes word 0 alone for no range.", f"Give 0-1, or {NONE}.")
    if first > last:
        raise InputError(f"The first word, {first}, is above the last, {last}.", "Swap them.")
    return range(first, last + 1) if last else range(0)  # the tag takes 0 to 0 for no range


def typed(words: range) -> str:
    """What `parse_words` reads back."""
    if len(words) > 1:
        return f"{words[0]}-{words[-1]}"
    return str(words[0]) if words else NONE


def named(words: range) -> str:
    """The words in a sentence, with the PLC's addresses beside them."""
    if not words:
        return "no word"
    first, last = words[0], words[-1]
    name = f"words {first} to {last}" if first < last else f"word {first}"
    addresses = " to ".join(dict.fromkeys(map(plc_address, (first, last))))
    return f"{name} (PLC address {addresses})" if first >= FIRST_DATA_WORD else name


def overlap(one: range, other: range) -> range:
    return range(max(one.start, other.start), min(one.stop, other.stop))
