"""The manuals' examples and tables for TCP and PROFIBUS, as literal bytes."""

import pytest

from rfidtui.core.errors import Unavailable
from rfidtui.core.frames import Role
from rfidtui.readers.identcontrol.sim.stock import iso_tag
from tests.readers.identcontrol.support import (
    PROFIBUS,
    TCP,
    Image,
    answers,
    encode,
    feed,
    h,
    protocol_of,
    send,
    simulator,
)
from tests.support import splits

UID = "E0 08 01 48 82 ED 9B AC"
COMMANDS = {
    "CT133": "04 02 33 33",
    "QU2": "02 04",
    "QU7": "02 0E",
    "CS11": "17 02 01",
    "RS": "16 00",
    "MM1": "9B 00 01",
    "TM211": "9C 14 01",
    "SF1": "01 02",
    "EF1": "1D 02",
    "SR1000002": "10 22 00 00",
    "ER201230F": "19 F4 01 23",
    "SW1000401ABCD": "40 12 00 04 41 42 43 44",
    "EW1000401ABCD": "1A 12 00 04 41 42 43 44",
    "SL1000401ABCD": "47 12 00 04 41 42 43 44",
    "EL1000401ABCD": "48 12 00 04 41 42 43 44",
    "S#100050002Z": "AA 02 00 05 00 02 5A",
    "PM11": "18 02 01",
    "PC1ABCDEFGH": "41 02 41 42 43 44 45 46 47 48",
    "PS1ABCD": "42 02 00 00 41 42 43 44",
    "SG21": "61 04 00 01",
    "EG22": "68 04 00 02",
    "SC12.00.00.03.03": "12 02 00 02 00 00 03 03",
    "EC12.00.00.03.03": "66 02 00 02 00 00 03 03",
    "SX10205ABCDE": "1F 52 30 32 41 42 43 44 45",
    "EX152071AF0042": "24 72 35 32 31 41 46 30 30 34 32",
    "TI108.E0.02.03.04.05.06.07.08": "BC 82 E0 02 03 04 05 06 07 08",
    "TI100": "BC 02",
    "SS106": "0A 62",
    "ES106": "71 62",
    "SP106ABCDEF": "0D 62 00 00 41 42 43 44 45 46",
    "EP106ABCDEF": "75 62 00 00 41 42 43 44 45 46",
    "SI1": "6B 02",
    "RP1QPT.00.00": "BE 02 00 51 50 54 00 00",
    "WP1QPT.00.02.00.02": "BF 02 00 51 50 54 00 02 00 02",
    "RP1UPT.00.00": "BE 02 00 55 50 54 00 00",
}
# A command, the counter before it, its replies on TCP, and the data of the last.
DIALOGUES = [
    ("EF1", 0x0D, ["00 06 1D 02 FF 0E", "00 06 1D 02 05 0F", f"00 0E 1D 02 00 10 {UID}"], UID),
    ("RP1QPT.00.00", 0x32, ["00 06 BE 02 FF 33", "00 0A BE 02 00 34 00 02 00 04"], "00 04"),
    ("WP1QPT.00.02.00.02", 0x34, ["00 06 BF 02 FF 35", "00 06 BF 02 00 36"], ""),
]


def over_tcp(telegram):
    return bytes([0, 2 + len(h(telegram))]) + h(telegram)


@pytest.mark.parametrize(("line", "telegram"), COMMANDS.items())
def test_a_command_is_laid_out_and_recognised(line, telegram):
    for device, raw in ((PROFIBUS, h(telegram)), (TCP, over_tcp(telegram))):
        protocol = protocol_of(device)
        assert encode(protocol, line) == raw
        assert protocol.encode(protocol.recognise(raw)) == raw


