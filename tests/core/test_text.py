import pytest

from rfidtui.core.errors import InputError
from rfidtui.core.text import parse_hex, parse_number, parse_password, printable, suggestion


@pytest.mark.parametrize(
    "text",
    [
        "1D 02",
        ".1D.02",
        "1d02",
        "0x1D,0x02",
        "16#1D 16#02",
        "B#16#1D, b#16#02",
        "W#16#1D02",
        " 1D\t02\r\n",
        "1D:02",
        r"\x1d\x02",
    ],
)
def test_hex_in_every_spelling_of_a_watch_table(text):
    assert parse_hex(text) == b"\x1d\x02"


@pytest.mark.parametrize(
    ("text", "expected"),
    [("B#16#2", "02"), ("W#16#2", "0002"), ("W#16#102", "0102"), ("DW#16#1D02", "00001D02")],
)
def test_a_typed_constant_keeps_its_width_when_the_plc_drops_its_zeros(text, expected):
    assert parse_hex(text) == bytes.fromhex(expected)


@pytest.mark.parametrize(
    "text",
    ["1D 2", "1D0", "GG", "0x", "1D 02 zz", "\uff11\uff12", "B#16#1D02", r"\x1\x2", "0x10x2"],
)
def test_half_bytes_and_other_letters_are_refused(text):
    with pytest.raises(InputError, match="hex"):
        parse_hex(text)


def test_a_bad_password_is_not_quoted():
    with pytest.raises(InputError) as caught:
        parse_password("1234567")
    assert "1234567" not in str(caught.value)


@pytest.mark.parametrize(
    ("text", "number"),
    [("10", 10), ("010", 10), ("0x10", 16), (" -3 ", -3), ("1_0", None), ("²", None), ("", None)],
)
def test_numbers(text, number):
    assert parse_number(text) == number


def test_control_characters_are_spelled_out():
    assert printable("a\x1b[2J\x9b\n\u202eé[b]") == r"a\x1b[2J\x9b\n\u202eé[b]"


def test_the_nearest_name_is_suggested_or_none():
    assert suggestion("Transmit Powr", ["TA", "transmit-power"]) == "Did you mean transmit-power?"
    assert suggestion("zzz", ["TA", "transmit-power"]) == ""
