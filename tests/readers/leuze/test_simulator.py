"""The simulated reader, by literal telegrams and with no driver."""

import pytest

from rfidtui.core.errors import InputError
from tests.readers.leuze.support import (
    DIRECT,
    FACTORY,
    ICODE1_SERIAL,
    MULTI_TAG,
    SLI_SERIAL,
    SLI_UID,
    WRITE_MODE,
    framed,
    simulator,
)
from tests.support import splits

ICODE1 = [1]  # the manual's tag, by its place in the stock
WHOLE = "011AAAF601000000FFFFFFF0" + "00" * 8 + b"Frame 0815;PAINT RAL5010;OVEN 2;PASS".hex()
WHOLE = WHOLE.upper().ljust(128, "0")

SESSION = [
    ("V", "0805131234RFM32"),
    ("v", "0805131234RFM32"),
    ("G1000", f"G00{FACTORY}"),
    ("GFF00", f"G00{FACTORY}" + "00" * 72),
    ("G0105", "G0520"),
    ("I", ICODE1_SERIAL),
    ("N05011", "Q0"),  # no trigger has read it yet
    ("+", ICODE1_SERIAL),
    ("-",),
    ("N05011", "005014672616D"),
    ("M01", f"001{WHOLE}"),
    ("W050114672616E", "Q4"),
    ("N05011", "005014672616D"),
    ("+", "Q5"),
    ("N05011", "005014672616E"),
    ("C0A0005", "Q1"),
    ("+", "005014672616E"),
    ("C0131", "Q1"),
    ("W0501154657374", "Q5"),
    ("N05011", "0050154657374"),
    ("C1087654321", "Q1"),
    ("C0170", "Q1"),
    ("+", "Q5"),
    ("N05011", "0050187654321"),
    ("C0172", "Q1"),
    ("+", f"00001{WHOLE.replace('4672616D', '87654321')}"),
    ("A0FF",),
    ("A000",),
    ("F2", "Q2"),
    ("I", "Q0"),
    ("F1", "Q2"),
    ("F3", "Q2"),
    ("N05011", "Q0"),
    ("H", "Q2", "S"),
    ("G0101", "G0172"),
    ("R", "Q2", "S"),
    ("G1000", f"G00{FACTORY}"),
    ("X", "E01"),
    ("C019", "E02"),
    ("C0199", "E02"),  # bit 3 is reserved on this model
    ("C0C0A", "E02"),
    ("G0160", "E02"),
    ("W05011546573", "E02"),
    (f"N05011{SLI_UID}", "E02"),
    ("C0252", "E10"),
    ("G1000", f"G00{FACTORY}"),
]


def said(sim):
    frames, sim.outbox = sim.outbox, []
    return [frame[1:-2].decode() for frame in frames]


def ask(sim, *lines, now=0.0):
    sim.receive(framed(*lines), now)
    return said(sim)


def after(sim, now):
    sim.tick(now)
    return said(sim)


def test_a_session_line_by_line():
    sim = simulator(tags=ICODE1)
    for line, *answer in SESSION:
        assert ask(sim, line) == answer, line


def test_the_session_run_together_and_byte_by_byte():
    for chunks in splits(framed(*(line for line, *_ in SESSION))):
        sim = simulator(tags=ICODE1)
        for chunk in chunks:
            sim.receive(chunk, 0.0)
        assert b"".join(sim.outbox) == framed(*(text for _, *texts in SESSION for text in texts))


def test_junk_is_ignored_and_a_broken_frame_refused():
    sim = simulator()
    sim.receive(b"VE\x9b\x03R\r\n\x021001\x03\x02G0101\r\n\x02V\n", 0.0)
    assert said(sim) == ["G0171", "E04"]


@pytest.mark.parametrize(
    "span",
    [
        "31521200",  # multi-tag without the serial number
        "315312FF20",  # without its trigger mode
        "715312FF23",  # with write forward
        "215312FF23",  # without the trigger
        "325312FF23",  # with multiple read
        "61",  # write forward without the trigger
        "11",  # permanent read with the trigger
    ],
)
def test_each_dependency_gives_e10(span):
    assert ask(simulator(), f"C01{span}", "G1000") == ["E10", f"G00{FACTORY}"]


def test_the_values_of_address_05():
    sim = simulator()
    for byte in bytes.fromhex("00 01 02 08 09 0A 20 21 22 28 29 2A 03 0B 23 2B"):
        assert ask(sim, f"C05{byte:02X}", "G0105") == ["Q1", f"G05{byte:02X}"]


def test_a_level_trigger_waits_for_a_tag_until_it_ends():
    sim = simulator()
    assert ask(sim, "+") == []
    assert ask(sim, "-") == ["\x18"]
    assert ask(sim, "+") == []
    sim.fields[1].place()
    assert after(sim, 60.0) == [SLI_SERIAL]
    assert ask(sim, "-") == []


