"""The serial wire form. A reply has no start byte, no length and no echo of its command, and its
data is raw, so it is cut by the lengths that the channel's command allows."""

import re

from rfidtui.core.frames import Frame, Role, Span
from rfidtui.core.operations import OperationTable, Request
from rfidtui.core.text import hexed
from rfidtui.readers.console import UNCLASSIFIED
from rfidtui.readers.identcontrol.channel import Channel
from rfidtui.readers.identcontrol.heads import IQH1, IQH3, ISO_UID_SIZE
from rfidtui.readers.identcontrol.operations import TAG_ACTIONS, WORD, action_of
from rfidtui.readers.identcontrol.status import (
    END,
    NO_HEAD,
    NO_TAG,
    OK,
    REFUSED,
    RESTARTED,
    SERIAL_STATUSES,
    SEVERAL,
    SIGNAL,
    WARNING,
)
from rfidtui.readers.identcontrol.wire.replies import (
    COUNT_SIZE,
    WORD_SIZES,
    Reply,
    data_sizes,
    data_spans,
    multi_frame_sizes,
    understand,
)
from rfidtui.readers.identcontrol.wire.text import (
    MORE,
    Cut,
    TextDialogue,
    Undecided,
    ends,
    framed,
    text_end,
)

TIE_GAP = 0.05  # seconds of silence after which the shorter of two possible frames was meant

Sizes = tuple[int, ...]

_STATUS = {digit: int(chr(digit), 16) for digit in b"0123456789ABCDEF"}
_CHANNEL = {digit: int(chr(digit)) for digit in b"01234"}
# A status with no channel is its own checksum, which for these looks like a channel.
_STATUS_ALONE = {framed(b"%X" % status) for status in (OK, RESTARTED, REFUSED)}
_REPORTS = (NO_TAG, SEVERAL, SIGNAL, END)  # statuses that only a tag command gets
_INTERRUPTS = ("QU", "CS")  # may go to a channel that is still sending
_SETTINGS = re.compile(rb"\b(?:TO|BD|HD\d|MM|TM\d) ?:")
_VERSION = re.compile(rb"[ -~]{3}\r\n|P\+F|IC-KP|^\s*(?:I[A-Z]H|MVH)")
_DIAG_HEADER = re.compile(rb"0{0,2}(?:03|95)[0-4][0-9A-F]{3}")  # its text is another wire form's
# What EF mostly sends: an ISO tag's UID, a departure, a signal strength. Each has one reading.
_STREAMED = re.compile(
    rb"(?:0[1-4](?P<length>\0\x08)?(?P<uid>\xe0.{7})|5[1-4]|B[1-4]\x01.).\x03", re.DOTALL
)
_PEEK = 70  # bytes of data that may decide its length


