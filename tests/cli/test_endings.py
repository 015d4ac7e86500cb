"""Closed streams, a full disk, signals and a lost reader, each at the worst moment."""

import os
import signal
import subprocess
from pathlib import Path

import pytest

from tests.support import COMMAND, PATIENCE, json_rows, run_command, wait_for


def started(*args):
    pipe = subprocess.PIPE
    return subprocess.Popen(
        [COMMAND, *args], stdin=subprocess.DEVNULL, stdout=pipe, stderr=pipe, text=True
    )


def redirected(redirection, *args):
    command = ["sh", "-c", f'exec "$@" {redirection}', "sh", COMMAND, *args]
    return subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, text=True)


def into_a_closed_pipe(*args, **options):
    outlet, inlet = os.pipe()
    os.close(outlet)
    with os.fdopen(inlet) as stdout:
        streams = {"stdin": subprocess.DEVNULL, "stdout": stdout, "stderr": subprocess.PIPE}
        return subprocess.run([COMMAND, *args], text=True, timeout=PATIENCE, **streams | options)


def on_request(unit, mark, action):
    """Acts as each request with this mark reaches the reader. Gives all that was sent."""
    sent = bytearray()

    def hook(data):
        sent.extend(data)
        if mark in data:
            action()
        return [data]

    unit.wire.on_request = hook
    return sent


@pytest.mark.parametrize("redirection", ["<&-", ">&-", "2>&-"])
def test_a_change_needs_no_standard_stream(reader, redirection):
    unit = reader()
    assert redirected(redirection, "write", *unit.args, "AA", "--yes").returncode == 0
    assert unit.tags[1].user_data[0] == 0xAA


def test_decode_with_standard_input_closed_asks_for_bytes():
    result = redirected("<&-", "decode", "-d", "leuze")
    assert (result.returncode, "no bytes" in result.stderr) == (2, True)


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
def test_a_full_disk_after_a_change_is_not_exit_2(reader):
    result = redirected(">/dev/full", "set", *reader().args, "TA=4", "--yes")
    assert (result.returncode, "No space left" in result.stderr) == (1, True)
    assert redirected("2>/dev/full", "wacth").returncode == 2


def test_a_closed_pipe_costs_doctor_neither_report_nor_exit_code(tmp_path):
    result = into_a_closed_pipe("doctor", "/nowhere/tty", "--report", tmp_path / "line.md")
    assert result.returncode == 1
    assert "There is no port" in (tmp_path / "line.md").read_text()


def test_a_closed_pipe_does_not_hide_a_wizard_s_failure(reader):
    args = "wizard", "default-read", *reader().args, "-c", "2", "--first", "3", "--last", "4", "-y"
    result = into_a_closed_pipe(*args, env=os.environ | {"RFIDTUI_PASSWORD": "00000009"})
    assert result.returncode == 4


def test_a_closed_pipe_does_not_drop_confirmed_lines(reader):
    unit = reader()
    assert into_a_closed_pipe("send", *unit.args, "VE", "SW1000001ABCD", "--yes").returncode == 0
    assert unit.tags[1].user_data[:4] == b"ABCD"


@pytest.mark.parametrize("command", [["watch", "-c", "1"], ["send", "EF1", "--seconds", "1e300"]])
def test_a_stream_with_nothing_to_say_notices_a_closed_pipe(reader, command):
    with started(command[0], *reader().args, *command[1:], "--json") as process:
        process.stdout.readline()
        process.stdout.close()
        assert (process.wait(PATIENCE), process.stderr.read()) == (0, "")


def test_send_stops_following_a_reader_that_is_unplugged(reader):
    unit = reader()
    with started("send", *unit.args, "EF1", "--seconds", "60") as process:
        process.stdout.readline()
        unit.wire.switch("unplug")
        assert (process.wait(PATIENCE), "unplugged" in process.stderr.read()) == (3, True)


def test_no_line_follows_the_one_that_ctrl_c_met(reader):
    unit = reader()
    with started("send", *unit.args, "SW1000001ABCD", "SW1000101EFGH", "--yes") as process:
        sent = on_request(unit, b"ABCD", lambda: process.send_signal(signal.SIGINT))
        assert process.wait(PATIENCE) == 130
    assert (b"ABCD" in sent, b"EFGH" in sent) == (True, False)
    assert [entry["outcome"] for entry in json_rows("journal")] == ["done"]


def test_a_write_gives_its_account_however_often_it_is_interrupted(reader):
    unit = reader("leuze")
    with started("write", *unit.args, "AB" * 100, "--yes") as process:
        sent = on_request(unit, b"", lambda: b"ABAB" in sent and process.terminate())
        errors = process.communicate(timeout=PATIENCE)[1]
    assert process.returncode == 130
    assert "Written and read back: bytes 0-35. Not written: bytes 36-99." in errors
    assert unit.tags[1].user_data.count(0xAB) == 36


def test_ctrl_c_says_nothing(reader):
    unit = reader()
    unit.wire.switch("drop")
    sent = on_request(unit, b"", lambda: None)
    with started("info", *unit.args) as process:
        wait_for(lambda: sent)
        process.send_signal(signal.SIGINT)
        assert (process.communicate(timeout=PATIENCE), process.returncode) == (("", ""), 130)


def test_a_bad_file_after_a_change_is_not_exit_2(reader, tmp_path):
    unit, folder = reader(), tmp_path / "gone"
    folder.mkdir()
    on_request(unit, b"CT1", lambda: folder.is_dir() and (folder.rmdir(), folder.touch()))
    result = run_command("wizard", "setup", *unit.args, "--save", folder / "line.toml", "--yes")
    assert [entry["outcome"] for entry in json_rows("journal")] == ["done"]
    assert (result.returncode, "line.toml" in result.stderr) == (1, True)


def test_a_reader_that_goes_while_the_report_is_made_is_a_finding(reader, tmp_path):
    unit = reader()
    on_request(unit, b"RP1QTA", lambda: unit.wire.switch("unplug"))
    result = run_command("doctor", *unit.args, "--report", tmp_path / "line.md")
    assert result.returncode == 1
    assert "1 fault found" in (tmp_path / "line.md").read_text()