@pytest.mark.parametrize(("mode", "end"), [("21", 0.5), ("22", 0.8)])
def test_a_timed_trigger_counts_from_its_edge(mode, end):
    sim = simulator()
    assert ask(sim, f"C05{mode}01F4", "+") == ["Q1"]
    assert ask(sim, "-", now=0.3) + after(sim, end - 0.01) == []
    assert after(sim, end + 0.01) == ["\x18"]


@pytest.mark.parametrize(("functions", "count"), [(0x21, 1), (0x01, 3)])
def test_without_a_trigger_it_reads_once_or_permanently(functions, count):
    sim = simulator({0x01: functions}, tags=[0])
    assert [text for now in (1, 2, 3) for text in after(sim, now)] == [SLI_SERIAL] * count


def test_a_forwarded_write_goes_to_the_next_tag_unless_a_restart_drops_it():
    sim = simulator(tags=[0])
    first, _, second, _ = sim.fields[1].stock
    assert ask(sim, "+", "W0004154657374") == [SLI_SERIAL, "Q4"]
    sim.fields[1].tags = (second,)
    assert ask(sim, "+", "W0104154657374", "H", "+")[:4] == ["Q5", "Q4", "Q2", "S"]
    assert (first.user_data[:8], second.user_data[:8]) == (b"PALLET 0", b"TestET 0")


def test_a_tag_that_left_must_be_triggered_again():
    sim = simulator(DIRECT, tags=[0])
    ask(sim, "+")
    sim.fields[1].remove()
    sim.tick(1.0)
    sim.fields[1].place(sim.fields[1].stock[0])
    assert ask(sim, "N00041", "M04", "W0004154657374") == ["Q0"] * 3


def test_several_tags_need_multi_tag_and_their_serial_number():
    assert ask(simulator(tags=[0, 1]), "+", "-") == ["\x18"]
    sim = simulator(MULTI_TAG, tags=[0, 1])
    assert ask(sim, "I") == ask(sim, "+") == [f"1@004{SLI_UID}", ICODE1_SERIAL]
    assert ask(sim, "N00041", "M04") == ["E02", "Q0"]
    assert ask(sim, f"W00041{SLI_UID}54657374", f"N00041{SLI_UID}") == ["Q5", "0000454657374"]


def test_large_data_comes_in_two_telegrams():
    sim = simulator(model="8-byte-tags", tags=[0])
    _, first, last = ask(sim, "+", "M07")
    assert (first[:3], len(first), last[:3], len(last)) == ("107", 3 + 2 * 232, "007", 3 + 2 * 24)
    assert ask(sim, "C0230", "M07") == ["Q1", first]


@pytest.mark.parametrize(("index", "line"), [(2, "M05"), (3, "M06"), (3, "N0B061"), (1, "N20051")])
def test_what_a_chip_lacks_is_refused(index, line):
    assert ask(simulator(model="8-byte-tags", tags=[index]), "+", line)[1] == "Q0"


def test_an_icode1_locks_for_good_and_can_be_silenced():
    sim = simulator(DIRECT, tags=ICODE1)
    lock_block_5, unlock = "W02011FFFFF3F0", "W02011FFFFFFFF"
    assert ask(sim, "+", "W0001100000000", lock_block_5, unlock)[1:] == ["Q0", "Q5", "Q5"]
    assert ask(sim, "W0501154657374", "W0601154657374") == ["Q0", "Q5"]
    assert ask(sim, "W030110000000C", "I") == ["Q5", "Q0"]


def test_tag_types_and_the_afi_filter_hide_tags():
    sim = simulator(tags=[0])
    assert ask(sim, "C0308", "I", "C0310", "I") == ["Q1", "Q0", "Q1", SLI_SERIAL]
    assert ask(sim, "C00377158", "I") == ["Q1", "Q0"]
    sim.fields[1].tags[0].afi = 0x37
    assert ask(sim, "I") == [SLI_SERIAL]


def test_inventory_writes_nothing_in_write_mode():
    sim = simulator(WRITE_MODE, tags=[0])
    before = sim.fields[1].tags[0].user_data
    assert ask(sim, "I") == [SLI_SERIAL]
    assert sim.fields[1].tags[0].user_data == before


def test_the_output_obeys_only_while_it_is_not_automatic():
    sim = simulator()
    ask(sim, "A0FF")
    assert not sim.output
    ask(sim, "C0240", "A0FF")
    assert sim.output


def test_the_rfm82_wants_capitals_and_has_more_addresses():
    sim = simulator(model="rfm82")
    assert ask(sim, "v", "C600A", "G0560") == ["E01", "Q1", "G600A00000020"]
    assert ask(sim, "C6403") == ["E02"]


def test_only_the_reset_with_d2_ends_the_crc_mode():
    sim = simulator({0x0C: 2})
    sim.plants()["crc-on"].apply()
    assert ask(sim, "V", "R\xd2", "G010C") == ["E08", "Q2", "S", "G0C01"]


def test_an_unknown_model_is_refused():
    with pytest.raises(InputError, match="Choose from rfm32"):
        simulator(model="rfm99")
