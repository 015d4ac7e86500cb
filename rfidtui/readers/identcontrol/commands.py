"""Sending a command to a channel, so that no earlier command's report is taken for its answer
and no receipt for a result."""

import math
import re
import time
from collections.abc import Iterable
from typing import Any

from rfidtui.core.errors import Cancelled, NoReply, SettingNeeded, Unavailable
from rfidtui.core.frames import Frame
from rfidtui.core.operations import Request
from rfidtui.core.risk import Risk
from rfidtui.readers.driver import checked
from rfidtui.readers.identcontrol.channel import Channel
from rfidtui.readers.identcontrol.operations import TAG_ACTIONS, TAG_READS, action_of
from rfidtui.readers.identcontrol.status import END, NO_TAG, OK, REFUSED, SEVERAL, SIGNAL, WARNING
from rfidtui.readers.identcontrol.wire.dialogue import Dialogue
from rfidtui.readers.line import Line

FRESH = 2.0  # seconds for which a channel is trusted not to have been put under a trigger
STRAGGLERS = 0.1  # seconds for frames that may follow what looked like a whole answer

_STATE_FIELD = re.compile(r"(TO|BD|HD\d|MM|TM\d) ?: ?([0-9A-F]+?)(?=HD|BD|[^0-9A-F]|$)")


def status_of(frame: Frame) -> int | None:
    return int(frame.status, 16) if frame.status else None


