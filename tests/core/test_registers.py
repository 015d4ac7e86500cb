import pytest

from rfidtui.core.errors import InputError
from rfidtui.core.fields import ON_OFF, Blob, Digits, Field
from rfidtui.core.registers import Register, find_setting

PULSE = Field("pulse-time", "", bits=16, low=30, high=9000, unit="ms")
FLAG = Field("flag", "", shift=4, bits=1, choices=ON_OFF)
MODE = Field("mode", "", bits=2, choices={0: "write", 1: "read"})
REGISTERS = [
    Register("01", "Functions", 1, (MODE, FLAG), zero_bits=0x04),
    Register("08-09", "Pulse", 2, (PULSE,), addresses=("08", "09")),
]


@pytest.mark.parametrize("text", ["300", "0x12C", "300 ms", " 300MS"])
def test_a_number_with_or_without_its_unit(text):
    assert PULSE.parse(text) == 300


@pytest.mark.parametrize("text", ["on", "ON", "true", "1"])
def test_a_label_or_its_number(text):
    assert FLAG.parse(text) == 1


@pytest.mark.parametrize(
    ("field", "text"), [(PULSE, "29"), (PULSE, "1.5"), (MODE, "2"), (MODE, "")]
)
def test_a_value_out_of_range_names_what_is_allowed(field, text):
    with pytest.raises(InputError) as caught:
        field.parse(text)
    assert field.allowed in caught.value.remedy


def test_a_field_leaves_its_neighbours():
    assert FLAG.put(b"\xff", 0) == b"\xef"


def test_signed_stepped_ascii_and_byte_fields():
    assert Field("temperature", "", signed=True).get(b"\xf6") == -10
    assert Field("time-out", "", bits=16, step=10).put(bytes(2), 1000) == b"\x00\x64"
    assert Digits("tag-type", "").put(b"99", 3) == b"03"
    assert Blob("data", "", high=4).put(b"abcd", b"X") == b"Xbcd"


def test_an_address_names_one_byte_of_a_pair():
    assert find_setting(REGISTERS, "09").put(b"\x01\x2c", 0xF4) == b"\x01\xf4"
    assert find_setting(REGISTERS, "08").field.get(b"\x01\x2c") == 1
    assert find_setting(REGISTERS, "Pulse Time").field is PULSE


def test_an_unknown_name_suggests_the_nearest():
    with pytest.raises(InputError, match="Did you mean pulse-time"):
        find_setting(REGISTERS, "puls-time")


@pytest.mark.parametrize(("new", "complaint"), [(b"\x03", "mode"), (b"\x05", "reserved")])
def test_a_whole_register_is_checked_field_by_field(new, complaint):
    with pytest.raises(InputError, match=complaint):
        REGISTERS[0].check(b"\x01", new)
