"""Moves bytes between a link and its protocol, and publishes every frame."""

import time
from collections.abc import Callable

from rfidtui.core.events import Traffic
from rfidtui.core.frames import Frame, Role
from rfidtui.engine.echo import EchoFilter
from rfidtui.engine.feed import Feed
from rfidtui.links.link import Link
from rfidtui.readers.protocol import Protocol


class Transceiver:
    def __init__(
        self, link: Link, protocol: Protocol, feed: Feed, heard: Callable[[Frame], None]
    ) -> None:
        self.link = link
        self.protocol = protocol
        self.routine = False  # what goes out now is the engine's own polling
        self.last_good = time.monotonic()
        self._feed = feed
        self._heard = heard
        self._echo = EchoFilter()
        self._sent: Frame | None = None
        self._secret_in_flight = False
        self._last_byte = 0.0

    def send(self, frame: Frame) -> None:
        self._sent = frame
        if self.protocol.may_echo:
            self._echo.expect(frame.raw)
        if frame.secret:
            self._secret_in_flight = True
        self._feed.add(Traffic(time.time(), frame.masked(), self.routine))
        self.link.write(frame.raw)

    def receive(self, timeout: float) -> list[Frame]:
        """The frames that one read completes. It may return sooner than `timeout`, with none."""
        self._feed.flush()
        holding = self.protocol.holding or self._echo.holding
        decide_at = self._last_byte + self.protocol.gap
        if holding:
            timeout = min(timeout, decide_at - time.monotonic())
        if data := self.link.read(max(timeout, 0.0)):
            self._last_byte = time.monotonic()
            frames = self._decode(data)
        elif holding and time.monotonic() >= decide_at:
            frames = self._feed_protocol(self._echo.release()) + self.protocol.silence()
        else:
            return []
        self._publish(frames)
        return frames

    def _feed_protocol(self, data: bytes) -> list[Frame]:
        return self.protocol.feed(data) if data else []

    def _decode(self, data: bytes) -> list[Frame]:
        before, echo, after = self._echo.split(data)
        frames = self._feed_protocol(before)
        if echo and self._sent:
            frames.append(self._sent._replace(role=Role.ECHO, summary="echo of what was sent"))
        return frames + self._feed_protocol(after)

    def _publish(self, frames: list[Frame]) -> None:
        now = time.time()
        for frame in frames:
            role = frame.role
            if role is Role.BAD and self._secret_in_flight:
                # A garbled echo of a password is still most of the password.
                frame = frame._replace(secret=True, operation=None)
            answer = role is Role.REPLY or role is Role.PART
            self._feed.add(Traffic(now, frame.masked(), self.routine and answer))
            if answer:
                self._echo.answered()
                self._secret_in_flight = False
            if role is not Role.BAD and role is not Role.ECHO:
                self.last_good = self._last_byte
                self._heard(frame)