class SerialProtocol(TextDialogue):
    statuses = SERIAL_STATUSES
    names_command = False

    def __init__(self, operations: OperationTable) -> None:
        super().__init__(operations)
        self._understood: dict[bytes, Frame] = {}  # departures and signal strengths

    def _streamed(self, buffer: bytes, at: int) -> Frame | None:
        match = _STREAMED.match(buffer, at)
        if match is None:
            return None
        raw, uid = match[0], match["uid"]
        channel = self.channels[_CHANNEL[raw[1]]]
        request = channel.running
        if not request or request.code != "EF" or channel.triggered or not channel.head:
            return None
        if self.pending and self.pending.channel in (None, channel.number):
            return None
        if raw[-2] != sum(raw[:-2]) & 0xFF:
            return None
        if uid is None:
            if raw not in self._understood:
                reply = _reply(raw, Cut(2, len(raw) - 2), True)
                self._understood[raw] = self.frame(reply, request)
            return self._understood[raw]
        if channel.kind is not IQH3 and (channel.kind is not IQH1 or match["length"]):
            return None
        channel.multi = bool(match["length"])
        number, data = channel.number, None if channel.multi else uid
        summary = f"tag {hexed(uid)}, channel {number}"
        return Frame(Role.UNASKED, raw, summary, "EF", number, "0", data, uid, True)

    def _cut(
        self, buffer: bytes, at: int, final: bool, settle: bool = True
    ) -> Cut | Undecided | None:
        status = _STATUS.get(buffer[at])
        if status is None:
            return None
        if at + 1 == len(buffer):
            return MORE
        number = _CHANNEL.get(buffer[at + 1])
        if number == status and buffer[at : at + 3] in _STATUS_ALONE:
            number = None
        start = at + 1 if number is None else at + 2
        if number is None and status != OK:  # the unit's own messages may lack the channel
            return self._fit(buffer, at, start, (0,), final, settle)
        if status == OK and self._expects_text(number):
            end = text_end(buffer, at, start)
            if isinstance(end, int) and _text_code(buffer[start:end]):
                return Cut(start, end)
            if end is MORE and not final:
                return MORE
        if number is None:
            return self._fit(buffer, at, start, (0,), final, settle) if self.pending else None
        for sizes in self._sizes(status, self.channels[number], buffer[start : start + _PEEK]):
            if cut := self._fit(buffer, at, start, sizes, final, settle):
                return cut
        return None

    def _fit(
        self, buffer: bytes, at: int, start: int, sizes: Sizes, final: bool, settle: bool
    ) -> Cut | Undecided | None:
        """The longest size whose terminator fits, unless a frame follows a shorter one."""
        found = None
        for size in sizes:
            fits = ends(buffer, at, start + size)
            if fits is False:
                continue
            if found and (not settle or self._frame_follows(buffer, found)):
                break
            if fits is True:
                found = Cut(start, start + size)
            elif not final:
                self.gap = TIE_GAP if found else self.gap
                return MORE
        return found

    def _frame_follows(self, buffer: bytes, cut: Cut) -> bool:
        at = cut.end + 2 + (buffer[cut.end + 1 : cut.end + 3] == b"\r\n")
        return at < len(buffer) and isinstance(self._cut(buffer, at, True, settle=False), Cut)

    def _sizes(self, status: int, channel: Channel, start: bytes) -> tuple[Sizes, ...]:
        """The lengths that the data can have: the likely ones, then those to fall back on."""
        if status in (SIGNAL, END):
            return ((2,),) if status == SIGNAL else ((COUNT_SIZE,), (0,))
        multi = channel.kind.multi_frame
        if status == NO_TAG and multi and start[:1] in (b"\0", b"\xe0"):
            return (0,), multi_frame_sizes(start) or (ISO_UID_SIZE,)
        if status not in (OK, WARNING) or channel.number not in self.numbers:
            return ((0,),)
        pending = self.pending
        if pending and pending.channel == channel.number and pending.code not in _INTERRUPTS:
            sizes = self._result_sizes(pending, channel, start)
        else:
            sizes = self._result_sizes(channel.running, channel, start)
            if pending and pending.code == UNCLASSIFIED:
                sizes = (tuple(range(WORD_SIZES[-1] + 1)),)
            elif pending and pending.channel in (None, channel.number):
                return (0,), *sizes
        return ((0,), *sizes) if status == WARNING else sizes

    def _result_sizes(
        self, request: Request | None, channel: Channel, start: bytes
    ) -> tuple[Sizes, ...]:
        if channel.sensor:
            return ((0,),)
        if request is None or request.code == UNCLASSIFIED:  # it was running before we came
            return (*channel.code_sizes, *multi_frame_sizes(start)), (0, *WORD_SIZES)
        action, args = action_of(request.operation), request.args
        sizes = data_sizes(action, args, channel, start)
        if action in TAG_ACTIONS and channel.kind.multi_frame and start[:1] == b"\0":
            words = args["count"] if action == "SR" else 0
            sizes = tuple(sorted({*sizes, *multi_frame_sizes(start, words)}))
        if channel.triggered and action in TAG_ACTIONS:
            return ((0, *sizes),)
        if action == "SF":
            return sizes, (0, *channel.kind.code_sizes)
        if action == "WP":  # the manual's syntax has data in the reply, and its example none
            return sizes, (len(args["value"]),)
        # A UID in place of the words shows a tag type that gives nothing else.
        return sizes, (0, ISO_UID_SIZE) if action == "SR" and start[:1] == b"\xe0" else (0,)

    def _expects_text(self, number: int | None) -> bool:
        if not number:
            return True
        if self.pending and self.pending.code in ("VE", "GS", UNCLASSIFIED):
            return True
        last = self.channels[0].running  # a head's version may come late
        return bool(last and last.code == "VE") and self.channels[number].running is None

    def _decode(self, raw: bytes, cut: Cut, checksum: bool | None) -> Frame:
        reply = _reply(raw, cut, checksum)
        pending, channel = self.pending, self.channels[reply.channel]
        text = self._expects_text(reply.channel) and len(reply.data) > WORD + 1
        if text and (code := _text_code(reply.data)):
            asked = pending if pending and pending.code in (code, UNCLASSIFIED) else None
            return self.frame(reply, asked, self.operations[code])
        if pending and self.awaits(reply) and self._answers(pending, reply):
            return self.frame(reply, pending)
        running = channel.running
        if reply.status in self.statuses.restarts or (running and running.code == UNCLASSIFIED):
            running = None
        return self.frame(reply, running)

    def _answers(self, pending: Request, reply: Reply) -> bool:
        """Tells an answer from a report of the command before, or of another channel."""
        code, status = pending.code, reply.status
        if code == "TM":
            return not reply.data
        if code == UNCLASSIFIED or (pending.channel and code not in _INTERRUPTS):
            return True
        if reply.data or status in _REPORTS:
            return False
        if code == "VE" and reply.channel:
            return status in (OK, NO_HEAD) and 0 in self._answered
        if code in ("VE", "GS"):
            return status == REFUSED or (status != OK and not reply.channel)
        return bool(pending.channel) or code == "MM" or not self.channels[reply.channel].sensor

    def _is_bare(self, raw: bytes) -> bool:
        return len(raw) > 2 + WORD and (len(raw) - 2) % WORD == 0 and raw[2] != 0xE0

    def _explain_reply(self, raw: bytes, end: int, checksum: bool | None) -> Frame | None:
        if not end or raw[0] not in _STATUS:
            return None
        start = 2 if end > 1 and raw[1] in _CHANNEL else 1
        reply = _reply(raw, Cut(start, end), checksum)
        code = _text_code(reply.data) if reply.data.isascii() else None
        if start == 1 and reply.data and not code:
            return None
        operation = self.operations[code] if code else None
        frame = understand(reply, operation, {}, Channel(reply.channel), self.statuses)
        spans = [Span(0, 1, "status", f"{frame.status}: {self.statuses[reply.status].text}")]
        if start == 2:
            spans.append(Span(1, 1, "channel", str(reply.channel or "0: the unit")))
        return frame._replace(spans=(*spans, *data_spans(frame, start, end - start)))


def _text_code(data: bytes) -> str | None:
    """The command that this text answers."""
    if _DIAG_HEADER.match(data):
        return None
    return "GS" if _SETTINGS.search(data) else "VE" if _VERSION.search(data) else None


def _reply(raw: bytes, cut: Cut, checksum: bool | None) -> Reply:
    number = _CHANNEL[raw[1]] if cut.start == 2 else 0
    return Reply(raw, _STATUS[raw[0]], number, raw[cut.start : cut.end], checksum)
