"""The tag stream: EF on each watched channel, and its reports as arrivals and departures."""

import math
import time
from collections.abc import Sequence
from dataclasses import dataclass, field

from rfidtui.core.errors import ReaderError, Unavailable
from rfidtui.core.frames import Frame, Role
from rfidtui.core.identity import Tag
from rfidtui.core.operations import Request
from rfidtui.core.risk import Risk
from rfidtui.readers.identcontrol.channel import Channel
from rfidtui.readers.identcontrol.commands import Commands
from rfidtui.readers.identcontrol.operations import action_of
from rfidtui.readers.identcontrol.status import NO_TAG, OK, SEVERAL, SIGNAL, WARNING
from rfidtui.readers.identcontrol.tags import measure_codes, tag_of, tell_doubt

# A unit that has lost its power may say nothing of it, and a silent channel looks just like an
# empty one. So EF is renewed after this many seconds of silence.
RENEWAL = 4.0
ROLL_CALL = 0.4  # seconds in which the tags that stayed must answer a renewed EF
SIGNAL_WAIT = 0.03  # seconds that an arrival waits for its RSSI, beside that frame's wire time


@dataclass(slots=True)
class _Watch:
    request: Request | None = None
    due: float = 0.0  # when EF is sent again
    unconfirmed: set[bytes] = field(default_factory=set)  # tags from before the renewal
    roll_call_ends: float = math.inf
    trouble: str = ""  # what the user was last told


