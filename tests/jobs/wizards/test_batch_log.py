import pytest

from rfidtui.core.errors import InputError
from rfidtui.jobs.wizards.batch_log import BatchLog, Result
from rfidtui.jobs.wizards.batch_records import TEXT, Records


@pytest.fixture
def path(tmp_path):
    log = BatchLog(tmp_path / "run.jsonl")
    log.note(Result.WRITTEN, b"\1", b"A", 0)
    log.note(Result.WRITTEN, b"\2", b"B", 0)
    return log.path


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
def test_a_log_that_an_editor_saved_goes_on(path, encoding):
    path.write_bytes(path.read_text().replace("\n", "\r\n").encode(encoding))
    BatchLog(path).note(Result.BEGUN, b"\3", b"C", 0)
    assert [BatchLog(path).result(r) for r in (b"A", b"B", b"C")] == ["written", "written", "begun"]


@pytest.mark.parametrize("damage", ['"42",}', '"4"}', "42}", '"42"} scrap?'])
def test_a_damaged_line_does_not_free_its_record(path, damage):
    path.write_text(path.read_text().replace('"42"}', damage))
    with pytest.raises(InputError, match="line 2: This line is damaged"):
        BatchLog(path)


def test_a_file_with_no_line_ends_is_not_read_whole(path):
    with path.open("wb") as file:
        file.truncate(50_000_000)
    with pytest.raises(InputError, match="no batch log"):
        BatchLog(path)


def test_a_hex_record_of_an_earlier_run_can_be_shown_in_a_run_of_text():
    assert Records([b"A"], TEXT).shown(b"A\x81") == r"A\x81"
