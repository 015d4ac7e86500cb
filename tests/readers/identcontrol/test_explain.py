"""Pasted telegrams and diagnostics, byte by byte and bit by bit."""

import pytest

from rfidtui.core.errors import InputError
from rfidtui.core.frames import Role
from rfidtui.jobs.telegrams import explain, explain_diagnostics, swap_hint
from rfidtui.readers.identcontrol.diagnostics import read_diagnostics
from rfidtui.readers.registry import find_device
from tests.readers.identcontrol.support import DIAG, IPT, PROFIBUS, SERIAL, TCP, h, simulator
from tests.readers.identcontrol.test_binary_vectors import COMMANDS, UID

# The manual's example: one IPH-L2, on channel 2.
DIAGNOSTICS = b"\x2a\0\0" + b"2418071108" + bytes(9) + b"-no head 1" + b"2420061004"


def explained(device, text, reply=False):
    [frame] = explain(find_device(device), text, reply)
    return frame


def parts(frame):
    return {span.name: span.meaning for span in frame.spans}


def test_each_bit_of_a_command_is_explained():
    frame = explained(PROFIBUS, "W#16#1023 W#16#0004 W#16#0000")
    assert [(span.start, span.bits, span.name) for span in frame.spans] == [
        (0, "", "command"),
        (1, "7-4", "count"),
        (1, "3-1", "channel"),
        (1, "0", "toggle"),
        (2, "", "address"),
        (4, "", "unused"),
    ]
    assert [parts(frame)[name][0] for name in ("count", "channel", "toggle", "address")] == [
        *"2114"
    ]


@pytest.mark.parametrize(("line", "telegram"), COMMANDS.items())
def test_every_byte_of_every_command_is_covered(line, telegram):
    frame = explained(TCP, f"00 {len(h(telegram)) + 2:02X} {telegram}")
    assert frame.operation == line[:2]
    assert {at for span in frame.spans for at in range(span.start, span.end)} == {
        *range(len(frame.raw))
    }


@pytest.mark.parametrize(
    ("device", "text", "operation", "uid", "data"),
    [
        (SERIAL, f"30 31 {UID} 48 03", None, UID, UID),
        (
            SERIAL,
            ".30.31.0F.BC.59.54.E8.7E.01.08.E0.00.39.F9.07.84",
            None,
            "E008017EE85459BC",
            None,
        ),
        (SERIAL, ".35.31", None, "", ""),
        (DIAG, b"00041000#\r".hex(), "CT", "", ""),
        (TCP, f"00 0E 1D 02 00 10 {UID}", "EF", UID, UID),
        (TCP, "00 0A BE 02 00 34 00 02 00 04", "RP", "", "0004"),
        (PROFIBUS, f"1D 02 00 10 {UID}" + " 00" * 20, "EF", UID, UID),
        (PROFIBUS, "1D 02 00 10 E0 08 01 48 82 ED 9B 00", "EF", "E008014882ED9B00", None),
        (PROFIBUS, "1D 02 05 0F", "EF", "", ""),
        (PROFIBUS, "BE 02 00 34 00 02 00 04 00 00 00 00", "RP", "", "0004"),
        (PROFIBUS, "10 22 00 05 41 42 43 44 00 00 00 00 00 00 00 00", "SR", "", "4142434400000000"),
        (IPT, "01 00 00 01 01 08 72 E7 7C 00", "SF", "010872E77C", None),
        (IPT, "10 11 00 01 41 42 43 44 00 00", "SR", "", "41424344"),
    ],
)
def test_a_reply_is_explained(device, text, operation, uid, data):
    frame = explained(device, text, reply=True)
    assert (frame.role, frame.operation, frame.channel) == (Role.REPLY, operation, 1)
    assert frame.uid == (h(uid) or None)
    assert data is None or frame.data == (h(data) or None)
    assert "status" in parts(frame)


@pytest.mark.parametrize(
    ("device", "text", "problem"),
    [
        (SERIAL, "45 46 31 BD 03", "wrong checksum"),
        (TCP, "00 05 1D 02", "length says 5"),
        (PROFIBUS, "40 22 00 00 41", "ends before its <data>"),
        (PROFIBUS, "04 02 00 21", "ASCII digits"),
        (IPT, "BE 00", "BEh"),
    ],
)
def test_a_wrong_command_is_named(device, text, problem):
    frame = explained(device, text)
    assert frame.role is Role.BAD
    assert problem in frame.summary


@pytest.mark.parametrize(
    ("device", "text", "reply"),
    [(PROFIBUS, "02 1D", False), (PROFIBUS, "02 1D 0F 05", True), (IPT, "00 1D 01 05", True)],
)
def test_swapped_words_are_noticed(device, text, reply):
    assert "byte-swapped" in swap_hint(find_device(device), text, reply)


def test_a_pasted_password_is_masked():
    frame = explained(PROFIBUS, "42 02 00 00 DE AD BE EF")
    assert "DE" not in frame.masked().hex + frame.summary + str(parts(frame))


def test_the_diagnostics_of_the_manual():
    found = read_diagnostics(bytes(6) + DIAGNOSTICS)
    assert (found.model, found.firmware, found.bits) == ("IC-KP2-2HB6-V15B", "418", ())
    assert [head.model for head in found.heads] == [None, "IPH-L2"]
    assert simulator(PROFIBUS, "none,iph").diagnostics()[:36] == DIAGNOSTICS[:36]


def test_fault_bits_are_explained():
    device = find_device(PROFIBUS)
    _, spans = explain_diagnostics(device, (b"\x2a\x20\x01" + DIAGNOSTICS[3:]).hex())
    assert [(span.start, span.bits, span.meaning) for span in spans if span.bits] == [
        (1, "5", "head error"),
        (2, "0", "power-on reset"),
    ]
    with pytest.raises(InputError, match="42 bytes"):
        explain_diagnostics(device, "2A 00")


@pytest.mark.parametrize(
    ("text", "summary"),
    [
        ("RP1QTI.00.00", "read uid-filter, channel 1"),
        ("RP1QOH.00.00", "read operating hours, channel 1"),
        ("WP1QPT.00.02.00.02", "set transmit-power to eco, channel 1"),
        ("WP2UPT.00.02.00.64", "set parameter PT to 0064, channel 2"),
    ],
)
def test_a_parameter_is_called_by_its_name(text, summary):
    assert explained(SERIAL, text).summary == summary
