"""Serial and diagnostic ports that read the manuals' gaps differently from our simulator."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rfidtui.core.errors import NoReply, ReaderError
from rfidtui.core.frames import Role
from rfidtui.readers.identcontrol.heads import IQH1, IQH2, IQH3
from rfidtui.readers.identcontrol.status import Refused
from tests.readers.identcontrol.support import (
    DIAG,
    SERIAL,
    encode,
    feed,
    findings,
    get,
    h,
    protocol_of,
    put,
    read,
    send,
    summed,
)
from tests.readers.identcontrol.test_driver import VERSIONS, serial_script
from tests.readers.identcontrol.test_text_vectors import UID, UNIT_VERSION
from tests.support import Script, splits, wait_for

POWER = {b"RP1QPT\0\0": h("30 31 00 04 65 03")}
NO_TAG = h("35 31 66 03")


@pytest.mark.parametrize("chunks", splits(h("32 32 03") + summed(b"01" + UID)))
def test_the_checksum_of_a_lone_status_is_no_channel(chunks):
    protocol = protocol_of(SERIAL)
    send(protocol, "EF1")
    restart, tag = feed(protocol, chunks)
    assert (restart.status, restart.channel, tag.uid) == ("2", None, UID)


@pytest.mark.parametrize("refusal", [h("34 34 03"), summed(b"40"), summed(b"41")])
def test_gs_may_be_refused_in_any_form(refusal):
    protocol = protocol_of(SERIAL)
    send(protocol, "GS")
    assert [(frame.role, frame.status) for frame in protocol.feed(refusal)] == [(Role.REPLY, "4")]


@pytest.mark.parametrize("to_quit", [[], h("34 34 03"), summed(b"41")])
def test_without_qu_a_read_ends_a_standing_write(connect, to_quit):
    more = {b"QU1": to_quit, b"SF1": NO_TAG, b"EW1000001ABCD": NO_TAG}
    bench = connect(SERIAL, serial_script(more), timeout=0.05)
    bench.send("EW1000001ABCD")
    bench.call(lambda driver: driver.leave())
    assert bench.sent()[-3:] == ["SF", "EW", "SF"]
    assert bench.sent().count("QU") == 1


def test_without_qu_a_last_report_is_not_the_next_answer(connect):
    more = {b"QU1": summed(b"41"), b"SF1": [summed(b"01" + UID), NO_TAG]}
    assert get(connect(SERIAL, serial_script(POWER | more)), "PT") == [h("0004")]


def test_a_unit_that_knows_qu_must_answer_it(connect):
    bench = connect(SERIAL, serial_script({b"EF1": NO_TAG}), timeout=0.05)
    bench.send("EF1")
    del bench.sim.replies[summed(b"QU1")]
    with pytest.raises(NoReply, match="QU"):
        bench.call(lambda driver: driver.leave())


def test_cs_after_an_unknown_command_stores_a_read(connect):
    bench = connect(SERIAL, serial_script({b"SF1": NO_TAG, b"CS11": summed(b"01")}))
    bench.send("CS11")
    assert bench.sent()[-2:] == ["SF", "CS"]


@pytest.mark.parametrize("to_read", [[NO_TAG], [NO_TAG, summed(b"F10000")]])
def test_an_empty_inventory_is_not_the_end_of_the_answer_before(connect, to_read):
    bench = connect(SERIAL, serial_script({b"SF1": to_read, b"IV1": summed(b"F10000")}))
    bench.send("SF1")
    assert [frame.status for frame in bench.send("IV1")] == ["F"]
    assert len(bench.frames(Role.LATE)) == len(to_read) - 1


@pytest.mark.parametrize(
    ("line", "value", "secret"),
    [("WP1QPT.00.02.00.02", h("0002"), False), ("WP1QK1.00.0CA0A1A2A3A4A5", b"A0A1A2A3A4A5", True)],
)
def test_wp_may_answer_with_the_value(line, value, secret):
    for chunks in splits(summed(b"01" + value)):
        protocol = protocol_of(SERIAL)
        send(protocol, line)
        assert [(f.role, f.secret) for f in feed(protocol, chunks)] == [(Role.REPLY, secret)]


@pytest.mark.parametrize(
    ("line", "body"),
    [
        ("TI108.E0.02.03.04.05.06.07.08", b"TI108" + h("E002030405060708")),
        ("TI1.08.E0.02.03.04.05.06.07.08", b"TI1" + h("08 E002030405060708")),
        ("TI100", b"TI100"),
        ("TI1.00", b"TI1\0"),
    ],
)
def test_the_length_of_a_filter_is_sent_as_typed(line, body):
    assert encode(protocol_of(SERIAL), line) == summed(body)
    assert protocol_of(SERIAL).recognise(summed(body)).text == line


def iqh1_with_an_iqc33(reads):
    versions = [VERSIONS[0], VERSIONS[1].replace(b"IQH3-F115", b"IQH1-FP"), VERSIONS[2]]
    more = {b"VE": versions, b"GS": b"0 HD1:033#\r", b"SF1": summed(b"01" + UID)}
    return serial_script(more | reads)


def test_a_head_that_refuses_a_long_read_gets_short_ones(connect):
    data = bytes(range(64))
    reads = {
        b"SR1000010": summed(b"41"),
        b"SR100000E": summed(b"01" + data[:56]),
        b"SR1000702": summed(b"01" + data[56:]),
    }
    bench = connect(SERIAL, iqh1_with_an_iqc33(reads))
    assert [read(bench, 0, 64), read(bench, 0, 64)] == [data, data]
    assert bench.sim.received.count(summed(b"SR1000010")) == 1


def test_a_read_that_is_refused_at_any_length_shortens_no_other(connect):
    bench = connect(SERIAL, iqh1_with_an_iqc33({b"SR1000010": b"41#\r", b"SR100000E": b"41#\r"}))
    with pytest.raises(Refused):
        read(bench, 0, 64)
    assert bench.call(lambda driver: driver.protocol.most_read) == 32


@pytest.mark.parametrize("between", [b"", NO_TAG], ids=["back to back", "with departures"])
def test_a_flood_right_behind_ef_loses_no_tag(connect, between):
    uids = [h("E0040100") + number.to_bytes(4) for number in range(0x2300, 0x2600)]
    flood = b"".join(summed(b"01" + uid) + between for uid in uids)
    bench = connect(SERIAL, serial_script({b"EF1": flood}))
    bench.engine.watch()
    wait_for(lambda: len(bench.sightings()) >= len(uids))
    assert [tag.uid for tag in bench.sightings()[: len(uids)]] == uids


def test_no_answer_is_needed_once_a_head_streams(connect):
    versions = [*VERSIONS[:2], VERSIONS[1].replace(b"01 IQH3", b"02 IQH3")]
    more = {b"VE": versions, b"QU2": summed(b"02"), b"EF1": NO_TAG, b"EF2": summed(b"02" + UID)}
    bench = connect(SERIAL, serial_script(more))
    bench.engine.watch()
    wait_for(bench.sightings)
    assert bench.sent()[:6] == ["VE", "GS", "QU", "QU", "EF", "EF"]


def test_without_qu_a_triggered_head_is_still_watched(connect):
    more = {b"QU1": summed(b"41"), b"SF1": summed(b"01"), b"EF1": summed(b"01")}
    bench = connect(SERIAL, serial_script(POWER | more))
    get(bench, "PT")
    bench.engine.watch()
    wait_for(lambda: "EF" in bench.sent())
    assert bench.call(lambda driver: driver.standing()) == ()


@pytest.mark.parametrize("to_address", [[], b"40000000#\r", b"00000004none#\r"])
def test_a_diagnostic_port_that_gives_no_address_gives_the_rest(connect, to_address):
    replies = {b"VE": [UNIT_VERSION, b"60031000#\r"], b"GS": b"00950005 MM:0#\r", b"GA": to_address}
    script = Script({summed(body): reply for body, reply in replies.items()}, 38400)
    bench = connect(DIAG, script, timeout=0.05)
    assert get(bench, "MM", "bus-address") == [b"\0", None]
    assert findings(bench) == ["no-head"]
    with pytest.raises((NoReply, ReaderError)):
        put(bench, {"bus-address": "9"})
    assert "SD" not in bench.sent()


uids = st.binary(min_size=7, max_size=7).map(b"\xe0".__add__)
reports = st.one_of(
    uids.map(b"01".__add__),
    uids.map(b"01\0\x08".__add__),
    uids.map(b"51\0\x08".__add__),
    st.binary(min_size=1, max_size=1).map(b"B1\1".__add__),
    st.sampled_from([b"51", b"52", b"A1", b"20"]),
)


@settings(max_examples=60)
@given(
    st.lists(st.one_of(reports.map(summed), reports.map(lambda body: body + b"\0\3")), max_size=8),
    st.sampled_from([IQH1, IQH2, IQH3]),
    st.sampled_from([None, "GS", "QU1", "SF2"]),
)
def test_the_short_cut_for_a_stream_gives_the_same_frames(chunks, kind, pending):
    def decoded(short_cut):
        protocol = protocol_of(SERIAL)
        channel = protocol.channels[1]
        channel.kind, channel.head = kind, True
        if not short_cut:
            protocol._streamed = lambda buffer, at: None
        send(protocol, "EF1")
        protocol.feed(NO_TAG)
        if pending:
            send(protocol, pending)
        frames = feed(protocol, chunks)
        return [frame._replace(error=str(frame.error)) for frame in frames], channel.multi

    assert decoded(short_cut=True) == decoded(short_cut=False)
