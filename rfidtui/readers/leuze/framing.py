"""Telegrams are STX, text, CR LF. There is no checksum."""

import re

STX = b"\x02"
END = b"\r\n"
NO_READ = b"\x18"  # may come framed or bare
LONGEST_TEXT = 2100  # the largest tag in one telegram

_TELEGRAM = re.compile(rb"\x02([\x18\x20-\x7e]{1,%d}+)\r\n" % LONGEST_TEXT)

Piece = tuple[bytes, bytes | None]  # the bytes, and their text; None for junk


def wrap(text: bytes) -> bytes:
    return STX + text + END


def unwrap(raw: bytes) -> bytes | None:
    """The text of exactly one telegram."""
    text = raw[1:-2]
    return text if wrap(text) == raw and STX not in text and END not in text else None


class Splitter:
    def __init__(self) -> None:
        self.held = b""
        self._after_no_read = False  # a bare 18h may yet get its CR LF

    def feed(self, data: bytes) -> list[Piece]:
        data = self.held + data
        pieces: list[Piece] = []
        done = 0
        for match in _TELEGRAM.finditer(data):
            if match.start() > done and (junk := self._bare(data[done : match.start()], pieces)):
                pieces.append((junk, None))
            pieces.append((match[0], match[1]))
            done, self._after_no_read = match.end(), False
        rest = self._bare(data[done:], pieces)
        start = max(rest.rfind(STX), 0)
        if len(rest) - start > LONGEST_TEXT + len(END):
            start = len(rest)
        if start:
            pieces.append((rest[:start], None))
        self.held = rest[start:]
        return pieces

    def flush(self) -> list[Piece]:
        held, self.held, self._after_no_read = self.held, b"", False
        return [(held, None)] if held else []

    def _bare(self, data: bytes, pieces: list[Piece]) -> bytes:
        """Take the bare no-read signs off the front. Further into junk, an 18h is junk."""
        at = 0
        while True:
            if data.startswith(NO_READ, at):
                pieces.append((NO_READ, NO_READ))
                at, self._after_no_read = at + 1, True
            elif self._after_no_read and data.startswith(END, at):
                pieces.append((END, b""))
                at, self._after_no_read = at + len(END), False
            else:
                return data[at:]