class Commands:
    def __init__(self, protocol: Dialogue, line: Line) -> None:
        self.protocol = protocol
        self.line = line
        self.state: dict[str, str] = {}  # the fields of the last GS; empty where there is none
        self._knows_quit: bool | None = None

    def build(self, code: str, number: int = 0, /, **args: Any) -> Request:
        """The request, for that channel where this reader has channels."""
        operation = self.protocol.operations[code]
        if any(param.name == "channel" for param in operation.params):
            args["channel"] = number
        return operation.build(**args)

    def available(self, code: str, number: int = 0, /, **args: Any) -> bool:
        """Whether this wire form has the command, and room for it and its reply."""
        operations = self.protocol.operations
        if code not in operations or operations[code].unavailable:
            return False
        try:
            self.protocol.encode(self.build(code, number, **args))
        except Unavailable:
            return False
        return True

    def send(self, request: Request) -> list[Frame]:
        """The frames of the answer. Refusals and receipts stay in them."""
        channels = [self.protocol.channels[n] for n in self.protocol.addressed(request) if n]
        for channel in channels:
            self._prepare(channel, request)
        return self._send(request, channels)

    def _send(self, request: Request, channels: list[Channel]) -> list[Frame]:
        try:
            frames = self._ask(request)
        except (NoReply, Cancelled):
            for channel in channels if request.operation.standing else ():
                channel.started = request  # it may be running all the same
            raise
        for channel in channels:
            self._note(channel, request, frames)
        return frames

    def run(self, code: str, number: int = 0, /, **args: Any) -> list[Frame]:
        """The frames of a command that has been carried out. Raises for any other outcome."""
        channel, reads = self.protocol.channels[number], code in TAG_READS
        if reads and channel.triggered:
            self.require_untriggered(channel)
        frames = checked(self.send(self.build(code, number, **args)))
        if status_of(frames[-1]) == self.protocol.statuses.busy:
            raise NoReply(f"The reader confirmed {code}, but gave no result.", "Try it again.")
        if reads and self._is_receipt(frames):
            self.quit(channel)
            raise self._waits_for_trigger(channel)
        return frames

    def results(self, frames: Iterable[Frame]) -> list[Frame]:
        """Of an answer, the frames that report a success."""
        done = {OK, WARNING} - {self.protocol.statuses.busy}
        return [frame for frame in frames if status_of(frame) in done]

    def data(self, code: str, number: int = 0, /, **args: Any) -> bytes:
        results = self.results(self.run(code, number, **args))
        return next((frame.data for frame in results if frame.data), b"")

    def status(self, code: str, number: int = 0, /, **args: Any) -> int | None:
        return status_of(self.send(self.build(code, number, **args))[-1])

    def quit(self, channel: Channel) -> None:
        before = channel.running
        if not self._try_quit(channel):
            self._displace(channel)
            self._knows_quit = bool(self._knows_quit)  # unless it has worked before, it never will
        elif before and before.operation.standing and before.operation.risk is not Risk.READ:
            # Its report of one more written tag looks just like the answer to QU.
            self.line.listen(self.protocol.gap if not self.protocol.names_command else 0)

    def read_state(self) -> dict[str, str]:
        """The unit's settings, by GS."""
        self.state = dict(_STATE_FIELD.findall(self.data("GS").decode("latin-1").upper()))
        self.note_state()
        return self.state

    def note_state(self) -> None:
        triggers = self.triggers()
        for number, channel in self.protocol.channels.items():
            if (held := self.state.get(f"HD{number}", "")[-2:]).isdigit():
                channel.tag_type = int(held)
            if self._reports_triggers:
                channel.triggered = bool(number) and any(h == number for h, _ in triggers.values())
        for sensor in triggers:
            self.protocol.channels[sensor].sensor |= not self.protocol.channels[sensor].head

    def triggers(self) -> dict[int, tuple[int, int]]:
        """The head's channel and the mode of each sensor that the last GS showed as on."""
        fields = {n: self.state.get(f"TM{n}", "") for n in self.protocol.numbers}
        return {
            sensor: (int(text[0], 16), int(text[1], 16))
            for sensor, text in fields.items()
            if len(text) == 2 and text[1] != "0"
        }

    def is_triggered(self, channel: Channel) -> bool:
        if not channel.triggered and time.monotonic() < channel.untriggered_at + FRESH:
            return False
        if self._reports_triggers:
            self.read_state()
            channel.untriggered_at = time.monotonic()
        elif "TM" in self.protocol.operations:
            # A read that only gets a receipt shows it, and does no harm.
            answer = self.send(self._harmless_read(channel))
            if self._is_receipt(answer):
                self.quit(channel)
        return bool(channel.triggered)

    def require_untriggered(self, channel: Channel) -> None:
        if self.is_triggered(channel):
            raise self._waits_for_trigger(channel)

    def doubt_triggers(self) -> None:
        for channel in self.protocol.channels.values():
            channel.triggered, channel.untriggered_at = None, -math.inf

    @property
    def _reports_triggers(self) -> bool:
        return all(f"TM{number}" in self.state for number in self.protocol.numbers)

    def _ask(self, request: Request) -> list[Frame]:
        upsets = self.protocol.overwritten, self.protocol.restarts
        try:
            return self.line.ask(request)
        except NoReply:
            # A restart, or another channel's report in the image, may have taken its place.
            explained = upsets != (self.protocol.overwritten, self.protocol.restarts)
            if not explained or request.operation.risk is not Risk.READ:
                raise
        return self.line.ask(request)

    def _prepare(self, channel: Channel, request: Request) -> None:
        if request.code == "CS":
            # The command to be stored must stay the last. An unknown one may be a write, though,
            # and a unit may not count QU as a command.
            if channel.running is None and request.args["mode"]:
                self._displace(channel)
        elif self._must_quit(channel, request):
            self.quit(channel)
        elif self._end_frame_may_follow(channel, request):
            self.line.listen(STRAGGLERS, lambda: channel.bare_status is None)
            channel.bare_status = None

    def _try_quit(self, channel: Channel) -> bool:
        """Whether QU has worked. No manual gives its serial form, so a unit may not know it."""
        request = self.build("QU", channel.number)
        if self._knows_quit is False:
            return False
        try:
            status = status_of(self.send(request)[-1])
        except NoReply:
            if self._knows_quit or not request.operation.assumed:
                raise
            return False
        if status == REFUSED and request.operation.assumed:
            return False
        self._knows_quit = True
        return True

    def _displace(self, channel: Channel) -> None:
        """Any later command ends a standing one."""
        self._send(self._harmless_read(channel), [channel])
        channel.started = None  # under a trigger the read stands, but it is not the user's
        self.line.listen(STRAGGLERS)  # a last report may have passed for its answer

    def _harmless_read(self, channel: Channel) -> Request:
        return self.build("SF" if self.available("SF", channel.number) else "SR", channel.number)

    def _end_frame_may_follow(self, channel: Channel, request: Request) -> bool:
        """Behind a status 5. It would look like another tag command's answer that none is there."""
        last, multi = channel.running, channel.kind.multi_frame and not self.protocol.names_command
        differs = last is not None and last.code != request.code and request.code in TAG_ACTIONS
        return multi and differs and channel.bare_status == NO_TAG

    def _must_quit(self, channel: Channel, request: Request) -> bool:
        running = channel.running
        if channel.quiet or request.code in ("QU", "TM"):
            return False
        if self.protocol.names_command:
            return running is not None and running.code == request.code
        return True

    def _note(self, channel: Channel, request: Request, frames: list[Frame]) -> None:
        if request.code != "CS":
            channel.started = None if channel.quiet else request
        if not frames or action_of(request.operation) not in TAG_READS:
            return
        if self._is_receipt(frames):
            channel.triggered = True
        elif status_of(frames[-1]) in (OK, NO_TAG, SEVERAL, SIGNAL, END):
            channel.untriggered_at = time.monotonic()
            if not self._reports_triggers:
                channel.triggered = False

    def _is_receipt(self, frames: list[Frame]) -> bool:
        last = frames[-1]
        return status_of(last) == OK and last.data is None and last.uid is None

    def _waits_for_trigger(self, channel: Channel) -> SettingNeeded:
        sensors = [n for n, (head, _) in self.triggers().items() if head == channel.number]
        others = [self.protocol.channels[n] for n in self.protocol.numbers if n != channel.number]
        sensors = sensors or [other.number for other in others if not other.head]
        return SettingNeeded(
            f"Channel {channel.number} is under trigger mode: it would only acknowledge the "
            "command, and then run it on every tag that the sensor announces.",
            {f"trigger-{n}": "off" for n in sensors or [other.number for other in others]},
        )
