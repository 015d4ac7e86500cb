import pytest
from hypothesis import given
from hypothesis import strategies as st

from rfidtui.core.frames import Role
from rfidtui.jobs import telegrams
from rfidtui.readers.iph350.device import DEVICE
from rfidtui.readers.iph350.explain import explain
from tests.readers.iph350.support import ack, framed, literal, syn


def parts(raw, reply=False):
    [frame] = explain(raw, reply)
    return [(raw[span.start : span.end], span.name) for span in frame.spans]


def test_a_request_part_by_part():
    assert parts(framed("4400S0709")) == [
        (b"\x02", "STX"),
        (b"4400", "command"),
        (b"S", "mode"),
        (b"07", "first"),
        (b"09", "last"),
        (b"\x03", "ETX"),
        (b"\x5c", "checksum"),
    ]


def test_a_refusal_part_by_part():
    names = [name for _, name in parts(literal("SYN STX 440011 ETX 17"), True)]
    assert names == ["SYN", "STX", "function", "error", "ETX", "checksum"]


@pytest.mark.parametrize(
    ("raw", "summary"),
    [
        (literal("STX 310001 ETX 02"), "background report: IPC01 in the field"),
        (literal("ACK STX 3100 ETX 05"), "acknowledges the report of 3100"),
        (literal("STX 10040064 ETX 04"), "wrong checksum 04; it should be 06"),
        (framed("10032580"), "change the baud rate, rate 9600 baud"),
        (ack("430000C11797AF7E39FF"), "IPC02 010872E77C"),
        (ack("100A0009"), "supports IPC01, IPC03"),
        (ack("100700000400"), "in the background: read IPC02"),
        (ack("300006"), "e5550 in the field"),
        (syn("200003"), "error 03: function not supported"),
        (ack(b"4000\x02\x03"), "read 2 bytes: 0203"),
        (literal("NAK"), "NAK: transmission error"),
    ],
)
def test_summaries(raw, summary):
    assert [frame.summary for frame in explain(raw, False)] == [summary]


def test_the_break_of_the_manual():
    frames = explain(literal("STX 100 ESC"), False)
    assert [(f.role, f.operation) for f in frames] == [(Role.BAD, None), (Role.REQUEST, "ESC")]


def test_block_0_is_explained_by_field():
    [frame] = explain(framed("66010000148040"), False)
    fields = {span.name: (span.meaning, span.bits) for span in frame.spans}
    assert fields["e5550-rate"] == ("RF/64", "20-18")
    assert fields["e5550-password-check"] == ("off", "4")


@pytest.mark.parametrize(
    ("text", "reply", "operation"),
    [("4301S", False, "4301"), ("1002", False, "1002"), ("4301010872E77C", True, "4301")],
)
def test_text_as_the_manual_prints_it(text, reply, operation):
    [frame] = telegrams.explain(DEVICE, text, reply)
    assert frame.role is not Role.BAD
    assert frame.operation == operation


@pytest.mark.parametrize(
    "raw",
    [
        framed("6000HC0FFEE42"),
        framed("6002HC0FFEE42")[:-1] + b"\xff",
        framed("560007C0FFEE42"),
        framed("540000C0FFEE42"),
        ack("4600" + "00" * 24 + "C0FFEE42"),
    ],
)
def test_a_pasted_password_is_masked(raw):
    assert "C0FFEE42" not in repr([frame.masked() for frame in explain(raw, False)])


pieces = st.sampled_from([b"\x02", b"\x03", b"\x06", b"\x16", b"\x1b", b"4000", b"6601", b"3100"])


@given(st.lists(pieces | st.binary(max_size=4)).map(b"".join), st.booleans())
def test_any_bytes_get_an_explanation_that_lies_inside_them(raw, reply):
    for frame in explain(raw, reply) + explain(framed(raw), reply) + explain(ack(raw), reply):
        assert frame.summary
        assert all(0 <= span.start < span.end <= len(frame.raw) for span in frame.spans)
