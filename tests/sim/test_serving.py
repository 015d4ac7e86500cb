"""The served simulator, as programs other than rfidtui meet it."""

import socket
from pathlib import Path
from urllib.parse import urlsplit

import pytest
import serial
from pymodbus.client import ModbusTcpClient

from rfidtui.core.errors import LinkError
from rfidtui.sim import serving
from rfidtui.sim.listener import Place
from rfidtui.sim.wire import Wire
from tests.links.support import Mirror
from tests.support import PATIENCE, Script, wait_for


@pytest.fixture
def wire():
    return Wire(Script({b"ask": b"answer"}, 9600))


def place_of(served):
    url = urlsplit(served.port)
    return Place(url.hostname, url.port)


def test_a_pty_garbles_at_the_wrong_rate_and_works_at_the_right_one(wire):
    with serving.serve_serial(wire) as served, serial.Serial(served.port, 1200) as port:
        port.write(b"ask")
        assert wait_for(lambda: wire.simulator.received) != [b"ask"]
        port.baudrate = 9600
        port.write(b"ask")
        assert port.read(6) == b"answer"
    assert not Path(served.port).parent.exists()


def test_a_pty_keeps_nothing_for_its_next_client(wire):
    with serving.serve_serial(wire) as served:
        with serial.Serial(served.port, 9600) as port:
            port.write(b"ask")
            wait_for(lambda: port.in_waiting)
        wait_for(lambda: not served._endpoint._attended)
        wire.simulator.send(b"unheard")
        wait_for(lambda: not wire.simulator.outbox)
        with Path(served.port).open("r+b", buffering=0) as port:  # pyserial would flush
            port.write(b"ask")
            assert wait_for(lambda: port.read(64)) == b"answer"


def test_where_there_are_no_ptys_it_serves_tcp(wire, monkeypatch):
    monkeypatch.setattr(serving, "HAS_PTYS", False)
    with serving.serve_serial(wire) as served:
        assert served.port.startswith("socket://127.0.0.1:")


def test_tcp_takes_one_client_after_another_and_hangs_up_on_a_second(wire):
    with serving.serve_tcp(wire) as served:
        for _ in range(3):
            with (
                socket.create_connection(place_of(served), PATIENCE) as first,
                socket.create_connection(place_of(served), PATIENCE) as second,
            ):
                assert second.recv(1) == b""
                first.sendall(b"ask")
                assert first.recv(6) == b"answer"


def test_it_can_start_unplugged(wire):
    wire.switch("unplug")
    with serving.serve_serial(wire) as served:
        assert not Path(served.port).exists()
        wire.switch("unplug", on=False)
        wait_for(Path(served.port).exists)


@pytest.mark.parametrize("serve", [serving.serve_tcp, serving.serve_modbus])
def test_a_port_that_is_taken_is_refused(wire, serve):
    with serving.serve_tcp(wire) as served, pytest.raises(LinkError, match="Cannot listen"):
        serve(Wire(Mirror()), place_of(served))


def test_a_plc_can_write_part_of_the_image_while_another_client_watches():
    wire = Wire(Mirror())
    with serving.serve_modbus(wire, usual=wire.simulator.image) as served:
        assert "?" not in served.port
        host, port = place_of(served)
        with ModbusTcpClient(host, port=port) as plc, ModbusTcpClient(host, port=port) as monitor:
            plc.write_register(1, 0x0102)
            assert monitor.read_holding_registers(0, count=4).registers == [0, 0x0102, 0, 0]
            assert monitor.read_input_registers(0, count=4).registers == [0, 0, 0x0201, 0]
            assert plc.write_coil(0, True).isError()
            assert plc.write_registers(3, [1, 2]).isError()
    assert len(wire.simulator.received) == 1
