"""What all wire forms share: which command a reply belongs to, and when an answer is complete."""

import re

from rfidtui.core.frames import Frame, Role
from rfidtui.core.operations import Operation, OperationTable, Request
from rfidtui.readers.console import UNCLASSIFIED
from rfidtui.readers.identcontrol.channel import Channel
from rfidtui.readers.identcontrol.operations import (
    ALL_HEADS,
    CHANNELS,
    MOST_WORDS,
    TAG_ACTIONS,
    TAG_READS,
    action_of,
)
from rfidtui.readers.identcontrol.status import END, NO_TAG, OK, SIGNAL, Statuses
from rfidtui.readers.identcontrol.wire.replies import Reply, understand
from rfidtui.readers.protocol import Patience, Protocol

REPLY_TIME = 1.5  # seconds
WORD_TIME = 0.15  # seconds more for each word: a 125 kHz head writes that slowly
FILL_TIME = 60.0
RESTART_TIME = 4.0
SETTLE = 0.3  # seconds after which an answer from an unknown number of channels is over

_CHANNEL_COUNT = re.compile(rb"IC-KP2-([12])H")


class Dialogue(Protocol):
    statuses: Statuses
    names_command = True  # a reply says which command it answers
    data_room: int | None = None  # in a process image, where no reply says how long it is
    most_read = most_written = MOST_WORDS  # words in one command

    def __init__(self, operations: OperationTable) -> None:
        super().__init__(operations)
        self.channels = {number: Channel(number) for number in range(ALL_HEADS + 1)}
        self.numbers: tuple[int, ...] = CHANNELS  # the channels that this unit has
        self.overwritten = 0  # replies that a process image lost before they were read
        self.restarts = 0
        self.lingering: Request | None = None  # our command that stands in a process image
        self.overheard = False  # another master wrote that image last
        self._answered: set[int] = set()  # channels that have answered the pending request
        self._last_channel = CHANNELS[-1]  # by the model's name

    def addressed(self, request: Request) -> tuple[int, ...]:
        """The channels that a request goes to; 0 is the unit itself."""
        return self.numbers if request.channel == ALL_HEADS else (request.channel or 0,)

    def patience(self, request: Request) -> Patience:
        code = request.code
        if code in ("VE", "MM", UNCLASSIFIED) and "part" not in request.args:
            return Patience(REPLY_TIME, SETTLE)
        if request.channel == ALL_HEADS:
            return Patience(REPLY_TIME, REPLY_TIME)
        if request.operation.standing:
            # With no tag there, the first report may be a long way off.
            return Patience(REPLY_TIME, SETTLE, optional=self.statuses.digits == 1)
        if code in ("S#", "RS"):
            return Patience(FILL_TIME if code == "S#" else RESTART_TIME)
        return Patience(REPLY_TIME + WORD_TIME * request.args.get("count", 0))

    def sending(self, request: Request, raw: bytes) -> None:
        super().sending(request, raw)
        self._answered = set()

    def give_up(self) -> None:
        if request := self.pending:
            numbers = self.numbers if request.code == UNCLASSIFIED else self.addressed(request)
            for number in numbers:
                self._now_running(self.channels[number], request, quiet=False)
        super().give_up()

    def awaits(self, reply: Reply) -> bool:
        """Whether the pending request can get this status from this channel."""
        request = self.pending
        if request is None:
            return False
        if reply.status in self.statuses.restarts:
            return request.code in ("RS", UNCLASSIFIED)
        if reply.status == END and not self._answered and self._is_afterthought(reply):
            return False
        return request.channel in (None, ALL_HEADS, reply.channel) or not reply.channel

    def frame(
        self, reply: Reply, request: Request | None, operation: Operation | None = None
    ) -> Frame:
        """The reply to `request`, or to some unseen `operation`, in its role."""
        channel = self.channels[reply.channel]
        args = request.args if request else {}
        operation = request.operation if request else operation
        frame = understand(reply, operation, args, channel, self.statuses)
        self.restarts += reply.status in self.statuses.restarts
        if frame.uid:
            channel.multi = reply.data != frame.data
        if request and reply.status == OK and request.code == "CT":
            channel.tag_type = args["type"]
        if request is not None and request is self.pending:
            return frame._replace(role=self._role(reply, frame, request))
        if channel.triggered:
            channel.fired = True
        if (
            operation is None
            or operation.standing
            or reply.status in self.statuses.restarts
            or channel.foreign
            or channel.sensor
            or channel.triggered
        ):
            return frame
        channel.bare_status = None
        return frame._replace(role=Role.LATE)

    def _is_afterthought(self, reply: Reply) -> bool:
        """An end frame behind an answer that had looked complete without one."""
        before = self.channels[reply.channel].bare_status
        return before is not None and (before == NO_TAG) == (not reply.data.strip(b"0"))

    def _role(self, reply: Reply, frame: Frame, request: Request) -> Role:
        if reply.status == self.statuses.busy and request.code != "RS":
            return Role.PART
        self._answered.add(reply.channel)
        if self._more_follows(reply, frame, request):
            return Role.PART
        self.pending = None
        action = action_of(request.operation)
        bare = action in TAG_ACTIONS and not reply.data
        receipt = bare and reply.status == OK and action in TAG_READS
        for number in self.addressed(request):
            channel = self.channels[number]
            waits = receipt or (action in TAG_ACTIONS and bool(channel.triggered))
            stands = (request.operation.standing or waits) and not frame.error
            # CS may leave the command that it stores running.
            if request.code != "CS":
                self._now_running(channel, request, quiet=not stands)
            channel.bare_status = reply.status if bare else None
        return Role.REPLY

    def _more_follows(self, reply: Reply, frame: Frame, request: Request) -> bool:
        code = request.code
        if code == UNCLASSIFIED:
            return True
        if code == "VE" and not request.args:
            if not reply.channel:
                count = _CHANNEL_COUNT.search(reply.data)
                self._last_channel = int(count[1]) if count else CHANNELS[-1]
            return not frame.error and reply.channel < self._last_channel
        if code == "MM" or request.channel == ALL_HEADS:
            return reply.channel in self.numbers and not self._answered.issuperset(self.numbers)
        if request.operation.standing:
            return False
        listed = bool(frame.uid) and (code == "IV" or self.channels[reply.channel].multi)
        return listed or reply.status == SIGNAL

    def _now_running(self, channel: Channel, request: Request, *, quiet: bool) -> None:
        channel.running, channel.quiet, channel.foreign = request, quiet, False
