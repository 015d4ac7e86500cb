"""Telegrams as frames, and explained part by part for the workbench."""

from collections.abc import Iterator
from dataclasses import replace

from rfidtui.core.errors import InputError
from rfidtui.core.frames import Frame, Role, Span
from rfidtui.core.operations import Request
from rfidtui.core.text import ascii_text, counted, hexed
from rfidtui.readers.leuze import replies
from rfidtui.readers.leuze.framing import NO_READ, STX, Splitter, unwrap
from rfidtui.readers.leuze.operations import OPERATIONS
from rfidtui.readers.leuze.registers import RFM82_REGISTERS, span
from rfidtui.readers.leuze.replies import Kind, Reply, type_name

_NAMED_BY_REPLY = {Kind.VERSION: "V", Kind.CONFIG: "G", Kind.WHOLE: "M"}


def bad_frame(raw: bytes) -> Frame:
    if unwrap(raw) is None:
        return Frame(Role.BAD, raw, counted(len(raw), "stray byte"))
    return Frame(Role.BAD, raw, "a telegram that makes no sense; characters may have been lost")


def reply_frame(role: Role, raw: bytes, reply: Reply) -> Frame:
    kind, summary, status, data, _, _, serials = reply
    if status == "1":
        summary += "; more follows"
    operation = None if serials else _NAMED_BY_REPLY.get(kind)
    return Frame(role, raw, summary, operation, 1, status, data, serials[0][1] if serials else None)


def explain(raw: bytes, reply: bool) -> list[Frame]:
    """Framed telegrams, or the text of one as the manual prints it."""
    pieces: list[tuple[bytes, bytes | None]]
    if unwrap(raw) is not None:
        pieces = [(raw, raw[1:-2])]
    elif STX in raw or raw.startswith(NO_READ):
        splitter = Splitter()
        pieces = splitter.feed(raw) + splitter.flush()
    else:
        spelled = hexed(raw).encode()  # A0FF and F1 pass for hex bytes on their way here
        text = spelled if not reply and spelled[:1] in b"AF" and _is_request(spelled) else raw
        pieces = [(text, text)]
    return [_explained(piece, text, reply) for piece, text in pieces if text != b""]


def _is_request(text: bytes) -> bool:
    return OPERATIONS.recognise(text) is not None


def _explained(raw: bytes, text: bytes | None, reply: bool) -> Frame:
    if text is None:
        return bad_frame(raw)
    frame = _reply(raw, text) if reply else _request(raw, text)
    if raw == text or frame.role is Role.BAD:
        return frame
    inside = (replace(part, start=part.start + 1) for part in frame.spans)
    ends = Span(0, 1, "start", "STX"), Span(len(raw) - 2, 2, "end", "CR LF")
    return frame._replace(spans=(ends[0], *inside, ends[1]))


def _request(raw: bytes, text: bytes) -> Frame:
    try:
        request = OPERATIONS.parse(text)
    except InputError as error:
        hint = " It reads as a reply." if replies.parse(text) else ""
        return Frame(Role.BAD, raw, error.message + hint)
    args = request.args
    return Frame(
        Role.REQUEST,
        raw,
        request.summary,
        request.code,
        data=args.get("data"),
        uid=args.get("serial") or None,
        spans=_request_spans(request) if len(request.body) == len(text) else (),
    )


def _request_spans(request: Request) -> tuple[Span, ...]:
    spans = request.spans(0)
    if request.code != "C":
        return spans
    return *spans[:-1], *_settings(spans[-1].start, request.args["address"], request.args["data"])


def _reply(raw: bytes, text: bytes) -> Frame:
    reply = replies.parse(text)
    if reply is None:
        hint = "; it reads as a request" if _is_request(text) else ""
        return Frame(Role.BAD, raw, f"no reply of this reader{hint}")
    error = replies.refusal(reply, "the request") if reply.refused else None
    frame = reply_frame(Role.REPLY, raw, reply)
    return frame._replace(error=error, spans=tuple(_reply_spans(reply, text)))


def _reply_spans(reply: Reply, text: bytes) -> Iterator[Span]:
    if reply.kind is Kind.CODE:
        yield Span(0, len(text), "code", reply.summary)
    elif reply.kind is Kind.VERSION:
        yield Span(0, len(text), "version", reply.summary)
    elif reply.kind is Kind.CONFIG:
        yield Span(0, 3, "heading", f"configuration from address {reply.start:02X}")
        yield from _settings(3, reply.start, reply.data or b"")
    else:
        yield Span(0, 1, "state", "more telegrams follow" if reply.more else "the last telegram")
        yield from _tag_spans(reply, text)


def _tag_spans(reply: Reply, text: bytes) -> Iterator[Span]:
    if reply.kind is Kind.SERIALS:
        yield Span(1, 2, "content", "@0: a serial number")
        yield Span(3, 2, "type", type_name(reply.serials[0][0]))
        yield Span(5, len(text) - 5, "serial", ", ".join(hexed(uid) for _, uid in reply.serials))
        return
    data = reply.data or b""
    start = len(text) - 2 * len(data)
    if reply.kind is Kind.BLOCKS:
        yield Span(1, 2, "block", f"from block {reply.start}")
    yield Span(start - 2, 2, "type", type_name(reply.tag_type))
    yield Span(start, 2 * len(data), "data", f'{hexed(data)} "{ascii_text(data)}"')


def _settings(offset: int, start: int, data: bytes) -> Iterator[Span]:
    """Configuration bytes, two characters each, by register and field."""
    at, end = start, start + len(data)
    while at < end:
        register = next((r for r in RFM82_REGISTERS if at in span(r)), None)
        stop = min(span(register).stop, end) if register else at + 1
        raw = data[at - start : stop - start]
        place = offset + 2 * (at - start), 2 * len(raw)
        if register is None:
            yield Span(*place, f"{at:02X}", "reserved")
        elif len(raw) != register.size:
            yield Span(*place, f"{at:02X}", f"{hexed(raw)}, part of {register.title.lower()}")
        else:
            for field in register.fields:
                top = field.shift + field.bits - 1
                bits = f"{top}-{field.shift}" if field.bits > 1 else str(top)
                meaning = field.show(field.get(raw))
                shared = len(register.fields) > 1
                yield Span(*place, f"{register.name} {field.name}", meaning, bits * shared)
        at = stop