def test_the_tcp_lengths_of_the_manual():
    lines = ("EF1", "RP1QPT.00.00", "WP1QPT.00.02.00.02", "CT133", "SR1000002")
    assert [encode(protocol_of(TCP), line)[:2].hex() for line in lines] == [
        "0004", "000a", "000c", "0006", "0006",
    ]  # fmt: skip


@pytest.mark.parametrize("device", [TCP, PROFIBUS])
@pytest.mark.parametrize("line", ["VE", "GS", "IV1", "CI0,9600", "GA", "SD05", "SR1000010"])
def test_what_has_no_binary_form_is_unavailable(device, line):
    with pytest.raises(Unavailable):
        encode(protocol_of(device), line)


@pytest.mark.parametrize(("line", "counter", "replies", "data"), DIALOGUES)
def test_replies_are_decoded(line, counter, replies, data):
    roles = [Role.PART, Role.REPLY, Role.UNASKED][: len(replies)]
    image = Image(protocol_of(PROFIBUS), inputs=f"02 03 00 {counter:02X}")
    image.send("hex " + COMMANDS[line])
    runs = [[frame for reply in replies for frame in image.show(reply[6:])]]
    for chunks in splits(h(" ".join(replies))):
        protocol = protocol_of(TCP)
        send(protocol, line)
        runs.append(feed(protocol, chunks))
    for frames in runs:
        assert [frame.role for frame in frames] == roles
        assert (frames[-1].operation, frames[-1].data) == (line[:2], h(data) or None)


@pytest.mark.parametrize(("line", "counter", "replies", "data"), DIALOGUES)
def test_the_simulators_answer_as_the_manual_does(line, counter, replies, data):
    ways = [(TCP, chunks, list(map(h, replies))) for chunks in splits(over_tcp(COMMANDS[line]))]
    ways += [(PROFIBUS, [h(COMMANDS[line])], [h(each)[2:].ljust(64, b"\0") for each in replies])]
    for device, chunks, expected in ways:
        sim = simulator(device)
        sim.counter, sim.head(1).parameters["PT"] = counter, b"\0\4"
        frames = answers(sim, *chunks)
        sim.fields[1].place(iso_tag("IQC33", UID))
        assert frames + answers(sim) == expected


def test_the_tcp_simulator_takes_commands_run_together_and_refuses_junk():
    sim = simulator(TCP)
    replies = answers(sim, h("00 06 04 02 33 33  00 06 10 22 00 00  00 04 EE 02  00 05 10 22 00"))
    assert [reply[2:].hex(" ") for reply in replies[1::2]] == [
        "04 02 00 02", "10 02 05 04", "ee 02 40 06", "10 22 04 08",
    ]  # fmt: skip
    answers(sim, h("00 09 01 02"))
    sim.tick(1.0)
    assert sim.outbox == [h("00 06 01 02 40 09")]


def test_a_tcp_reply_may_lack_its_counter():
    protocol = protocol_of(TCP)
    send(protocol, "PM21")
    frames = feed(protocol, [h("00 05 18 04 FF  00 05 18 04 00")])
    assert [frame.role for frame in frames] == [Role.PART, Role.REPLY]


def test_the_control_word_example_sets_default_read():
    sim = simulator(PROFIBUS, "iph")
    tag = sim.fields[1].place()
    commands = ["04 02 30 33", "18 02 01", "12 02 00 02 00 00 03 03", "18 02 00", "10 02 00 00"]
    assert answers(sim, *map(h, commands))[-1][:8] == h("10 12 00 0A") + tag.user_data[:4]


def test_the_profibus_simulator_runs_only_a_changed_image_and_wraps_its_counter():
    sim = simulator(PROFIBUS, "iqh3,none:8")
    sim.counter = 0xFE
    assert answers(sim, h("02 02"), h("02 02"), h("02 0F")) == [
        h(f"{reply} 00 00 00 00")
        for reply in ("02 02 FF FF", "02 02 00 01", "02 0F FF 02", "02 03 00 03", "02 05 06 04")
    ]
