"""The diagnostic port of a PROFIBUS unit: serial commands, and replies with a header."""

import re

from rfidtui.core.frames import Frame, Span
from rfidtui.core.operations import Operation, Request
from rfidtui.core.text import counted
from rfidtui.readers.console import UNCLASSIFIED
from rfidtui.readers.identcontrol.channel import Channel
from rfidtui.readers.identcontrol.operations import DIAG_CODES
from rfidtui.readers.identcontrol.status import DIAG_STATUSES, REFUSED
from rfidtui.readers.identcontrol.wire.replies import Reply, data_sizes, data_spans, understand
from rfidtui.readers.identcontrol.wire.text import (
    MORE,
    Cut,
    TextDialogue,
    Undecided,
    ends,
    text_end,
)

HEADER_SIZE = 8
LONGEST_DATA = 200  # bytes; 32 words with a UHF tag's ID before them

_HEADER = re.compile(rb"[0-9A-F]0[0-9A-Fa-f]{2}[0-4][0-9A-Fa-f]{3}")
_NAMES = {number: code for code, number in DIAG_CODES.items()}


class DiagProtocol(TextDialogue):
    statuses = DIAG_STATUSES

    def _cut(self, buffer: bytes, at: int, final: bool) -> Cut | Undecided | None:
        start = at + HEADER_SIZE
        header = buffer[at:start]
        if not _HEADER.match(header.ljust(HEADER_SIZE, b"0")):
            return None
        if len(header) < HEADER_SIZE:
            return MORE
        if _NAMES.get(int(header[2:4], 16)) in ("VE", "GS"):  # the manual's lengths are wrong
            end = text_end(buffer, at, start)
            return Cut(start, end) if isinstance(end, int) else end
        end = start + int(header[5:], 16)
        fits = end - start <= LONGEST_DATA and ends(buffer, at, end)
        return MORE if fits is MORE else Cut(start, end) if fits else None

    def _decode(self, raw: bytes, cut: Cut, checksum: bool | None) -> Frame:
        reply, operation = self._parts(raw, cut.end, checksum)
        pending, request = self.pending, self.channels[reply.channel].running
        if pending and self.awaits(reply) and self._answers(pending, reply, operation):
            request = pending
        elif request and request.operation is not operation:
            request = None
        if request and request.code == "RP":
            reply = self._without_length(reply, request)
        return self.frame(reply, request, operation)

    def _answers(self, pending: Request, reply: Reply, operation: Operation | None) -> bool:
        if pending.code == UNCLASSIFIED or reply.status in self.statuses.restarts:
            return True
        if operation is None:  # no manual gives the codes of IV, CI, GA and SD
            return pending.code not in DIAG_CODES or reply.status == REFUSED
        return operation is pending.operation

    def _without_length(self, reply: Reply, request: Request) -> Reply:
        """A parameter's value may come behind its length, as it does on PROFIBUS."""
        data = reply.data
        sizes = data_sizes("RP", request.args, self.channels[reply.channel], data)
        if sizes != (len(data),) and len(data) >= 2 and int.from_bytes(data[:2]) == len(data) - 2:
            return reply._replace(data=data[2:])
        return reply

    def _parts(self, raw: bytes, end: int, checksum: bool | None) -> tuple[Reply, Operation | None]:
        reply = Reply(raw, int(raw[:1], 16), int(raw[4:5]), raw[HEADER_SIZE:end], checksum)
        code = _NAMES.get(int(raw[2:4], 16))
        return reply, self.operations[code] if code else None

    def _is_bare(self, raw: bytes) -> bool:
        return bool(_HEADER.match(raw)) and int(raw[5:8], 16) == len(raw) - HEADER_SIZE

    def _explain_reply(self, raw: bytes, end: int, checksum: bool | None) -> Frame | None:
        if end < HEADER_SIZE or not _HEADER.match(raw):
            return None
        reply, operation = self._parts(raw, end, checksum)
        length = int(raw[5:8], 16)
        if length != len(reply.data) and not (operation and operation.code in ("VE", "GS")):
            return None
        frame = understand(reply, operation, {}, Channel(reply.channel), self.statuses)
        command = f"{operation.code}: {operation.summary}" if operation else "none that is listed"
        return frame._replace(
            spans=(
                Span(0, 1, "status", f"{frame.status}: {self.statuses[reply.status].text}"),
                Span(1, 1, "reserved", "always 0"),
                Span(2, 2, "command", command),
                Span(4, 1, "channel", str(reply.channel or "0: the unit")),
                Span(5, 3, "length", counted(length, "byte")),
                *data_spans(frame, HEADER_SIZE, len(reply.data)),
            )
        )
