"""Sends requests, and keeps track of what they do to the reader: its baud rate, its sleep,
its background functions and its password mode. The reader reports almost none of these."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from rfidtui.core.errors import NoReply, ReaderError, Unavailable
from rfidtui.core.frames import Frame, Role
from rfidtui.core.operations import Request
from rfidtui.core.risk import Risk
from rfidtui.core.text import counted
from rfidtui.readers.driver import checked
from rfidtui.readers.iph350.framing import ACK, STX, wrap
from rfidtui.readers.iph350.operations import BREAK, DEFAULT_BAUD, OPERATIONS, in_background
from rfidtui.readers.iph350.replies import GARBLED, NOT_TAKEN, START
from rfidtui.readers.line import Line

_TEST = OPERATIONS["1002"].build()
_VERSION = OPERATIONS["1001"].build()


class Dialogue:
    def __init__(self, line: Line) -> None:
        self.line = line
        self.asleep = False
        self.key_function: Request | None = None  # the user's, in the background
        self.tag_function: Request | None = None
        self.password_mode = False  # as far as our own requests tell
        self.vouched: Request | None = None  # see `vouch`
        self._rate: int | None = None  # at which the reader last answered
        self._hushed = False

    def ask(self, code: str, **args: Any) -> Frame:
        """The reply, which may be a refusal."""
        return self.perform(OPERATIONS[code].build(**args))[-1]

    def run(self, code: str, **args: Any) -> Frame:
        return checked([self.ask(code, **args)])[0]

    def read(self, code: str, size: int, **args: Any) -> bytes:
        data = self.run(code, **args).data or b""
        if len(data) != size:
            raise ReaderError(
                f"The reader answered {code} with {counted(len(data), 'byte')} instead of {size}.",
                "Try again; the console shows its reply.",
            )
        return data

    def vouch(self, code: str, **args: Any) -> None:
        """Run a write that could lock a tag, after making sure that this one cannot."""
        self.vouched = OPERATIONS[code].build(**args)
        try:
            checked(self.perform(self.vouched))
        finally:
            self.vouched = None

    def perform(self, request: Request) -> list[Frame]:
        if self.asleep:
            started = self.wake()
            if request.code == BREAK:
                return started
        special = {"1003": self._change_rate, "1000": self._reset, "1008": self._sleep}
        return special.get(request.code, self._exchange)(request)

    def ping(self) -> None:
        if not self.asleep:
            self.line.ask(_TEST)

    def greet(self) -> Frame:
        """The version. Contact may have been lost because one side went back to its first rate."""
        self.forget()
        try:
            version = self.run("1001")
        except NoReply:
            if not (self._rate and self._find_rate({self._rate, DEFAULT_BAUD} - {self.line.baud})):
                raise
            version = self.run("1001")
        self._rate = self.line.baud
        return version

    def forget(self) -> None:
        self.asleep = self.password_mode = False
        self.key_function = self.tag_function = None

    def wake(self) -> list[Frame]:
        self.asleep = False
        # The form of the start message is not documented, so it may not be recognised.
        with self._hush(), suppress(NoReply):
            return self.line.ask(OPERATIONS[BREAK].build())
        return self.line.ask(_TEST)

    def end_background(self) -> None:
        for request in (self.tag_function, self.key_function):
            if request:
                self.ask(request.code, **{**request.args, "mode": "S"})

    def heard(self, frame: Frame) -> None:
        if frame.operation == START and frame.data:
            self.forget()
            self.line.watch_soon()
            if not self._hushed:
                self.line.notice(
                    "The reader has restarted, and all its settings are back at their defaults.",
                    "If nobody reset or woke it, check its 5 V supply.",
                    warning=True,
                )
        # An unacknowledged report comes again in a second, so none is lost by waiting.
        elif frame.role is Role.UNASKED and frame.raw[:1] == STX and not self._hushed:
            number = frame.raw[1:5]
            self.line.tell(wrap(number, ACK), f"acknowledge the report of {frame.operation}")

    @contextmanager
    def _hush(self) -> Iterator[None]:
        """While a stray acknowledgement would restart the reader, and a restart is no news."""
        self._hushed = True
        try:
            yield
        finally:
            self._hushed = False

    def _exchange(self, request: Request) -> list[Frame]:
        frames = self._once(request)
        if frames and frames[-1].status in GARBLED:
            self.ping()  # a NAK may be one byte of noise, with the true reply still to come
            if request.operation.risk is Risk.READ and request.wire is None:
                return self._once(request)
        return frames

    def _once(self, request: Request) -> list[Frame]:
        try:
            frames = self.line.ask(request)
        except NoReply:
            self._note_started(request)
            raise
        if frames and frames[-1].status not in GARBLED + NOT_TAKEN:
            self._note_started(request)
            self._note_ended(request)
        return frames

    def _note_started(self, request: Request) -> None:
        if request.code in ("6000", "6101"):
            self.password_mode = True
        elif in_background(request) and request.code == "2000":
            self.key_function = request
        elif in_background(request):
            self.tag_function = request

    def _note_ended(self, request: Request) -> None:
        running = self.tag_function
        if request.code in ("6001", "6102"):
            self.password_mode = False
        elif request.args.get("mode") == "S" and request.code == "2000":
            self.key_function = None
        elif request.args.get("mode") == "S" and running and running.code == request.code:
            self.tag_function = None

    def _sleep(self, request: Request) -> list[Frame]:
        with self._hush():
            frames = self.line.ask(request)
        if not frames[-1].error:
            self._restarted()
            self.asleep = True
        return frames

    def _reset(self, request: Request) -> list[Frame]:
        with self._hush():
            try:
                frames = self.line.ask(request)
            except NoReply:
                # Its reply may have come after the restart, at the default rate.
                if not self._find_rate({DEFAULT_BAUD} - {self.line.baud}):
                    raise
                frames = self.line.ask(_VERSION)
        if not frames[-1].error:
            self._restarted()
        return frames

    def _restarted(self) -> None:
        self.forget()
        if self.line.baud == DEFAULT_BAUD:
            return
        with suppress(Unavailable):  # a device server keeps its own rate
            self.line.set_baud(DEFAULT_BAUD)
            self._rate = DEFAULT_BAUD

    def _change_rate(self, request: Request) -> list[Frame]:
        old, new = self.line.baud, request.args["rate"]
        self.line.set_baud(old or DEFAULT_BAUD)  # raises where the link could not follow
        frames: list[Frame] = []
        with self._hush():
            with suppress(NoReply):  # the reader may have changed over all the same
                frames = self.line.ask(request)
            if frames and frames[-1].error:
                return frames
            # A failed test restarts the reader; the second try is for a test whose reply was lost.
            tested = self._find_rate((new, DEFAULT_BAUD, new, old))
        if tested and self.line.baud == new:
            return frames + tested
        if not tested:
            self._restarted()
            raise NoReply(
                f"The reader answers at neither {new} nor {DEFAULT_BAUD} baud.",
                f"Wait 10 seconds, or switch it off and on: it then runs at {DEFAULT_BAUD}.",
            )
        if frames:
            self.forget()
        raise ReaderError(
            f"The change to {new} baud failed, and the reader runs at {self.line.baud}. "
            "If it restarted, its other settings are back at their defaults.",
            "Check that the adapter and cable can do that rate.",
        )

    def _find_rate(self, rates: Iterable[int | None]) -> list[Frame]:
        """The reply to an interface test at the first rate that gives one. With none, the link's
        rate is as it was."""
        before = self.line.baud
        with suppress(Unavailable):
            for rate in filter(None, rates):
                self.line.set_baud(rate)
                with suppress(NoReply, ReaderError):
                    frames = checked(self.line.ask(_TEST))
                    self._rate = rate
                    return frames
            if before:
                self.line.set_baud(before)
        return []
