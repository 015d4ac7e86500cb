"""What the tests of links share."""

from contextlib import suppress

from rfidtui.core.errors import LinkError
from tests.support import wait_for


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
