"""What a driver may ask of the engine. All of it runs on the engine's thread."""

import typing
from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import dataclass

from rfidtui.core.frames import Frame
from rfidtui.core.operations import Request
from rfidtui.core.registers import Register
from rfidtui.core.risk import Assessment, Risk
from rfidtui.readers.presence import Presence


@dataclass(frozen=True, slots=True)
class Loan:
    """A stored setting that a job changes for its own duration."""

    register: Register
    channel: int
    old: bytes
    new: bytes


class Line(typing.Protocol):
    tags: Presence  # the driver reports what its stream sees here

    @property
    def baud(self) -> int | None: ...

    @property
    def station(self) -> int | None:
        """The reader's PROFIBUS address, where the link knows it."""

    @property
    def tag_type(self) -> str | None:
        """The heads' tag type as the user gave it, for a reader that cannot report it."""

    def ask(self, request: Request) -> list[Frame]:
        """Send a request, if its risk is allowed, and return its PART and REPLY frames.

        Raises NoReply, NotAllowed or LinkError. A frame's own `error` is left to the caller.
        """

    def permit(self, request: Request, consent: Risk) -> Assessment:
        """The request's assessment. Raises where `ask` would refuse it under that consent."""

    def tell(self, raw: bytes, summary: str) -> None:
        """Send a harmless frame that gets no answer, at once: an acknowledgement."""

    def listen(self, seconds: float, until: Callable[[], bool] | None = None) -> bool:
        """Take in frames for so long, or until the condition holds; returns whether it does."""

    def allows(self, risk: Risk) -> bool:
        """Whether the user has consented to that risk for the running job.

        On a read-only mapped image nothing may be sent, and not even READ is allowed.
        """

    def require(self, risk: Risk) -> None:
        """Raise NotAllowed unless `allows`; for a job that should not even begin otherwise."""

    def lend(self, loan: Loan, *, returning: bool) -> AbstractContextManager[None]:
        """Journal a loan or its return, and allow its stored write. See `Driver.borrowed`."""

    def rehearsing(self) -> AbstractContextManager[list[tuple[Frame, bool]]]:
        """Collect the block's requests, masked, each with whether it was sent.

        The first one that would store something is held back, and ends the block quietly.
        """

    def progress(self, done: int, total: int, text: str = "") -> None:
        """Report on a long job. Raises Cancelled, once, if the user has stopped it."""

    def notice(self, message: str, remedy: str = "", *, warning: bool = False) -> None: ...

    def watch_soon(self, seconds: float = 0.0) -> None:
        """Have `Driver.keep_watching` called by then; for use in `Driver.heard`."""

    def set_baud(self, baud: int) -> None: ...

    def diagnostics(self) -> bytes | None:
        """The fieldbus station's device diagnostics, where the link can fetch them."""
