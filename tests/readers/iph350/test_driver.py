"""Against scripted bytes: readers that differ from our simulator where the manual lets them."""

import pytest

from rfidtui.core.errors import NoReply, ReaderError
from rfidtui.core.identity import Tag
from rfidtui.core.risk import Risk
from rfidtui.jobs.memory import read_user
from rfidtui.jobs.registers import read_settings
from tests.readers.iph350.support import ack, change, framed, literal, requests, script, syn
from tests.support import wait_for

UID = bytes.fromhex("1A2B3C4D")


def look(bench):
    return bench.call(lambda driver: driver.look(1), Risk.READ)


def names(bench):
    return [reading.name for reading in bench.call(lambda driver: read_settings(driver, 1))]


def test_identify(connect):
    bench = connect("iph350", script({"100A": ack("100A000C")}))
    assert (bench.identity.model, bench.identity.firmware) == ("IPH-350-R2 (STK2/0110)", "10")
    assert dict(bench.identity.details) == {
        "System": "STK2",
        "Hardware": "01",
        "Chips": "IPC02, IPC03",
    }
    assert requests(bench) == ["1001", "100A", "1007", "2000S"]
    assert names(bench) == ["1003", "1004", "2003", "100A", "1007"]
    assert bench.call(lambda driver: driver.fixcodes(1)) is None
    assert [chip.name for chip in bench.call(lambda d: d.passwords(1).chips)] == ["IPC03"]


def test_a_reader_that_ignores_or_refuses_the_optional_functions(connect):
    replies = {"100A": [], "1007": syn("100703"), "2000S": literal("NAK")}
    bench = connect("iph350", script(replies), timeout=0.15)
    assert len(bench.call(lambda driver: driver.chips(1))) == 6
    assert not {"100A", "1007", "2000"} & set(names(bench))
    assert bench.call(lambda driver: list(driver.examine([1]))) == []


def test_a_reader_that_is_reporting_when_we_attach(connect):
    greeting = [b"01\x03\x02", literal("STX 310001 ETX 02"), ack("1001STK2/0110")]
    bench = connect("iph350", script({"1001": greeting}))
    assert literal("ACK STX 3100 ETX 05") in bench.sim.received


@pytest.mark.parametrize(
    ("replies", "tag"),
    [
        (
            {"3000": ack("300003"), "4301S": literal("ACK STX 4301010872E77C ETX 0B")},
            Tag(1, bytes.fromhex("010872E77C"), "IPC02"),
        ),
        (
            {"3000": ack("300003"), "4301S": syn("430103"), "4300S": ack("430018CA5319295281FF")},
            Tag(1, bytes.fromhex("1122334455"), "IPC02"),
        ),
        (
            {"3000": ack("300002"), "6200": syn("620003"), "4201S0000": ack("42001A2B3C4D")},
            Tag(1, UID, "Hitag 1"),
        ),
        (
            {
                "3000": ack("300004"),
                "4400S2020": syn("440005"),
                "4400S0304": ack("4400" + "41" * 8),
            },
            Tag(1, None, "IPC03", b"A" * 8),
        ),
        (
            {"3000": ack("300004"), "4400S2020": syn("440011"), "4400S0304": syn("440011")},
            Tag(1, None, "IPC03"),
        ),
        (
            {
                "3000": ack("300001"),
                "4000000010H": syn("400010"),
                "4100S01": ack("4100" + "41" * 16),
            },
            Tag(1, None, "IPC01", b"A" * 16),
        ),
        (
            {
                "3000": ack("300006"),
                "4600S06": syn("460010"),
                "4600S05": syn("460010"),
                "4600S04": ack("4600" + "41" * 16),
            },
            Tag(1, None, "e5550", b"A" * 16),
        ),
    ],
)
def test_look_takes_what_the_reader_offers(connect, replies, tag):
    assert look(connect("iph350", script(replies))) == [tag]


def test_4000_may_reach_the_blocks_that_an_e5550_does_not_send(connect):
    data = bytes(range(24))
    replies = {
        "3000": ack("300006"),
        **{f"4600S0{count}": syn("460010") for count in (6, 5, 4, 3)},
        "4600S02": ack("4600" + data[:8].hex()),
        "4000000018H": ack("4000" + data.hex()),
    }
    bench = connect("iph350", script(replies))
    [tag] = look(bench)
    assert bench.call(lambda driver: read_user(driver, tag)) == data


def test_a_short_reply_is_not_taken_for_data(connect):
    replies = {"3000": ack("300004"), "4400S2020": ack("44001A2B3C4D"), "4400S0304": ack("440011")}
    bench = connect("iph350", script(replies))
    with pytest.raises(ReaderError, match="1 byte instead of 8"):
        bench.call(lambda driver: read_user(driver, Tag(1, UID, "IPC03"), 0, 8))


@pytest.mark.parametrize(("line", "times"), [("4301S", 2), ("54000511223344", 1)])
def test_only_a_read_is_repeated_after_a_transmission_error(connect, line, times):
    bench = connect("iph350", script({line: syn(line[:4] + "01")}))
    assert "checksum error" in bench.send(line)[-1].summary
    assert bench.sim.received.count(framed(line)) == times


