"""What every byte link must do, over a real pty and a real socket."""

import threading
import time

import pytest

from rfidtui.core.errors import LinkError
from rfidtui.links.opener import opener
from rfidtui.sim.wire import Wire
from tests.links.routes import server
from tests.links.support import read_exactly, reopened
from tests.support import PATIENCE, Script, wait_for

EVERY_BYTE = bytes(range(256))


@pytest.fixture(params=["pty", "socket", "tcp"])
def served(request):
    wire = Wire(Script({b"ping": b"pong", b"all": EVERY_BYTE, b"lots": [EVERY_BYTE] * 2000}, 9600))
    with server(request.param, wire) as served:
        yield served


@pytest.fixture
def link(served):
    link = opener(served.port, 9600, None)()
    yield link
    link.close()


def test_every_byte_value_passes_both_ways(served, link):
    link.write(b"all")
    assert read_exactly(link, 256) == EVERY_BYTE
    link.write(EVERY_BYTE)
    wait_for(lambda: b"".join(served.wire.simulator.received) == b"all" + EVERY_BYTE)


def test_a_burst_larger_than_any_buffer_loses_nothing(link):
    link.write(b"lots")
    assert read_exactly(link, 256 * 2000) == EVERY_BYTE * 2000


def test_read_waits_out_its_timeout(link):
    start = time.monotonic()
    assert link.read(0.05) == b""
    assert time.monotonic() - start >= 0.05


def test_wake_ends_the_present_read_or_else_the_next(link):
    start = time.monotonic()
    link.wake()
    assert link.read(PATIENCE) == b""
    threading.Timer(0.02, link.wake).start()
    assert link.read(float("inf")) == b""
    assert time.monotonic() - start < PATIENCE


def test_waking_and_closing_a_closed_link_is_harmless(served, link):
    link.close()
    link.wake()
    link.close()
    again = opener(served.port, 9600, None)()
    again.write(b"ping")
    assert read_exactly(again, 4) == b"pong"
    again.close()


def test_unplugging_is_a_link_error_and_the_same_port_comes_back(served):
    open_link = opener(served.port, 9600, None)
    link = open_link()
    link.write(b"ping")
    assert read_exactly(link, 4) == b"pong"
    served.wire.switch("unplug")
    with pytest.raises(LinkError):
        link.read(PATIENCE)
    link.close()
    wait_for(lambda: not served.plugged)
    with pytest.raises(LinkError):
        open_link()
    served.wire.switch("unplug", on=False)
    link = reopened(open_link)
    link.write(b"ping")
    assert read_exactly(link, 4) == b"pong"
    link.close()
