"""The installed command on a real pty, read by a terminal emulator."""

import base64
import json
import os
import select
import signal
import struct
import subprocess
import sys
from contextlib import contextmanager, suppress

import pyte
import pytest

from rfidtui.readers.registry import find_device
from rfidtui.sim.wire import Wire
from tests.links.routes import over
from tests.support import COMMAND, PATIENCE, run_command, wait_for

if sys.platform == "win32":
    pytest.skip("needs a pty", allow_module_level=True)

import fcntl
import pty
import termios

UID = "E004010012A4C37B"


class Terminal:
    def __init__(self, args, environment):
        self.outside, inside = pty.openpty()
        fcntl.ioctl(inside, termios.TIOCSWINSZ, struct.pack("HHHH", 24, 80, 0, 0))
        usual = {k: v for k, v in os.environ.items() if not k.startswith(("LC_", "NO_COLOR"))}
        usual |= {"TERM": "xterm-256color", "LANG": "C.UTF-8"}
        # It is not the controlling terminal, so closing it sends no SIGHUP.
        self.process = subprocess.Popen(
            [COMMAND, *map(str, args)],
            stdin=inside,
            stdout=inside,
            stderr=inside,
            env=usual | environment,
        )
        os.close(inside)
        self.output = b""
        self.screen = pyte.Screen(80, 24)
        self._stream = pyte.ByteStream(self.screen)

    def type(self, keys):
        os.write(self.outside, keys)

    def read(self):
        with suppress(OSError):
            while select.select([self.outside], [], [], 0)[0]:
                self.output += (data := os.read(self.outside, 65536))
                self._stream.feed(data)
        return self.output

    def sees(self, text):
        wait_for(lambda: self.read() and any(text in row for row in self.screen.display))

    def exit_code(self):
        wait_for(lambda: self.read() and self.process.poll() is not None)
        assert b"Traceback" not in self.read()
        return self.process.returncode


@contextmanager
def started(*args, **environment):
    terminal = Terminal(args, environment)
    try:
        yield terminal
    finally:
        terminal.process.kill()
        terminal.process.wait()
        with suppress(OSError):
            os.close(terminal.outside)


@pytest.fixture
def reader():
    wire = Wire(find_device("leuze").simulator("rfm32"))
    wire.simulator.fields[1].place()
    with over("pty", wire) as port:
        yield wire, (port, "-d", "leuze")


def test_the_app_survives_odd_input_copies_by_osc_52_and_restores_the_terminal(reader):
    with started(*reader[1]) as terminal:
        terminal.sees(UID)
        terminal.type(b"\xff\xfe\x1b[M q\xe9")  # the last is an old mouse report
        terminal.type(b"c\r")
        terminal.sees("Copied")
        assert b"\x1b]52;c;" + base64.b64encode(UID.encode()) in terminal.output
        terminal.type(b"q")
        assert terminal.exit_code() == 0
        assert b"\x1b[?1049l" in terminal.output
        assert termios.tcgetattr(terminal.outside)[3] & termios.ECHO


@pytest.mark.parametrize("hangup", [True, False])
def test_a_dropped_ssh_connection_ends_it_with_the_capture_whole(reader, tmp_path, hangup):
    capture = tmp_path / "line.jsonl"
    with started(*reader[1], "--capture", capture) as terminal:
        terminal.sees(UID)
        if hangup:
            terminal.process.send_signal(signal.SIGHUP)
        os.close(terminal.outside)
        terminal.outside = -1
        assert terminal.process.wait(PATIENCE) == 0
    records = [json.loads(line) for line in capture.read_text().splitlines()]
    assert UID in {record.get("uid") for record in records}
    assert records[-1]["state"] == "closed"
    with started("replay", capture, "--fast") as terminal:
        terminal.sees("replay ended")
        terminal.sees(UID)


@pytest.mark.parametrize("doing", ["connecting", "Looking for a reader"])
def test_quitting_does_not_wait_for_a_read_or_a_scan(reader, doing):
    wire, args = reader
    wire.switch("drop")
    with started(*(args if doing == "connecting" else args[:1]), "--timeout", 600) as terminal:
        terminal.sees(doing)
        terminal.type(b"\x03")
        assert terminal.exit_code() == 0


@pytest.mark.parametrize(
    ("flags", "environment"),
    [(["--ascii"], {}), ([], {"LANG": "C", "NO_COLOR": "1"}), ([], {"TERM": "vt100"})],
)
def test_a_plain_terminal_gets_only_ascii(flags, environment):
    with started("demo", *flags, **environment) as terminal:
        terminal.sees("* E004010007A1B2C3")
        terminal.type(b"?")
        terminal.sees("Everywhere")
        assert terminal.output.isascii()
        if environment:
            assert b"38;5;" not in terminal.output
        if "NO_COLOR" in environment:
            cells = [cell for row in terminal.screen.buffer.values() for cell in row.values()]
            assert {(cell.fg, cell.bg) for cell in cells} == {("default", "default")}


@pytest.mark.parametrize(
    ("args", "message"),
    [
        (["demo"], "needs a terminal"),
        (["demo", "leuze", "--model", "rfm99"], "no model 'rfm99'"),
        (["ftp://here"], "cannot connect to ftp://"),
        (["replay", __file__], "is not a capture"),
    ],
)
def test_bad_usage_is_refused_before_any_screen(args, message):
    result = run_command(*args)
    assert result.returncode == 2
    assert message in result.stderr
