import pytest

from rfidtui.chips import e5550
from rfidtui.chips.chip import Use


def test_the_block_that_imitates_an_em4100():
    block = bytes.fromhex("00148040")
    assert {field.name: field.plain(field.get(block)) for field in e5550.FIELDS} == {
        "e5550-rate": "RF/64",
        "e5550-modulation": "Manchester",
        "e5550-answer-on-request": "off",
        "e5550-last-block": 2,
        "e5550-password-check": "off",
        "e5550-sequence-terminator": "off",
    }
    assert block == e5550.IMITATES_EM4100


@pytest.mark.parametrize(
    ("field", "text", "block"),
    [
        (e5550.RATE, "RF/32", "00080000"),
        (e5550.RATE, "RF/128", "001C0000"),
        (e5550.MODULATION, "biphase", "00010000"),
        (e5550.ON_REQUEST, "on", "00000200"),
        (e5550.LAST_BLOCK, "7", "000000E0"),
        (e5550.PASSWORD_CHECK, "on", "00000010"),
        (e5550.TERMINATOR, "on", "00000008"),
    ],
)
def test_the_bits_of_each_field(field, text, block):
    assert e5550.configuration({field: field.parse(text)}) == bytes.fromhex(block)


def test_the_map_of_a_tag_that_sends_fewer_blocks():
    chip = e5550.sending(2)
    assert chip.user_blocks == range(1, 3)
    assert [chip.area_of(block).use for block in (3, 7)] == [Use.RESERVED, Use.SECRET]
    assert e5550.sending(7) is e5550.E5550
