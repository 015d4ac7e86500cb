import pytest

from rfidtui.core.errors import InputError
from rfidtui.core.textfile import decoded_text
from rfidtui.jobs.files import read_limited, write_atomically
from rfidtui.jobs.journal import Item, Journal, Outcome, journal_path, read_entries

FORMAT_1 = (
    '{"format": 1, "id": "a", "time": "2026-12-21T11:39:59.902+00:00", "port": "COM3", '
    '"device": "identcontrol", "model": "IC-KP2-2HRX-2V1", "action": "set", "risk": "stored", '
    '"items": [{"name": "PT", "channel": 1, "old": "0002", "new": "0003", "address": null}], '
    '"uid": null, "temporary": false, "undoes": null, "outcome": "begun", "detail": ""}\n'
    '{"format": 1, "id": "a", "outcome": "done", "detail": ""}\n'
)


def test_a_journal_of_format_1_opens_whole():
    write_atomically(journal_path(), FORMAT_1)
    [entry] = read_entries()
    assert (entry.outcome, entry.items) == (Outcome.DONE, (Item("PT", 1, "0002", "0003"),))


@pytest.mark.parametrize(
    "damage",
    [
        '{"format": 1, "id": "b", "ti',
        "[1]\n\xff\n",
        FORMAT_1.replace('"a"', '"b"').replace('"0002"', '"zz"'),
        FORMAT_1.replace('"a"', '"b"').replace('"channel": 1', '"channel": "1"'),
        FORMAT_1.replace('"a"', '"b"').replace('"COM3"', "3"),
    ],
    ids=range(5),
)
def test_a_damaged_line_costs_no_other(damage):
    write_atomically(journal_path(), FORMAT_1 + damage)
    with Journal("COM3", "leuze").change("write"):
        pass
    assert [entry.action for entry in read_entries()] == ["set", "write"]


def test_a_newer_journal_is_refused():
    write_atomically(journal_path(), '{"format": 2}\n')
    with pytest.raises(InputError, match="newer"):
        read_entries()


def test_a_failed_write_keeps_the_old_file_and_leaves_no_draft(tmp_path):
    path = tmp_path / "kept"
    write_atomically(path, "old")
    with pytest.raises(InputError, match="Cannot write"):
        write_atomically(path / "below a file", "new")
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("kept", "old")]


def test_a_file_past_its_limit_is_refused(tmp_path):
    write_atomically(tmp_path / "large", bytes(1001))
    with pytest.raises(InputError, match="larger than"):
        read_limited(tmp_path / "large", 1000)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_text_reads_alike_however_it_was_saved(encoding):
    assert decoded_text("name = 'Tür'\r\nx\r\n".encode(encoding)) == "name = 'Tür'\nx\n"
