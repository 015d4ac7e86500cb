"""The INTERBUS image as literal bytes, for the protocol and for the simulator."""

import pytest

from rfidtui.core.errors import InputError
from rfidtui.core.frames import Role
from tests.readers.identcontrol.support import (
    IPT,
    Image,
    answers,
    encode,
    h,
    protocol_of,
    simulator,
)

# The arguments, the bytes behind the code, and the codes of the forms S, A, B and E.
FORMS = {
    "F": ("", "00", "01 08 09 1D"),
    "R": ("001C01", "10 00 1C", "10 20 30 19"),
    "W": ("000201ABCD", "10 00 02 41 42 43 44", "40 50 60 1A"),
    "G": ("2", "00 00 02", "61 62 63 68"),
    "C": ("1ABCD", "00 00 01 41 42 43 44", "12 13 14 66"),
    "X": ("0205ABCDE", "50 30 32 41 42 43 44 45", "1F 64 65 24"),
}
COMMANDS = {
    form + letter + args: f"{code} {rest}"
    for letter, (args, rest, codes) in FORMS.items()
    for form, code in zip("SABE", codes.split(), strict=True)
} | {
    "QU": "02 00",
    "CT02": "04 00 30 32",
    "VE8": "03 00 08",
    "SR000000": "10 00 00 00",
    "PM1": "18 00 01",
    "PSABCD": "42 00 00 00 41 42 43 44",
    "PCABCDEFGH": "41 00 41 42 43 44 45 46 47 48",
}


def ten(text):
    return h(text).ljust(10, b"\0")


def image(outputs="", inputs=""):
    return Image(protocol_of(IPT), outputs, inputs)


def roles(frames):
    return [frame.role for frame in frames]


@pytest.mark.parametrize(("line", "telegram"), COMMANDS.items())
def test_a_command_is_laid_out_recognised_and_confirmed(line, telegram):
    protocol = protocol_of(IPT)
    assert encode(protocol, line) == ten(telegram)
    assert protocol.recognise(ten(telegram)).code == line[:2]
    assert answers(simulator(IPT), h(telegram))[0] == ten(f"{telegram[:5]} FF 00")


@pytest.mark.parametrize("line", ["SR000002", "VE9", "CT11", "SX1105ABCDE", "SG0", "SF1"])
def test_what_the_station_lacks_is_refused(line):
    with pytest.raises(InputError):
        encode(protocol_of(IPT), line)


def test_the_same_command_twice_is_told_apart_by_its_toggle():
    bus = image("01 00", "01 00 00 01 04 C3 A7 1E")
    assert roles(bus.first) == [Role.OVERHEARD, Role.LATE]
    for toggle in ("01", "00"):
        assert bus.send("SF") == ten(f"01 {toggle}")
        assert bus.show() == []
        assert roles(bus.show(f"01 {toggle} 00 01 04 C3 A7 1E")) == [Role.REPLY]


def test_the_counter_wraps_to_0_and_a_jump_counts_what_was_overwritten():
    bus = image()
    bus.send("EF")
    assert roles(bus.show("1D 00 FF 00")) == [Role.PART]
    for count in (*range(1, 256), 0, 1):
        [frame] = bus.show(f"1D 00 00 {count:02X} 01 08 72 E7 7C")
        assert frame.uid == h("010872E77C")
    assert len(bus.show("1D 00 05 01")) == 1  # a leaving that is not counted
    assert bus.protocol.overwritten == 0
    bus.show("1D 00 05 04")
    assert bus.protocol.overwritten == 2


def test_a_password_reply_has_no_counter():
    bus = image(inputs="01 01 05 07")
    bus.send("PM1")
    assert roles(bus.show("18 00 FF 5A") + bus.show("18 00 00 5A")) == [Role.PART, Role.REPLY]
    assert (bus.show("18 00 00 77"), bus.protocol.overwritten) == ([], 0)


@pytest.mark.parametrize(
    ("status", "words"),
    [
        ("04", "wrong"),
        ("06", "broken"),
        ("07", "internal"),
        ("40", "bus"),
        ("60", "contact"),
        ("70", "base"),
    ],
)
def test_both_status_tables(status, words):
    bus = image()
    bus.send("SF")
    assert words in bus.show(f"01 00 {status} 01")[0].error.message


def test_the_simulator_gives_the_version_of_the_manual():
    sim = simulator(IPT)
    replies = [answers(sim, bytes([3, 0, part]))[1] for part in range(10)]
    assert b" ".join(reply[4:] for reply in replies[1:9]) == (
        b"IPT*-F 095725 01I040 170399 U-P6B5 099100 01K034 170399"
    )
    assert replies[0] == replies[9] == ten("03 00 04 01")


@pytest.mark.parametrize(
    ("code", "statuses"),
    [("01", "FF 05"), ("08", "FF 00"), ("09", "FF 00 00"), ("1D", "FF 05 00 05 00 05")],
)
def test_the_simulator_s_four_forms(code, statuses):
    sim = simulator(IPT)
    replies = answers(sim, h(f"{code} 00"), h(f"{code} 00"))
    for move in (sim.fields[1].place, sim.fields[1].remove) * 2:
        move()
        replies += answers(sim)
    assert [(reply[2], reply[3]) for reply in replies] == [
        (s, n) for n, s in enumerate(h(statuses))
    ]


def test_the_simulator_s_counter_wraps_to_0():
    sim = simulator(IPT)
    answers(sim, h("1D 00"))
    sim.counter = 0xFF
    sim.fields[1].place()
    assert answers(sim) == [ten("1D 00 00 00 04 C3 A7 1E")]


def test_the_simulator_has_no_configuration_under_autodetect():
    sim = simulator(IPT)
    sim.fields[1].place()
    commands = ("18 00 01", "61 00 00 02", "04 00 30 33", "61 00 00 02")
    assert [answers(sim, h(command))[1][2] for command in commands] == [0, 4, 0, 0]
