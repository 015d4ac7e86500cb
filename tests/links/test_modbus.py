"""The Modbus link against a gateway that shares no code with it, so that its bytes are pinned."""

import socketserver
import struct
import threading
from contextlib import closing

import pytest

from rfidtui.core.errors import LinkError
from rfidtui.core.image import ImageSizes
from rfidtui.links.opener import opener
from rfidtui.sim.listener import Place, reserve
from rfidtui.sim.wire import Wire
from tests.links.routes import over
from tests.links.support import SMALL, Mirror, await_image
from tests.support import wait_for


class Gateway(socketserver.BaseRequestHandler):
    def handle(self):
        server = self.server
        while header := self.request.recv(6):
            request = self.request.recv(header[5])
            server.requests.append(request.hex(" ").upper())
            if body := server.answer(request[1:]):
                self.request.sendall(header[:4] + (len(body) + 1).to_bytes(2) + request[:1] + body)


@pytest.fixture
def gateway(capfd):
    def answer(request):
        function, offset, count = struct.unpack(">BHH", request[:5])
        place = slice(2 * offset, 2 * (offset + count))
        if function == 16:
            server.holding[place] = request[6:]
            return request[:5]
        return bytes([function, 2 * count]) + (server.holding, server.inputs)[function - 3][place]

    with socketserver.TCPServer(("127.0.0.1", 0), Gateway) as server:
        server.holding, server.inputs, server.requests = bytearray(400), bytearray(400), []
        server.answer, server.port = answer, f"modbus://127.0.0.1:{server.server_address[1]}"
        threading.Thread(target=server.handle_request, daemon=True).start()
        yield server
    assert capfd.readouterr() == ("", "")


def connect(gateway, options=""):
    return closing(opener(f"{gateway.port}?{options}", None, SMALL)())


def test_the_default_map(gateway):
    gateway.inputs[:4] = b"\x1d\x02\x05\x0f"
    with connect(gateway) as link:
        assert gateway.requests == ["01 04 00 00 00 04", "01 03 00 00 00 04"]
        link.write(b"\x1d\x02")
        assert gateway.requests[2] == "01 10 00 00 00 04 08 1D 02 00 00 00 00 00 00"
        assert link.read(0).hex(" ", 8) == "1d02000000000000 1d02050f00000000"


def test_every_option(gateway):
    gateway.holding[32:36] = b"\x02\x1d\x0f\x05"
    options = "unit=7&type=holding&inputs=0x10&outputs=100&size=8/4&order=swapped"
    with connect(gateway, options) as link:
        assert link.image == ImageSizes(4, 8)
        link.write(b"\x1d\x02")
        assert gateway.requests == [
            "07 03 00 10 00 04",
            "07 03 00 64 00 02",
            "07 10 00 64 00 02 04 02 1D 00 00",
        ]
        assert link.read(0).hex() == "1d020000" + "1d02050f00000000"


def test_outputs_that_are_read_back_elsewhere(gateway):
    gateway.holding[100:102] = b"ab"
    with connect(gateway, "type=holding&readback=50") as link:
        assert link.read(0)[:2] == b"ab"


def test_outputs_that_cannot_be_read_back(gateway):
    with connect(gateway, "readback=off") as link:
        link.write(b"ab")
        assert link.read(0)[:2] == b"ab"
    assert not [request for request in gateway.requests if request.startswith("01 03")]


@pytest.mark.parametrize("options", ["", "readback=0"])
def test_a_gateway_that_reads_no_holding_registers(gateway, options):
    usual = gateway.answer
    gateway.answer = lambda request: b"\x83\x01" if request[0] == 3 else usual(request)
    if options:
        with pytest.raises(LinkError, match="readback=off"):
            connect(gateway, options)
        return
    with connect(gateway) as link:
        link.write(b"ab")
        assert link.read(0)[:2] == b"ab"
    assert [request[3:5] for request in gateway.requests] == ["04", "03", "10", "04"]


def test_watching_writes_nothing_and_shows_the_plcs_commands(gateway):
    with connect(gateway) as link:
        gateway.holding[:2] = b"\x1d\x02"
        await_image(link, b"\x1d\x02" + bytes(14))
    assert {request[3:5] for request in gateway.requests} == {"03", "04"}


@pytest.mark.parametrize(
    ("answer", "expected"),
    [
        (b"\x84\x01", r"exception 1 \(illegal function\).*type=holding"),
        (b"\x84\x02", r"read 4 input registers at offset 0: Modbus exception 2.*count from 0"),
        (b"\x84\x0b", r"exception 11.*option unit"),
        (b"\x84\x63", r"exception 99"),
        (b"\x04\x02\x00\x00", "gave 1"),
        (b"\x04\x08\x00", "no Modbus answer"),
        (b"\x55\x00", "no Modbus answer"),
        (b"\x06\x00\x00\x00\x00", "gave 1"),
    ],
)
def test_each_bad_answer_has_its_message(gateway, answer, expected):
    gateway.answer = lambda request: answer
    with pytest.raises(LinkError, match=expected):
        connect(gateway)


def test_a_write_that_gets_no_answer_is_not_repeated(gateway, monkeypatch):
    with connect(gateway) as link:
        monkeypatch.setattr(link._client.comm_params, "timeout_connect", 0.1)
        gateway.answer = lambda request: b""
        with pytest.raises(LinkError, match="no Modbus answer as unit 1 when asked to write"):
            link.write(b"ab")
    assert wait_for(lambda: sum(r.startswith("01 10") for r in gateway.requests)) == 1


def test_an_unreachable_gateway():
    reserved, place = reserve(Place())
    with reserved, pytest.raises(LinkError, match="refused the connection"):
        opener(place.url("modbus"), None, SMALL)()


@pytest.mark.parametrize(("option", "code"), [("unit=2", 11), ("inputs=1", 2), ("outputs=9", 2)])
def test_the_simulated_gateway_refuses_another_map(option, code, capfd):
    with over("modbus", Wire(Mirror())) as port, pytest.raises(LinkError, match=f"tion {code} "):
        opener(f"{port}&{option}", None, SMALL)()
    assert capfd.readouterr() == ("", "")
