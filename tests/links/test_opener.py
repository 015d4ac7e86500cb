"""Ports as people type them. Nothing here is opened."""

from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from rfidtui.core.errors import InputError
from rfidtui.links.address import Address, parse_address
from rfidtui.links.opener import opener
from tests.links.support import SMALL


@pytest.mark.parametrize("text", ["COM10", "com10", r"\\.\COM10", "//./com10", " COM10: "])
def test_each_spelling_of_a_com_port(text):
    assert parse_address(text) == Address("", "COM10", 0, {})


@pytest.mark.parametrize(
    ("text", "address"),
    [
        ("tcp://unit", Address("tcp", "unit", 10000, {})),
        ("MODBUS://unit/?Unit=3", Address("modbus", "unit", 502, {"unit": "3"})),
        ("socket://[::1]:4001", Address("socket", "::1", 4001, {})),
        (
            r"COM3?gsd=C:\my files\P&F_0B65.gsd&station=5&",
            Address("", "COM3", 0, {"gsd": r"C:\my files\P&F_0B65.gsd", "station": "5"}),
        ),
    ],
)
def test_usual_ports_and_options(text, address):
    assert parse_address(text) == address


@pytest.mark.parametrize(
    ("port", "image", "expected"),
    [
        ("", None, "is not a port"),
        ("/dev/tty\x1b[2J", None, r"\x1b"),
        ("x" * 3000, None, "is not a port"),
        ("sockets://unit:1", None, "Did you mean socket?"),
        ("socket://unit", None, "socket://192.168.0.10:4001"),
        ("socket://unit:70000", None, "1 to 65535"),
        ("tcp://unit:0", None, "1 to 65535"),
        ("tcp://a..b", None, "valid host"),
        ("tcp://[::1", None, "valid host"),
        ("tcp://me:secret@unit", None, "valid host"),
        ("tcp://unit?baud=9600", None, "It takes none"),
        ("rfc2217://unit:1?timeout=x", None, "from 1 to 60"),
        ("COM3?station=5", None, "-d"),
        ("modbus://unit", None, "tcp://unit"),
        ("modbus://unit?units=2", SMALL, "Did you mean unit?"),
        ("modbus://unit?unit=1&unit=2", SMALL, "twice"),
        ("modbus://unit?unit=256", SMALL, "from 0 to 255"),
        ("modbus://unit?inputs=65533", SMALL, "from 0 to 65532"),
        ("modbus://unit?size=9", SMALL, "even number"),
        ("modbus://unit?size=", SMALL, "even number"),
        ("modbus://unit?order=little", SMALL, "normal or swapped"),
        ("modbus://unit?type=holding&outputs=3", SMALL, "share registers"),
        ("tcp://unit", SMALL, "modbus://"),
        ("COM3", SMALL, "gsd=FILE"),
        ("COM3?cfg=B7&station=127", SMALL, "from 0 to 126"),
        ("COM3?cfg=B7&baud=1500000", SMALL, "9600 or 19200"),
        ("COM3?cfg=B7&station=2&master=2", SMALL, "another address"),
        ("COM3?cfg=B7&module=32", SMALL, "module=8"),
        ("COM3?cfg=B7&ident=wrong", SMALL, "four hex digits"),
        ("COM3?cfg=B7&hold=1", SMALL, "do not go together"),
        ("COM3?cfg=B7&gsd=x", SMALL, "do not go together"),
        ("COM3?cfg=C09F", SMALL, "describe no image"),
        ("COM3?cfg=B", SMALL, "hex"),
        (f"COM3?cfg=B7&prm={'00' * 238}", SMALL, "over 237"),
        ("COM3?gsd=/no/such.gsd", SMALL, "Cannot read"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_malformed_port_is_refused_before_anything_is_opened(port, image, expected):
    with pytest.raises(InputError) as caught:
        opener(port, None, image)
    assert expected in str(caught.value)
    assert caught.value.remedy
    assert "secret" not in str(caught.value)


@given(
    st.sampled_from(["", "tcp://", "modbus://h?", "rfc2217://h:1?", "COM3?cfg=", "COM3?cfg=B7&"]),
    st.lists(st.sampled_from(["size", "prm", "module", *"=&?/:[]%0B7"]) | st.text(max_size=3)),
    st.sampled_from([None, SMALL]),
)
def test_any_text_gives_an_opener_or_a_message(start, rest, image):
    with suppress(InputError):
        assert callable(opener(start + "".join(rest), None, image))
