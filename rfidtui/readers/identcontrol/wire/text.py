"""What the serial and the diagnostic port share: text commands, and the two ways to end a frame."""

import re
from abc import abstractmethod
from enum import Enum
from typing import NamedTuple

from rfidtui.core.errors import InputError, Unavailable
from rfidtui.core.frames import Frame, Role, Span
from rfidtui.core.operations import OperationTable, Request
from rfidtui.readers.identcontrol.operations import ALL_HEADS, KEY_PARAMETER
from rfidtui.readers.identcontrol.wire.dialogue import Dialogue
from rfidtui.readers.identcontrol.wire.replies import bad_frame

ETX, LF, CR, HASH = 0x03, 0x0A, 0x0D, 0x23
HASH_CR = b"#\r"
LONGEST_TEXT = 400  # bytes

BROKEN_GAP = 0.3  # seconds of silence after which the rest of a frame will not come

_TEXT = re.compile(rb"[\t\n\r -~\xa9]{0,%d}" % LONGEST_TEXT)


class Undecided(Enum):
    MORE = "only more bytes can tell"


MORE = Undecided.MORE


class Cut(NamedTuple):
    """Where the data of a reply starts and ends. Its terminator follows."""

    start: int
    end: int


def framed(body: bytes) -> bytes:
    return body + bytes([sum(body) & 0xFF, ETX])


def ends(buffer: bytes, first: int, end: int) -> bool | Undecided:
    """Whether the frame that starts at `first` has its terminator at `end`."""
    size = len(buffer)
    if end >= size:
        return MORE
    if end + 1 < size and buffer[end + 1] != ETX:
        return buffer[end] == HASH and buffer[end + 1] == CR
    summed = buffer[end] == sum(buffer[first:end]) & 0xFF
    if end + 1 < size:
        return summed
    return MORE if summed or buffer[end] == HASH else False


def text_end(buffer: bytes, first: int, start: int) -> int | Undecided | None:
    """Where the text from `start` ends in a terminator. It may hold a # of its own."""
    text = _TEXT.match(buffer, start)
    assert text
    stop = text.end()
    if (end := buffer.find(HASH_CR, start, stop)) >= 0:
        return end
    for end in range(max(stop - 1, start), stop + 1):  # the checksum may pass for text
        if (found := ends(buffer, first, end)) is not False:
            return MORE if found is MORE else end
    return None


def unframed(raw: bytes) -> tuple[bytes, bool | None] | None:
    """The body of one whole frame, and True if a checksum vouches for it."""
    if raw[-1:] == bytes([ETX]) and raw == framed(raw[:-2]):
        return raw[:-2], True
    bare = raw.removesuffix(b"\n")
    return (bare[:-2], None) if bare.endswith(HASH_CR) else None


def terminator_spans(raw: bytes, end: int) -> list[Span]:
    if end == len(raw):
        return []
    if raw[end + 1] != ETX:
        return [Span(end, len(raw) - end, "end", "# and CR, which stand for a checksum")]
    right = sum(raw[:end]) & 0xFF
    verdict = "right" if raw[end] == right else f"wrong: it should be {right:02X}h"
    return [
        Span(end, 1, "checksum", f"the sum of the bytes before it; {verdict}"),
        Span(end + 1, 1, "end", "ETX"),
    ]


