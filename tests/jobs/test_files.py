"""Whatever may stand behind a file's name."""

import os
import sys

import pytest

from rfidtui.core.errors import InputError
from rfidtui.core.textfile import decoded_text
from rfidtui.jobs.files import read_limited, write_atomically
from rfidtui.ui.themes import load_looks
from tests.support import run_command

posix = pytest.mark.skipif(sys.platform == "win32", reason="needs pipes, ptys and modes")

BATCH = ("wizard", "batch", "sim://identcontrol")
READERS = [("profile", "check"), ("replay",), (*BATCH, "--csv")]
LOG = (*BATCH, "--pattern", "A#", "--count", "1", "--log")
SAVE = ("profile", "save", "sim://leuze")
CAPTURE = ("info", "sim://leuze", "--capture")


def test_a_failed_write_keeps_the_old_file_and_leaves_no_draft(tmp_path):
    path = tmp_path / "kept"
    write_atomically(path, "old")
    with pytest.raises(InputError, match=r"Cannot write .* folders is a file"):
        write_atomically(path / "below a file", "new")
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("kept", "old")]


@posix
def test_a_file_keeps_its_permissions_and_a_read_only_one_its_content(tmp_path):
    (path := tmp_path / "kept").touch(0o600)
    write_atomically(path, "old")
    assert path.stat().st_mode & 0o777 == 0o600
    path.chmod(0o444)
    with pytest.raises(InputError, match="read-only"):
        write_atomically(path, "new")
    assert path.read_text() == "old"


def test_half_a_character_is_written_spelled_out(tmp_path):
    write_atomically(tmp_path / "report", "COM\udcfc")
    assert (tmp_path / "report").read_text() == r"COM\udcfc"


def test_a_file_past_its_limit_is_refused(tmp_path):
    write_atomically(tmp_path / "large", bytes(1001))
    with pytest.raises(InputError, match="larger than"):
        read_limited(tmp_path / "large", 1000)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_text_reads_alike_however_it_was_saved(encoding):
    assert decoded_text("name = 'Tür'\r\nx\r\n".encode(encoding)) == "name = 'Tür'\nx\n"


@posix
@pytest.mark.parametrize("command", [*READERS, LOG, SAVE, CAPTURE], ids=" ".join)
def test_a_pipe_with_no_other_end_is_not_waited_for(tmp_path, command):
    os.mkfifo(path := tmp_path / "pipe")
    result = run_command(*command, path)
    assert result.returncode == (0 if command is CAPTURE else 2)
    assert str(path) in result.stderr


@posix
def test_a_pipe_that_is_in_use_serves_as_a_file():
    saved = run_command(*SAVE, "/dev/stdout").stdout.partition("\nSaved ")[0]
    assert "valid leuze" in run_command("profile", "check", "/dev/stdin", input=saved).stdout


@posix
@pytest.mark.parametrize("command", [*READERS, SAVE, CAPTURE], ids=" ".join)
def test_a_port_in_place_of_the_file_is_neither_read_nor_written(serve, command):
    assert "It is a port" in run_command(*command, serve("leuze")).stderr


def test_what_is_shipped_works_with_a_config_folder_that_cannot_be_entered(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path / ("x" * 300)))  # not even by root
    assert run_command("profile", "check", "leuze-factory").returncode == 0
    assert "dark" in load_looks()[0]
