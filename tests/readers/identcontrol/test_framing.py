"""Each framer with arbitrary data, splits and noise."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rfidtui.core.frames import Role
from tests.readers.identcontrol.support import (
    DIAG,
    IPT,
    PROFIBUS,
    SERIAL,
    TCP,
    WIRE_FORMS,
    feed,
    h,
    protocol_of,
    send,
    summed,
)
from tests.support import splits

FRAMERS = {
    SERIAL: lambda code, status, data: summed(b"%X1" % status + data),
    DIAG: lambda code, status, data: summed(b"%X0%02X1%03X" % (status, code, len(data)) + data),
    TCP: lambda code, status, data: bytes([0, 6 + len(data), code, 2, status, 1]) + data,
}
every_framer = pytest.mark.parametrize("device", FRAMERS)
quick = settings(max_examples=40)

uids = st.binary(min_size=7, max_size=7).map(b"\xe0".__add__)
awkward = st.lists(st.sampled_from([b"\3", b"#\r", b"\n", b"\0", b"01", b"a\3", b"\xff"]))
words = st.one_of(st.binary(), awkward.map(b"".join)).map(lambda data: (data + bytes(60))[:60])


def cut(data, size):
    return [data[at : at + size] for at in range(0, len(data), size)]


@every_framer
@quick
@given(data=words, count=st.integers(1, 15), size=st.integers(1, 70))
def test_words_are_cut_by_their_length(device, data, count, size):
    protocol, data = protocol_of(device), data[: 4 * count]
    send(protocol, f"ER10000{count:02X}")
    stream = FRAMERS[device](0x19, 0, data) + FRAMERS[device](0x19, 5, b"")
    frames = feed(protocol, cut(stream * 2, size))
    assert [frame.data for frame in frames] == [data, None] * 2


@every_framer
@quick
@given(st.lists(st.tuples(st.binary(max_size=6), uids), max_size=6), st.integers(1, 40))
def test_tags_are_found_between_noise_and_no_byte_is_lost(device, items, size):
    protocol = protocol_of(device)
    send(protocol, "EF1")
    stream = b"".join(noise + FRAMERS[device](0x1D, 0, uid) for noise, uid in items)
    frames = feed(protocol, cut(stream, size))
    assert [frame.uid for frame in frames if frame.uid] == [uid for _, uid in items]
    assert b"".join(frame.raw for frame in frames) == stream


@pytest.mark.parametrize("device", [SERIAL, DIAG])
@quick
@given(uid=uids, at=st.integers(0, 7), flip=st.integers(1, 255))
def test_a_frame_that_fails_its_checksum_is_no_tag(device, uid, at, flip):
    protocol, good = protocol_of(device), FRAMERS[device](0x1D, 0, uid)
    send(protocol, "EF1")
    spoilt = bytearray(good)
    spoilt[-3 - at] ^= flip
    frames = feed(protocol, [bytes(spoilt) + good])
    assert [(frame.role is Role.BAD, frame.uid) for frame in frames] == [(True, None), (False, uid)]


def test_a_code_of_unknown_length_may_hold_a_whole_shorter_frame():
    short = h("01020304")
    long = short + summed(b"02" + short)[-2:-1]  # its fifth byte is the shorter frame's checksum
    for code in (short, long, b"\1\2\3\4\3", b"\1\2#\r"):
        for chunks in splits(summed(b"02" + code) + summed(b"52") + summed(b"02" + code)):
            protocol = protocol_of(SERIAL)
            send(protocol, "EF2")
            assert [frame.uid for frame in feed(protocol, chunks)] == [code, None, code]


@every_framer
def test_a_false_header_holds_up_only_so_much(device):
    protocol = protocol_of(device)
    send(protocol, "EF1")
    false = {SERIAL: b"00", DIAG: b"001D1FFF", TCP: h("00 FF 1D 02 00")}[device]
    frames = protocol.feed(false + b"x" * 500 + FRAMERS[device](0x1D, 0, b"\xe0" * 8))
    assert frames[-1].uid == b"\xe0" * 8
    assert not protocol.holding


@pytest.mark.parametrize("device", [*WIRE_FORMS, IPT])
@quick
@given(
    st.sampled_from([b"", b"01", b"SR1", b"\x01\x02\0", b"\xbe\x02\0", b"\0\x08\x61"]), st.binary()
)
def test_any_bytes_can_be_explained_and_fed(device, start, rest):
    raw, protocol = start + rest + b"\0", protocol_of(device)
    for reply in (False, True):
        frames = protocol.explain(raw, reply)
        assert b"".join(frame.raw for frame in frames) == raw
        assert all(span.end <= len(frame.raw) for frame in frames for span in frame.spans)
    if device in (PROFIBUS, IPT):
        for side in (raw[::-1], raw):
            protocol.feed(b"".join(side.ljust(size, b"\0")[:size] for size in protocol.image))
    assert all(frame.summary for frame in feed(protocol, [raw]))
