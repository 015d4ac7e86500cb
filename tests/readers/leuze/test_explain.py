"""The workbench: pasted telegrams, part by part."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from rfidtui.core.frames import Role
from rfidtui.jobs.telegrams import explain
from rfidtui.readers.leuze.device import DEVICE
from tests.readers.leuze.support import FACTORY, ICODE1_SERIAL, SLI_UID, VERSION, framed


def parts(text, reply):
    [frame] = explain(DEVICE, text, reply)
    return {s.name: (frame.raw[s.start : s.end].decode(), s.meaning) for s in frame.spans}


@pytest.mark.parametrize(
    ("text", "reply", "operation"),
    [
        *((line, False, line[0]) for line in ("G1000", "C0199", "A0FF", "F1", "+", "-", "M04")),
        (f"W05041{SLI_UID}54657374", False, "W"),
        (VERSION, True, "V"),
        (f"G00{FACTORY}", True, "G"),
        ("004616361626F75FFFF", True, "M"),
        *((text, True, None) for text in (ICODE1_SERIAL, "005014672616E", "Q5", "E10", "S")),
    ],
)
def test_every_byte_is_explained_framed_or_as_the_manual_prints_it(text, reply, operation):
    for pasted in text, framed(text).hex(" "):
        [frame] = explain(DEVICE, pasted, reply)
        assert (frame.role is Role.BAD, frame.operation) == (False, operation)
        covered = {at for span in frame.spans for at in range(span.start, span.end)}
        assert covered == set(range(len(frame.raw)))


def test_the_parts_of_a_tags_telegrams():
    assert parts(ICODE1_SERIAL, True)["serial"][0] == "01000000011AAAF6"
    assert parts("105014672616E", True) == {
        "state": ("1", "more telegrams follow"),
        "block": ("05", "from block 5"),
        "type": ("01", "I-Code 1"),
        "data": ("4672616E", '4672616E "Fran"'),
    }


def test_configuration_is_explained_by_field():
    found = parts(f"G00{FACTORY}", True)
    assert found["01 write-forward"] == ("71", "on")
    assert found["08-09 output-time"] == ("012C", "300 ms")
    assert found["0A-0B read-start"] == ("4000", "serial-number")
    assert parts("C1087654321", False)["10"] == ("87654321", "87654321, part of write data")
    assert parts("C610500", False)["62"] == ("00", "reserved")


def test_several_telegrams_junk_and_the_wrong_direction():
    frames = explain(DEVICE, (b"\x18" + framed("Q2") + b"\xff" + framed("S")).hex(), True)
    assert [frame.status for frame in frames] == ["18h", "Q2", None, "S"]
    assert "reads as a reply" in explain(DEVICE, framed("Q2").hex(), False)[0].summary
    assert "reads as a request" in explain(DEVICE, framed("N05011").hex(), True)[0].summary


@given(st.text("0123456789ABCDEF@GNWMQRS \x02\r\n\x18\xd2", min_size=1, max_size=40), st.booleans())
def test_any_text_is_explained_within_its_bytes(text, reply):
    for raw in text.encode("latin-1"), framed(text):
        for frame in DEVICE.protocol(None).explain(raw, reply):
            assert frame.summary
            assert all(0 <= span.start < span.end <= len(frame.raw) for span in frame.spans)
