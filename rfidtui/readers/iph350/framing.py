"""Frames: an optional ACK or SYN, STX, text, ETX, and the XOR of all of these."""

import re
from functools import reduce
from operator import xor

STX, ETX, ACK, NAK, SYN, ESC = (bytes([code]) for code in (0x02, 0x03, 0x06, 0x15, 0x16, 0x1B))

LONGEST_TEXT = 4 + 8 * 255  # the function number, and 255 bytes as binary digits

_FRAME = re.compile(rb"[\x06\x16]?\x02[^\x02\x03]{4,%d}\x03." % LONGEST_TEXT, re.DOTALL)
_OPENERS = STX + ACK + SYN
_TEXT_READ = ACK + STX + b"4000"
_MOST_HELD = LONGEST_TEXT + 4

Piece = tuple[bytes, bool | None]  # bytes, and their checksum's verdict; None if they are no frame


def checksum(data: bytes) -> int:
    return reduce(xor, data, 0)


def wrap(text: bytes, lead: bytes = b"") -> bytes:
    frame = lead + STX + text + ETX
    return frame + bytes([checksum(frame)])


def unwrap(frame: bytes) -> tuple[bytes, bytes]:
    """The ACK or SYN before the STX, if there is one, and the text."""
    return (b"", frame[1:-2]) if frame[:1] == STX else (frame[:1], frame[2:-2])


class Splitter:
    """Cuts a stream into frames and what lies between them."""

    def __init__(self) -> None:
        self.held = b""
        # While 4000 is awaited as text, its size: a tag's bytes may equal STX and ETX.
        self.text_size: int | None = None

    def feed(self, data: bytes) -> list[Piece]:
        buffer = self.held + data
        pieces: list[Piece] = []
        size = self.text_size
        if size is not None and (start := buffer.find(_TEXT_READ)) >= 0:
            end = start + len(_TEXT_READ) + size + 2
            if len(buffer) < end:
                pieces, rest = _cut(buffer[:start])
                self.held = rest + buffer[start:]
                return pieces
            if buffer[end - 2 : end - 1] == ETX and not checksum(buffer[start:end]):
                pieces = [*_cut_all(buffer[:start]), (buffer[start:end], True)]
                buffer = buffer[end:]
        more, self.held = _cut(buffer)
        if len(self.held) > 2 * _MOST_HELD:
            more.append((self.held[:-_MOST_HELD], None))
            self.held = self.held[-_MOST_HELD:]
        return pieces + more

    def flush(self) -> list[Piece]:
        held, self.held = self.held, b""
        return _cut_all(held)


def _cut(buffer: bytes) -> tuple[list[Piece], bytes]:
    pieces: list[Piece] = []
    position = 0
    while match := _FRAME.search(buffer, position):
        start, end = match.span()
        if start > position:
            pieces.append((buffer[position:start], None))
        good = not checksum(match[0])
        if not good and buffer[end - 1] in _OPENERS:
            end -= 1  # the checksum may be lost, and this byte the next frame's first
        pieces.append((buffer[start:end], good))
        position = end
    return pieces, buffer[position:]


def _cut_all(buffer: bytes) -> list[Piece]:
    pieces, rest = _cut(buffer)
    return [*pieces, (rest, None)] if rest else pieces
