"""Ctrl-C ends the command whatever its link waits for. Here each wait would be endless."""

import signal
import subprocess
from contextlib import contextmanager

import pytest
import serial

from rfidtui.sim.wire import Wire
from tests.links.routes import over
from tests.links.support import wire_to
from tests.support import COMMAND, PATIENCE, Script, wait_for


@contextmanager
def interrupted(*args):
    """The running command, which gets Ctrl-C at the end of the block and must end quietly."""
    with subprocess.Popen(
        [COMMAND, *args],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            yield process
            process.send_signal(signal.SIGINT)
            assert process.wait(PATIENCE) in (0, 130)
            assert "Traceback" not in process.stderr.read()
        finally:
            process.kill()


@pytest.mark.parametrize("route", ["pty", "socket"])
@pytest.mark.parametrize("device", [("-d", "identcontrol"), ()], ids=["a read", "a scan"])
def test_while_the_reader_is_silent(route, device):
    silent = Script({})
    with over(route, Wire(silent)) as port:
        with interrupted("info", port, *device, "--timeout", "600"):
            wait_for(lambda: silent.received)
        if route == "pty":
            serial.Serial(port, exclusive=True).close()


def test_watch_carries_on_after_an_unplug_and_quits_during_the_next():
    wire = wire_to("identcontrol")
    field = wire.simulator.fields[1]
    with over("pty", wire) as port, interrupted("watch", port, "-d", "identcontrol") as watch:
        assert field.place().uid.hex().upper() in watch.stdout.readline()
        wire.switch("unplug")
        assert watch.stderr.readline().startswith("Unplugged.")
        wire.switch("unplug", on=False)
        wait_for(lambda: watch.stderr.readline().startswith("Connected."))
        field.tags = (field.stock[1],)
        wait_for(lambda: field.stock[1].uid.hex().upper() in watch.stdout.readline())
        wire.switch("unplug")
        wait_for(lambda: watch.stderr.readline().startswith("Unplugged."))
