"""`rfidtui wizard`, on a simulator behind each reader's real route."""

import json
import os
import pty
import select
import signal
import subprocess
import time

import pytest
from click.testing import CliRunner

from rfidtui.chips.ipc03 import CONTROL_WORD, PROTECTION_WORD
from rfidtui.cli.commands import rfidtui
from rfidtui.core.errors import RfidError
from rfidtui.readers.registry import DEVICE_NAMES
from tests.jobs.wizards.support import (
    IPC03_READERS,
    NEW,
    OLD,
    files_in,
    fixcode_case,
    in_password_mode,
    model_of,
    place_ipc03,
    reveals,
)
from tests.support import COMMAND, PATIENCE, run_command, wait_for


@pytest.fixture
def station(reader, monkeypatch):
    """A reader with an IPC03 whose password is in the environment."""

    def station(device="identcontrol"):
        served = reader(device, model_of(device))
        served.sim.fields[1].remove()
        served.tag = place_ipc03(served.sim)
        return served

    monkeypatch.setenv("RFIDTUI_PASSWORD", OLD.hex())
    return station


def wizard(name, served, *flags):
    """Runs it in this process, for speed. Gives its exit code, last object and all it said."""
    result = CliRunner().invoke(rfidtui, ["wizard", name, *served.args, *map(str, flags), "--json"])
    error = result.exception
    assert error is None or isinstance(error, RfidError), result.exc_info
    rows = [json.loads(line) for line in result.stdout.splitlines()]
    return error.exit_code if error else 0, rows[-1] if rows else None, f"{result.output} {error}"


@pytest.mark.parametrize("device", IPC03_READERS)
def test_password_and_no_file_or_output_has_it(station, device, monkeypatch, tmp_path):
    served = station(device)
    monkeypatch.setenv("RFIDTUI_NEW_PASSWORD", NEW.hex())
    flags = "--check", "on", "--yes", "--frames", "--capture", tmp_path / "capture"
    code, facts, said = wizard("password", served, *flags)
    assert (code, facts["holds"], facts["proven"], facts["check"]) == (0, "new", True, True), said
    assert (served.tag.password, in_password_mode(served.sim)) == (NEW, False)
    files = files_in(tmp_path)
    assert {"capture", "journal.jsonl"} <= {path.name for path in files}
    for data in (said.encode(), *(path.read_bytes() for path in files)):
        assert not reveals(data, OLD)
        assert not reveals(data, NEW)


@pytest.mark.parametrize("device", IPC03_READERS)
def test_default_read(station, device):
    served = station(device)
    code, facts, said = wizard("default-read", served, "--first", 3, "--last", 4, "--yes")
    assert (code, facts["raw"]) == (0, "00000403"), said
    assert served.tag.word(CONTROL_WORD).hex() == "00000403"
    sent = {"iph350": None, "ipt-interbus": "43415252"}.get(device, "4341525249455220")
    assert facts["data"] == sent


@pytest.mark.parametrize("device", IPC03_READERS)
def test_protection(station, device):
    served = station(device)
    flags = "--read-protect", "4-9", "--write-protect", "20-21", "--yes"
    code, _, said = wizard("protection", served, *flags)
    assert (code, served.tag.word(PROTECTION_WORD).hex()) == (0, "15140904"), said


@pytest.mark.parametrize("device", IPC03_READERS)
def test_fixcode(station, device):
    served = station(device)
    served.sim.fields[1].remove()
    kind, code_of_tag = fixcode_case(device, served.sim)
    final = ["--irreversible"] * (device == "ipt-interbus")
    code, facts, said = wizard(
        "fixcode", served, "--kind", kind, "--code", "00A1B2C3D4", "--yes", *final
    )
    assert (code, facts["code"], code_of_tag().hex()) == (0, "00A1B2C3D4", "00a1b2c3d4"), said


@pytest.mark.parametrize("device", DEVICE_NAMES)
def test_setup(reader, device, tmp_path):
    served = reader(device)
    code, facts, said = wizard("setup", served, "--save", tmp_path / "line.toml", "--yes")
    assert (code, facts["uid"]) == (0, served.tags[1].uid.hex().upper()), said
    assert "format = 1" in (tmp_path / "line.toml").read_text()


@pytest.mark.parametrize("device", DEVICE_NAMES)
def test_batch(reader, device, tmp_path):
    served = reader(device)
    (tmp_path / "tags.csv").write_text("text\nBOX1\n")
    code, facts, said = wizard("batch", served, "--csv", tmp_path / "tags.csv", "--yes")
    assert (code, facts["written"], served.tags[1].user_data[:4]) == (0, 1, b"BOX1"), said


