import pytest

from rfidtui.chips.ipc03 import CONTROL_WORD, PROTECTION_WORD
from rfidtui.core.errors import (
    InputError,
    NoReply,
    NoTag,
    NotAllowed,
    ReaderError,
    Unavailable,
    WrongPassword,
)
from rfidtui.jobs.journal import Outcome, read_entries
from rfidtui.jobs.wizards.password import PasswordWizard
from tests.jobs.wizards.support import (
    CHANGE,
    IPC03_READERS,
    NEW,
    OLD,
    Guide,
    in_password_mode,
    model_of,
    place_chip,
    place_ipc03,
)
from tests.support import spoil_reply

WRITE = "Change the password"


@pytest.fixture
def bench(connect):
    return connect("identcontrol", "iph", timeout=0.02)


@pytest.mark.parametrize("device", IPC03_READERS)
def test_a_wrong_password_is_told_from_a_missing_tag(connect, device):
    bench = connect(device, model_of(device))
    tag = place_ipc03(bench.sim)
    guide = Guide(bench, PasswordWizard, CHANGE | {"password": "11111111"})
    assert isinstance(guide.attempt(), WrongPassword)
    assert guide.walk.title == "Current password"
    bench.sim.fields[1].remove()
    assert isinstance(guide.attempt(), NoTag)
    assert tag.password == OLD
    assert not in_password_mode(bench.sim)


@pytest.mark.parametrize(
    ("answers", "title", "message"),
    [
        ({"new-password-again": "C0FFEE43"}, "Repeat it", "differ"),
        ({"new-password": "C0FFEE"}, "New password", "8 hex digits"),
        ({"new-password": "sesame"}, "New password", "not hex"),
        ({"new-password": ""}, "Password check", "nothing to change"),
        ({"check": "of"}, "Password check", "Did you mean off"),
    ],
)
def test_a_bad_answer_keeps_its_question_and_is_not_quoted(bench, answers, title, message):
    tag, guide = place_ipc03(bench.sim), Guide(bench, PasswordWizard, CHANGE | answers)
    error = guide.attempt()
    assert isinstance(error, InputError)
    assert message in str(error)
    assert not any(secret in str(error) for secret in ("C0FFEE", "sesame"))
    assert (guide.walk.title, tag.password) == (title, OLD)


def test_it_warns_that_a_lost_password_is_final(bench):
    place_ipc03(bench.sim)
    assert "final" in Guide(bench, PasswordWizard, CHANGE).go(WRITE).warnings


def test_after_a_lost_reply_it_finds_the_new_password_and_does_not_write_again(bench):
    tag = place_ipc03(bench.sim)
    spoil_reply(bench.wire, b"PC")
    guide = Guide(bench, PasswordWizard, CHANGE).go()
    assert (tag.password, bench.sent().count("PC")) == (NEW, 1)
    assert "has the new password, and has accepted it" in guide.account


def test_after_a_lost_request_it_finds_the_old_password(bench):
    tag = place_ipc03(bench.sim)
    bench.wire.on_request = lambda data: [] if data.startswith(b"PC") else [data]
    guide = Guide(bench, PasswordWizard, CHANGE)
    assert isinstance(guide.attempt(), NoReply)
    assert (tag.password, guide.facts["holds"]) == (OLD, "old")
    assert [e.outcome for e in read_entries() if not e.temporary] == [Outcome.REFUSED]


def test_a_frozen_password_is_not_taken_for_a_missing_tag(bench):
    place_ipc03(bench.sim).write(PROTECTION_WORD, bytes.fromhex("04000000"))
    error = Guide(bench, PasswordWizard, CHANGE).attempt()
    assert type(error) is ReaderError
    assert "write-protected" in error.remedy


def test_another_tag_with_the_same_password_is_not_written(bench):
    first = place_ipc03(bench.sim)
    guide = Guide(bench, PasswordWizard, CHANGE).go(WRITE)
    bench.sim.fields[1].remove()
    second = place_ipc03(bench.sim, "0051D9B6")
    assert isinstance(guide.attempt(), NoTag)
    assert (first.password, second.password, guide.facts["holds"]) == (OLD, OLD, "old")


def test_the_check_alone_is_switched_with_a_backup_of_the_control_word(bench):
    tag = place_ipc03(bench.sim)
    tag.write(CONTROL_WORD, bytes.fromhex("00020403"))
    Guide(bench, PasswordWizard, {"password": OLD.hex(), "check": "ON"}).go()
    assert (tag.password, tag.word(CONTROL_WORD).hex()) == (OLD, "00030403")
    (item,) = (item for e in read_entries() if not e.temporary for item in e.items)
    assert (item.old, item.new) == ("00020403", "00030403")


def test_back_is_open_until_the_tag_has_changed(bench):
    place_ipc03(bench.sim)
    guide = Guide(bench, PasswordWizard, CHANGE | {"check": "on"}).go(WRITE)
    titles = []
    while guide.walk.can_go_back:
        guide.walk.back()
        titles.append(guide.walk.title)
    assert titles == [
        "Password check",
        "Repeat it",
        "New password",
        "Current password",
        "Find the tag",
    ]
    assert not guide.go("Switch the check").walk.can_go_back


def test_the_frames_are_shown_masked_and_the_write_is_held_back(bench):
    tag = place_ipc03(bench.sim)
    guide = Guide(bench, PasswordWizard, CHANGE).go(WRITE)
    lines = bench.call(guide.walk.frames)
    assert [line[:10] for line in lines if line.startswith(">")] == ["> 50 43 **"]
    assert not any(part in "".join(lines).upper() for part in ("C0 FF", "C0FF", "5E C2", "5EC2"))
    assert (tag.password, in_password_mode(bench.sim)) == (OLD, False)
    assert "PC" not in bench.sent()


@pytest.mark.parametrize(("chip", "new"), [("IPC01", "01020304050607"), ("e5550", NEW.hex())])
def test_the_iph350_also_serves_chips_that_guard_only_writes(connect, chip, new):
    bench = connect("iph350")
    tag = place_chip(bench.sim, chip)
    data, change = tag.user_data, {"new-password": new, "new-password-again": new}
    unchecked = Guide(bench, PasswordWizard, change).go()
    assert (tag.password.hex(), unchecked.facts["proven"]) == (new, False)
    assert "not proven" in unchecked.account

    Guide(bench, PasswordWizard, {"password": new, "check": "on"}).go()
    assert tag.checks_password
    assert isinstance(Guide(bench, PasswordWizard, change).attempt(), WrongPassword)

    other = new[::-1]
    answers = {"password": new, "new-password": other, "new-password-again": other, "check": "off"}
    assert Guide(bench, PasswordWizard, answers).go().facts["proven"]
    assert (tag.password.hex(), tag.checks_password, tag.user_data) == (other, False, data)


def test_a_head_that_cannot_is_refused_with_the_one_that_can(connect):
    with pytest.raises(Unavailable, match="Channel 2 can"):
        Guide(connect("identcontrol"), PasswordWizard)
    with pytest.raises(Unavailable, match="cannot work with a tag's password"):
        Guide(connect("leuze"), PasswordWizard)


def test_a_read_only_connection_is_refused_at_once(connect):
    with pytest.raises(NotAllowed, match="read-only"):
        Guide(connect("iph350", read_only=True), PasswordWizard)
