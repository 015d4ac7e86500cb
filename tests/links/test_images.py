"""What both routes to a process image must do, with the real libraries."""

import sys
from contextlib import closing

import pytest

from rfidtui.core.errors import LinkError, Unavailable
from rfidtui.core.image import ImageSizes
from rfidtui.links.opener import opener
from rfidtui.sim.wire import Wire
from tests.links.routes import server
from tests.links.support import SMALL, Mirror, await_image, failure, reopened
from tests.support import wait_for

pytestmark = pytest.mark.parametrize("route", ["modbus", "dp"])


@pytest.fixture(autouse=True)
def nothing_is_printed(capfd):
    yield
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("image", [SMALL, ImageSizes(10, 10), ImageSizes(4, 64)])
def test_the_port_carries_the_image_both_ways(route, image):
    with (
        server(route, Wire(Mirror(image))) as served,
        closing(opener(served.port, None, ImageSizes(32, 32))()) as link,
    ):
        assert link.image == image
        assert link.mapped == (route == "modbus")
        assert link.read(0) == bytes(sum(image))
        assert link.read(0) == b""
        for command in (b"\x01\x02\xe5\x16", b"\xff\xa2\x68\x10"):
            link.write(command)
            outputs = command.ljust(image.outputs, b"\0")
            await_image(link, outputs + outputs[::-1].ljust(image.inputs, b"\0"))
        assert len(served.wire.simulator.received) == 2


def test_unplugging_is_a_link_error_and_repeats_no_command(route):
    reader = Mirror()
    with server(route, Wire(reader)) as served:
        open_link = opener(served.port, None, SMALL)
        with closing(open_link()) as link:
            link.write(b"command!")
            served.wire.switch("unplug")
            assert failure(link).remedy
        wait_for(lambda: not served.plugged)
        with pytest.raises(LinkError):
            open_link()
        served.wire.switch("unplug", on=False)
        with closing(reopened(open_link)) as link:
            link.write(b"another!")
            await_image(link, b"another!!rehtona")
    assert reader.received.count(b"command!") == 1


def test_a_new_client_sees_only_the_last_of_the_old_replies(route):
    reader = Mirror()
    reader.outbox += [b"first...", b"second..", b"third..."]
    with server(route, Wire(reader)) as served, closing(opener(served.port, None, SMALL)()) as link:
        assert link.read(0)[8:] == b"third..."


def test_a_missing_extra_gives_the_command_that_installs_it(route, monkeypatch):
    extra, port = (
        ("modbus", "modbus://127.0.0.1") if route == "modbus" else ("profibus", "x?cfg=B7")
    )
    monkeypatch.setitem(sys.modules, f"py{extra}", None)
    for use in (lambda: opener(port, None, SMALL), lambda: server(route, Wire(Mirror()))):
        with pytest.raises(Unavailable) as caught:
            use()
        assert f'pip install "rfidtui[{extra}]"' in caught.value.remedy
