"""The contract of a link. Every failure of one is a LinkError with a remedy."""

import threading
import time
from abc import ABC, abstractmethod

from rfidtui.core.errors import Unavailable
from rfidtui.core.image import ImageSizes


class Link(ABC):
    """An open connection. One thread uses it; only `wake` may be called from another."""

    baud: int | None = None
    image: ImageSizes | None = None
    mapped: bool = False  # the image is a PLC's or gateway's, so that even a read command intrudes
    station: int | None = None  # the PROFIBUS address, where this route knows it

    @abstractmethod
    def read(self, timeout: float) -> bytes:
        """What has arrived. Waits for the first byte until `timeout` or `wake`."""

    @abstractmethod
    def write(self, data: bytes) -> None: ...

    @abstractmethod
    def wake(self) -> None:
        """End the present `read`, or else the next one, at once."""

    @abstractmethod
    def close(self) -> None:
        """Free the port, promptly and without raising."""

    def set_baud(self, baud: int) -> None:
        raise Unavailable(
            "This connection cannot change its baud rate.", "Set it on the device server."
        )

    def diagnostics(self) -> bytes | None:
        """A fieldbus station's device diagnostics, where this route can fetch them."""
        return None


class ImageLink(Link):
    """A process image as a link: `write` sets the outputs, and `read` gives the outputs
    followed by the inputs, the first time and then whenever either has changed."""

    image: ImageSizes
    cycle = 0.01  # seconds between two polls while nothing changes

    def __init__(self, image: ImageSizes) -> None:
        self.image = image
        self._last: bytes | None = None
        self._woken = threading.Event()

    @abstractmethod
    def write_outputs(self, outputs: bytes) -> None: ...

    @abstractmethod
    def read_image(self) -> tuple[bytes, bytes]:
        """The outputs and the inputs as they stand now, each at its full size."""

    def write(self, data: bytes) -> None:
        self.write_outputs(data.ljust(self.image.outputs, b"\0"))

    def read(self, timeout: float) -> bytes:
        deadline = time.monotonic() + timeout
        while (image := b"".join(self.read_image())) == self._last:
            left = deadline - time.monotonic()
            if left <= 0 or self._woken.wait(min(left, self.cycle)):
                self._woken.clear()
                return b""
        self._last = image
        return image

    def wake(self) -> None:
        self._woken.set()
