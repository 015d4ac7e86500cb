import json
from pathlib import Path

import pytest

from rfidtui.jobs.profile_library import own_folder
from tests.support import json_rows, run_command

LINE = 'format = 1\nname = "Line 3"\ndevice = "identcontrol"\n[channel.1]\nPT = "min"\nTA = 3\n'


@pytest.fixture
def line(tmp_path):
    (path := tmp_path / "line.toml").write_text(LINE)
    return path


def test_a_reader_is_cloned_over_another_wire_form(reader, line):
    old, new = reader("identcontrol"), reader("identcontrol-diag")
    assert run_command("profile", "apply", *old.args, line, "--yes").returncode == 0
    assert json_rows("profile", "save", *old.args, "line3")[0]["settings"] > 10
    first = (own_folder() / "line3.toml").read_text()
    [again] = json_rows("profile", "save", *old.args, "line3", "--name", "Line 3")
    assert Path(again["kept"]).read_text() == first

    different = run_command("profile", "diff", *new.args, "line3", "--json")
    rows = [json.loads(row) for row in different.stdout.splitlines()]
    assert different.returncode == 1
    assert [(row["register"], row["profile"]) for row in rows] == [("PT", "min"), ("TA", "3")]

    unconfirmed = run_command("profile", "apply", *new.args, "line3")
    assert unconfirmed.returncode == 2
    assert "tries-allowed: 2 -> 3" in unconfirmed.stderr
    written = json_rows("profile", "apply", *new.args, "line3", "--yes")
    assert [row["register"] for row in written] == ["PT", "TA"]
    assert run_command("profile", "diff", *new.args, "line3").returncode == 0


def test_check_and_list_need_no_reader(line):
    assert json_rows("profile", "check", line)[0]["settings"] == 2
    own_folder().mkdir(parents=True)
    (own_folder() / "mine.toml").write_text(LINE)
    (own_folder() / "broken.toml").write_text("format = 9")
    listed = {row["name"]: row["origin"] for row in json_rows("profile", "list")}
    assert (listed["mine"], listed["leuze-factory"], "broken" in listed) == (
        "own",
        "shipped",
        False,
    )


def test_another_familys_profile_is_refused_before_the_port_is_opened(line):
    result = run_command("profile", "apply", "/no/such/port", line, "-d", "leuze", "--yes")
    assert result.returncode == 2
    assert "None of it was used" in result.stderr
