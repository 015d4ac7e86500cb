"""The contract of a simulated reader: bytes in, bytes out, and state as the manual has it."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass

from rfidtui.core.errors import InputError
from rfidtui.core.image import ImageSizes
from rfidtui.core.text import printable
from rfidtui.sim.field import TagField


@dataclass(frozen=True, slots=True)
class Plant:
    """A fault of the reader or its settings, for `doctor` to find."""

    summary: str
    apply: Callable[[], None]


def unknown_model(model: str, what: str) -> InputError:
    return InputError(f"This simulator has no model '{printable(model[:60])}'.", f"Choose {what}.")


class Simulator(ABC):
    """Never sleeps and never reads a clock: the wire calls it, under one lock, with the time."""

    baud: int | None = None  # None where the wire form has no baud rate
    # Set for a fieldbus reader, which receives and sends whole process images.
    image: ImageSizes | None = None

    def __init__(self, fields: Mapping[int, TagField]) -> None:
        self.fields = fields  # by channel, for each channel that has a head
        self.outbox: list[bytes] = []  # whole frames, which the wire takes away

    @abstractmethod
    def receive(self, data: bytes, now: float) -> None:
        """Bytes from the host, split anywhere."""

    @abstractmethod
    def tick(self, now: float) -> None:
        """Time has passed, and tags may have moved."""

    @abstractmethod
    def restart(self, now: float) -> None:
        """The power was cycled."""

    def plants(self) -> Mapping[str, Plant]:
        """The faults that can be planted, each by the code of the finding that names it."""
        return {}

    def diagnostics(self) -> bytes | None:
        """A fieldbus station's device diagnostics."""
        return None

    def send(self, frame: bytes) -> None:
        self.outbox.append(frame)
