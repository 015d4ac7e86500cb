"""`get`, `set`, `read`, `write`, `undo` and `journal`, as another process over a real pty."""

import os
import pty
import subprocess

import pytest

from tests.support import COMMAND, json_rows, run_command


def raw(unit, *names, **options):
    return [row["raw"] for row in json_rows("get", *unit.args, *names, **options)]


def at_a_terminal(typed, *args):
    """The exit code of a command whose question gets this answer."""
    keyboard, terminal = pty.openpty()
    os.write(keyboard, typed.encode() + b"\n")
    try:
        return subprocess.run([COMMAND, *args], stdin=terminal, capture_output=True).returncode
    finally:
        os.close(keyboard)
        os.close(terminal)


def test_get_gives_one_row_each_in_the_order_asked(reader):
    rows = json_rows("get", *reader().args, "qv", "Transmit-Power", "TE")
    assert [(row["register"], row["raw"], row["value"]) for row in rows] == [
        ("QV", "53", "single-frame"),
        ("PT", "0002", "eco"),
        ("TE", "2021", {"amplifier-temperature": 32, "controller-temperature": 33}),
    ]


def test_get_lists_every_leuze_address(reader):
    rows = json_rows("get", *reader("leuze").args)
    assert [row["register"] for row in rows[:16]] == [f"{at:02X}" for at in range(16)]
    assert "".join(row["raw"] for row in rows[:16]) == "00715012FF200000012C400001000501"


def test_set_shows_old_and_new_and_can_be_undone(reader):
    unit = reader()
    result = run_command("set", *unit.args, "PT=normal", "TA=0x03", "--yes")
    assert "transmit-power: eco -> normal" in result.stderr
    assert "50 mm" in result.stderr
    assert raw(unit, "PT", "TA") == ["0003", "03"]
    [entry] = json_rows("journal")
    assert [(item["old"], item["new"]) for item in entry["items"]] == [
        ("0002", "0003"),
        ("02", "03"),
    ]
    assert run_command("undo", *unit.args).returncode == 2
    json_rows("undo", *unit.args, "--yes")
    assert raw(unit, "PT", "TA") == ["0002", "02"]


@pytest.mark.parametrize(
    ("args", "message"),
    [
        (["PT=min"], "Add --yes"),
        (["PT=min", "--yes", "--read-only"], "--read-only"),
        (["PT=min", "TA=11", "--yes"], "1 to 10"),
        (["PT=min", "tries-alowed=3", "--yes"], "Did you mean tries-allowed?"),
        (["PT=min", "OH=1", "--yes"], "read-only"),
        (["PT=min", "transmit-power=power", "--yes"], "two different values"),
    ],
)
def test_a_refused_set_changes_nothing(reader, args, message):
    unit = reader()
    sent = []
    unit.wire.on_request = lambda data: sent.append(data) or [data]
    result = run_command("set", *unit.args, *args)
    assert result.returncode == 2
    assert message in result.stderr
    assert b"WP" not in b"".join(sent)


def test_a_terminal_is_asked(reader):
    unit = reader()
    assert at_a_terminal("n", "write", *unit.args, "AA") == 2
    assert unit.tags[1].user_data[0] != 0xAA
    assert at_a_terminal("y", "write", *unit.args, "AA") == 0
    assert unit.tags[1].user_data[0] == 0xAA
    assert at_a_terminal("y", "send", *unit.args, "SL1000001ABCD") == 2
    assert not unit.tags[1].locked
    assert at_a_terminal("irreversible", "send", *unit.args, "SL1000001ABCD") == 0
    assert unit.tags[1].locked == {0}


def test_an_ipc03_word_needs_the_password(reader):
    unit = reader()
    change = "set", *unit.args, "-c", 2, "default-read-first=3", "default-read-last=4", "--yes"
    missing = run_command(*change)
    assert missing.returncode == 2
    assert "RFIDTUI_PASSWORD" in missing.stderr
    assert run_command(*change, env=os.environ | {"RFIDTUI_PASSWORD": "00000001"}).returncode == 4
    json_rows(*change, env=os.environ | {"RFIDTUI_PASSWORD": "00000000"})
    assert unit.tags[2].word(2) == bytes.fromhex("00000403")


def test_write_read_and_undo(reader):
    unit = reader()
    before = unit.tags[1].user_data
    json_rows("write", *unit.args, "--address", 3, "03230D", "--yes")
    assert unit.tags[1].user_data == before[:3] + b"\x03#\r" + before[6:]
    [row] = json_rows("read", *unit.args, "--address", "0x03", "--length", 3)
    assert (row["address"], row["data"]) == (3, "03230D")
    assert run_command("read", *unit.args, "--address", 110, "--length", 3).returncode == 2
    json_rows("undo", *unit.args, "--yes")
    assert unit.tags[1].user_data == before
    unit.sim.fields[1].remove()
    assert run_command("read", *unit.args).returncode == 4


def test_a_tag_of_a_sim_port_stays_for_a_write_that_outlasts_its_passing():
    [row] = json_rows("write", "sim://leuze", "41424344", "--yes")
    assert row["blocks_written"] == 1
