"""Where each argument stands in a binary command: on TCP, on PROFIBUS and on INTERBUS."""

from collections.abc import Iterator, Mapping
from enum import Enum, auto
from typing import Any, NamedTuple

from rfidtui.core.errors import InputError, Unavailable
from rfidtui.core.frames import Span
from rfidtui.core.operations import MASK, Operation, OperationTable, Request
from rfidtui.core.text import counted
from rfidtui.readers.identcontrol.operations import ALL_HEADS, WORD, action_of

HEADER = 2  # the command's code, then count << 4 | channel << 1 | toggle
MOST_IN_NIBBLE = 15


class Form(Enum):
    NUMBER = auto()  # most significant byte first
    DIGITS = auto()  # a decimal number in ASCII
    LETTERS = auto()
    BYTES = auto()
    COUNTED = auto()  # bytes behind their length


class Slot(NamedTuple):
    name: str
    start: int
    size: int  # with `per_count`, for each count of the nibble
    form: Form = Form.NUMBER
    per_count: bool = False


class Layout(NamedTuple):
    nibble: str = ""  # the argument in the upper half of byte 1
    slots: tuple[Slot, ...] = ()


_ADDRESS = Slot("address", 2, 2)
_TYPE = Slot("type", 2, 2, Form.DIGITS)
_CODE = Slot("code", 4, 1, Form.BYTES, per_count=True)
_CONFIGURATION = Slot("address", 3, 1)
_MODE = (Slot("mode", 2, 1),)
_WORDS = Layout("count", (_ADDRESS, Slot("data", 4, WORD, Form.BYTES, per_count=True)))
_PARAMETER = (
    Slot("system", 3, 1, Form.LETTERS),
    Slot("name", 4, 2, Form.LETTERS),
    Slot("value", 6, 2, Form.COUNTED),
)

# By the single form of each command. One that is missing has only its header.
_LAYOUTS = {
    "VE": Layout("", (Slot("part", 2, 1),)),
    "CT": Layout("", (_TYPE,)),
    "CS": Layout("", _MODE),
    "MM": Layout("", _MODE),
    "TM": Layout("head", _MODE),
    "SR": Layout("count", (_ADDRESS,)),
    "SW": _WORDS,
    "SL": _WORDS,
    "S#": Layout("", (_ADDRESS, Slot("count", 4, 2), Slot("fill", 6, 1, Form.BYTES))),
    "SG": Layout("", (_CONFIGURATION,)),
    "SC": Layout("", (_CONFIGURATION, Slot("data", 4, WORD, Form.BYTES))),
    "SX": Layout("length", (_TYPE, _CODE)),
    "SS": Layout("length"),
    "SP": Layout("length", (_CODE,)),
    "PM": Layout("", _MODE),
    "PS": Layout("", (Slot("password", 4, WORD, Form.BYTES),)),
    "PC": Layout("", (Slot("old", 2, WORD, Form.BYTES), Slot("new", 6, WORD, Form.BYTES))),
    "TI": Layout("length", (Slot("uid", 2, 1, Form.BYTES, per_count=True),)),
    "RP": Layout("", _PARAMETER),
    "WP": Layout("", _PARAMETER),
}


def layout_of(operation: Operation) -> Layout:
    return _LAYOUTS.get(action_of(operation), Layout())


