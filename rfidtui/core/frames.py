"""One frame on the wire, decoded."""

from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from rfidtui.core.errors import RfidError
from rfidtui.core.text import spaced


class Role(StrEnum):
    REQUEST = "request"  # sent by us
    OVERHEARD = "overheard"  # sent by a PLC to the same reader
    PART = "part"  # answers the request in flight, and more may follow
    REPLY = "reply"  # ends the answer to the request in flight
    UNASKED = "unasked"  # a tag event, a restart message
    LATE = "late"  # a reply that no request is waiting for
    ECHO = "echo"  # our own bytes, returned by the adapter
    BAD = "bad"  # noise, or a frame that fails its check


@dataclass(frozen=True, slots=True)
class Span:
    """Some bytes of a frame, or some bits of one byte, and what they mean."""

    start: int
    size: int
    name: str
    meaning: str
    bits: str = ""  # "7-4"

    @property
    def end(self) -> int:
        return self.start + self.size


class Frame(NamedTuple):  # a tuple, as a stream makes tens of thousands a second
    role: Role
    raw: bytes
    summary: str  # plain words; may hold text from the reader
    operation: str | None = None
    channel: int | None = None
    status: str | None = None  # as the manual prints it: "5", "05", "Q1"
    data: bytes | None = None
    uid: bytes | None = None
    checksum: bool | None = None  # None where the frame carries none
    error: RfidError | None = None  # what the status means for a request that gets it
    secret: bool = False  # holds a password or key: the engine publishes it masked
    hidden: int = 0  # how many bytes masking cut off the end of `raw`
    spans: tuple[Span, ...] = ()  # filled only by `Protocol.explain`

    @property
    def outgoing(self) -> bool:
        return self.role in (Role.REQUEST, Role.OVERHEARD)

    @property
    def hex(self) -> str:
        return (spaced(self.raw) + " **" * self.hidden).strip()

    def masked(self) -> "Frame":
        """The frame without its secret. The checksum goes too, as it would narrow a guess."""
        if not self.secret:
            return self
        raw = self.raw[: len(self.operation or "")]
        hidden = self.hidden + len(self.raw) - len(raw)
        return self._replace(raw=raw, data=None, hidden=hidden)
