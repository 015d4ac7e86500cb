import pytest
from hypothesis import given
from hypothesis import strategies as st

from rfidtui.core.errors import InputError, NoTag, ReaderError, WrongPassword
from rfidtui.core.frames import Role
from rfidtui.readers.console import parse_line
from rfidtui.readers.iph350.operations import OPERATIONS
from rfidtui.readers.iph350.protocol import Iph350Protocol
from tests.readers.iph350.support import ack, framed, literal, syn
from tests.support import splits

BLOCK = "00112233445566778899AABBCCDDEEFF"
# One line for each function, with the manual's own example values where it gives any.
LINES = f"""1000 1001 1002 10032580 10040064 1006 1007 1008 100A 2000S 200303 3000 3100B 3200S 3300S
    3400S 3500S 3600S 4000000C04D 4100S05 4200S0709 4201B2223 4300S 4301S 4400S0A0C 4500S02 4600S02
    5000000CAText 510007{BLOCK} 5101020A02ABCD 520002{BLOCK} 5201220111223344 54000511223344
    56000211223344 56010511223344 6000H11223344 6001 6002AWord 61000205 61010011223344556677 6102
    61030011223344556677 6200 64000A091C03 640100030403 650000150000 65010800E604 660000140000
    66010000148040"""


def awaiting(line):
    protocol = Iph350Protocol()
    request = parse_line(protocol, line)
    protocol.sending(request, protocol.encode(request))
    return protocol


def answer(line, raw):
    """The one frame that `raw` gives, whole and byte by byte."""
    results = []
    for chunks in splits(raw):
        protocol = awaiting(line)
        [frame] = [f for chunk in chunks for f in protocol.feed(chunk)] + protocol.silence()
        results.append(frame)
    assert len({frame._replace(error=None) for frame in results}) == 1
    assert results[0].raw == raw
    return results[0]


@pytest.mark.parametrize(
    ("line", "wire"),
    [
        ("10040064", "STX 10040064 ETX 06"),  # the manual prints 04
        ("1001", "STX 1001 ETX 01"),
        ("4301s", "STX 4301S ETX 54"),
        ("esc", "ESC"),
    ],
)
def test_requests(line, wire):
    protocol = Iph350Protocol()
    assert protocol.encode(parse_line(protocol, line)) == literal(wire)


def test_every_function_is_sent_as_the_manual_spells_it():
    protocol = Iph350Protocol()
    for line in LINES.split():
        assert protocol.encode(parse_line(protocol, line)) == framed(line)
        assert protocol.recognise(framed(line)).body == line.encode()
    assert {line[:4] for line in LINES.split()} == {op.code for op in OPERATIONS} - {"ESC"}


def test_the_misprinted_checksum_is_no_request():
    assert Iph350Protocol().recognise(literal("STX 10040064 ETX 04")) is None


@pytest.mark.parametrize(
    "line",
    [
        "10034B00",
        "100403E9",
        "3100X",
        "4400S0403",
        "4400S0322",
        "4201S0040",
        "4600S08",
        "5101020A07" + "00" * 7,
        "52013E04" + BLOCK,
        "54000111223344",
        "54002011223344",
        "56000011223344",
        "50000000D256",
        "50000000Aa.03b",
        "50000000H123",
    ],
)
def test_what_the_reader_would_refuse_is_never_built(line):
    with pytest.raises(InputError):
        parse_line(Iph350Protocol(), line)


@pytest.mark.parametrize(
    ("line", "wire", "uid", "data"),
    [
        ("1002", literal("ACK STX 1002 ETX 04"), None, None),
        ("4301S", literal("ACK STX 4301010872E77C ETX 0B"), "010872E77C", "010872E77C"),
        ("4300S", ack("430000C11797AF7E39FF"), "010872E77C", "00C11797AF7E39FF"),
        ("4300S", ack("430018CA5319295281FF"), "1122334455", "18CA5319295281FF"),
        ("4400S1F20", ack("4400000000001a2b3c4d"), "1A2B3C4D", "000000001A2B3C4D"),
        ("6200", ack("620000C4815E"), "00C4815E", "00C4815E"),
        ("4201S2222", ack("420011223344"), None, "11223344"),
        ("4201S2222", ack("420111223344"), None, "11223344"),
        ("660000140000", ack("6500"), None, None),
        ("660000140000", ack("6600"), None, None),
        ("1007", ack("1007000000400"), None, "0000000400"),
        ("4000000002D", ack("4000123007"), None, "7B07"),
        ("4000000001B", ack("400001111011"), None, "7B"),
        ("4000000002A", ack("400012"), None, "3132"),
        ("ESC", literal("ACK"), None, None),
    ],
)
def test_replies(line, wire, uid, data):
    frame = answer(line, wire)
    assert (frame.role, frame.operation, frame.error) == (Role.REPLY, line[:4], None)
    assert frame.uid == (uid and bytes.fromhex(uid))
    assert frame.data == (data and bytes.fromhex(data))