class Stream:
    def __init__(self, commands: Commands) -> None:
        self._commands = commands
        self._line = commands.line
        self._channels = commands.protocol.channels
        self._watches: dict[int, _Watch] = {}
        self._held: Tag | None = None  # an arrival whose RSSI may follow
        self._held_until = 0.0
        operations = commands.protocol.operations
        self._reads = {
            op.code: op.standing for op in operations if action_of(op) in ("SF", "SR", "SS")
        }
        done = {OK, WARNING} - {commands.protocol.statuses.busy}
        self._successes = {commands.protocol.statuses.spell(status) for status in done}

    def owns(self, channel: Channel) -> bool:
        """Whether the command that stands there is the stream's, and not the user's."""
        watch = self._watches.get(channel.number)
        return watch is not None and channel.started is watch.request

    def renew(self) -> None:
        for watch in self._watches.values():
            watch.due = 0.0
        self._line.watch_soon()

    def forget(self) -> None:
        self._watches.clear()
        self._held = None

    def keep(self, numbers: Sequence[int]) -> float:
        if self._held and time.monotonic() >= self._held_until:
            self._release()
        channels = [self._channels[number] for number in numbers]
        if not self._commands.protocol.names_command:
            # Before any head streams, as the answer to QU could wait long behind its reports.
            for channel in channels:
                if not channel.quiet and not channel.started:
                    self._commands.quit(channel)
        moments = [self._tend(channel) for channel in channels]
        moments += [self._held_until] if self._held else []
        return min([RENEWAL, *(moment - time.monotonic() for moment in moments)])

    def heard(self, frame: Frame) -> None:
        if not frame.channel or not frame.status:
            return
        standing = self._reads.get(frame.operation or "")
        if standing is None:
            if self._channels[frame.channel].sensor and int(frame.status, 16) == NO_TAG:
                self._sensor_rests(frame.channel)
            return
        if frame.role is not Role.UNASKED and not (standing and frame.role is Role.REPLY):
            return
        channel, watch = self._channels[frame.channel], self._watches.get(frame.channel)
        if watch:
            watch.due = time.monotonic() + RENEWAL
        status = int(frame.status, 16)
        if held := self._held:
            if status == SIGNAL and frame.data and held.channel == channel.number:
                self._held = held._replace(rssi=frame.data[-1])
            self._release()
        elif status == SIGNAL and frame.data and (present := self._line.tags.on(channel.number)):
            self._line.tags.seen(present[-1]._replace(rssi=frame.data[-1]))
        if frame.status in self._successes and (frame.uid or frame.data):
            self._report(channel, watch, tag_of(channel, frame), standing)
        elif status == NO_TAG:
            self._departure(channel, watch, frame.uid)
        elif watch and (status == SEVERAL or frame.error):
            meaning = self._commands.protocol.statuses[status]
            self._complain(watch, f"Channel {channel.number}: {meaning.text}.", meaning.remedy)

    def _tend(self, channel: Channel) -> float:
        """Returns when the channel next needs care."""
        watch = self._watches.setdefault(channel.number, _Watch())
        if time.monotonic() >= watch.roll_call_ends:
            for key in watch.unconfirmed:
                self._line.tags.left(channel.number, key)
            watch.unconfirmed, watch.roll_call_ends = set(), math.inf
        if not self._line.allows(Risk.READ) or (channel.started and not self.owns(channel)):
            return math.inf
        if channel.foreign and watch.request:
            self._complain(
                watch,
                f"Another master has taken over channel {channel.number}.",
                "Its tags are shown as it reads them. Start the stream again to take it back.",
            )
            return math.inf
        if time.monotonic() >= watch.due or channel.running is not watch.request:
            self._arm(channel, watch)
        return min(watch.due, watch.roll_call_ends)

    def _arm(self, channel: Channel, watch: _Watch) -> None:
        commands, number = self._commands, channel.number
        try:
            measure_codes(commands, channel)
            if not channel.quiet and channel.running and channel.running.code == "EF":
                commands.quit(channel)  # first, so that its last reports are not the roll call's
            self._release()
            watch.unconfirmed = {tag.key for tag in self._line.tags.on(number)}
            watch.request = commands.build("EF", number)
            commands.send(watch.request)
        except (ReaderError, Unavailable) as error:
            watch.request = channel.running
            self._complain(watch, error.message, error.remedy)
        now = time.monotonic()
        watch.due, watch.roll_call_ends = now + RENEWAL, now + ROLL_CALL

    def _report(self, channel: Channel, watch: _Watch | None, tag: Tag, standing: bool) -> None:
        tags, key = self._line.tags, tag.key
        if watch:
            watch.trouble = ""
        if tag.doubt:
            tell_doubt(self._line, channel)
        if not channel.multi:
            if watch and key in watch.unconfirmed:
                watch.unconfirmed.remove(key)
            elif standing:
                tags.left(channel.number)  # only changes are sent, so the same tag has been away
                tags.seen(tag)
            else:
                tags.only(channel.number, [tag])
            if watch:
                watch.unconfirmed.discard(key)
        elif watch:
            wait = SIGNAL_WAIT + (100 / self._line.baud if self._line.baud else 0)
            self._held, self._held_until = tag, time.monotonic() + wait
            self._line.watch_soon(wait)
        else:
            tags.seen(tag)

    def _release(self) -> None:
        tag, self._held = self._held, None
        if tag is None:
            return
        unconfirmed = self._watches[tag.channel].unconfirmed
        if tag.key not in unconfirmed or tag not in self._line.tags.on(tag.channel):
            self._line.tags.seen(tag)
        unconfirmed.discard(tag.key)

    def _departure(self, channel: Channel, watch: _Watch | None, uid: bytes | None) -> None:
        tags = self._line.tags
        if uid or not watch or watch.unconfirmed or len(tags.on(channel.number)) < 2:
            tags.left(channel.number, uid)
            if watch and watch.unconfirmed:  # if it comes back, that is an arrival
                watch.unconfirmed &= {tag.key for tag in tags.on(channel.number)}
        else:  # one of several has left, and only a roll call can tell which
            watch.due = 0.0
            self._line.watch_soon()

    def _sensor_rests(self, sensor: int) -> None:
        """That ends the head's command, which then reports no departure."""
        known = self._commands.triggers().get(sensor)
        for number, channel in self._channels.items():
            if channel.triggered and (known is None or known[0] == number):
                self._release()
                self._line.tags.left(number)
                self._watches.get(number, _Watch()).unconfirmed.clear()

    def _complain(self, watch: _Watch, message: str, remedy: str) -> None:
        if message != watch.trouble:
            self._line.notice(message, remedy, warning=True)
        watch.trouble = message
