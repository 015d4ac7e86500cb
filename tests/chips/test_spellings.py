import pytest
from hypothesis import given
from hypothesis import strategies as st

from rfidtui.chips.spellings import matches, spellings

CODE = bytes.fromhex("010872E77C")


def test_each_form_is_labelled():
    assert spellings(CODE) == {
        "Hex": "010872E77C",
        "Bytes": "01 08 72 E7 7C",
        "Reversed": "7CE7720801",
        "Decimal": "0004436715388",
        "Reversed decimal": "0536458954753",
        "Label": "0141748092",
        "Wiegand 26": "114,59260",
    }


def test_a_code_of_letters_is_also_text():
    assert spellings(b"ABC1234")["Text"] == "ABC1234"


@pytest.mark.parametrize("size", [4, 5, 7, 8])
def test_leading_zeros_keep_their_width(size):
    small, large = spellings((1).to_bytes(size)), spellings(b"\xff" * size)
    assert small["Hex"] == "0" * (2 * size - 1) + "1"
    assert {name: len(form) for name, form in small.items()} == {
        name: len(form) for name, form in large.items()
    }


@pytest.mark.parametrize(
    "query",
    ["010872e77c", " 0x010872E77C", "01:08:72", "7C E7 72 08 01", "141748092", "114,59260", "E77"],
)
def test_search_finds_any_form(query):
    assert matches(CODE, query)


@pytest.mark.parametrize("query", ["", " - ", "010872E77D", "141748093"])
def test_search_finds_nothing_else(query):
    assert not matches(CODE, query)


@given(st.binary(min_size=1, max_size=8))
def test_every_form_that_is_shown_is_found(uid):
    assert all(matches(uid, form) for form in spellings(uid).values())
