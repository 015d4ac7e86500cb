"""`detect`, `doctor` and `readtest`, as another process over a real port."""

import json
import signal
import subprocess

from rfidtui.core.events import TagEvent
from rfidtui.jobs.replay import Replay
from tests.support import COMMAND, json_rows, run_command, wait_for

WRITE_MIN, WRITE_ECO = b"WP1QPT\0\2\0\1", b"WP1QPT\0\2\0\2"


def test_detect_and_any_command_without_a_device_find_the_reader(reader):
    port = reader("leuze").args[0]
    [found], [info] = json_rows("detect", port), json_rows("info", port)
    assert found == {"device": "leuze", "baud": 9600, "model": info["model"]}


def test_doctor_on_a_healthy_reader_writes_its_report(reader, tmp_path):
    bench = reader(model="iqh3")
    done = run_command("doctor", bench.args[0], "--report", tmp_path / "line3.html")
    assert done.returncode == 0, done.stdout + done.stderr
    stages = [line.split()[:2] for line in done.stdout.splitlines()[:6]]
    assert stages == [[s, "ok"] for s in ("Port", "Link", "Reader", "Heads", "Settings", "Tag")]
    assert bench.tags[1].uid.hex().upper() in (tmp_path / "line3.html").read_text()


def test_doctor_passes_no_reader_that_it_may_not_ask(reader):
    bench = reader("ipt-interbus")
    bench.wire.switch("drop")
    lines = run_command("doctor", *bench.args, "--read-only").stdout.splitlines()
    assert [line.split()[1] for line in lines[:6]] == ["ok"] * 2 + ["skipped"] * 4


def test_doctor_names_faults_and_exits_with_1(reader):
    bench = reader()
    bench.wire.switch("uid-filter")
    done = run_command("doctor", *bench.args, "--json")
    [finding] = map(json.loads, done.stdout.splitlines())
    assert (done.returncode, finding["code"], finding["channel"]) == (1, "uid-filter", 1)
    assert "uid-filter=none" in finding["remedy"]


def test_a_wrong_baud_rate_is_suggested_and_then_found(reader):
    bench = reader()
    bench.sim.baud = 9600
    failed = run_command("info", *bench.args, "--timeout", 0.1)
    assert failed.returncode == 3
    assert "baud rate" in failed.stderr
    assert "rfidtui detect" in failed.stderr or "rfidtui doctor" in failed.stderr
    assert "-d identcontrol -b 9600" in run_command("detect", *bench.args).stdout


def test_readtest(reader):
    bench = reader()
    done = run_command("readtest", *bench.args, "--count", 3, "-c", 2, "--json", "--bell")
    tally = json.loads(done.stdout)
    assert (tally["reads"], tally["tags"]) == (3, [bench.tags[2].uid.hex().upper()])
    assert "\a" in done.stderr
    bench.sim.fields[1].remove()
    done = run_command("readtest", *bench.args, "--count", 2, "--bell")
    assert (done.returncode, " 0% of 2" in done.stdout) == (4, True)
    assert "\a" not in done.stderr


def test_a_sweep_warns_first_and_needs_consent(reader):
    bench, sent = reader(), bytearray()
    bench.wire.on_request = lambda data: sent.extend(data) or [data]
    bench.tags[1].rssi = 25
    refused = run_command("readtest", *bench.args, "--sweep")
    assert (refused.returncode, "50 mm" in refused.stderr, b"WP" in sent) == (2, True, False)
    rows = json_rows("readtest", *bench.args, "--sweep", "--count", 2, "--yes")
    assert [(row["power"], row["reads"], row["recommended"]) for row in rows] == [
        ("min", 0, False),
        ("eco", 0, False),
        ("normal", 2, True),
        ("power", 2, False),
    ]


def test_ctrl_c_in_a_sweep_puts_the_power_back(reader):
    bench, sent = reader(), bytearray()
    bench.wire.on_request = lambda data: sent.extend(data) or [data]
    command = [COMMAND, "readtest", *bench.args, "--sweep", "--count", "9999", "--yes"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        wait_for(lambda: b"SF1" in sent.partition(WRITE_MIN)[2])
        process.send_signal(signal.SIGINT)
        assert "power is back at eco" in process.communicate()[1]
    assert process.returncode == 130
    assert WRITE_ECO in sent.partition(WRITE_MIN)[2]


def test_a_capture_outlives_a_kill(reader, tmp_path):
    bench, path, events = reader(), tmp_path / "line.jsonl", []
    command = [COMMAND, "watch", *bench.args, "-c", "1", "--capture", path]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        wait_for(lambda: path.exists() and "arrived" in path.read_text())
        process.kill()
    Replay(path).play(events.extend, paced=False)
    assert [e.tag.uid for e in events if isinstance(e, TagEvent)] == [bench.tags[1].uid]
