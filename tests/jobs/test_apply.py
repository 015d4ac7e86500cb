"""Changing registers: the plan, the backup, a failure's account, and undo."""

import json

import pytest

from rfidtui.core.errors import CheckFailed, InputError, NoReply, NoTag, ReaderError
from rfidtui.core.risk import Risk
from rfidtui.jobs.apply import apply_plan
from rfidtui.jobs.console import run_request
from rfidtui.jobs.files import data_folder
from rfidtui.jobs.journal import Outcome, backup_path
from rfidtui.jobs.memory_write import apply_write, plan_write
from rfidtui.jobs.plan import plan_settings
from rfidtui.jobs.registers import read_settings
from rfidtui.jobs.tags import pick_tag
from rfidtui.jobs.undo import apply_undo, plan_undo
from rfidtui.readers.console import parse_line
from tests.support import spoil_reply

REFUSED, DONE = b"41e\x03", b"01a\x03"
PASSWORD = bytes(4)


@pytest.fixture
def bench(connect):
    return connect("identcontrol", timeout=0.05)


def change(bench, channel=1, **settings):
    plan = bench.call(lambda driver: plan_settings(driver, {channel: settings}, PASSWORD))
    bench.call(lambda driver: apply_plan(driver, plan, bench.journal, PASSWORD), plan.risk)


def values(bench, *names):
    return [row.hex for row in bench.call(lambda driver: read_settings(driver, 1, names))]


def undo(bench):
    step = bench.call(lambda driver: plan_undo(driver, bench.journal, PASSWORD))
    bench.call(lambda driver: apply_undo(driver, step, bench.journal, PASSWORD), step.risk)
    return step


def answer_in_its_place(bench, start, reply):
    """The reader does not carry out the requests with this start, and gives that reply."""

    def on_request(data):
        if not data.startswith(start):
            return [data]
        bench.sim.send(reply)
        return []

    bench.wire.on_request = on_request


def test_a_write_spares_data_that_changed_after_its_preview(bench):
    tag = bench.sim.fields[1].place()
    plan = bench.call(lambda driver: plan_write(driver, pick_tag(driver, 1), {0: b"!"}))
    bench.send("SW1000001ABCD")
    with pytest.raises(CheckFailed, match="changed since the preview"):
        bench.call(lambda driver: apply_write(driver, plan, bench.journal), plan.risk)
    assert tag.user_data[:4] == b"ABCD"
    assert bench.journal.last.outcome is Outcome.REFUSED


def test_only_what_differs_is_written_after_its_backup(bench):
    backups = []

    def on_request(data):
        if data.startswith(b"WP"):
            backups.append(json.loads(backup_path(bench.journal.entries()[0]).read_text()))
        return [data]

    bench.wire.on_request = on_request
    change(bench, PT="eco", TA="5")
    [backup] = backups
    assert (backup["format"], backup["items"][0]["old"]) == (1, "02")
    assert bench.journal.entries()[0].outcome is Outcome.DONE


def test_a_change_that_cannot_be_journalled_is_not_made(bench):
    data_folder().parent.mkdir(parents=True)
    data_folder().write_text("a file in the folder's place")
    with pytest.raises(InputError, match="without a backup"):
        change(bench, TA="5")
    assert "WP" not in bench.sent()


def test_a_refusal_puts_the_earlier_values_back(bench):
    answer_in_its_place(bench, b"WP1QTA", REFUSED)
    with pytest.raises(ReaderError, match="old values are back"):
        change(bench, E5="9", TA="5")
    assert values(bench, "E5", "TA") == ["05", "02"]
    assert bench.journal.entries()[0].outcome is Outcome.RETURNED


def test_a_write_that_did_not_take_fails_its_read_back(bench):
    answer_in_its_place(bench, b"WP", DONE)
    with pytest.raises(CheckFailed, match="reads back TA = 2"):
        change(bench, TA="5")


