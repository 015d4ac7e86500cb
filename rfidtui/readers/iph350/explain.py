"""Pasted bytes, explained byte by byte."""

from rfidtui.chips import e5550
from rfidtui.core.errors import InputError
from rfidtui.core.frames import Frame, Role, Span
from rfidtui.core.operations import MASK, Request
from rfidtui.core.text import hexed, printable
from rfidtui.readers.iph350 import replies
from rfidtui.readers.iph350.formats import decode
from rfidtui.readers.iph350.framing import (
    ACK,
    ESC,
    ETX,
    NAK,
    STX,
    SYN,
    Splitter,
    checksum,
    unwrap,
)
from rfidtui.readers.iph350.operations import BREAK, IN_BACKGROUND, OPERATIONS
from rfidtui.readers.iph350.registers import E5530_READER, E5550_READER

_CONFIGURED = {"6500": E5530_READER.fields, "6600": E5550_READER.fields, "6601": e5550.FIELDS}
_LEADS = {ACK: ("ACK", "accepted"), SYN: ("SYN", "refused")}


def explain(raw: bytes, reply: bool) -> list[Frame]:
    if raw[:6] == ACK + STX + b"4000" and raw[-2:-1] == ETX and not checksum(raw):
        return [_framed(raw, reply)]  # text from a tag may hold any control character
    if hexed(raw[:2]) in OPERATIONS:  # text as the manual prints it, which passed for hex bytes
        raw = hexed(raw).encode()
    if STX not in raw and (operation := OPERATIONS.match(raw)) and operation.code != BREAK:
        return [_text(raw, raw, ACK if reply else b"", reply, 0)._replace(checksum=None)]
    splitter, frames = Splitter(), []
    for piece, good in splitter.feed(raw) + splitter.flush():
        if good is None:
            frames += _unframed(piece)
        elif good or piece[-1:] == ETX:
            frames.append(_framed(piece, reply) if good else _bad(piece, "no checksum"))
        else:
            frames.append(_wrong_checksum(piece))
    return _rejoined(frames)


def _rejoined(frames: list[Frame]) -> list[Frame]:
    """A wrong checksum that equals STX, ACK or SYN was cut off as the start of a next frame."""
    joined: list[Frame] = []
    for frame in frames:
        if joined and joined[-1].summary == "no checksum" and len(frame.raw) == 1:
            frame = _wrong_checksum(joined.pop().raw + frame.raw)
        joined.append(frame)
    return joined


def _bad(raw: bytes, summary: str) -> Frame:
    secret = any(op.secret and op.code.encode() in raw for op in OPERATIONS)
    spans = (Span(0, len(raw), "bad", summary),)
    return Frame(Role.BAD, raw, summary, secret=secret, spans=spans)


def _wrong_checksum(raw: bytes) -> Frame:
    frame = _bad(raw, "wrong checksum")
    if not frame.secret:
        frame = _bad(raw, f"wrong checksum {raw[-1]:02X}; it should be {checksum(raw[:-1]):02X}")
    operation = OPERATIONS.match(unwrap(raw)[1])
    return frame._replace(checksum=False, operation=operation.code if operation else None)


def _unframed(raw: bytes) -> list[Frame]:
    if raw.endswith(ESC):
        summary = OPERATIONS[BREAK].summary
        frames = [_bad(raw[:-1], "a request that was not finished")] if raw != ESC else []
        return [
            *frames,
            Frame(Role.REQUEST, ESC, summary, BREAK, spans=(Span(0, 1, "ESC", summary),)),
        ]
    if raw.strip(ACK + NAK):
        return [_bad(raw, "no frame: it needs STX, a function number, ETX and a checksum")]
    controls = [replies.control(Role.REPLY, bytes([byte])) for byte in raw]
    return [c._replace(spans=(Span(0, 1, c.status or "", c.summary),)) for c in controls]


def _framed(raw: bytes, reply: bool) -> Frame:
    lead, text = unwrap(raw)
    frame = _text(raw, text, lead, reply, len(lead) + 1)
    if frame.role is Role.BAD:
        return frame._replace(checksum=True)
    spans = (
        *([Span(0, 1, *_LEADS[lead])] if lead else []),
        Span(len(lead), 1, "STX", "start of text"),
        *frame.spans,
        Span(len(raw) - 2, 1, "ETX", "end of text"),
        Span(len(raw) - 1, 1, "checksum", "correct: the XOR of all bytes before it"),
    )
    return frame._replace(checksum=True, spans=spans)


def _text(raw: bytes, text: bytes, lead: bytes, reply: bool, start: int) -> Frame:
    code, rest = printable(text[:4].decode("latin-1").upper()), text[4:]
    is_report = code in IN_BACKGROUND and rest and not len(rest) % 2
    if lead == SYN:
        frame = replies.refusal(Role.REPLY, raw, code, rest.decode("latin-1"), None)
    elif lead and code in IN_BACKGROUND and not rest:
        frame = Frame(Role.REQUEST, raw, f"acknowledges the report of {code}", code)
    elif lead:
        frame = replies.result(Role.REPLY, raw, code, rest, None)
    elif reply or is_report:
        frame = replies.result(Role.UNASKED, raw, code, rest, None)
    else:
        try:
            return _request(raw, OPERATIONS.parse(text), len(text), start)
        except InputError as error:
            return _bad(raw, str(error))._replace(operation=code if code in OPERATIONS else None)
    name = OPERATIONS[code].summary if code in OPERATIONS else "not a function of this reader"
    spans = [Span(start, 4, "function", f"{code}: {name}")]
    if rest:
        meaning = MASK if frame.secret else frame.summary
        spans.append(Span(start + 4, len(rest), "error" if lead == SYN else "data", meaning))
    if frame.role is Role.UNASKED and code != replies.START:
        frame = frame._replace(summary=f"background report: {frame.summary}")
    return frame._replace(spans=tuple(spans))


def _request(raw: bytes, request: Request, size: int, start: int) -> Frame:
    if len(request.body) != size or request.code == BREAK:
        return _bad(raw, "the reader takes only the function number and its digits")
    spans = list(request.spans(start))
    for field in _CONFIGURED.get(request.code, ()):
        value = field.show(field.get(request.args["configuration"]))
        bits = "-".join(map(str, dict.fromkeys((field.shift + field.bits - 1, field.shift))))
        spans.append(Span(start + size - 8, 8, field.name, value, bits))
    data = request.args.get("data")
    if request.code == "5000":
        data = decode(request.args["data"], request.args["format"])
    return Frame(
        Role.REQUEST,
        raw,
        request.summary,
        request.code,
        data=None if request.secret else data,
        secret=request.secret,
        spans=tuple(spans),
    )
