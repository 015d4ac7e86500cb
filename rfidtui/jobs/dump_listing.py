"""Hex text as people save it: bare bytes, or a listing with addresses and a text column."""

import re
from itertools import islice
from typing import NamedTuple

from rfidtui.core.errors import InputError
from rfidtui.core.text import parse_hex
from rfidtui.jobs.files import line_error

MOST_BYTES = 65_536  # eight times the largest tag
MOST_GAPS = 4  # between groups of bytes, and before the text column
REPEAT = "*"  # hexdump's mark for more rows like the last

_COMMENT = re.compile(r"(?:^|\s)(?:#|//).*|^(?:;[^0-9]*$|Offset\b|sep=|```).*", re.IGNORECASE)
_ADDRESSED = re.compile(r"((?:0x)?[0-9A-F]{1,16})(:|\s\s?|$)\s*(.*)", re.IGNORECASE)
_EMPTY_CELL = re.compile(r"(?:^|[,;])\s*[,;]\s*\w")
_GAP = re.compile(r"\s{2,}|\t|\s(?=\|)")


class _Row(NamedTuple):
    line: int
    address: str  # as it is written, or REPEAT
    data: bytes


def read_listing(text: str, source: str) -> dict[int, int]:
    """Each byte by its address. Bytes with no addresses start at 0."""
    stripped = enumerate((line.strip().strip("\x1a") for line in text.split("\n")), 1)
    lines = [(number, line) for number, line in stripped if _COMMENT.sub("", line)]
    if lines and _has_addresses(lines[0][1]):
        return _placed([_row(number, line, source) for number, line in lines], source)
    return dict(enumerate(b"".join(_bytes(number, line, source) for number, line in lines)))


def _has_addresses(line: str) -> bool:
    """`0: 41`, `00000000  41 42` and `16  41 42` have one; `41:42:43` and `41  42  43` do not."""
    match = _ADDRESSED.fullmatch(line)
    if not match or not match[3]:
        return False
    address, mark, rest = match.groups()
    if mark == ":" and line[len(address) + 1].isspace():
        return True
    word, *after = re.split(r"(:|\s+)", rest, maxsplit=1)
    if mark == " ":  # as od has it
        return address.startswith("00") and len(address) > len(word) == 2
    return len(word) != len(address) or after[:1] == [" "]


def _row(number: int, line: str, source: str) -> _Row:
    if line == REPEAT:
        return _Row(number, REPEAT, b"")
    if not (match := _ADDRESSED.fullmatch(line)):
        raise line_error(source, number, "It has no address, as the first row has.", "Add one.")
    return _Row(number, match[1], _bytes(number, match[3], source))


def _bytes(number: int, line: str, source: str) -> bytes:
    if line.startswith(":"):
        raise line_error(source, number, "This is Intel HEX.", "Convert it to a .bin file.")
    for gap in islice(_GAP.finditer(line), MOST_GAPS):
        try:
            data = parse_hex(line[: gap.start()])
        except InputError:
            break
        if _is_text_of(data, line[gap.end() :]):
            return data
    line = _COMMENT.sub("", line).replace('"', "")
    if _EMPTY_CELL.search(line):
        remedy = "Fill it in, as every later byte would move up."
        raise line_error(source, number, "A cell between its bytes is empty.", remedy)
    try:
        return parse_hex(line)
    except InputError as error:
        remedy = f"{error.remedy} Start other lines with #; a text column must match its bytes."
        raise line_error(source, number, error.message, remedy) from None


def _is_text_of(data: bytes, column: str) -> bool:
    """Tools differ in what they show for a byte that is no ASCII character."""
    shown = "".join(chr(byte) if 0x20 <= byte < 0x7F else "\0" for byte in data)
    return any(
        len(form) == len(column) and all(a in ("\0", b) for a, b in zip(form, column, strict=True))
        for form in (shown.strip(" "), f"|{shown}|")
    )


def _placed(rows: list[_Row], source: str) -> dict[int, int]:
    """Only the steps between addresses tell whether they are hex or decimal."""
    first = rows[0].address.lower()
    bases = (16,) if first.startswith("0x") or len(first) >= 8 else (16, 10)
    readings = [_in_base(rows, base) for base in bases]
    good = [content for content in readings if isinstance(content, dict)]
    if not good:
        raise line_error(
            source,
            max(line for line in readings if isinstance(line, int)),
            f"Its address does not follow from the row before, or lies beyond {MOST_BYTES}.",
            "Look there for a byte or a row too many or too few.",
        )
    if good[0] != good[-1]:
        message = f"The address {first} may be hex or decimal."
        raise line_error(source, rows[0].line, message, "Write the addresses in hex, after 0x.")
    return good[0]


def _in_base(rows: list[_Row], base: int) -> dict[int, int] | int:
    """The bytes by address, or else the line at which the addresses go wrong."""
    data, last, repeating, start = bytearray(), b"", False, 0
    for row in rows:
        if row.address == REPEAT:
            repeating = True
            continue
        try:
            address = int(row.address, base)
        except ValueError:
            return row.line
        if row is rows[0]:
            start = address
        if repeating and last and address <= MOST_BYTES:
            data += last * ((address - start - len(data)) // len(last))
        if address != start + len(data) or address > MOST_BYTES:
            return row.line
        data += row.data
        last, repeating = row.data, False
    return rows[-1].line if repeating else dict(enumerate(data, start))
