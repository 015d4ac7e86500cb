"""The contract of a driver: what any reader can be asked to do.

A driver is plain blocking code that runs on the engine's thread and talks through a `Line`.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager
from typing import TYPE_CHECKING

from rfidtui.core.errors import CheckFailed, InputError, ReaderError, RfidError, Unavailable
from rfidtui.core.findings import Finding
from rfidtui.core.frames import Frame
from rfidtui.core.identity import Identity, Tag
from rfidtui.core.operations import Request
from rfidtui.core.registers import Register
from rfidtui.core.risk import Assessment
from rfidtui.core.text import hexed
from rfidtui.readers.abilities import Application, Fixcodes, Memory, Passwords, Proposal
from rfidtui.readers.line import Line, Loan
from rfidtui.readers.protocol import Protocol

if TYPE_CHECKING:
    from rfidtui.readers.device import Device


class Driver(ABC):
    identity: Identity  # what `identify` last returned

    def __init__(self, device: "Device", protocol: Protocol, line: Line) -> None:
        self.device = device
        self.protocol = protocol
        self.line = line

    # The connection

    @abstractmethod
    def identify(self) -> Identity:
        """Learn what is attached, by reads alone. Runs again after each loss of contact,
        so it also forgets whatever a restart of the reader may have changed."""

    @abstractmethod
    def ping(self) -> None:
        """Get a sign of life that disturbs nothing, or raise NoReply.

        After a time-out the engine calls this before the next request. Its answer cannot be
        mistaken for another, so a late reply is out of the way once it has come.
        """

    def heard(self, frame: Frame) -> None:  # noqa: B027
        """Sees every good frame that arrives. It may `tell`, but not `ask`."""

    def leave(self) -> None:
        """End all that we left running, before the link closes."""
        self.stop_watching()

    # Requests

    def assess(self, request: Request) -> Assessment:
        """The request's real risk. The engine asks before it sends anything, the driver's own
        requests included. It may read from the reader, and raises to refuse outright."""
        return Assessment(request.operation.risk, request.operation.note)

    def perform(self, request: Request) -> list[Frame]:
        """Run a request that the user typed, with the bookkeeping that it needs.

        One from a `hex` line has `wire` set; if it is no known request, its code is
        `console.UNCLASSIFIED` and it has no arguments. Refusals stay in the frames.
        """
        return self.line.ask(request)

    def standing(self) -> tuple[str, ...]:
        """The user's commands that keep running in the reader, each in a few words."""
        return ()

    # The tag stream

    @abstractmethod
    def keep_watching(self, channels: Sequence[int]) -> float:
        """Poll, or re-arm what has ended, and report to `line.tags`. A channel with a standing
        command of the user's is left alone. Returns the seconds until the next call; the engine
        also calls it after each job."""

    @abstractmethod
    def stop_watching(self) -> None:
        """End the stream and the user's standing commands. Sends nothing if none is running."""

    @abstractmethod
    def look(self, channel: int) -> list[Tag]:
        """The tags in front of the head right now, by one attempt that only reads."""

    # Registers

    @abstractmethod
    def registers(self, channel: int) -> tuple[Register, ...]:
        """The unit's registers, then those of that channel's head and of its tags. No I/O."""

    @abstractmethod
    def read_registers(
        self, registers: Iterable[Register], channel: int, password: bytes | None = None
    ) -> dict[Register, bytes]:
        """Fresh values of readable registers, in as few requests as the reader allows."""

    @abstractmethod
    def write_registers(
        self, values: Mapping[Register, bytes], channel: int, password: bytes | None = None
    ) -> None:
        """Write checked values once, in an order that the reader accepts. No read-back."""

    @contextmanager
    def borrowed(self, register: Register, channel: int, value: bytes) -> Iterator[None]:
        """Hold a readable, stored setting at `value` for a while, then put the old one back."""
        old = self.read_registers([register], channel)[register]
        if old == value:
            yield
            return
        loan = Loan(register, channel, old, value)
        lent = False
        try:
            with self.line.lend(loan, returning=False):
                lent = True
                self.write_registers({register: value}, channel)
            yield
        finally:
            if lent:
                self._give_back(loan)

    def _give_back(self, loan: Loan) -> None:
        register, channel = loan.register, loan.channel
        for last_try in (False, True):
            try:
                with self.line.lend(loan, returning=True):
                    self.write_registers({register: loan.old}, channel)
                    if self.read_registers([register], channel)[register] != loan.old:
                        raise ReaderError("The reader kept the other value.")
                return
            except RfidError as error:
                if last_try:
                    old = register.whole.plain(register.whole.get(loan.old)) or hexed(loan.old)
                    raise CheckFailed(
                        f"{register.title} on channel {channel} was changed for this job and "
                        f"could not be put back. {error.message}",
                        f"Set {register.name}={old or 'none'} again.",
                    ) from error

    # Tags

    @abstractmethod
    def memory(self, tag: Tag, password: bytes | None = None) -> AbstractContextManager[Memory]:
        """Open the memory of a tag that `look` gave: single it out or refuse, and on leaving
        put back whatever that took. Raises Unavailable for a chip without memory."""

    def passwords(self, channel: int) -> Passwords | None:
        return None

    def fixcodes(self, channel: int) -> Fixcodes | None:
        return None

    def head_state(self, channel: int) -> tuple[str, ...]:
        """Sentences on what our jobs left in the head and cannot put back or be sure of:
        a PLC's password replaced, password mode, a tag type that could not be read. No I/O."""
        return ()

    # Commissioning and diagnosis

    @abstractmethod
    def chips(self, channel: int) -> tuple[str, ...]:
        """The chips that this head can read, named as in `Tag.chip`. No I/O."""

    @abstractmethod
    def propose(self, channel: int, application: Application) -> Proposal:
        """Consistent settings for an application."""

    @abstractmethod
    def examine(self, channels: Sequence[int]) -> Iterator[Finding]:
        """The faults of reader, heads, settings and tags, by reads alone; none if healthy.
        An empty field is no fault, and neither is a spare channel beside a working head."""

    def power_register(self, channel: int) -> Register | None:
        """The head's transmit power, where a sweep can step through its choices. No I/O."""
        return None

    def signal_settings(self, channel: int) -> Mapping[str, str]:
        """The settings that would make the head report signal strength, to offer to the user."""
        return {}

    def require_channel(self, channel: int) -> None:
        channels = [head.channel for head in self.identity.heads]
        if channel not in channels:
            known = ", ".join(map(str, channels))
            raise InputError(f"This reader has no channel {channel}.", f"It has {known}.")

    def cannot(self, what: str, channel: int) -> Unavailable:
        """The error for a job that this channel's head is not made for."""
        head = next((h.model for h in self.identity.heads if h.channel == channel), None)
        return Unavailable(
            f"Channel {channel} ({head or 'no head'}) cannot {what}.",
            "Choose another channel, or another reader.",
        )


def checked(frames: list[Frame]) -> list[Frame]:
    """The frames of an answer, unless one of them is a refusal: that is raised."""
    for frame in frames:
        if frame.error:
            raise frame.error.with_traceback(None)
    return frames