@pytest.mark.parametrize(
    ("wire", "kind", "cause"),
    [
        (literal("SYN STX 440011 ETX 17"), WrongPassword, "password"),
        (syn("440010"), NoTag, "no tag"),
        (syn("440005"), ReaderError, "parameter value"),
        (syn("440004"), ReaderError, "syntax"),
        (syn("440003"), ReaderError, "not supported"),
        (syn("440002"), ReaderError, "function number"),
        (syn("4C0001"), ReaderError, "checksum"),
        (syn("44007F"), ReaderError, "does not list"),
        (literal("NAK"), ReaderError, "transmission"),
    ],
)
def test_refusals(wire, kind, cause):
    frame = answer("4400S0304", wire)
    assert (frame.role, type(frame.error)) == (Role.REPLY, kind)
    assert cause in frame.error.message


def test_only_the_awaited_function_answers():
    frames = awaiting("3100S").feed(
        literal("STX 310001 ETX 02 SYN STX 440011 ETX 17 ACK STX 3100 ETX 05")
        + framed("3100S")
        + ack("310000") * 2
    )
    roles = [Role.UNASKED, Role.LATE, Role.ECHO, Role.ECHO, Role.REPLY, Role.LATE]
    assert [frame.role for frame in frames] == roles


def test_a_nak_just_before_the_reply_is_noise():
    frames = awaiting("1002").feed(literal("NAK ACK STX 1002 ETX 04"))
    assert [frame.role for frame in frames] == [Role.LATE, Role.REPLY]


def test_only_a_damaged_direct_reply_names_the_awaited_function():
    frames = awaiting("1002").feed(literal("STX 310001 ETX 01 ACK STX 1002 ETX 05"))
    assert [(f.role, f.operation) for f in frames] == [(Role.BAD, None), (Role.BAD, "1002")]


def test_every_checksum_and_data_byte_decodes():
    for value in range(256):
        data = bytes([2, 3, value, 6])
        assert answer("4000000004A", ack(b"4000" + data)).data == data


@pytest.mark.parametrize("line", ["4201S0203", "4200S0000", "4400S0000", "4600S07"])
def test_a_reply_with_a_password_or_key_is_masked(line):
    frame = answer(line, ack(line[:4] + "00000000" + "C0FFEE42" * 6)).masked()
    assert "C0FFEE42" not in repr(frame)


@given(st.lists(st.tuples(st.binary(max_size=8), st.binary(min_size=5, max_size=5))), st.data())
def test_noise_and_splits_lose_no_byte_and_no_reply(pairs, data):
    stream = b"".join(noise + ack("4301" + uid.hex().upper()) for noise, uid in pairs)
    cuts = sorted(data.draw(st.lists(st.integers(0, len(stream)))))
    protocol = Iph350Protocol()
    chunks = [stream[a:b] for a, b in zip([0, *cuts], [*cuts, None], strict=True)]
    frames = [frame for chunk in chunks for frame in protocol.feed(chunk)] + protocol.silence()
    assert b"".join(frame.raw for frame in frames) == stream
    assert [frame.uid for frame in frames if frame.uid] == [uid for _, uid in pairs]


def test_no_single_wrong_bit_makes_a_tag_or_costs_the_next_frame():
    good = literal("ACK STX 4301010872E77C ETX 0B")
    for bit in range(8 * len(good)):
        damaged = (int.from_bytes(good) ^ 1 << bit).to_bytes(len(good))
        frames = Iph350Protocol().feed(damaged + ack("43011122334455"))
        assert [frame.uid.hex() for frame in frames if frame.uid] == ["1122334455"]


def test_a_frame_that_never_ends_is_not_held():
    protocol = Iph350Protocol()
    stream = b"\x06\x024400" + b"0" * 100_000
    frames = [f for at in range(0, len(stream), 999) for f in protocol.feed(stream[at : at + 999])]
    assert sum(len(frame.raw) for frame in frames) > 95_000
    assert protocol.feed(ack("1002"))[-1].operation == "1002"
