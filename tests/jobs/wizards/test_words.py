"""The default-read and protection wizards."""

import pytest

from rfidtui.chips.ipc03 import CONTROL_WORD, PROTECTION_WORD
from rfidtui.core.errors import InputError, NoTag, NotAllowed, ReaderError
from rfidtui.core.risk import Risk
from rfidtui.jobs.undo import apply_undo, plan_undo
from rfidtui.jobs.wizards.default_read import DefaultReadWizard
from rfidtui.jobs.wizards.password import PasswordWizard
from rfidtui.jobs.wizards.protection import ProtectionWizard
from rfidtui.jobs.wizards.word_map import parse_words
from tests.jobs.wizards.support import (
    CHANGE,
    IPC03_READERS,
    NEW,
    OLD,
    Guide,
    head_of,
    in_password_mode,
    model_of,
    place_ipc03,
)

UNLOCK = {"password": OLD.hex()}
WRITE_CONTROL, WRITE_PROTECTION = "Write the control word", "Write the protection word"


@pytest.fixture
def bench(connect):
    bench = connect("identcontrol", "iph")
    bench.tag = place_ipc03(bench.sim)
    return bench


def default_read(bench, words):
    return Guide(bench, DefaultReadWizard, UNLOCK | {"default-read": words})


def protection(bench, **ranges):
    answers = {f"{name}-protect": words for name, words in ranges.items()}
    return Guide(bench, ProtectionWizard, UNLOCK | answers)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("3-4", range(3, 5)),
        (" 3 to 4 ", range(3, 5)),
        ("0x03..0x21", range(3, 34)),
        ("7", range(7, 8)),
        ("None", range(0)),
        ("0-0", range(0)),
    ],
)
def test_ranges_as_people_type_them(text, words):
    assert parse_words(text) == words


@pytest.mark.parametrize("text", ["", "0", "4-3", "3-34", "-1", "3-4-5", "three"])
def test_what_is_no_range(text):
    with pytest.raises(InputError):
        parse_words(text)


def test_default_read_keeps_the_other_bits_and_is_proven(bench):
    bench.tag.write(CONTROL_WORD, bytes.fromhex("A5020000"))
    guide = default_read(bench, "4-5").go()
    assert bench.tag.word(CONTROL_WORD).hex() == "a5020504"
    assert bytes.fromhex(guide.facts["data"]) == b"IER 0052"
    assert "words 4 to 5 (PLC address 01h to 02h)" in guide.account
    assert not in_password_mode(bench.sim)


def test_default_read_refuses_a_plc_address_for_a_word(bench):
    assert "address 0 is word 3" in str(default_read(bench, "0-1").attempt())


def test_default_read_warns_only_above_two_words(bench):
    assert not default_read(bench, "3-4").go(WRITE_CONTROL).warnings
    assert "made for 2 words" in default_read(bench, "3-5").go(WRITE_CONTROL).warnings


def test_default_read_of_protected_words_is_warned_of_and_not_called_proven(bench):
    bench.tag.write(PROTECTION_WORD, bytes.fromhex("00000604"))
    guide = default_read(bench, "3-4").go(WRITE_CONTROL)
    assert "read-protected range covers word 4" in guide.warnings
    assert isinstance(guide.attempt(), ReaderError)
    assert "now has the control word 00000403" in guide.account
    assert guide.facts["data"] is None


def test_default_read_is_switched_off_and_that_is_undone(bench):
    default_read(bench, "3").go()
    default_read(bench, "none").go()
    assert bench.tag.word(CONTROL_WORD) == bytes(4)
    undo = bench.call(lambda driver: plan_undo(driver, bench.journal, OLD))
    bench.call(lambda driver: apply_undo(driver, undo, bench.journal, OLD), undo.risk)
    assert bench.tag.word(CONTROL_WORD).hex() == "00000303"


def test_a_word_that_is_already_there_is_not_written(bench):
    bench.tag.write(CONTROL_WORD, bytes.fromhex("00000403"))
    assert default_read(bench, "3-4").go().facts["data"]
    assert "SC" not in bench.sent()


