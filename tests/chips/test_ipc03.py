import pytest

from rfidtui.chips import ipc03
from rfidtui.chips.ipc03 import CONTROL, PROTECTION
from rfidtui.core.errors import InputError
from rfidtui.core.registers import find_setting
from rfidtui.core.risk import Risk

word = bytes.fromhex


def test_the_protection_word_of_the_manual():
    raw = word("0A 09 1C 03")
    assert ipc03.write_protected(raw) == range(9, 11)
    assert ipc03.read_protected(raw) == range(3, 29)
    assert PROTECTION.values(raw) == {
        "read-protect-first": 3,
        "read-protect-last": 28,
        "write-protect-first": 9,
        "write-protect-last": 10,
    }


def test_a_new_tag_protects_nothing():
    assert not ipc03.write_protected(bytes(4))
    assert not ipc03.read_protected(bytes(4))
    assert not ipc03.default_read(bytes(4))


def test_default_read_of_words_3_to_4():
    assert ipc03.default_read(word("00 00 04 03")) == range(3, 5)


@pytest.mark.parametrize(("flags", "check", "again"), [(0, 0, 0), (1, 1, 0), (2, 0, 1), (3, 1, 1)])
def test_control_flags(flags, check, again):
    raw = bytes([0, flags, 4, 3])
    values = CONTROL.values(raw)
    assert (values["password-check"], values["read-after-write"]) == (check, again)
    assert ipc03.checks_password(raw) == bool(check)


def test_a_field_keeps_the_other_bits():
    setting = find_setting([CONTROL], "default-read-last")
    assert setting.put(word("A5 F3 04 03"), 9) == word("A5 F3 09 03")


def test_no_word_lies_beyond_33():
    with pytest.raises(InputError, match="0 to 33"):
        PROTECTION.check(bytes(4), word("22 03 00 00"))


@pytest.mark.parametrize(
    ("raw", "risk", "named"),
    [
        ("1F 03 00 00", Risk.STORED, ""),
        ("00 00 1F 00", Risk.STORED, ""),
        ("1F 02 00 00", Risk.IRREVERSIBLE, "control word"),
        ("01 01 00 00", Risk.IRREVERSIBLE, "protection word"),
        ("05 00 00 00", Risk.IRREVERSIBLE, "password"),
    ],
)
def test_only_freezing_words_0_to_2_is_irreversible(raw, risk, named):
    assessment = PROTECTION.assess(bytes(4), word(raw))
    assert assessment.risk is risk
    assert named in assessment.warning


def test_turning_the_password_check_on_warns_once():
    on = word("00 01 00 00")
    assert "password" in CONTROL.assess(bytes(4), on).warning
    assert CONTROL.assess(on, word("00 01 04 03")).warning == ""