def test_a_lost_reply_is_settled_by_reading_back(bench):
    spoil_reply(bench.wire, b"WP")
    change(bench, TA="5")
    assert bench.sent().count("WP") == 1
    assert values(bench, "TA") == ["05"]


def test_a_reader_that_dies_leaves_a_true_account(bench):
    def on_request(data):
        bench.wire.faults = {"drop"} if data.startswith(b"WP") else bench.wire.faults
        return [data]

    bench.wire.on_request = on_request
    with pytest.raises(NoReply, match="Not known whether this was written: TA = 5"):
        change(bench, TA="5")


def test_a_tag_swapped_after_the_preview_is_not_written(bench):
    field = bench.sim.fields[2]
    field.place()
    wishes = {2: {"password-check": "on"}}
    plan = bench.call(lambda driver: plan_settings(driver, wishes, PASSWORD))
    field.tags = (other := field.stock[3],)
    with pytest.raises(NoTag, match="instead"):
        bench.call(lambda driver: apply_plan(driver, plan, bench.journal, PASSWORD), plan.risk)
    assert other.word(2) == bytes(4)


def test_undo_goes_back_step_by_step_and_notes_a_later_change(bench):
    change(bench, TA="5")
    request = parse_line(bench.session.device.protocol(None), "WP1QTA.00.01.07")
    bench.call(lambda driver: run_request(driver, request, bench.journal), Risk.STORED)
    bench.send("WP1QTA.00.01.09")  # by someone else
    assert undo(bench).warnings == ("TA has been changed again since.",)
    assert values(bench, "TA") == ["05"]
    undo(bench)
    assert values(bench, "TA") == ["02"]
    with pytest.raises(InputError, match="no change to undo"):
        undo(bench)


def test_undo_passes_over_a_write_that_the_tag_refused(bench):
    change(bench, TA="5")
    bench.sim.fields[1].place().locked.add(0)
    plan = bench.call(lambda driver: plan_write(driver, pick_tag(driver, 1), {0: b"\xaa"}))
    with pytest.raises(ReaderError, match="Not written: bytes 0-3"):
        bench.call(lambda driver: apply_write(driver, plan, bench.journal), plan.risk)
    assert undo(bench).entry.action == "set"


def test_a_refused_write_only_setting_is_known_to_be_unchanged(connect):
    bench = connect("identcontrol-tcp")
    answer_in_its_place(bench, bytes.fromhex("00060402"), bytes.fromhex("000604020401"))
    with pytest.raises(ReaderError, match="Nothing was changed"):
        change(bench, tag_type="iqc21")


def test_one_refused_parameter_spoils_no_other(bench):
    answer_in_its_place(bench, b"RP1QOH", REFUSED)
    rows = bench.call(lambda driver: read_settings(driver, 1))
    assert [row.name for row in rows if row.raw is None] == ["OH"]
    with pytest.raises(ReaderError):
        values(bench, "OH")


def test_a_reset_to_defaults_can_be_undone(bench):
    change(bench, TA="5")
    change(bench, RD="yes")
    assert values(bench, "TA", "PT") == ["02", "0004"]
    undo(bench)
    assert values(bench, "TA", "PT") == ["05", "0002"]


def test_an_irreversible_change_cannot_be_undone(bench):
    bench.sim.fields[2].place()
    change(bench, 2, protection="0x02010000")
    with pytest.raises(InputError, match="cannot be undone"):
        undo(bench)


def test_a_register_that_changed_after_the_preview_is_not_overwritten(connect):
    bench = connect("leuze", timeout=0.05)
    plan = bench.call(lambda driver: plan_settings(driver, {1: {"field-reset": "on"}}))
    change(bench, **{"write-forward": "off"})  # another bit of the same byte
    before = values(bench, "01")
    with pytest.raises(CheckFailed, match=r"Since the preview.*01 = .*Nothing was changed"):
        bench.call(lambda driver: apply_plan(driver, plan, bench.journal), plan.risk)
    assert values(bench, "01") == before
    assert len(bench.journal.entries()) == 1
