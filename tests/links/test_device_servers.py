"""socket:// and rfc2217://, against bare sockets, pyserial's server and the real ser2net."""

import shutil
import socket
import subprocess
import threading
import time
from contextlib import closing, contextmanager, suppress
from types import SimpleNamespace

import pytest
import serial
import serial.rfc2217

from rfidtui.core.errors import LinkError, Unavailable
from rfidtui.links.opener import opener
from rfidtui.sim.listener import Place, reserve
from rfidtui.sim.wire import Wire
from tests.links.routes import over
from tests.links.support import failure, read_exactly, reopened
from tests.support import PATIENCE, Script

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning:serial.rfc2217")

EVERY_BYTE = bytes(range(256))
SET_BAUDRATE = b"\xff\xfa\x2c\x01"


@contextmanager
def listening(scheme, serve):
    """Hands one connection to `serve`, and closes it afterwards."""

    def run():
        with suppress(OSError), listener.accept()[0] as connection:
            serve(connection)

    with socket.create_server(("127.0.0.1", 0)) as listener:
        thread = threading.Thread(target=run, daemon=True)
        thread.start()
        yield f"{scheme}://127.0.0.1:{listener.getsockname()[1]}"
        thread.join(PATIENCE)


def test_socket_loses_no_byte_at_open_or_before_a_close():
    with listening("socket", lambda connection: connection.sendall(EVERY_BYTE * 40)) as port:
        link = opener(port, 9600, None)()
    with closing(link):
        assert read_exactly(link, 256 * 40) == EVERY_BYTE * 40
        assert "closed" in failure(link).message


def test_socket_has_no_baud_rate():
    with listening("socket", lambda _: None) as port, closing(opener(port, 9600, None)()) as link:
        assert link.baud is None
        with pytest.raises(Unavailable):
            link.set_baud(19200)


@pytest.mark.parametrize("scheme", ["socket", "tcp", "rfc2217"])
def test_a_refused_connection_says_so(scheme):
    reserved, place = reserve(Place())
    with reserved, pytest.raises(LinkError, match=f"127.0.0.1:{place.port} refused"):
        opener(place.url(scheme), 9600, None)()


def test_rfc2217_negotiates_once_and_loses_no_byte():
    heard = bytearray()

    def serve(connection):
        line = serial.serial_for_url("loop://")
        manager = serial.rfc2217.PortManager(line, SimpleNamespace(write=connection.sendall))
        connection.sendall(b"early")
        while b"bye" not in heard:
            heard.extend(data := connection.recv(1024))
            list(manager.filter(data))
        connection.sendall(b"".join(manager.escape(EVERY_BYTE)))

    with listening("rfc2217", serve) as port:
        link = opener(f"{port}?ign_set_control", 38400, None)()
        assert read_exactly(link, 5) == b"early"
        start = time.monotonic()
        for timeout in (0, 0.001, 0.002):
            assert link.read(timeout) == b""
        link.wake()
        assert link.read(PATIENCE) == b""
        assert time.monotonic() - start < PATIENCE
        link.write(b"bye")
    with closing(link):
        assert read_exactly(link, 256) == EVERY_BYTE
        assert "closed" in failure(link).message
    assert heard.count(SET_BAUDRATE) == 1
    assert SET_BAUDRATE + (38400).to_bytes(4) in heard


def test_rfc2217_on_a_raw_port_points_to_socket():
    with (
        listening("rfc2217", lambda connection: connection.makefile("rb").read()) as port,
        pytest.raises(LinkError, match=r"use socket://127\.0\.0\.1"),
    ):
        opener(f"{port}?timeout=1", 9600, None)()


@contextmanager
def ser2net(scheme, device, folder):
    reserved, place = reserve(Place())
    accepter = "telnet(rfc2217),tcp" if scheme == "rfc2217" else "tcp"
    (folder / "ser2net.yaml").write_text(
        "connection: &reader\n"
        f"  accepter: {accepter},127.0.0.1,{place.port}\n"
        f"  connector: serialdev,{device},9600n81,local\n"
    )
    command = ["ser2net", "-n", "-u", "-c", folder / "ser2net.yaml", "-P", folder / "pid"]
    with reserved, subprocess.Popen(command) as process:
        try:
            yield place.url(scheme), process
        finally:
            process.kill()


@pytest.mark.skipif(not shutil.which("ser2net"), reason="ser2net is not installed")
@pytest.mark.parametrize("scheme", ["socket", "rfc2217"])
def test_through_ser2net(scheme, tmp_path):
    reader = Script({b"?": EVERY_BYTE}, 9600)
    with (
        over("pty", Wire(reader)) as device,
        ser2net(scheme, device, tmp_path) as (port, process),
        closing(reopened(opener(port, 9600, None))) as link,
    ):
        link.write(b"?")
        assert read_exactly(link, 256) == EVERY_BYTE
        if scheme == "rfc2217":
            reader.baud = 19200
            link.set_baud(19200)
            link.write(b"?")
            assert read_exactly(link, 256) == EVERY_BYTE
        process.kill()
        assert "closed" in failure(link).message
