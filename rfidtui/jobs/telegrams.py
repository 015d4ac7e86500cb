"""Explaining and composing telegrams with no reader connected."""

import re

from rfidtui.core.errors import InputError, Unavailable
from rfidtui.core.frames import Frame, Role, Span
from rfidtui.core.operations import Request, unescape
from rfidtui.core.text import parse_hex, spaced
from rfidtui.readers.console import wire_bytes
from rfidtui.readers.device import Device, Route

LONGEST_INPUT = 100_000  # characters
MOST_SHOWN = 8  # bytes of one part

_TABLE_ROW = re.compile(r'[%"]|\w\s+hex\s', re.IGNORECASE)
_CONSTANT = re.compile(r"(?:[BW]#|DW#)?16#[0-9A-F_]+", re.IGNORECASE)


def pasted_bytes(text: str) -> bytes:
    """Bytes in any spelling of a PLC's watch table."""
    if len(text) > LONGEST_INPUT:
        raise InputError(f"That is more than {LONGEST_INPUT} characters.", "Paste less at a time.")
    if _TABLE_ROW.search(text):
        # Whole rows of a watch table, whose names and addresses are no bytes.
        text = " ".join(_CONSTANT.findall(text)) or text
    raw = parse_hex(text.strip().removeprefix("\ufeff").removeprefix("hex "))
    if not raw:
        raise InputError("There are no bytes to explain.", "Give them as hex, such as 1D 02.")
    return raw


def explain(device: Device, text: str, reply: bool) -> list[Frame]:
    """The frames in pasted bytes, or in a telegram spelled as the manual prints it."""
    protocol = device.protocol(None)
    try:
        raw = pasted_bytes(text)
    except InputError as error:
        try:
            frames = protocol.explain(unescape(text.strip()[:LONGEST_INPUT]), reply)
        except InputError:
            raise error from None
        if not frames or not _all_good(frames) or len(text) > LONGEST_INPUT:
            raise
        return frames
    return protocol.explain(raw, reply)


def swap_hint(device: Device, text: str, reply: bool) -> str:
    """A sentence where the bytes make sense only with each 16-bit word turned around."""
    frames = explain(device, text, reply)
    raw = b"".join(frame.raw for frame in frames)
    if device.route is Route.SERIAL or len(raw) % 2:
        return ""
    swapped = bytes(raw[index ^ 1] for index in range(len(raw)))
    other = device.protocol(None).explain(swapped, reply)
    if _sense(other) <= _sense(frames):
        return ""
    return f"The words look byte-swapped. Turned around, they say: {other[0].masked().summary}."


def explain_diagnostics(device: Device, text: str) -> tuple[bytes, tuple[Span, ...]]:
    if device.explain_diagnostics is None:
        raise Unavailable(f"{device.title} has no diagnostics block.", "Choose another reader.")
    raw = pasted_bytes(text)
    return raw, device.explain_diagnostics(raw)


def compose(device: Device, request: Request) -> bytes:
    """The bytes for the wire, or for the PLC program."""
    if reason := request.operation.unavailable:
        raise Unavailable(f"{request.code} is unavailable here.", reason)
    return wire_bytes(device.protocol(None), request)


def span_cells(raw: bytes, span: Span) -> tuple[str, str, str, str]:
    """Place, bytes, name and meaning, as a table shows them."""
    place = f"{span.start}-{span.end - 1}" if span.size > 1 else str(span.start)
    data = raw[span.start : span.end]
    shown = spaced(data[:MOST_SHOWN]) + (" ..." if len(data) > MOST_SHOWN else "")
    if span.bits:
        place += f" bit {span.bits}"
        shown += f" {_own_bits(data[0], span.bits)}" if len(data) == 1 else ""
    return place, shown if span.end <= len(raw) else "**", span.name, span.meaning


def _own_bits(byte: int, bits: str) -> str:
    """12h and "3-1" give ....001."""
    ends = [int(end) for end in bits.split("-")]
    own = range(min(ends), max(ends) + 1)
    return "".join(str(byte >> bit & 1) if bit in own else "." for bit in reversed(range(8)))


def _all_good(frames: list[Frame]) -> bool:
    return all(frame.role is not Role.BAD for frame in frames)


def _sense(frames: list[Frame]) -> int:
    """How well bytes decode: 0 for junk, 1 for a frame, 2 for one that reports no error."""
    if not frames or not _all_good(frames):
        return 0
    return 1 if any(frame.error for frame in frames) else 2