@pytest.mark.parametrize(
    ("name", "flags", "message"),
    [
        ("default-read", "--first 3 --last 4", "Add --yes"),
        ("default-read", "--first 3 --last 4 --yes --read-only", "read-only"),
        ("default-read", "--first 4 --last 3 --yes", "Swap them"),
        ("default-read", "--yes", "--first and --last"),
        ("protection", "--write-protect 0-4 --yes", "--yes --irreversible"),
        ("password", "--yes", "RFIDTUI_NEW_PASSWORD"),
        ("fixcode", "--code 0102030405 --yes", "ipc11-rewritable or ipc11-permanent"),
        ("batch", "--pattern A# --csv a.csv --yes", "does not go with"),
        ("batch", "--pattern A# --yes", "--count"),
        ("batch", "--pattern A# --count 1", "Add --yes"),
    ],
)
def test_what_is_bad_or_unconfirmed_exits_2_and_changes_nothing(station, name, flags, message):
    served = station()
    before = bytes(served.tag.memory)
    code, _, said = wizard(name, served, *flags.split())
    assert (code, bytes(served.tag.memory)) == (2, before)
    assert message in said


def test_a_wrong_password_exits_4_with_an_account(station, monkeypatch):
    served = station()
    monkeypatch.delenv("RFIDTUI_PASSWORD")
    result = run_command("wizard", "default-read", *served.args, "--first", 3, "--yes")
    assert result.returncode == 4
    assert "does not accept the factory password" in result.stderr
    assert "RFIDTUI_PASSWORD" in result.stderr
    assert "is unchanged" in result.stdout
    assert "was replaced" in result.stdout


def test_a_killed_batch_resumes_with_the_tag_that_it_was_writing(station):
    served = station()
    field, first = served.sim.fields[1], served.tag
    flags = "--pattern", "PAL-####", "--count", "3", "--yes"
    command = [COMMAND, "wizard", "batch", *served.args, *flags]
    with subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE) as process:
        assert b"now has PAL-0001" in process.stdout.readline()
        served.wire.on_request = lambda data: (data[:2] == b"SW" and process.kill()) or [data]
        field.remove()
        second = place_ipc03(served.sim, "00000002")
        assert process.wait(PATIENCE) == -signal.SIGKILL
    served.wire.on_request = lambda data: [data]
    wait_for(lambda: second.user_data.startswith(b"PAL-0002"))

    field.remove()
    third = place_ipc03(served.sim, "00000003")
    with subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE) as process:
        assert b"00000003 now has PAL-0003" in process.stdout.readline()
        field.remove()
        field.place(second)
        assert b"00000002 now has PAL-0002" in process.stdout.readline()
        assert b"3 of 3 records" in process.stdout.read()
    assert process.returncode == 0
    assert [tag.user_data[4:8] for tag in (first, second, third)] == [b"0001", b"0002", b"0003"]


class Terminal:
    """The installed command on a pty of its own."""

    def __init__(self, *args):
        self.master, slave = pty.openpty()
        streams = dict.fromkeys(("stdin", "stdout", "stderr"), slave)
        self.process = subprocess.Popen([COMMAND, *args], start_new_session=True, **streams)
        os.close(slave)
        self.shown, self._seen = "", 0

    def expect(self, text):
        deadline = time.monotonic() + PATIENCE
        while (found := self.shown.find(text, self._seen)) < 0:
            assert time.monotonic() < deadline, self.shown
            if select.select([self.master], [], [], 0.1)[0]:
                self.shown += os.read(self.master, 4096).decode()
        self._seen = found + len(text)

    def talk(self, *turns):
        for prompt, answer in turns:
            self.expect(prompt)
            os.write(self.master, f"{answer}\n".encode())


@pytest.fixture
def terminal():
    terminals = []
    yield lambda *args: terminals.append(Terminal(*args)) or terminals[-1]
    for each in terminals:
        each.process.kill()
        each.process.wait()
        os.close(each.master)


def test_prompts_hide_passwords_and_allow_a_second_try_and_back(station, terminal, monkeypatch):
    served = station()
    monkeypatch.delenv("RFIDTUI_PASSWORD")
    session = terminal("wizard", "password", *served.args)
    session.talk(
        ("or type frames: ", ""),
        ("Password: ", "11111111"),
        ("Password: ", OLD.hex()),
        ("New password: ", "22222222"),
        ("Once more: ", "back"),
        ("New password: ", NEW.hex()),
        ("Once more: ", NEW.hex()),
        ("[keep]: ", ""),
        ("Write it?", "frames"),
    )
    session.expect("> 50 43 **")
    session.talk(("Write it?", "y"))
    session.expect("has the new password, and has accepted it")
    assert (session.process.wait(PATIENCE), served.tag.password) == (0, NEW)
    assert not reveals(session.shown.encode(), OLD)
    assert not reveals(session.shown.encode(), NEW)


def test_ctrl_c_at_a_prompt_gives_the_account(station, terminal):
    served = station()
    session = terminal("wizard", "protection", *served.args)
    session.talk(("or type frames: ", ""))
    session.expect("00h 01h 02h")
    session.expect("Words [none]: ")
    session.process.send_signal(signal.SIGINT)
    os.write(session.master, b"\n")  # input() sleeps through a signal that comes just before it
    session.expect("still has the protection word 00000000")
    session.expect("Password mode is off")
    assert session.process.wait(PATIENCE) == 130