class Codec:
    """One reader's commands as bytes, and back."""

    def __init__(self, operations: OperationTable, codes: Mapping[str, int]) -> None:
        self.operations = operations
        self.codes = codes
        self.by_code = {number: operations[code] for code, number in codes.items()}
        self.has_channels = _has_channel(operations["QU"])

    def channel(self, header: bytes) -> int:
        return header[1] >> 1 & ALL_HEADS if self.has_channels else 1

    def pack(self, request: Request, toggle: int = 0) -> bytes:
        """The command, cut to what it needs."""
        if reason := request.operation.unavailable:
            raise Unavailable(f"{request.code} is unavailable here.", reason)
        layout = layout_of(request.operation)
        count = request.args.get(layout.nibble, 0)
        if count > MOST_IN_NIBBLE:
            raise Unavailable(
                f"A binary {request.code} cannot have <{layout.nibble}> {count}.",
                f"Give at most {MOST_IN_NIBBLE}.",
            )
        raw = bytes([self.codes[request.code], count << 4 | (request.channel or 0) << 1 | toggle])
        for slot in layout.slots:
            raw = raw.ljust(slot.start, b"\0") + _packed(slot, request.args[slot.name])
        return raw

    def unpack(self, raw: bytes) -> Request:
        """The command with which `raw` begins. Raises InputError where there is none."""
        operation = self.by_code.get(raw[0]) if len(raw) >= HEADER else None
        if operation is None:
            raise InputError(f"No command of this reader begins with {raw[:1].hex().upper()}h.")
        layout, count = layout_of(operation), raw[1] >> 4
        args = {slot.name: _unpacked(slot, raw, count) for slot in layout.slots}
        args |= {layout.nibble: count} if layout.nibble else {}
        args |= {"channel": self.channel(raw)} if _has_channel(operation) else {}
        return operation.build(**args)

    def header_spans(self, raw: bytes, nibble: str) -> list[Span]:
        """The two bytes with which a command and its reply begin."""
        operation, number = self.by_code.get(raw[0]), self.channel(raw)
        channel = "7: all heads" if number == ALL_HEADS else str(number or "0: the unit")
        middle = ("channel", channel) if self.has_channels else ("reserved", "not used")
        return [
            Span(
                0, 1, "command", f"{operation.code}: {operation.summary}" if operation else "none"
            ),
            Span(1, 1, nibble or "reserved", str(raw[1] >> 4) if nibble else "not used", "7-4"),
            Span(1, 1, *middle, "3-1"),
            Span(1, 1, "toggle", f"{raw[1] & 1}; a change makes the same command run again", "0"),
        ]

    def spans(self, request: Request, raw: bytes) -> Iterator[Span]:
        layout, end = layout_of(request.operation), HEADER
        params = {param.name: param for param in request.operation.params}
        yield from self.header_spans(raw, layout.nibble)
        for slot in layout.slots:
            value, start = request.args[slot.name], slot.start
            yield from unused(end, start)
            end = start + len(_packed(slot, value))
            if slot.form is Form.COUNTED:
                yield Span(start, slot.size, "length", counted(len(value), "byte"))
                start += slot.size
            if start < end:
                hidden = request.secret and isinstance(value, bytes)
                shown = MASK if hidden else params[slot.name].show(value)
                yield Span(start, end - start, slot.name, shown)
        yield from unused(end, len(raw))


def unused(start: int, end: int) -> list[Span]:
    return [Span(start, end - start, "unused", "ignored")] if start < end else []


def _has_channel(operation: Operation) -> bool:
    return any(param.name == "channel" for param in operation.params)


def _packed(slot: Slot, value: Any) -> bytes:
    match slot.form:
        case Form.NUMBER:
            return int(value).to_bytes(slot.size)
        case Form.DIGITS:
            return b"%0*d" % (slot.size, value)
        case Form.LETTERS:
            return str(value).encode()
        case Form.COUNTED:
            return len(value).to_bytes(slot.size) + bytes(value)
        case Form.BYTES:
            return bytes(value)


def _unpacked(slot: Slot, raw: bytes, count: int) -> int | str | bytes:
    start, size = slot.start, slot.size * (count if slot.per_count else 1)
    if slot.form is Form.COUNTED:
        start, size = start + size, int.from_bytes(raw[start : start + size])
    if size and len(raw) < start + size:
        raise InputError(f"It ends before its <{slot.name}> does.")
    part = raw[start : start + size]
    if slot.form is Form.DIGITS and not part.isdigit():
        raise InputError(f"<{slot.name}> is not in ASCII digits.")
    if slot.form in (Form.NUMBER, Form.DIGITS):
        return int(part) if slot.form is Form.DIGITS else int.from_bytes(part)
    return part.decode("latin-1") if slot.form is Form.LETTERS else part