def test_the_frame_that_is_shown_is_the_one_that_is_sent(bench):
    guide = default_read(bench, "3-4").go(WRITE_CONTROL)
    (held,) = (line for line in bench.call(guide.walk.frames) if line.startswith(">"))
    assert bench.tag.word(CONTROL_WORD) == bytes(4)
    guide.go()
    assert [f"> {f.hex}" for f in bench.frames() if f.operation == "SC" and f.outgoing] == [held]


def test_a_tag_type_that_hides_the_tag_is_borrowed_and_put_back(bench):
    bench.send("CT102")
    default_read(bench, "3-4").go()
    assert head_of(bench.sim).tag_type == 2


def test_a_tag_type_that_cannot_be_read_is_changed_only_with_consent(connect):
    bench = connect("identcontrol-tcp", "iph")
    place_ipc03(bench.sim)
    guide = default_read(bench, "3-4").go("Change a setting")
    assert (guide.walk.step.risk, head_of(bench.sim).tag_type) == (Risk.STORED, 99)
    assert "left so: channel 1, tag-type: unknown -> ipc03" in guide.go().account


def test_protection_says_what_becomes_unreachable_and_verifies_it(bench):
    guide = protection(bench, read="4-9", write="20").go(WRITE_PROTECTION)
    assert "without the password: words 4 to 9" in guide.walk.step.text[0]
    assert guide.walk.step.risk is Risk.STORED
    assert "withholds word 4" in guide.go().account
    assert bench.tag.word(PROTECTION_WORD).hex() == "14140904"


def test_protection_keeps_the_range_that_is_not_given(bench):
    bench.tag.write(PROTECTION_WORD, bytes.fromhex("14140904"))
    protection(bench, write="none").go()
    assert bench.tag.word(PROTECTION_WORD).hex() == "00000904"


@pytest.mark.parametrize("words", ["0-5", "1", "2-3"])
def test_freezing_a_configuration_word_is_irreversible(bench, words):
    guide = protection(bench, write=words).go(WRITE_PROTECTION)
    assert guide.walk.step.risk is Risk.IRREVERSIBLE
    assert "never be changed" in guide.warnings
    with pytest.raises(NotAllowed):
        bench.call(guide.walk.perform, Risk.STORED)
    assert bench.tag.word(PROTECTION_WORD) == bytes(4)
    assert "still has" in guide.account


def test_a_tag_that_was_swapped_after_the_preview_is_not_written(bench):
    guide = protection(bench, write="20").go(WRITE_PROTECTION)
    bench.sim.fields[1].remove()
    other = place_ipc03(bench.sim, "0051D9B6")
    assert isinstance(guide.attempt(), NoTag)
    assert other.word(PROTECTION_WORD) == bench.tag.word(PROTECTION_WORD) == bytes(4)


@pytest.mark.parametrize("device", IPC03_READERS)
def test_a_tag_that_hides_all_it_can_is_still_reached(connect, device):
    bench = connect(device, model_of(device))
    tag = place_ipc03(bench.sim)
    Guide(bench, PasswordWizard, UNLOCK | {"check": "on"}).go()
    assert "serial number" in protection(bench, read="0-33").go(WRITE_PROTECTION).warnings
    for words, word in (("0-33", "00002100"), ("none", "00000000")):
        assert protection(bench, read=words).go().facts["raw"] == word
        assert tag.word(PROTECTION_WORD).hex() == word


@pytest.mark.parametrize(
    ("device", "route"),
    [
        ("identcontrol-profibus", "modbus"),
        ("identcontrol-profibus", "dp"),
        ("ipt-interbus", "modbus"),
    ],
)
def test_the_ipc03_wizards_over_the_real_fieldbus_routes(connect, device, route):
    bench = connect(device, model_of(device), route=route)
    tag = place_ipc03(bench.sim)
    assert default_read(bench, "3").go().facts["data"] == b"CARR".hex().upper()
    protection(bench, read="10-12", write="20-21").go()
    assert Guide(bench, PasswordWizard, CHANGE | {"check": "on"}).go().facts["proven"]
    assert tag.read(range(3)) == NEW + bytes.fromhex("15140C0A 00010303")
    assert not in_password_mode(bench.sim)