def test_a_write_without_a_reply_is_not_repeated(connect):
    bench = connect("iph350", script(), timeout=0.03)
    with pytest.raises(NoReply):
        bench.send("54000511223344")
    assert requests(bench)[4:] == ["54000511223344"]


def test_a_reply_may_take_five_seconds(connect):
    bench = connect("iph350", script())
    protocol = bench.call(lambda driver: driver.protocol)
    assert protocol.patience(protocol.operations.parse(b"3000")).timeout > 5


def test_settings_go_out_as_the_manual_lays_them_out(connect):
    wanted = ["10040064", "200302", "6500000C8000", "650110E60004", "660000100000"]
    replies = {text: ack(text[:4].replace("66", "65")) for text in wanted}
    bench = connect("iph350", script(replies))
    settings = {
        "byte-timeout": "1000",
        "leds": "led-2",
        "e5530-read-rate": "RF/40",
        "e5530-encoding": "manchester",
        "e5530-header-size": "16",
        "e5530-header": "0xE600",
        "e5530-blocks": "4",
        "e5550-read-rate": "RF/50",
    }
    change(bench, settings)
    assert requests(bench)[4:] == wanted
    assert [r.raw for r in bench.call(lambda d: read_settings(d, 1, ["byte-timeout"]))] == [None]


@pytest.mark.parametrize("start", [framed("1000STK2/0110"), ack("1000STK2/0110"), b"STK2/0110\r\n"])
def test_waking_takes_any_start_message(connect, start):
    reader = script({"1008": ack("1008")})
    reader.replies[literal("ESC")] = start
    bench = connect("iph350", reader, timeout=0.02)
    bench.send("1008")
    assert look(bench) == []
    wait_for(lambda: not bench.engine.status.standing)


def test_a_start_message_outside_any_frame_is_the_version(connect):
    bench = connect("iph350", script({"1001": b"STK2/0110\r\n"}), timeout=5)
    assert bench.identity.model == "IPH-350-R2 (STK2/0110)"


@pytest.mark.parametrize("reply", [syn("430110"), ack("4301")])
def test_a_background_read_starts_with_no_tag(connect, reply):
    bench = connect("iph350", script({"4301B": reply, "4301S": syn("430110")}))
    assert bench.send("4301B")[-1].summary.startswith("no tag yet")
    bench.sim.send(framed("4301010872E77C"))
    assert [tag.uid.hex() for tag in wait_for(bench.sightings)] == ["010872e77c"]


def test_a_serial_number_alone_confirms_the_tag(connect):
    replies = {"4400S2020": ack("44001A2B3C4D"), "4400S0303": ack("440041424344")}
    bench = connect("iph350", script(replies))
    assert bench.call(lambda driver: read_user(driver, Tag(1, UID, "IPC03"), 0, 4)) == b"ABCD"
    assert requests(bench)[4:] == ["4400S2020", "4400S0303", "4400S2020"]


def test_read_only_reads_an_open_tag_although_a_password_is_at_hand(connect):
    replies = {"4400S2020": ack("44001A2B3C4D"), "4400S0303": ack("440041424344")}
    bench = connect("iph350", script(replies), read_only=True)
    tag = Tag(1, UID, "IPC03")
    assert bench.call(lambda driver: read_user(driver, tag, 0, 4, password=bytes(4))) == b"ABCD"
    assert "password is not used" in bench.notices()[0]


def test_a_fixcode_is_read_back_where_the_tag_still_counts_as_an_e5550(connect):
    replies = {"4301S": syn("430110"), "4600S02": ack("4600FF80608BCBD7BF1C")}
    bench = connect("iph350", script(replies))
    fixcodes = bench.call(lambda driver: driver.fixcodes(1))
    assert bench.call(lambda driver: fixcodes.read(fixcodes.kinds[0])).hex() == "010872e77c"


@pytest.mark.parametrize("held", [b"Old!", b"New!"])
def test_a_reader_that_reads_with_any_password_still_shows_which_the_tag_holds(connect, held):
    reader = script({"3000": ack("300004"), "4400S2020": ack("44001A2B3C4D"), "6001": ack("6001")})
    reader.replies[framed("4400S0202")] = ack("440000020403")
    receive = reader.receive

    def log_in(data, now):
        if data[1:5] == b"6000":
            right = data == framed("6000H" + held.hex().upper())
            reader.replies[data] = ack("6000")
            reader.replies[framed("640100020403")] = ack("6401") if right else syn("640111")
        receive(data, now)

    reader.receive = log_in
    bench, tag = connect("iph350", reader, timeout=0.03), Tag(1, UID, "IPC03")
    passwords = bench.call(lambda driver: driver.passwords(1))
    with pytest.raises(NoReply):
        bench.call(lambda driver: passwords.change(tag, b"Old!", b"New!"), Risk.STORED)
    tries = (b"New!", b"Old!")
    found = bench.call(lambda d: next(p for p in tries if passwords.accepts(tag, p)), Risk.STORED)
    assert found == held
