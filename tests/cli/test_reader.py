"""`info`, `watch` and `send`, as another process over a real pty."""

import json
import signal
import subprocess
from datetime import datetime

import pytest

from rfidtui.core.text import hexed
from tests.support import COMMAND, json_rows, run_command, wait_for


def watching(*args):
    command = [COMMAND, "watch", *args, "--json"]
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)


def requests(wire):
    sent = bytearray()
    wire.on_request = lambda data: sent.extend(data) or [data]
    return sent


@pytest.mark.parametrize(
    ("device", "baud", "line", "setting"),
    [("leuze", 9600, "G1000", "trigger-time=500"), ("identcontrol", 38400, "SF1", "TA=5")],
)
def test_the_four_jobs_against_a_simulator_in_another_process(serve, device, baud, line, setting):
    args = serve(device, "--hold"), "-d", device
    [info] = json_rows("info", *args)
    assert (info["device"], info["baud"]) == (device, baud)
    [event] = json_rows("watch", *args, "--count", 1, "-c", 1)
    assert (event["event"], event["channel"], len(event["uid"])) == ("arrived", 1, 16)
    assert datetime.fromisoformat(event["time"]).utcoffset() is not None
    name, value = setting.split("=")
    json_rows("set", *args, setting, "--yes")
    assert json_rows("get", *args, name)[0]["value"] == int(value)
    assert json_rows("send", *args, line)[0]["data"]


def test_watch_covers_all_heads_and_reports_departures(reader):
    unit = reader()
    with watching(*unit.args, "--count", "3") as process:
        events = [json.loads(process.stdout.readline()) for _ in range(2)]
        assert {(e["channel"], e["uid"]) for e in events} == {
            (channel, hexed(tag.uid)) for channel, tag in unit.tags.items()
        }
        unit.sim.fields[2].remove()
        assert json.loads(process.stdout.readline())["event"] == "left"
        unit.sim.fields[2].place()
        assert json.loads(process.stdout.readline())["uid"] == "010872E77C"
    assert process.returncode == 0


def test_watch_ends_after_its_seconds_with_no_tag(reader):
    unit = reader()
    unit.sim.fields[1].remove()
    assert json_rows("watch", *unit.args, "--seconds", 0.2, "-c", 1) == []


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP, "closed pipe"])
def test_watch_ends_quietly_and_leaves_the_reader_idle(reader, ending):
    unit = reader()
    sent = requests(unit.wire)
    with watching(*unit.args, "-c", "1") as process:
        process.stdout.readline()
        if ending == "closed pipe":
            process.stdout.close()
            unit.sim.fields[1].remove()
        else:
            process.send_signal(ending)
        assert (process.stderr.read(), process.wait()) == ("", 0)
    wait_for(lambda: sent.endswith(b"QU1\xd7\x03"))


def test_info_gives_null_for_what_the_reader_does_not_tell(reader):
    [info] = json_rows("info", *reader("identcontrol-tcp").args)
    assert (info["baud"], info["firmware"], info["heads"][0]["firmware"]) == (None, None, None)


def test_a_silent_reader_is_exit_3(reader):
    unit = reader()
    unit.wire.switch("drop")
    result = run_command("info", *unit.args, "--timeout", 0.05)
    assert result.returncode == 3
    assert "did not answer" in result.stderr


def test_send_decodes_replies_and_stops_at_a_refusal(reader):
    unit = reader()
    unit.sim.fields[2].remove()
    result = run_command("send", *unit.args, "RP1QPT.00.00", "SF2", "SF1")
    assert result.returncode == 4
    assert "30 31 00 02 63 03  transmit-power eco" in result.stdout
    assert "35 32 67 03" in result.stdout
    assert "SF1" not in result.stdout


@pytest.mark.parametrize(
    ("line", "flags", "needed"),
    [
        ("SW1000001ABCD", [], "--yes"),
        ("SL1000001ABCD", ["--yes"], "--yes --irreversible"),
        ("SL1000001ABCD", ["--irreversible"], "--yes --irreversible"),
        ("SW1000001ABCD", ["--yes", "--read-only"], "read-only"),
        ("hex 53 57 31 30 30 30 30 30 31 41 42 43 44 23 0D", [], "--yes"),
        ("hex FF FF", ["--yes", "--read-only"], "read-only"),
    ],
)
def test_no_line_is_sent_while_one_lacks_its_confirmation(reader, line, flags, needed):
    unit = reader()
    sent, before = requests(unit.wire), unit.tags[1].user_data
    result = run_command("send", *unit.args, "MM1", line, *flags)
    assert (result.returncode, unit.tags[1].user_data) == (2, before)
    assert needed in result.stderr
    assert b"MM1" not in sent


def test_a_line_refused_after_a_change_is_not_exit_2(reader):
    result = run_command("send", *reader().args, "EW1000001ABCD", "CS11", "--yes")
    assert result.returncode == 1
    assert "The lines before it were sent" in result.stderr


def test_a_password_reaches_no_output_and_no_file(reader, tmp_path):
    unit = reader()
    lines = "CT203", "PS2.00.00.00.00", "PC2.00.00.00.00.C0.FF.EE.42"
    capture = "--capture", tmp_path / "capture.jsonl"
    result = run_command("send", *unit.args, *lines, "--yes", "--irreversible", *capture)
    assert unit.tags[2].password == bytes.fromhex("C0FFEE42")
    files = [path.read_text() for path in tmp_path.rglob("*.json*")]
    assert len(files) >= 2
    for text in (result.stdout, result.stderr, *files):
        assert "C0FFEE42" not in text.upper().replace(" ", "").replace(".", "")


@pytest.mark.parametrize("flags", [(), ("--read-only",)])
def test_info_on_a_mapped_image_says_that_it_disturbs_a_plc(reader, flags):
    result = run_command("info", *reader("ipt-interbus").args, *flags)
    assert ("Connecting sends commands" in result.stderr) == (not flags)


def test_the_monitor_shows_the_plc_s_frames_and_marks_a_guessed_uid(reader):
    unit = reader("ipt-interbus")
    unit.wire.write(b"\x02\x01")
    with watching(*unit.args, "--read-only", "--count", "1") as process:
        assert any(line.startswith("> 02 01") for line in process.stderr)
        unit.wire.write(b"\x1d\x00")
        event = json.loads(process.stdout.readline())
        assert "> 1D 00  read the fixcode" in process.stderr.read()
    assert (event["uid"], event["doubt"]) == ("04C3A71E", "zeros at its end may be missing")


def test_a_mistyped_hex_line_is_not_quoted_as_it_may_hold_a_password():
    result = run_command("send", "sim://identcontrol", "hex 50 53 32 C0FFEE4")
    assert result.returncode == 2
    assert "two hex digits" in result.stderr
    assert "C0FFEE" not in result.stderr
