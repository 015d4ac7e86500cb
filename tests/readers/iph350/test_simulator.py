import pytest
from hypothesis import given
from hypothesis import strategies as st

from rfidtui.readers.iph350.operations import OPERATIONS
from rfidtui.readers.iph350.sim.reader import Iph350Simulator
from tests.readers.iph350.support import ack, framed, literal, syn
from tests.support import splits

START = ack("1000SIH1/0110")
BLOCK = "00112233445566778899AABBCCDDEEFF"
IPC03, IPC02, IPC01, HITAG, E5530, E5550 = range(6)  # places in the stock


def holding(index=None, **options):
    sim = Iph350Simulator(**options)
    if index is not None:
        sim.fields[1].place(sim.fields[1].stock[index])
    return sim


def out(sim, data=b"", now=0.0):
    sim.receive(data, now)
    sim.tick(now)
    frames, sim.outbox = sim.outbox, []
    return b"".join(frames)


VECTORS = [
    (literal("STX 10040064 ETX 06"), ack("1004")),
    (literal("STX 10040064 ETX 04"), syn("100401")),
    (literal("STX 1001 ETX 01"), ack("1001SIH1/0110")),
    (framed("1002"), literal("ACK STX 1002 ETX 04")),
    (framed("4301S"), literal("ACK STX 4301010872E77C ETX 0B")),
    (framed("4300S"), ack("430000C11797AF7E39FF")),
    (literal("STX 100 ESC"), literal("ACK")),
    (literal("ACK STX 3100 ETX 05"), b""),
    (framed("hello"), literal("NAK")),
]


def test_literal_vectors_whole_byte_by_byte_and_run_together():
    for request, reply in VECTORS:
        for chunks in splits(request):
            sim = holding(IPC02)
            assert b"".join(out(sim, chunk) for chunk in chunks) == reply
    requests, replies = map(b"".join, zip(*VECTORS, strict=True))
    assert out(holding(IPC02), requests) == replies


# Each step is a request and, after ">", the text of its reply, or after "!", its error number.
@pytest.mark.parametrize(
    ("tag", "steps"),
    [
        (None, "3000>00 3400S>00 4301S!10 4000000001H!10 6200!10 100A>003F 200303> 2000S>00"),
        (None, "1005!02 4700S!02 1004!04 3100X!04 100403E9!05 10034B00!05 4400S0403!05"),
        (IPC02, "3000>03 3300S>01 3100S>00 4000000102H>0872 4000000006H!05 50000000H00!10"),
        (IPC03, "3000>04 4400S2020>1A2B3C4D 54000511223344> 4400S0505>11223344 4400S0000!05"),
        (IPC03, "54000111223344!05 54000211223344!05 54002011223344!05 4000007302H!05"),
        (IPC03, "5000000CD123> 4000000C01H>7B 4000000C01B>01111011 4000000C01D>123"),
        (IPC03, "50000001Aoo> 4000000004A>Pool"),
        (IPC03, "6002H11223344!11 64000A091C03!11 640100010000!11 4400S0102!11"),
        (
            IPC03,
            "6000H00> 64000A091C03> 640100020403> 4400S0102>0A091C0300020403 54000911223344!10 "
            "6001> 4400S0303!11 4400S1D1D>00000000",
        ),
        (IPC03, "6000H00> 6002AWordy> 4400S0303!10 6000H576F7264> 4400S0303>50616C6C"),
        (IPC01, f"3000>01 510007{BLOCK}> 61000707> 4100S02>{BLOCK}{BLOCK}"),
        (IPC01, "5101020A02ABCD> 4000000A02H>ABCD 5101020F02ABCD!05"),
        (
            IPC01,
            "6000H00> 6002A1234567> 510100070101> 50000000H01!11 6000A1234567> 50000000H01> "
            "6102> 50000000H01!11",
        ),
        (IPC01, "510100080104> 50000000H01!10 50000010H01>"),
        (HITAG, f"3000>02 6200>00C4815E 520007{BLOCK}> 4200S0707>{BLOCK} 4201S1D1D>44556677"),
        (HITAG, "5201220111223344> 4201S2222>11223344 4201S0203!11 5201000111223344!10"),
        (E5530, "3000>05 4500S01>00199801 4500S04>001998012100425A0F3C7711D2408BE6"),
        (E5530, "650110E60004> 4500S01>19980121 65010800E602> 4500S01!10 650000148000> 3000>00"),
        (E5550, "3000>06 56000111223344> 4600S01>11223344 4600S07!10 56000011223344!05"),
        (E5550, "56010511223344> 56000500000000!10 660101001480C8> 660100001480C8!10"),
        (E5550, "660100000880C8> 3000>00 660000080000> 3000>06 660000000000!05"),
        (E5550, "560001FF8C6529> 5600028C94A940> 66010000148040> 3000>03 4301S>1122334455"),
    ],
)
def test_dialogues(tag, steps):
    sim = holding(tag)
    for step in steps.split():
        request, mark, text = step.partition("!" if "!" in step else ">")
        expected = (syn if mark == "!" else ack)(request[:4] + text)
        assert out(sim, framed(request)) == expected, step


