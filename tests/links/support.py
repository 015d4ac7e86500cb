"""What the tests of links share."""

from contextlib import suppress

from serial.tools.list_ports_common import ListPortInfo

from rfidtui.core.errors import LinkError
from rfidtui.core.image import ImageSizes
from rfidtui.readers.registry import find_device
from rfidtui.sim.simulator import Simulator
from rfidtui.sim.wire import Wire
from tests.support import wait_for

SMALL = ImageSizes(8, 8)


def wire_to(name):
    device = find_device(name)
    return Wire(device.simulator(next(iter(device.models))))


def read_exactly(link, size):
    data = bytearray()

    def enough():
        while len(data) < size and (piece := link.read(0.05)):
            data.extend(piece)
        return len(data) >= size

    wait_for(enough)
    return bytes(data)


def reopened(open_link):
    """The link, once its port is back."""

    def attempt():
        with suppress(LinkError):
            return open_link()

    return wait_for(attempt)


class Mirror(Simulator):
    """A fieldbus reader that answers each new output image with its bytes reversed."""

    def __init__(self, image=SMALL):
        super().__init__({})
        self.image = image
        self.received = []
        self.report = b"\x04abc"

    def receive(self, data, now):
        self.received.append(data)
        self.send(data[::-1])

    def tick(self, now):
        pass

    def restart(self, now):
        pass

    def diagnostics(self):
        return self.report


def await_image(link, image):
    wait_for(lambda: link.read(0.05) == image)


def failure(link):
    """The LinkError in which reading ends."""

    def attempt():
        try:
            link.read(0.05)
        except LinkError as error:
            return error
        return None

    return wait_for(attempt)


def usb(device, serial=None, location="1-2", vid=0x0403, description="FT232R"):
    info = ListPortInfo(device, skip_link_detection=True)
    info.vid, info.pid, info.serial_number, info.location = vid, 0x6001, serial, location
    info.description = description
    return info
