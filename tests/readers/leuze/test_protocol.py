"""The wire form, by the manual's literal telegrams."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from rfidtui.core.errors import InputError
from rfidtui.core.frames import Role
from rfidtui.readers.console import parse_line
from rfidtui.readers.leuze.operations import OPERATIONS
from rfidtui.readers.leuze.protocol import LeuzeProtocol
from tests.readers.leuze.support import FACTORY, ICODE1_SERIAL, SLI_UID, VERSION, framed
from tests.support import splits

REQUESTS = [
    *"RHV+-I",
    *("N05011", "M01", "M04", "W0501154657374", "A0FF", "A000", "F1", "F2", "F3"),
    *("GFF00", "G1000", "G0105", "C0199", "C1087654321"),
    *(f"N05041{SLI_UID}", f"W05041{SLI_UID}54657374", "W0003101A93C5554657374"),
]
WHOLE_TAG = "011AAAF601000000FFFFFFF000000003333132334672616E6B20577565737465"
# The request, the reply, and its status, data and serial number.
REPLIES = [
    ("V", VERSION, None, None, None),
    ("I", ICODE1_SERIAL, "0", None, "01000000011AAAF6"),
    ("+", ICODE1_SERIAL, "0", None, "01000000011AAAF6"),
    ("I", "0@00301A93C55", "0", None, "01A93C55"),
    ("+", "005014672616E", "0", "4672616E", None),
    ("+", f"00001{WHOLE_TAG}", "0", WHOLE_TAG, "01000000011AAAF6"),
    ("N05011", "005014672616E", "0", "4672616E", None),
    (f"N05041{SLI_UID}", f"00504{SLI_UID}4672616E", "0", "4672616E", None),
    ("M04", "004616361626F75FFFF", "0", "616361626F75FFFF", None),
    ("G1000", f"G00{FACTORY}", None, FACTORY, None),
    ("G0105", "G0520", None, "20", None),
    ("G0105", "05G20", None, "20", None),
    ("G0105", "G0020", None, "20", None),
    ("C0199", "Q1", "Q1", None, None),
    ("F2", "Q2", "Q2", None, None),
    ("W0501154657374", "Q4", "Q4", None, None),
    ("W0501154657374", "Q5", "Q5", None, None),
    ("+", "Q5", "Q5", None, None),
    ("-", "\x18", "18h", None, None),
    ("I", "\x18", "18h", None, None),
    ("I", "Q0", "Q0", None, None),
]


def asked(line):
    protocol = LeuzeProtocol()
    request = parse_line(protocol, line)
    protocol.sending(request, protocol.encode(request))
    return protocol


def fed(protocol, chunks):
    return [frame for chunk in chunks for frame in protocol.feed(chunk)] + protocol.silence()


def roles(line, *texts):
    return [frame.role for frame in asked(line).feed(framed(*texts))]


@pytest.mark.parametrize("line", REQUESTS)
def test_a_request_goes_out_framed_and_in_capitals(line):
    protocol = LeuzeProtocol()
    raw = protocol.encode(parse_line(protocol, line.lower()))
    assert raw == b"\x02" + line.encode() + b"\x0d\x0a"
    assert protocol.recognise(raw).text == line
    assert protocol.recognise(raw[:-1]) is protocol.recognise(raw * 2) is None


@pytest.mark.parametrize(("line", "text", "status", "data", "uid"), REPLIES)
def test_a_reply_whole_and_byte_by_byte(line, text, status, data, uid):
    for chunks in splits(framed(text)):
        [frame] = fed(asked(line), chunks)
        assert (frame.role, frame.status, frame.error) == (Role.REPLY, status, None)
        assert frame.data == (data and bytes.fromhex(data))
        assert frame.uid == (uid and bytes.fromhex(uid))


def test_all_replies_run_together():
    texts = [text for _, text, *_ in REPLIES]
    for chunks in splits(framed(*texts)):
        frames = fed(LeuzeProtocol(), chunks)
        assert [frame.raw for frame in frames] == [framed(text) for text in texts]
        assert {frame.role for frame in frames} == {Role.UNASKED, Role.LATE}


@pytest.mark.parametrize(
    ("code", "words"),
    [
        ("Q0", "could not be performed"),
        ("E01", "invalid command"),
        ("E02", "invalid parameter"),
        ("E04", "frame error"),
        ("E08", "factory reset"),
        ("E10", "contradict"),
        ("E20", "unknown code"),
    ],
)
def test_a_refusal_has_a_cause_and_a_remedy(code, words):
    [frame] = asked("C0199").feed(framed(code))
    assert (frame.role, frame.status, frame.error.exit_code) == (Role.REPLY, code, 4)
    assert words in str(frame.error)
    assert frame.error.remedy


@pytest.mark.parametrize("raw", [b"\x18", b"\x18\r\n"])
def test_no_read_may_come_bare(raw):
    for chunks in splits(raw + framed("S")):
        first, *others = fed(asked("-"), chunks)
        assert (first.role, first.status) == (Role.REPLY, "18h")
        assert {frame.role for frame in others} == {Role.UNASKED}


def test_an_18h_inside_noise_is_noise():
    assert [frame.role for frame in fed(asked("I"), [b"\xf8\x18\xff"])] == [Role.BAD]


def test_split_answers():
    assert roles("R", "Q2", "S") == [Role.PART, Role.REPLY]
    assert roles("I", f"1@004{SLI_UID}", ICODE1_SERIAL) == [Role.PART, Role.REPLY]
    assert roles("N05012", "1050111223344", "0060155667788") == [Role.PART, Role.REPLY]
    for size in 232, 250:  # also where the cut is not between two blocks
        frames = asked("M07").feed(framed("107" + "07" * size, "007" + "07" * (256 - size)))
        assert [frame.role for frame in frames] == [Role.PART, Role.REPLY]
        assert b"".join(frame.data for frame in frames) == b"\x07" * 256


@pytest.mark.parametrize(
    ("line", "answer"),
    [
        ("V", VERSION),
        ("G0105", "G0520"),
        ("C0199", "Q1"),
        ("N05012", "005011122334455667788"),
        ("N06011", "0060111223344"),
        ("M01", "001" + "00" * 64),
        ("W0501154657374", "Q5"),
    ],
)
def test_what_a_hardware_trigger_sends_answers_no_request(line, answer):
    between = ICODE1_SERIAL, "005014672616E", "001014672616E", "S"
    assert roles(line, *between, answer) == [Role.UNASKED] * len(between) + [Role.REPLY]


def test_a_late_reply_is_no_tag_and_no_version():
    protocol = asked("N05011")
    protocol.give_up()
    protocol.sending(OPERATIONS["V"].build(), b"")
    frames = protocol.feed(framed("005014672616E", "Q0", "E10", VERSION, "005014672616E"))
    assert [frame.role for frame in frames] == [*[Role.LATE] * 3, Role.REPLY, Role.UNASKED]


@pytest.mark.parametrize(
    "text",
    [
        "0@0010100000011AAAF6",  # as the manual prints it, a digit short
        "0@001011AAAF6",
        "0@00101000000011AAAG6",
        "0050146726",
        "005094672616E",
        "00501467261ZE",
    ],
)
def test_a_damaged_telegram_is_no_tag(text):
    assert roles("+", text) == [Role.BAD]


def test_the_buffer_is_bounded():
    protocol = LeuzeProtocol()
    frames = [frame for _ in range(100) for frame in protocol.feed(b"\x02" * (not _) + b"0" * 999)]
    assert sum(len(frame.raw) for frame in frames) > 95_000
    assert protocol.feed(framed(ICODE1_SERIAL))[-1].uid.hex() == "01000000011aaaf6"


@given(
    st.lists(
        st.tuples(st.binary(max_size=12), st.binary(min_size=8, max_size=8), st.booleans()),
        max_size=6,
    ),
    st.integers(1, 40),
)
def test_any_bytes_come_through_any_noise(items, size):
    stream = b"".join(
        noise + framed(("0@004" if serial else "00504") + value.hex().upper())
        for noise, value, serial in items
    )
    frames = fed(LeuzeProtocol(), [stream[at : at + size] for at in range(0, len(stream), size)])
    assert b"".join(frame.raw for frame in frames) == stream
    assert [f.uid or f.data for f in frames if f.uid or f.data] == [item[1] for item in items]


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("N0F012", "Stay within blocks 00 to 0F"),
        ("N00061", "Stay within blocks 0C to 30"),
        ("N05081", "<type> cannot be 8"),
        ("N05010", "<count> cannot be 0"),
        ("N05011E004", "<serial> cannot be 2 bytes"),
        ("M06", "does not work on the EM4135"),
        ("W0001154657374", "Stay within blocks 02 to 0F"),
        ("W020511122334455667788", "Stay within blocks 03 to 7F"),
        ("W05011546573", "It takes 4 bytes"),
        ("W0507154657374", "It takes 8 bytes"),
        ("C019", "two hex digits"),
        ("C66AABB", "past the last address"),
        ("C7000", "00 to 66, in hex"),
        ("A001", "255 (on)"),
        ("RS", "Type R"),
        ("X", "No command"),
    ],
)
def test_a_bad_line_is_refused_with_its_remedy(line, words):
    with pytest.raises(InputError) as caught:
        parse_line(LeuzeProtocol(), line)
    assert words in str(caught.value)


def test_a_form_takes_the_address_as_hex_and_works_out_the_count():
    address = OPERATIONS["C"].params[0]
    assert [address.from_text(text) for text in ("10", "0x10", "10h")] == [0x10] * 3
    assert (
        OPERATIONS["W"].build(block=5, type=1, data=b"TestTest").text == "W05012" + "54657374" * 2
    )


def test_the_end_of_a_trigger_is_waited_for_only_while_an_18h_is_due():
    protocol = LeuzeProtocol()
    start, end = parse_line(protocol, "+"), parse_line(protocol, "-")
    protocol.sending(start, framed("+"))
    protocol.feed(framed(ICODE1_SERIAL))
    after_a_tag = protocol.patience(end).timeout
    protocol.sending(start, framed("+"))
    assert after_a_tag < protocol.pause < protocol.patience(end).timeout
