"""Links to a simulator in this process, so that the demo needs no pty and no socket."""

from rfidtui.core.errors import LinkError
from rfidtui.core.image import ImageSizes
from rfidtui.links.link import ImageLink, Link
from rfidtui.sim.wire import Wire


def open_simulated(wire: Wire, baud: int | None) -> Link:
    _require_plugged(wire)
    image = wire.simulator.image
    return _SimulatedImage(wire, image) if image else _SimulatedLine(wire, baud)


def _require_plugged(wire: Wire) -> None:
    if wire.unplugged:
        raise LinkError("The simulated adapter is unplugged.", "Switch the fault off.")


class _SimulatedLine(Link):
    def __init__(self, wire: Wire, baud: int | None) -> None:
        self._wire = wire
        self.baud = wire.host_baud = baud

    def read(self, timeout: float) -> bytes:
        data = self._wire.read(timeout)
        if not data:
            _require_plugged(self._wire)
        return data

    def write(self, data: bytes) -> None:
        _require_plugged(self._wire)
        self._wire.write(data)

    def wake(self) -> None:
        self._wire.wake()

    def close(self) -> None:
        self._wire.host_baud = None

    def set_baud(self, baud: int) -> None:
        self.baud = self._wire.host_baud = baud


class _SimulatedImage(ImageLink):
    def __init__(self, wire: Wire, image: ImageSizes) -> None:
        super().__init__(image)
        self._wire = wire

    def write_outputs(self, outputs: bytes) -> None:
        _require_plugged(self._wire)
        self._wire.write(outputs)

    def read_image(self) -> tuple[bytes, bytes]:
        _require_plugged(self._wire)
        return self._wire.outputs, self._wire.inputs()

    def close(self) -> None:
        """The image stays as it is, as a PLC's does."""

    def diagnostics(self) -> bytes | None:
        return self._wire.simulator.diagnostics()
