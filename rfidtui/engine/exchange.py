"""The driver's `Line`: one guarded request in flight at a time."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any

from rfidtui.core.errors import Cancelled, NoReply, NotAllowed, OnlyEcho, OnlyNoise, Unavailable
from rfidtui.core.events import Notice, Progress
from rfidtui.core.frames import Frame, Role
from rfidtui.core.operations import Request
from rfidtui.core.risk import Assessment, Risk
from rfidtui.engine.feed import Feed
from rfidtui.engine.guard import Guard
from rfidtui.engine.job import Job
from rfidtui.engine.options import Options
from rfidtui.engine.transceiver import Transceiver
from rfidtui.links.link import Link
from rfidtui.readers.console import UNCLASSIFIED, wire_bytes
from rfidtui.readers.device import Device
from rfidtui.readers.line import Loan
from rfidtui.readers.presence import Presence
from rfidtui.readers.protocol import Patience
from rfidtui.sim.wire import BITS_PER_BYTE

LONGEST_ANSWER = 1024  # bytes whose time on the wire extends a time-out
DAMAGED_WAIT = 0.3  # seconds after a damaged reply, as no other is likely to come
MOST_PARTS = 4096  # frames in one answer; bounds a stream that passes for one


class _HeldBack(NotAllowed):
    """Drivers tidy up after it as after any refusal."""


class Exchange:
    def __init__(self, device: Device, link: Link, feed: Feed, options: Options) -> None:
        self.tags = Presence(feed.add)
        self.guard = Guard(options.read_only, link.mapped)
        self.protocol = device.protocol(link.image)
        self.driver = device.driver(device, self.protocol, self)
        self.job: Job[Any] = Job(lambda driver: None, Risk.READ)
        self.watch_due = 0.0
        self.deadline = math.inf  # set while closing: nothing waits beyond it
        self._feed = feed
        self._options = options
        self._pause = self.protocol.pause if options.pause is None else options.pause
        self._lending = False
        self._rehearsal: list[tuple[Frame, bool]] | None = None
        self.attach(link)

    def attach(self, link: Link) -> None:
        self.protocol.give_up()
        self.protocol.silence()
        self.transceiver = Transceiver(link, self.protocol, self._feed, self.driver.heard)
        self._in_doubt = False
        self._quiet_until = time.monotonic() + self._pause

    @property
    def baud(self) -> int | None:
        return self.transceiver.link.baud

    @property
    def station(self) -> int | None:
        return self.transceiver.link.station

    @property
    def tag_type(self) -> str | None:
        return self._options.tag_type

    def ask(self, request: Request) -> list[Frame]:
        consent = max(self.job.allow, Risk.STORED) if self._lending else self._consent
        risk = self.permit(request, consent).risk
        if self._rehearsal is not None:
            harmless = self._lending or risk <= min(self.job.allow, Risk.VOLATILE)
            frame = _request_frame(request, wire_bytes(self.protocol, request))
            self._rehearsal.append((frame.masked(), harmless))
            if not harmless:
                raise _HeldBack("This is only a rehearsal.")
        try:
            return self._ask_once(request, risk)
        except OnlyNoise:
            # Only a read is safe to repeat, and only a line that works is worth it.
            if risk is not Risk.READ or request.wire is not None or not self._worked:
                raise
        return self._ask_once(request, risk)

    def permit(self, request: Request, consent: Risk) -> Assessment:
        operation = request.operation
        if operation.unavailable:
            raise Unavailable(f"{operation.code} is unavailable here.", operation.unavailable)
        if operation.code == UNCLASSIFIED:
            assessment = Assessment(operation.risk, operation.note)
        else:
            assessment = self.driver.assess(request)
        self.guard.require(f"{operation.code} ({operation.summary})", assessment, consent)
        return assessment

    def tell(self, raw: bytes, summary: str) -> None:
        self.transceiver.send(Frame(Role.REQUEST, raw, summary))

    def listen(self, seconds: float, until: Callable[[], bool] | None = None) -> bool:
        end = time.monotonic() + seconds
        while not (until and until()):
            left = min(end, self.deadline) - time.monotonic()
            self.transceiver.receive(left)
            if left <= 0:
                return bool(until and until())
        return True

    def allows(self, risk: Risk) -> bool:
        return self.guard.allows(risk, self._consent)

    def require(self, risk: Risk) -> None:
        self.guard.require("This change", Assessment(risk), self._consent)

    @contextmanager
    def lend(self, loan: Loan, *, returning: bool) -> Iterator[None]:
        if not returning:
            what = f"Changing {loan.register.name} for this job"
            self.guard.require(what, Assessment(Risk.VOLATILE), self.job.allow)
            self._options.on_loan(loan, False)
        self._lending = True
        try:
            yield
        finally:
            self._lending = False
        if returning:
            self._options.on_loan(loan, True)

    @contextmanager
    def rehearsing(self) -> Iterator[list[tuple[Frame, bool]]]:
        self._rehearsal = []
        try:
            with suppress(_HeldBack):
                yield self._rehearsal
        finally:
            self._rehearsal = None

    def progress(self, done: int, total: int, text: str = "") -> None:
        if self.job.on_progress:
            self.job.on_progress(Progress(done, total, text))
        if self.job.take_stop():
            raise Cancelled

    def notice(self, message: str, remedy: str = "", *, warning: bool = False) -> None:
        self._feed.add(Notice(time.time(), message, remedy, warning))

    def watch_soon(self, seconds: float = 0.0) -> None:
        self.watch_due = min(self.watch_due, time.monotonic() + seconds)

    def set_baud(self, baud: int) -> None:
        self.transceiver.link.set_baud(baud)

    def diagnostics(self) -> bytes | None:
        return self.transceiver.link.diagnostics()

    @property
    def _consent(self) -> Risk:
        return self.job.allow if self._rehearsal is None else Risk.IRREVERSIBLE

    @property
    def _worked(self) -> bool:
        return hasattr(self.driver, "identity")

    def _ask_once(self, request: Request, risk: Risk) -> list[Frame]:
        if self._in_doubt:
            self._in_doubt = False
            self.driver.ping()
        # What has already arrived belongs to the time before this request.
        self.listen(self._quiet_until - time.monotonic())
        raw = wire_bytes(self.protocol, request)
        patience = self.protocol.patience(request)
        if self._options.timeout is not None:
            patience = replace(patience, timeout=self._options.timeout)
        self.job.changed_something |= risk is not Risk.READ
        self.protocol.sending(request, raw)
        self._in_doubt = True
        try:
            self.transceiver.send(_request_frame(request, raw))
            answer = self._await(request, patience, len(raw), risk)
            self._in_doubt = request.code == UNCLASSIFIED
            return answer
        finally:
            self.protocol.give_up()
            self._quiet_until = time.monotonic() + self._pause

    def _await(self, request: Request, patience: Patience, sent: int, risk: Risk) -> list[Frame]:
        # Behind a raw socket the rate is not known, so the slowest one is allowed for.
        baud = self.baud or min(self.driver.device.bauds, default=None)
        byte_time = BITS_PER_BYTE / baud if baud else 0.0
        answer: list[Frame] = []
        others: set[Role] = set()
        end = time.monotonic() + patience.timeout + sent * byte_time
        while len(answer) < MOST_PARTS:
            if risk is Risk.READ and self.deadline < math.inf and self.job.take_stop():
                raise Cancelled
            slack = LONGEST_ANSWER * byte_time + self.protocol.gap if self.protocol.holding else 0
            left = min(end + slack, self.deadline) - time.monotonic()
            for frame in self.transceiver.receive(left):
                if frame.role is Role.REPLY:
                    return [*answer, frame]
                if frame.role is Role.PART:
                    answer.append(frame)
                    end = time.monotonic() + (patience.settle or patience.timeout)
                    left = math.inf
                if frame.role is Role.BAD and frame.operation == request.code:
                    end = min(end, time.monotonic() + DAMAGED_WAIT)
                others.add(frame.role)
            if left <= 0:
                break
        if (answer and patience.settle) or (not answer and patience.optional):
            return answer
        raise _no_reply(request, others, self.baud)


def _request_frame(request: Request, raw: bytes) -> Frame:
    summary, code = request.summary, request.code
    return Frame(Role.REQUEST, raw, summary, code, request.channel, secret=request.secret)


def _no_reply(request: Request, heard: set[Role], baud: int | None) -> NoReply:
    start = f"The reader did not answer {request.code}"
    if Role.BAD in heard:
        rate = f"the baud rate is not {baud}, or " if baud else ""
        return OnlyNoise(
            f"{start}; bytes came that make no frame. Most likely {rate}it is another kind of "
            "reader, or the line is noisy.",
            "Let detection find it (`rfidtui detect PORT`), and check the cable's shield.",
        )
    if heard == {Role.ECHO}:
        return OnlyEcho(
            f"{start}; only our own bytes came back.",
            "Check the reader's power and its wires to the adapter, and remove any loopback plug.",
        )
    return NoReply(
        f"{start}.",
        "Check its power, the cable and the baud rate; `rfidtui doctor PORT` looks for the cause.",
    )
