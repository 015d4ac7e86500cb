"""Console lines: the manual's spelling, or `hex` and exact bytes."""

import re
from dataclasses import replace

from rfidtui.core.errors import InputError
from rfidtui.core.operations import Operation, Request, unescape
from rfidtui.core.risk import Risk
from rfidtui.core.text import parse_password
from rfidtui.readers.protocol import Protocol

LONGEST_LINE = 4096  # characters
UNCLASSIFIED = "hex"  # the code of bytes that are no known request

_HEX_LINE = re.compile(r"hex(?:\s+|$)", re.IGNORECASE)


def parse_line(protocol: Protocol, line: str) -> Request:
    if len(line) > LONGEST_LINE:
        raise InputError(f"The line is longer than {LONGEST_LINE} characters.", "Split it.")
    line = line.strip()
    if not line:
        raise InputError("The line is empty.", "Type a command, or `hex` and its bytes.")
    if match := _HEX_LINE.match(line):
        raw = parse_password(line[match.end() :], "What follows `hex`")  # it may hold one
        if not raw:
            raise InputError("`hex` needs bytes to send.", "Type them as in `hex 02 56 0D 0A`.")
        request = protocol.recognise(raw) or Request(_unclassified(protocol, raw), {})
        return replace(request, wire=raw)
    return protocol.operations.parse(unescape(line))


def wire_bytes(protocol: Protocol, request: Request) -> bytes:
    return protocol.encode(request) if request.wire is None else request.wire


def _unclassified(protocol: Protocol, raw: bytes) -> Operation:
    """The reader may still make something of these bytes, so the worst is assumed."""
    suspects = protocol.suspects(raw)
    secret = any(operation.secret for operation in suspects)
    return Operation(
        UNCLASSIFIED,
        "bytes that are no known request",
        max([Risk.STORED, *(operation.risk for operation in suspects)]),
        note="rfidtui cannot tell what the reader will do with these bytes.",
        secret=lambda args: secret,
    )
