"""What TCP and the process images share: replies of code, channel, status, counter and data."""

from abc import abstractmethod
from collections.abc import Iterable
from dataclasses import replace

from rfidtui.core.errors import InputError
from rfidtui.core.frames import Frame, Role, Span
from rfidtui.core.operations import Operation, Request
from rfidtui.core.params import Args
from rfidtui.core.text import counted
from rfidtui.readers.identcontrol.channel import Channel
from rfidtui.readers.identcontrol.operations import ALL_HEADS, BINARY_OPERATIONS, CODES, action_of
from rfidtui.readers.identcontrol.status import BINARY_STATUSES, BUSY, OK
from rfidtui.readers.identcontrol.wire.dialogue import Dialogue
from rfidtui.readers.identcontrol.wire.layout import MOST_IN_NIBBLE, Codec, unused
from rfidtui.readers.identcontrol.wire.replies import Reply, bad_frame, data_spans, understand

STATUS_AT, COUNTER_AT, DATA_AT = 2, 3, 4
LENGTH_SIZE = 2  # before a parameter's value, and before each TCP telegram

CODEC = Codec(BINARY_OPERATIONS, CODES)


class BinaryDialogue(Dialogue):
    """Works on telegrams: commands and replies without the length that TCP puts before them."""

    statuses = BINARY_STATUSES
    may_echo = False
    most_read = most_written = MOST_IN_NIBBLE
    counter = "reply counter"

    def __init__(self, codec: Codec = CODEC) -> None:
        super().__init__(codec.operations)
        self.codec = codec
        self.confirmed = False  # the last command's status FF has been seen

    def sending(self, request: Request, raw: bytes) -> None:
        super().sending(request, raw)
        self.confirmed = False

    def new_channel(self, number: int) -> Channel:
        """A channel of which only the kind of reader is known."""
        return Channel(number)

    @abstractmethod
    def echoes(self, telegram: bytes) -> bool:
        """Whether a reply repeats what it must of the pending command."""

    def data_of(self, telegram: bytes, action: str, args: Args, channel: Channel) -> bytes:
        """The data behind the header, with the length before a parameter's value."""
        return telegram[DATA_AT:]

    def understood(self, frame: Frame, telegram: bytes, channel: Channel) -> Frame:
        """The frame with what this wire form has to add."""
        return frame

    def decode(self, prefix: bytes, telegram: bytes) -> Frame:
        """A reply that has arrived, cut behind its data."""
        operation = self.codec.by_code.get(telegram[0])
        channel, status = self.channels[self.codec.channel(telegram)], telegram[STATUS_AT]
        request = channel.running
        if self.awaits(Reply(b"", status, channel.number)) and self.echoes(telegram):
            request, self.confirmed = self.pending, self.confirmed or status == BUSY
        elif request and (request.operation is not operation or request is self.pending):
            request = None
        elif operation and operation.code == "TM":
            channel.sensor = not channel.head  # it reports each edge under that code
        reply = self._reply(prefix, telegram, operation, request.args if request else {}, channel)
        return self.understood(self.frame(reply, request, operation), telegram, channel)

    def command_frame(self, telegram: bytes, role: Role) -> Frame:
        """A command that is not ours: a pasted one, or a PLC's."""
        try:
            request = self.codec.unpack(telegram)
        except InputError as error:
            secret = any(op.secret for op in self.suspects_in([telegram]))
            return bad_frame(telegram, f"no request: {error.message}")._replace(secret=secret)
        return Frame(
            role,
            telegram,
            request.summary,
            request.code,
            request.channel,
            data=None if request.secret else request.args.get("data"),
            secret=request.secret,
            spans=tuple(self.codec.spans(request, telegram)),
        )

    def reply_frame(self, telegram: bytes) -> Frame:
        """A pasted reply."""
        if len(telegram) <= STATUS_AT:
            return bad_frame(telegram, "no reply: it ends before its status")
        operation, status = self.codec.by_code.get(telegram[0]), telegram[STATUS_AT]
        channel = self.new_channel(self.codec.channel(telegram))
        if channel.number not in (0, *self.numbers, ALL_HEADS):
            return bad_frame(telegram, f"no reply: there is no channel {channel.number}")
        if operation is None and (telegram[0] or status == OK):
            return bad_frame(telegram, f"no reply: no command has the code {telegram[0]:02X}h")
        reply = self._reply(b"", telegram, operation, {}, channel)
        frame = understand(reply, operation, {}, channel, self.statuses)
        counts = operation is not None and action_of(operation) == "SR"
        spans = self.codec.header_spans(telegram, "count" if counts else "")
        spans.append(Span(STATUS_AT, 1, "status", f"{frame.status}: {self.statuses[status].text}"))
        if len(telegram) > COUNTER_AT:
            spans.append(Span(COUNTER_AT, 1, self.counter, str(telegram[COUNTER_AT])))
        start = len(reply.raw) - len(reply.data)
        if start == DATA_AT + LENGTH_SIZE:
            spans.append(Span(DATA_AT, LENGTH_SIZE, "length", counted(len(reply.data), "byte")))
        spans += data_spans(frame, start, len(reply.data)) + unused(len(reply.raw), len(telegram))
        frame = frame._replace(role=Role.REPLY, raw=telegram, spans=tuple(spans))
        return self.understood(frame, telegram, channel)

    def suspects_in(self, telegrams: Iterable[bytes]) -> list[Operation]:
        by_code = self.codec.by_code
        return [by_code[raw[0]] for raw in telegrams if raw and raw[0] in by_code]

    def request_in(self, telegram: bytes) -> Request | None:
        try:
            return self.codec.unpack(telegram)
        except InputError:
            return None

    def _reply(
        self,
        prefix: bytes,
        telegram: bytes,
        operation: Operation | None,
        args: Args,
        channel: Channel,
    ) -> Reply:
        action = action_of(operation) if operation else ""
        data = self.data_of(telegram, action, args, channel)
        raw = prefix + telegram[:DATA_AT] + data
        if action == "RP":
            data = data[LENGTH_SIZE:]
        return Reply(raw, telegram[STATUS_AT], channel.number, data)


def behind(prefix: bytes, frame: Frame, span: Span) -> Frame:
    """An explained telegram with bytes before it."""
    moved = (replace(each, start=each.start + len(prefix)) for each in frame.spans)
    return frame._replace(raw=prefix + frame.raw, spans=(span, *moved))
