"""`rfidtui sim` in a process of its own, with the real commands as its clients."""

import json
import os
import signal
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest
from click.testing import CliRunner

from rfidtui.cli.sim import sim
from rfidtui.core.errors import InputError
from tests.support import COMMAND, PATIENCE, run_command, wait_for


@contextmanager
def simulating(*args, **options):
    """The process and its PORT. SIGTERM must end it cleanly."""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([COMMAND, "sim", *args], **pipes, **options) as process:
        try:
            yield process, process.stdout.readline().strip()
            process.terminate()
            assert process.wait(PATIENCE) == 0
        finally:
            process.kill()


def answer(*args):
    result = run_command(*args, "--json")
    assert result.returncode == 0, result.stderr
    return json.loads(result.stdout.splitlines()[-1])


@pytest.mark.parametrize(
    ("args", "start"),
    [
        (("iph350",), "/"),
        (("identcontrol", "--listen", "127.0.0.1:0"), "socket://127.0.0.1:"),
        (("identcontrol-tcp",), "tcp://127.0.0.1:"),
        (("ipt-interbus",), "modbus://127.0.0.1:"),
        (("identcontrol-profibus", "--route", "dp"), "/"),
    ],
    ids=lambda value: value[0],
)
def test_client_after_client_finds_the_same_tag(args, start):
    with simulating(*args, "--hold", "--unpaced", stdin=subprocess.DEVNULL) as (_, port):
        assert port.startswith(start)
        answer("write", port, "-d", args[0], "--address", 4, "CAFEBABE", "--yes")
        found = answer("read", port, "-d", args[0], "--address", 4, "--length", 4)
        assert found["data"] == "CAFEBABE"


def test_it_serves_with_no_standard_input_and_leaves_nothing_behind():
    with simulating("identcontrol", preexec_fn=lambda: os.close(0)) as (_, port):
        assert answer("watch", port, "-d", "identcontrol", "--count", 1)["event"] == "arrived"
    assert not Path(port).parent.exists()


def test_lines_on_standard_input_drive_it_and_their_end_does_not_stop_it():
    with simulating("identcontrol", "--empty", stdin=subprocess.PIPE) as (process, port):
        process.stdin.write("nonsense\nplace 2\n")
        process.stdin.close()
        complaint, state = [process.stderr.readline() for _ in range(4)][2:]
        assert "is no order" in complaint
        seen = answer("watch", port, "-d", "identcontrol", "--count", 1)
        assert state == f"channel {seen['channel']}: {seen['uid']}\n"


@pytest.mark.skipif(sys.platform != "linux", reason="only there can one thread be signalled")
def test_a_signal_ends_it_whichever_thread_it_lands_on():
    with simulating("iph350", stdin=subprocess.PIPE) as (process, _):
        process.stdin.write("place\n")
        process.stdin.flush()
        wait_for(lambda: process.stderr.readline().startswith("channel"))
        threads = {int(task.name) for task in Path(f"/proc/{process.pid}/task").iterdir()}
        os.kill(min(threads - {process.pid}), signal.SIGTERM)
        assert process.wait(PATIENCE) == 0
        assert process.stderr.read() == ""


@pytest.mark.parametrize(
    ("args", "expected"),
    [
        ("lueze", "Did you mean leuze"),
        ("iph350 --hold --empty", "contradict"),
        ("iph350 -b 300", "Choose from 1200"),
        ("iph350 --fault nosie", "Did you mean noise"),
        ("iph350 --listen 127.0.0.1:99999", "Give HOST:PORT"),
        ("iph350 --route dp", "no fieldbus reader"),
        ("identcontrol-profibus --station 3", "Add --route dp"),
        ("ipt-interbus --fault echo", "no fault 'echo'"),
    ],
)
def test_bad_usage_serves_nothing(args, expected):
    with pytest.raises(InputError, match=expected):
        CliRunner().invoke(sim, args, catch_exceptions=False)