class TextDialogue(Dialogue):
    def __init__(self, operations: OperationTable) -> None:
        super().__init__(operations)
        self._held = b""
        self._line_feed_due = False

    @abstractmethod
    def _cut(self, buffer: bytes, at: int, final: bool) -> Cut | Undecided | None:
        """The reply that starts at `at`, if one does. With `final`, no more bytes will come."""

    @abstractmethod
    def _decode(self, raw: bytes, cut: Cut, checksum: bool | None) -> Frame: ...

    @abstractmethod
    def _explain_reply(self, raw: bytes, end: int, checksum: bool | None) -> Frame | None:
        """One pasted reply whose data ends at `end`; None if it has no valid header."""

    def _streamed(self, buffer: bytes, at: int) -> Frame | None:
        """A short cut to the frame that `_cut` and `_decode` would give, for a fast stream."""
        return None

    def encode(self, request: Request) -> bytes:
        if request.channel == ALL_HEADS:
            raise Unavailable(
                "Channel 7, all heads, exists only on TCP and PROFIBUS.", "Name one channel."
            )
        return framed(request.body)

    def recognise(self, raw: bytes) -> Request | None:
        found = unframed(raw)
        return self.operations.recognise(found[0]) if found else None

    @property
    def holding(self) -> bool:
        return bool(self._held)

    def feed(self, data: bytes) -> list[Frame]:
        if self._line_feed_due and data[:1] == b"\n":
            data = data[1:]  # the optional end of the frame before
        self._line_feed_due = False
        return self._scan(self._held + data, final=False)

    def silence(self) -> list[Frame]:
        return self._scan(self._held, final=True)

    def explain(self, raw: bytes, reply: bool) -> list[Frame]:
        explain = self._explain_pasted_reply if reply else self._explain_request
        pieces = [raw] if not reply and self.recognise(raw) else _pieces(raw)
        frames = [explain(piece) for piece in pieces]
        if len(frames) > 1 and any(frame.role is Role.BAD for frame in frames):
            whole = explain(raw)  # the terminator was data after all
            if whole.role is not Role.BAD and (unframed(raw) or not reply):
                return [whole]
        return frames

    def _scan(self, buffer: bytes, final: bool) -> list[Frame]:
        frames: list[Frame] = []
        at = junk = 0
        self.gap = BROKEN_GAP
        while at < len(buffer):
            if junk == at and (frame := self._streamed(buffer, at)):
                frames.append(frame)
                at = junk = at + len(frame.raw)
                continue
            cut = self._cut(buffer, at, final)
            if cut is MORE and not final:
                break
            if cut is None or cut is MORE:
                at += 1
                continue
            if junk < at:
                frames.append(self._junk(buffer[junk:at]))
            end, summed = cut.end + 2, buffer[cut.end + 1] == ETX
            if not summed:
                self._line_feed_due = end == len(buffer)
                end += buffer[end : end + 1] == b"\n"
            inner = Cut(cut.start - at, cut.end - at)
            frames.append(self._decode(buffer[at:end], inner, summed or None))
            at = junk = end
        if junk < at:
            frames.append(self._junk(buffer[junk:at]))
        self._held = buffer[at:]
        return frames

    def _junk(self, raw: bytes) -> Frame:
        damaged = len(raw) > 3 and raw[-1] == ETX
        return Frame(
            Role.BAD,
            raw,
            "a frame with a wrong checksum or length" if damaged else "bytes that make no frame",
            checksum=False if damaged else None,
            secret=self.pending is not None and self.pending.args.get("name") == KEY_PARAMETER,
        )

    def _explain_request(self, raw: bytes) -> Frame:
        bodies = [unframed(raw) or (raw, None), (raw, None)]
        bodies += [(raw[:-2], False)] if raw[-1:] == bytes([ETX]) else []
        for body, checksum in bodies:
            if request := self.operations.recognise(body):
                return Frame(
                    Role.BAD if checksum is False else Role.REQUEST,
                    raw,
                    request.summary + ("; wrong checksum" if checksum is False else ""),
                    request.code,
                    request.channel,
                    data=None if request.secret else request.args.get("data"),
                    checksum=checksum,
                    secret=request.secret,
                    spans=(*request.spans(0), *terminator_spans(raw, len(body))),
                )
        problem = "It has spaces that a reader does not take."
        try:
            self.operations.parse(bodies[0][0])
        except InputError as error:
            problem = error.message
        operation = self.operations.match(raw)
        secret = bool(operation and operation.secret)
        return bad_frame(raw, f"no request: {problem}")._replace(secret=secret)

    def _explain_pasted_reply(self, raw: bytes) -> Frame:
        body, checksum = unframed(raw) or (raw, None)
        # The manuals print replies without their terminator, and whole words may end in 03.
        if body == raw and len(raw) > 3 and raw[-1] == ETX and not self._is_bare(raw):
            spans = Span(0, len(raw) - 2, "body", "not to be trusted")
            return bad_frame(raw, "a reply with a wrong checksum", False)._replace(
                spans=(spans, *terminator_spans(raw, len(raw) - 2))
            )
        frame = self._explain_reply(raw, len(body), checksum)
        if frame is None:
            return bad_frame(raw, "no reply: it does not begin as one")
        spans_after = terminator_spans(raw, len(body))
        return frame._replace(role=Role.REPLY, spans=(*frame.spans, *spans_after))

    @abstractmethod
    def _is_bare(self, raw: bytes) -> bool:
        """Whether a pasted reply that ends in 03 is whole without a terminator."""


def _pieces(raw: bytes) -> list[bytes]:
    """Pasted frames, cut behind each terminator."""
    pieces, first = [], 0
    for end in range(1, len(raw) - 1):
        if end > first and ends(raw, first, end) is True:
            stop = end + 2 + (raw[end + 1 : end + 3] == bytes([CR, LF]))
            pieces.append(raw[first:stop])
            first = stop
    return pieces + ([raw[first:]] if first < len(raw) else [])
