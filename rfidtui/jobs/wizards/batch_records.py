"""The records of a batch: from a counter pattern, or from one column of a CSV file."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from rfidtui.core.errors import InputError
from rfidtui.core.text import hexed, parse_hex, printable

TEXT, HEX = "text", "hex"
MOST_RECORDS = 100_000
LONGEST_RECORD = 8192  # bytes, as in the largest tag
MOST_BYTES = 50_000_000  # of all records together, once they are filled up
CODE_PAGE = "cp1252"  # what a PLC's strings are in

_COUNTER = re.compile(r"#+")
_UTF_8_PAIR = re.compile(rb"[\xc2\xc3][\x80-\xbf]")
_SCIENTIFIC = re.compile(r"[0-9](?:[.,][0-9]+)?E\+[0-9]+", re.IGNORECASE)


class Cell(NamedTuple):
    place: str  # for messages: "line 7"
    text: str


@dataclass(frozen=True)
class Records:
    """All are equally long, so that none leaves the end of an older one on a tag."""

    data: Sequence[bytes]
    form: str
    warnings: tuple[str, ...] = ()

    @property
    def size(self) -> int:
        return len(self.data[0])

    def shown(self, record: bytes) -> str:
        # The log may hold records of another run, which are no text.
        letters = record.rstrip(b"\0").decode(CODE_PAGE, errors="backslashreplace")
        text = hexed(record) if self.form == HEX else letters
        return printable(text if len(text) <= 40 else f"{text[:37]}...")


def counter_width(pattern: str) -> int:
    runs = _COUNTER.findall(pattern)
    if len(runs) != 1:
        raise InputError(
            "A pattern needs one run of #, where the counter goes.", "Give it as in PAL-####."
        )
    return len(runs[0])


def counted_cells(pattern: str, start: int, count: int, form: str) -> list[Cell]:
    """In a hex pattern the counter is hex too, which makes it a number for the PLC."""
    width, last = counter_width(pattern), start + count - 1
    spelling = f"0{width}{'X' if form == HEX else 'd'}"
    if len(format(last, spelling)) > width:
        raise InputError(
            f"The counter would reach {format(last, spelling)}, which does not fit {'#' * width}.",
            "Add a # to the pattern, or program fewer tags.",
        )
    before, after = _COUNTER.split(pattern)
    return [
        Cell(f"number {number}", f"{before}{number:{spelling}}{after}")
        for number in range(start, last + 1)
    ]


def make_records(cells: Iterable[Cell], form: str, source: str) -> Records:
    places: dict[bytes, Cell] = {}
    for cell in cells:
        try:
            data = _encoded(cell.text, form)
            _require_unlike(data, places, form)
        except InputError as error:
            message = f"{printable(source)}, {cell.place}: {error.message}"
            raise InputError(message, error.remedy) from None
        places[data] = cell
    if not places:
        raise InputError(f"{printable(source)} has no records.", "Check that it is the right file.")
    size = len(longest := max(places, key=len))
    if size * len(places) > MOST_BYTES:
        raise InputError(
            f"{printable(source)}, {places[longest].place}: This record has {size} bytes. Filled "
            f"up to that, all of them make over {MOST_BYTES // 1_000_000} MB.",
            "Shorten it, or split the run.",
        )
    warnings = [
        f"{cell.place.capitalize()}, '{printable(cell.text[:40])}', has letters beyond ASCII. "
        "Check that they look right; they are written as Windows-1252."
        for cell in places.values()
        if form == TEXT and not cell.text.isascii()
    ]
    return Records([data.ljust(size, b"\0") for data in places], form, tuple(warnings[:1]))


def _encoded(text: str, form: str) -> bytes:
    if _SCIENTIFIC.fullmatch(text):
        raise InputError(
            f"'{text[:40]}' is an ID that a spreadsheet has turned into a number, losing digits.",
            "Format the column as text, and enter the IDs again.",
        )
    if len(text) > LONGEST_RECORD * (3 if form == HEX else 1):
        raise InputError(f"The record is longer than {LONGEST_RECORD} bytes.", "No tag holds that.")
    data = _hex(text) if form == HEX else _text(text)
    if not data:
        raise InputError("The record is empty.", "Fill it in, or remove the row.")
    return data


def _hex(text: str) -> bytes:
    try:
        return parse_hex(text)
    except InputError as error:
        if text.isdigit():
            remedy = "A spreadsheet drops leading zeros: format the column as text."
            raise InputError(error.message, remedy) from None
        raise


def _text(text: str) -> bytes:
    text = unicodedata.normalize("NFC", text)
    data, shown = text.encode(CODE_PAGE, errors="replace"), printable(text[:40])
    if not text.isprintable():
        raise InputError(f"'{shown}' has a line break or a control character.", "Remove it.")
    if data.decode(CODE_PAGE) != text:
        raise InputError(
            f"'{shown}' has a character that is not in Windows-1252.", "Give the records as hex."
        )
    if _UTF_8_PAIR.search(data):
        raise InputError(
            f"'{shown}' looks like UTF-8 in a file of another encoding.", "Save it as CSV UTF-8."
        )
    return data


def _require_unlike(data: bytes, earlier: dict[bytes, Cell], form: str) -> None:
    if data in earlier:
        raise InputError(
            f"This record is the same as that of {earlier[data].place}.",
            "No record may go to two tags: remove one.",
        )
    first = next(iter(earlier), data)
    if form == HEX and len(data) != len(first):
        raise InputError(
            f"This record has {len(data)} bytes, and that of {earlier[first].place} {len(first)}.",
            "Make them equally long. A spreadsheet drops leading zeros: format the column as text.",
        )
