import pytest

from rfidtui.core.errors import InputError, NoReply, NoTag
from rfidtui.core.risk import Risk
from rfidtui.jobs.journal import read_entries
from rfidtui.jobs.wizards.fixcode import FixcodeWizard
from tests.jobs.wizards.support import Guide, head_of, place_chip
from tests.support import spoil_reply

CODE = "00A1B2C3D4"


@pytest.fixture
def bench(connect):
    bench = connect("identcontrol", "iph", timeout=0.02)
    bench.tag = place_chip(bench.sim, "IPC11")
    return bench


def program(bench, kind="ipc11-rewritable", code=CODE):
    return Guide(bench, FixcodeWizard, {"kind": kind, "code": code})


def test_a_rewritable_code_is_journalled_and_the_tag_type_put_back(bench):
    assert program(bench).go().facts["code"] == CODE
    assert (bench.tag.permanent, head_of(bench.sim).tag_type) == (False, 99)
    (item,) = (item for e in read_entries() if not e.temporary for item in e.items)
    assert (item.old, item.new) == ("1122334455", CODE)


def test_a_permanent_code_is_irreversible_and_a_second_one_is_refused(bench):
    guide = program(bench, "ipc11-permanent").go("Program it")
    assert guide.walk.step.risk is Risk.IRREVERSIBLE
    assert "never be changed" in guide.go().account
    again = program(bench, code="0102030405")
    error = again.attempt()
    assert "is there, and did not take the code" in error.message
    assert f"still sends the code {CODE}" in again.account


def test_a_blank_tag_is_programmed(bench):
    bench.tag.uid = b""
    assert program(bench).go().facts["old"] is None
    assert bench.tag.uid.hex().upper() == CODE


def test_another_chip_is_not_taken_for_a_blank_tag(bench):
    bench.sim.fields[1].remove()
    place_chip(bench.sim, "IPC03")
    assert "is an IPC03, and no IPC11" in program(bench).attempt().message
    assert all(entry.temporary for entry in read_entries())


def test_an_idc_1k_takes_a_code_of_characters(connect):
    bench = connect("identcontrol", "ish,iph")
    tag = place_chip(bench.sim, "IDC-1K")
    assert isinstance(program(bench, "idc-1k").attempt(), InputError)
    assert "now sends the code 1AF0042" in program(bench, "idc-1k", "1af0042").go().account
    assert tag.icc_code == b"1AF0042"


def test_a_lost_reply_is_settled_by_reading(bench):
    spoil_reply(bench.wire, b"SX")
    assert program(bench).go().facts["code"] == CODE
    assert bench.sent().count("SX") == 1


def test_a_lost_reply_leaves_a_lock_in_doubt(bench):
    spoil_reply(bench.wire, b"SX")
    guide = program(bench, "ipc11-permanent")
    assert isinstance(guide.attempt(), NoReply)
    assert "not known whether the code is locked" in guide.account


def test_a_tag_that_was_swapped_is_not_programmed(bench):
    guide = program(bench).go("Program it")
    bench.tag.uid = bytes.fromhex("9999999999")
    assert isinstance(guide.attempt(), NoTag)
    assert "SX" not in bench.sent()
