"""The serial wire form: which frame answers which request."""

import re

from rfidtui.core.frames import Frame, Role
from rfidtui.core.operations import Request
from rfidtui.core.text import counted, printable
from rfidtui.readers.console import UNCLASSIFIED
from rfidtui.readers.iph350 import replies
from rfidtui.readers.iph350.explain import explain
from rfidtui.readers.iph350.formats import tidy
from rfidtui.readers.iph350.framing import (
    ACK,
    ESC,
    NAK,
    SYN,
    Piece,
    Splitter,
    unwrap,
    wrap,
)
from rfidtui.readers.iph350.operations import (
    BREAK,
    IN_BACKGROUND,
    OPERATIONS,
    in_background,
    reads_secret,
)
from rfidtui.readers.iph350.replies import MISPRINTED, START
from rfidtui.readers.protocol import Patience, Protocol

LONGEST_WAIT = 5.5  # seconds; the manual allows a reply 5

# A sleeping reader loses the request that wakes it. For these, its start message is as good.
_SIGNS_OF_LIFE = (BREAK, "1001", "1002")
_PLAIN_START = re.compile(rb"\s*(\w{4}/\w{4})\s*")  # the version, outside any frame


class Iph350Protocol(Protocol):
    def __init__(self) -> None:
        super().__init__(OPERATIONS)
        self._splitter = Splitter()
        self._latest: dict[str, Request] = {}  # by function: gives reports and late replies sense

    def encode(self, request: Request) -> bytes:
        if request.code == BREAK:
            return ESC
        return wrap(tidy(request.body, request.args.get("format", "A")))

    def recognise(self, raw: bytes) -> Request | None:
        if raw == ESC:
            return OPERATIONS[BREAK].build()
        request = OPERATIONS.recognise(raw[1:-2])
        return request if request and request.code != BREAK and wrap(raw[1:-2]) == raw else None

    def patience(self, request: Request) -> Patience:
        return Patience(LONGEST_WAIT, optional=request.code == UNCLASSIFIED)

    def sending(self, request: Request, raw: bytes) -> None:
        super().sending(request, raw)
        self._latest[request.code] = request
        if request.code in MISPRINTED:
            self._latest[MISPRINTED[request.code]] = request
        as_text = request.code == "4000" and request.args["format"] == "A"
        self._splitter.text_size = request.args["count"] if as_text else None

    def give_up(self) -> None:
        super().give_up()
        self._splitter.text_size = None

    @property
    def holding(self) -> bool:
        return bool(self._splitter.held)

    def feed(self, data: bytes) -> list[Frame]:
        return self._frames(self._splitter.feed(data))

    def silence(self) -> list[Frame]:
        return self._frames(self._splitter.flush())

    def explain(self, raw: bytes, reply: bool) -> list[Frame]:
        return explain(raw, reply)

    def _frames(self, pieces: list[Piece]) -> list[Frame]:
        frames = []
        for index, (raw, good) in enumerate(pieces, 1):
            if good:
                frames.append(self._frame(raw))
            elif good is None and not raw.strip(ACK + NAK):
                # One byte has no checksum: just before a direct reply, it is noise.
                trusted = index == len(pieces) or not unwrap(pieces[index][0])[0]
                frames += [self._control(bytes([byte]), trusted) for byte in raw]
            elif good is None and (start := _PLAIN_START.fullmatch(raw)):
                frames.append(self._started(raw, start[1])._replace(checksum=None))
            else:
                frames.append(self._bad(raw, good))
        return frames

    def _awaits(self, *codes: str) -> bool:
        return self.pending is not None and self.pending.code in codes

    def _role(self, answers: bool, otherwise: Role = Role.LATE) -> Role:
        if not answers:
            return otherwise
        self.give_up()
        return Role.REPLY

    def _control(self, raw: bytes, trusted: bool) -> Frame:
        awaited = self.pending is not None if raw == NAK else self._awaits(BREAK, UNCLASSIFIED)
        return replies.control(self._role(trusted and awaited), raw)

    def _bad(self, raw: bytes, verdict: bool | None) -> Frame:
        summary = "wrong checksum" if verdict is False else counted(len(raw), "stray byte")
        secret = any(map(reads_secret, self._latest.values()))
        # Only a direct reply has ACK or SYN before its STX, so no other answer will come.
        spoiled = self.pending if verdict is False and unwrap(raw)[0] else None
        code = spoiled.code if spoiled else None
        return Frame(Role.BAD, raw, summary, code, checksum=verdict, secret=secret)

    def _started(self, raw: bytes, version: bytes) -> Frame:
        role = self._role(self._awaits(START, UNCLASSIFIED, *_SIGNS_OF_LIFE), Role.UNASKED)
        return replies.result(role, raw, START, version, None)

    def _frame(self, raw: bytes) -> Frame:
        lead, text = unwrap(raw)
        code, rest = printable(text[:4].decode("latin-1").upper()), text[4:]
        if code == START and lead != SYN and rest:
            return self._started(raw, rest)
        asked = self._latest.get(code)
        if not lead:
            # A report has whole bytes after the number; a request has its mode letter too.
            if (len(rest) % 2 or code not in IN_BACKGROUND) and (echo := self.recognise(raw)):
                return Frame(Role.ECHO, raw, "echo of a request", code, secret=echo.secret)
            return replies.result(Role.UNASKED, raw, asked.code if asked else code, rest, asked)
        pending = self.pending
        answers = pending is not None and (pending is asked or pending.code == UNCLASSIFIED)
        # With no tag to read yet, a background read may be answered with no data.
        starting = pending is asked and in_background(pending)
        if lead == ACK and code in IN_BACKGROUND and not (rest or starting):
            return Frame(Role.ECHO, raw, "echo of an acknowledgement", code)
        if self._awaits(UNCLASSIFIED):
            asked = None
        code = asked.code if asked else code
        if lead == ACK:
            return replies.result(self._role(answers), raw, code, rest, asked)
        status = rest.decode("latin-1")
        # After a garbled request, the reader may quote any function number.
        answers |= pending is not None and status in ("01", "02")
        return replies.refusal(self._role(answers), raw, code, status, asked)
