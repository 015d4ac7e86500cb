"""What the engine tells whoever listens. Times are seconds since the epoch."""

from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from rfidtui.core.errors import RfidError
from rfidtui.core.frames import Frame
from rfidtui.core.identity import Identity, Tag


class Traffic(NamedTuple):
    time: float
    frame: Frame  # already masked
    routine: bool = False  # a poll or sign of life that the engine asked for by itself


class Sighting(StrEnum):
    ARRIVED = "arrived"
    READ = "read"  # read again while it stayed
    LEFT = "left"


class TagEvent(NamedTuple):
    time: float
    kind: Sighting
    tag: Tag


@dataclass(frozen=True, slots=True)
class Notice:
    time: float
    message: str
    remedy: str = ""
    warning: bool = False


class State(StrEnum):
    CONNECTING = "connecting"
    CONNECTED = "connected"
    NOT_ANSWERING = "not answering"
    UNPLUGGED = "unplugged"
    CLOSED = "closed"


@dataclass(frozen=True, slots=True)
class Status:
    """The whole state of a connection, published whenever a part of it changes."""

    state: State
    identity: Identity | None = None
    baud: int | None = None
    watching: tuple[int, ...] = ()  # channels with a tag stream
    standing: tuple[str, ...] = ()  # the user's commands that keep running in the reader
    shared: bool = False  # a PLC may be driving the same reader
    error: RfidError | None = None  # why it is not connected


Event = Traffic | TagEvent | Notice | Status


@dataclass(frozen=True, slots=True)
class Progress:
    done: int
    total: int
    text: str = ""
