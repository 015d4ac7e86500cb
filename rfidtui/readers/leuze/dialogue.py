"""Asking the reader, where silence can be an answer."""

from typing import Any

from rfidtui.core.frames import Frame
from rfidtui.core.operations import Request
from rfidtui.readers.driver import checked
from rfidtui.readers.leuze.operations import OPERATIONS
from rfidtui.readers.leuze.replies import NOTHING_READ
from rfidtui.readers.line import Line

_VERSION = OPERATIONS["V"].build()


class Dialogue:
    def __init__(self, line: Line) -> None:
        self.line = line
        self._owed = False  # silence was taken for an answer, and the real one may be on its way

    def ping(self) -> list[Frame]:
        self._owed = False
        return self.line.ask(_VERSION)

    def settle(self) -> None:
        """Prove that the last silence came from a living reader, and meant what it seemed to."""
        if self._owed:
            self.ping()

    def send(self, request: Request, *, polling: bool = False) -> list[Frame]:
        """The answer, refusals included. A late answer to a poll suits the next poll as well."""
        if not polling:
            self.settle()
        frames = self.line.ask(request)
        self._owed |= not frames and request.code in ("I", "+")
        # An 18h with more behind it came from a hardware trigger.
        return [frame for frame in frames[:-1] if frame.status != NOTHING_READ] + frames[-1:]

    def ask(self, code: str, **args: Any) -> list[Frame]:
        return checked(self.send(OPERATIONS[code].build(**args)))

    def data(self, code: str, **args: Any) -> bytes:
        return b"".join(frame.data or b"" for frame in self.ask(code, **args))
