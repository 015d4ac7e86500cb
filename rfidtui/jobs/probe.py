"""Asking an open port whether one kind of reader is on it."""

import threading
import time
from enum import IntEnum

from rfidtui.core.errors import Cancelled, LinkError, RfidError
from rfidtui.core.frames import Frame, Role
from rfidtui.core.identity import Identity
from rfidtui.engine.exchange import Exchange
from rfidtui.engine.feed import Feed
from rfidtui.engine.options import Options
from rfidtui.engine.transceiver import Transceiver
from rfidtui.links.link import Link
from rfidtui.readers.console import parse_line, wire_bytes
from rfidtui.readers.device import Device
from rfidtui.sim.wire import BITS_PER_BYTE

STOP_TIME = 0.05  # seconds within which a wait notices that it is stopped
LONGEST_FRAME = 80  # bytes of an answer whose time on the wire extends a wait
MOST_PARTS = 8  # frames of one answer; bounds a stream that passes for one
MOST_HEARD = 4096  # bytes kept
SHORTEST_FRAME = 3  # bytes; a shorter frame may well be noise
IDENTIFY_TIME = 20.0  # seconds; bounds a noisy line, on which each wait is long


class Answer(IntEnum):
    NONE = 0
    DOUBTFUL = 1  # so short that noise could have made it
    REFUSAL = 2  # well-formed, so the family is right
    CLEAN = 3


class StoppableLink(Link):
    """Another link, whose waits raise Cancelled soon after `stop` is set."""

    def __init__(self, link: Link, stop: threading.Event) -> None:
        self._link = link
        self._stop = stop
        self.baud = link.baud

    def read(self, timeout: float) -> bytes:
        if self._stop.is_set():
            raise Cancelled
        return self._link.read(min(timeout, STOP_TIME))

    def write(self, data: bytes) -> None:
        self._link.write(data)

    def wake(self) -> None:
        self._link.wake()

    def close(self) -> None:
        self._link.close()

    def set_baud(self, baud: int) -> None:
        self._link.set_baud(baud)
        self.baud = baud


class Probe:
    """One device's harmless request, on a link at its present rate."""

    def __init__(self, device: Device, link: Link) -> None:
        self.heard = b""  # what came, without our own echo
        self.echoed = False
        self._device = device
        self._link = link
        self._protocol = device.protocol(None)
        self._transceiver = Transceiver(link, self._protocol, Feed(), lambda frame: None)
        self._request = parse_line(self._protocol, device.probe or "")
        self.raw = wire_bytes(self._protocol, self._request)
        self.patience = self._protocol.patience(self._request)
        # Behind a device server the rate is unknown, so the slowest is allowed for.
        baud = link.baud or min(device.bauds, default=None)
        self._byte_time = BITS_PER_BYTE / baud if baud else 0.0

    def listen(self, seconds: float) -> None:
        end = time.monotonic() + seconds
        while (left := end - time.monotonic()) > 0:
            self._receive(left)

    def ask(self, wait: float) -> Answer:
        """Send the request once, and take in its whole answer."""
        self._protocol.sending(self._request, self.raw)
        self._transceiver.send(Frame(Role.REQUEST, self.raw, ""))
        answer = self._await(wait + len(self.raw) * self._byte_time)
        self._protocol.give_up()
        self._note(self._protocol.silence())
        if not answer:
            return Answer.NONE
        self.listen(self._protocol.pause)
        if len(answer[0].raw) < SHORTEST_FRAME:
            return Answer.DOUBTFUL
        return Answer.REFUSAL if answer[0].error else Answer.CLEAN

    def identify(self, timeout: float | None) -> Identity | None:
        """What the driver learns by its reads; None where it cannot make sense of the reader."""
        deadline = time.monotonic() + IDENTIFY_TIME
        for _ in range(2):  # a second answer to the probe may still be on its way
            options = Options(read_only=True, timeout=timeout)
            exchange = Exchange(self._device, self._link, Feed(), options)
            exchange.deadline = deadline
            try:
                return exchange.driver.identify()
            except (Cancelled, LinkError):
                raise
            except RfidError:
                self.listen(self._protocol.gap)
        return None

    def _await(self, wait: float) -> list[Frame]:
        answer: list[Frame] = []
        end = time.monotonic() + wait
        while len(answer) < MOST_PARTS:
            slack = LONGEST_FRAME * self._byte_time + self._protocol.gap
            left = end + slack * self._protocol.holding - time.monotonic()
            for frame in self._receive(left):
                if frame.role is Role.REPLY:
                    return [*answer, frame]
                if frame.role is Role.PART:
                    answer.append(frame)
                    left = self.patience.settle or wait
                    end = time.monotonic() + left
            if left <= 0:
                break
        return answer

    def _receive(self, timeout: float) -> list[Frame]:
        return self._note(self._transceiver.receive(timeout))

    def _note(self, frames: list[Frame]) -> list[Frame]:
        self.echoed |= any(frame.role is Role.ECHO for frame in frames)
        foreign = b"".join(frame.raw for frame in frames if frame.role is not Role.ECHO)
        self.heard = (self.heard + foreign)[-MOST_HEARD:]
        return frames


def sounds_like(device: Device, heard: bytes) -> bool:
    """Whether the bytes hold a good frame of that device's wire form."""
    protocol = device.protocol(None)
    frames = protocol.feed(heard) + protocol.silence()
    return any(f.role is not Role.BAD and len(f.raw) >= SHORTEST_FRAME for f in frames)