@given(
    st.integers(0, 5),
    st.lists(st.sampled_from(["S", "B", "H", "00", "01", "07", "FF"]), max_size=9),
)
def test_any_parameters_get_one_reply(tag, parts):
    sim = holding(tag)
    for code in sorted({operation.code for operation in OPERATIONS} - {"ESC", "1008"}):
        sim.receive(framed(code + "".join(parts)), 0)
        assert sim.outbox.pop()[2:6] == code.encode()
        assert not sim.outbox


def test_a_smaller_model_refuses_what_it_lacks():
    sim = holding(complete=False)
    replies = [out(sim, framed(text)) for text in ("100A", "2000S", "4600S01")]
    assert replies == [ack("100A000D"), syn("200003"), syn("460003")]


def test_security_data_follows_the_random_number():
    sim = holding(IPC01)
    number = bytes.fromhex(out(sim, framed("1006"))[6:-2].decode())
    security = bytes(a ^ b for a, b in zip(number, b"1234567\0", strict=True)).hex().upper()
    assert out(sim, framed("6103" + security) + framed("6101" + security)) == ack("6103") + ack(
        "6101"
    )
    assert sim.fields[1].tags[0].password == sim.head.password == b"1234567"


def test_an_unfinished_request_gets_a_nak_after_the_byte_time_out():
    sim = holding()
    assert [out(sim, b"\x0210"), out(sim, now=0.49), out(sim, now=0.5)] == [b"", b"", b"\x15"]
    out(sim, framed("10040064"), 1)
    assert [out(sim, b"\x0210", 1), out(sim, b"02\x03\x02", 1.9)] == [b"", ack("1002")]


def test_a_report_repeats_each_second_until_it_is_acknowledged():
    sim, report = holding(), literal("STX 310001 ETX 02")
    assert out(sim, framed("3100B")) == ack("310000")
    sim.fields[1].place(sim.fields[1].stock[IPC01])
    assert [out(sim, now=now) for now in (1, 1.9, 2)] == [report, b"", report]
    assert out(sim, literal("ACK STX 3100 ETX 05"), 2.5) + out(sim, now=9) == b""
    sim.fields[1].remove()
    assert out(sim, now=10) == framed("310000")


def test_a_background_read_reports_no_departure():
    sim = holding(IPC02)
    assert out(sim, framed("4301B")) == ack("4301010872E77C")
    [tag] = sim.fields[1].tags
    sim.fields[1].remove()
    assert out(sim) == b""
    sim.fields[1].place(tag)
    assert out(sim) == framed("4301010872E77C")


def test_one_tag_function_runs_beside_the_key_until_its_single_request():
    sim = holding()

    def running_after(text):
        out(sim, framed(text))
        return out(sim, framed("1007"))[6:-2]

    steps = ["3100B", "2000B", "4301B", "3100S", "4400B0403", "4301S"]
    flags = [b"00000001", b"00000001", b"00000400", b"00000400", b"00000400", b"00000000"]
    assert [running_after(step) for step in steps] == flags
    sim.key_pressed = True
    assert out(sim) == framed("200001")


@pytest.mark.parametrize(
    ("then", "now", "reply", "baud"),
    [
        (framed("1002"), 9.9, ack("1002"), 2400),
        (b"", 10, START, 9600),
        (framed("1001"), 1, START, 9600),
        (literal("ACK STX 3100 ETX 05"), 1, START, 9600),
    ],
)
def test_only_the_interface_test_keeps_a_new_rate(then, now, reply, baud):
    sim = holding()
    assert out(sim, framed("10030960")) == ack("1003")
    assert out(sim, then, now) + out(sim, now=60) == reply
    assert sim.baud == baud


@pytest.mark.parametrize(("text", "then"), [("1000", b""), ("1008", framed("1001"))])
def test_reset_and_waking_bring_back_the_defaults(text, then):
    sim = holding()
    for setting in ("6000H11", "3100B", "200303", "10030960", "1002"):
        out(sim, framed(setting))
    assert (out(sim, framed(text)) + out(sim, then)).endswith(START)
    assert (sim.baud, sim.head.password, sim.background, sim.leds) == (9600, None, {}, 0)
