import pytest

from rfidtui.core.errors import InputError
from rfidtui.jobs.files import write_atomically
from rfidtui.jobs.journal import Item, Journal, Outcome, journal_path, read_entries
from rfidtui.jobs.undo import plan_undo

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
        FORMAT_1.replace('"a"', '"b"').replace('"PT"', '"memory"'),  # at no address
    ],
    ids=range(6),
)
def test_a_damaged_line_costs_no_other(damage):
    write_atomically(journal_path(), FORMAT_1 + damage)
    with Journal("COM3", "leuze").change("write"):
        pass
    assert [entry.action for entry in read_entries()] == ["set", "write"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_a_journal_that_an_editor_saved_goes_on(encoding):
    text = FORMAT_1.replace("\n", "\r\n").replace('"detail": ""', '"detail": "Tür"')
    write_atomically(journal_path(), text.encode(encoding))
    with Journal("COM3", "leuze").change("write"):
        pass
    assert [(e.action, e.outcome) for e in read_entries()] == [("set", "done"), ("write", "done")]


def test_a_newer_journal_is_neither_read_nor_added_to():
    write_atomically(journal_path(), text := FORMAT_1 * 200 + '{"format": 2}\n')
    with pytest.raises(InputError, match="newer"):
        read_entries()
    with pytest.raises(InputError, match="newer"), Journal("COM3", "leuze").change("write"):
        pytest.fail("the change was made")
    assert journal_path().read_text() == text


@pytest.mark.parametrize(
    ("device", "items"),
    [
        ("leuze", [Item("05", 1, "0102", "01")]),
        ("identcontrol", [Item("tag-type", 1, "3611", "3939")]),
        ("identcontrol", [Item("memory", 1, "00", "01", 4), Item("TA", 1, "02", "03")]),
    ],
)
def test_undo_writes_no_old_value_that_cannot_have_been_there(connect, device, items):
    bench = connect(device)
    bench.sim.fields[1].place()
    with bench.journal.change("edited by hand", items):
        pass
    with pytest.raises(InputError, match="none that this reader can take"):
        bench.call(lambda driver: plan_undo(driver, bench.journal))
