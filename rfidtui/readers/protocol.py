"""The contract of a wire form: requests in, bytes out; bytes in, frames out. No I/O."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

from rfidtui.core.frames import Frame
from rfidtui.core.operations import Operation, OperationTable, Request


@dataclass(frozen=True, slots=True)
class Patience:
    """How long the engine waits for the answer to one request."""

    timeout: float  # for each frame of the answer; the engine adds the bytes' time on the wire
    settle: float | None = None  # for an answer with no end mark: silence after a PART ends it
    optional: bool = False  # no answer at all is a valid outcome


class Protocol(ABC):
    """The decoding state of one connection."""

    pause = 0.0  # seconds that the reader needs between its reply and the next request
    gap = 0.1  # seconds of silence after which `silence` decides about held bytes
    may_echo = True  # an RS-485 adapter may stand in this line

    def __init__(self, operations: OperationTable) -> None:
        self.operations = operations
        self.pending: Request | None = None

    @abstractmethod
    def encode(self, request: Request) -> bytes:
        """The bytes to send, changing no state. Raises Unavailable where they cannot exist."""

    @abstractmethod
    def recognise(self, raw: bytes) -> Request | None:
        """The request that `raw` is, if it is exactly one whole and valid frame."""

    @abstractmethod
    def patience(self, request: Request) -> Patience: ...

    @abstractmethod
    def feed(self, data: bytes) -> list[Frame]:
        """The frames that `data` completes. Junk becomes a BAD frame; no byte is dropped.

        A frame is PART or REPLY only if it answers `pending`, and a REPLY clears `pending`.
        A BAD frame names the pending operation only where it is surely its damaged reply.
        The process-image forms get the outputs followed by the inputs, once for each change.
        """

    @abstractmethod
    def explain(self, raw: bytes, reply: bool) -> list[Frame]:
        """Pasted bytes as frames with their `spans`, knowing nothing of what came before."""

    @property
    def holding(self) -> bool:
        """Whether bytes are held that only more bytes, or silence, can decide."""
        return False

    def silence(self) -> list[Frame]:
        """Decide about all held bytes, as no more are coming."""
        return []

    def sending(self, request: Request, raw: bytes) -> None:
        """`raw` goes out now, and `request` waits for its answer."""
        self.pending = request

    def give_up(self) -> None:
        """Nothing that arrives from now on answers the last request."""
        self.pending = None

    def suspects(self, raw: bytes) -> list[Operation]:
        """The operations that a reader might find in bytes that `recognise` rejects."""
        return [op for op in self.operations if op.code.encode() in raw.upper()]
