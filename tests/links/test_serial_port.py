"""Serial ports as they fail in the field, on real ptys."""

import os
import select
import subprocess
import sys
import threading
import time
import tty
from contextlib import closing, contextmanager, suppress
from pathlib import Path

import pytest
import serial

from rfidtui.core.errors import LinkError, Unavailable
from rfidtui.links import holders
from rfidtui.links.opener import opener
from rfidtui.links.serial_port import PUMP_TIME, PumpedSerialLink
from tests.links.support import failure, read_exactly
from tests.support import PATIENCE

NOBODY = 65534


class Cable:
    """A pty whose far end stays open, as it does behind other people's simulators."""

    def __init__(self):
        self.master, self._slave = os.openpty()
        tty.setraw(self._slave)
        self.device = os.ttyname(self._slave)

    def pull(self):
        descriptors, self.master, self._slave = (self.master, self._slave), -1, -1
        for descriptor in descriptors:
            with suppress(OSError):
                os.close(descriptor)


@pytest.fixture
def cable():
    cable = Cable()
    yield cable
    cable.pull()


@pytest.fixture(params=["selected", "pumped as on Windows"])
def link(request, cable):
    if request.param == "selected":
        link = opener(cable.device, 9600, None)()
    else:
        link = PumpedSerialLink(serial.Serial(cable.device, 9600, timeout=PUMP_TIME))
    with closing(link):
        yield link


def refused(port):
    with pytest.raises(LinkError) as caught:
        opener(str(port), 9600, None)()
    assert caught.value.remedy
    return str(caught.value)


@contextmanager
def holding(device):
    script = "import serial, sys; s = serial.Serial(sys.argv[1], exclusive=True); print(); input()"
    command = [sys.executable, "-u", "-c", script, device]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        process.stdout.readline()
        try:
            yield process.pid
        finally:
            process.kill()


def test_bytes_pass_and_a_wake_is_never_lost(cable, link):
    link.write(b"\x03\r\n\x11\x13")
    assert os.read(cable.master, 5) == b"\x03\r\n\x11\x13"
    os.write(cable.master, bytes(range(256)))
    assert read_exactly(link, 256) == bytes(range(256))
    start = time.monotonic()
    link.wake()
    assert link.read(PATIENCE) == b""
    assert time.monotonic() - start < PATIENCE


def test_pulled_while_waiting(cable, link):
    threading.Timer(0.02, cable.pull).start()
    assert "unplugged" in failure(link).message


def test_pulled_in_the_middle_of_a_frame(cable, link):
    os.write(cable.master, b"half")
    assert read_exactly(link, 4) == b"half"
    cable.pull()
    assert "unplugged" in failure(link).message


@pytest.mark.parametrize("use", [lambda link: link.write(b"x"), lambda link: link.set_baud(1200)])
def test_pulled_before_a_write_or_a_change_of_rate(cable, link, use):
    cable.pull()
    with pytest.raises(LinkError, match="unplugged"):
        use(link)


def test_pulled_in_the_middle_of_a_write(cable, link):
    def pull_once_it_has_begun():
        select.select([cable.master], [], [], PATIENCE)
        cable.pull()

    threading.Thread(target=pull_once_it_has_begun).start()
    with pytest.raises(LinkError, match="unplugged"):
        link.write(bytes(1_000_000))


def test_a_rate_that_the_port_refuses_leaves_it_working(cable, link):
    with pytest.raises(Unavailable, match="cannot run at"):
        link.set_baud(2**40)
    assert link.baud == 9600
    link.write(b"x")
    assert os.read(cable.master, 1) == b"x"


def test_opening_discards_nothing(cable):
    os.write(cable.master, b"early")
    with closing(opener(cable.device, 9600, None)()) as link:
        assert read_exactly(link, 5) == b"early"


def test_a_link_is_followed_to_the_new_name(cable, tmp_path):
    name, other = tmp_path / "reader", Cable()
    name.symlink_to(cable.device)
    open_link = opener(str(name), 9600, None)
    open_link().close()
    name.unlink()
    name.symlink_to(other.device)
    with closing(open_link()) as link:
        link.write(b"x")
    assert os.read(other.master, 1) == b"x"
    other.pull()


def test_the_port_is_ours_alone_until_it_is_closed(cable):
    with closing(opener(cable.device, 9600, None)()), pytest.raises(serial.SerialException):
        serial.Serial(cable.device, exclusive=True)
    serial.Serial(cable.device, exclusive=True).close()


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux tells who has a port")
class TestInUse:
    def test_it_names_the_process_with_the_lock_and_no_other(self, cable):
        with holding(cable.device) as pid:
            message = refused(cable.device)
        assert f"{cable.device} is in use by python" in message
        assert f"(process {pid})." in message
        assert str(os.getpid()) not in message

    def test_a_process_without_a_lock_is_found_too(self, cable):
        (holder,) = holders.holders(cable.device)
        assert holder.endswith(f"(process {os.getpid()})")

    def test_a_lock_file_counts_while_its_process_lives(self, cable, tmp_path, monkeypatch):
        monkeypatch.setattr(holders, "LOCK_FOLDER", tmp_path)
        lock = tmp_path / f"LCK..pts_{cable.device.rpartition('/')[2]}"
        lock.write_text(f"{os.getpid():10}\n")
        assert f"(process {os.getpid()})" in refused(cable.device)
        for stale in ("9999999999\n", "", "junk"):
            lock.write_text(stale)
            opener(cable.device, 9600, None)().close()


def test_permission_denied_names_the_group_the_command_and_logging_in(cable):
    grp = pytest.importorskip("grp")
    root = os.geteuid() == 0
    opener(cable.device, 9600, None)().close()  # imports all that it needs
    Path(cable.device).chmod(0)
    group = grp.getgrgid(Path(cable.device).stat().st_gid).gr_name
    try:
        if root:
            os.seteuid(NOBODY)
        message = refused(cable.device)
    finally:
        if root:
            os.seteuid(0)
    assert f"Permission denied on {cable.device}" in message
    assert f"group {group}" in message
    assert "sudo usermod -aG" in message
    assert "log in again" in message


def test_what_is_no_serial_port_is_named_as_such(tmp_path):
    (tmp_path / "file").write_text("keep")
    os.mkfifo(tmp_path / "pipe")
    for path in (tmp_path, tmp_path / "file", tmp_path / "pipe", os.devnull):
        assert "is not a serial port" in refused(path)
    assert (tmp_path / "file").read_text() == "keep"
    assert "There is no port" in refused(tmp_path / "ttyUSB9")
    assert "socket://" in refused("192.168.0.10:4001")
