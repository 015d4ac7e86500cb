"""A fixcode's length in a process image, and the tag type that the user gives."""

import pytest

from rfidtui.core.errors import InputError, SettingNeeded, Unavailable
from rfidtui.core.image import ImageSizes
from rfidtui.core.risk import Risk
from rfidtui.readers.identcontrol.heads import IPH, IQH2, UNKNOWN
from rfidtui.readers.identcontrol.sim.stock import iso_tag
from rfidtui.readers.identcontrol.wire.code_length import (
    CUT,
    MAYBE_CUT,
    MAYBE_LEFTOVERS,
    MAYBE_ZEROS,
)
from tests.readers.identcontrol.support import (
    IPT,
    PROFIBUS,
    SERIAL,
    TCP,
    Image,
    h,
    place,
    protocol_of,
    read,
)
from tests.support import wait_for


@pytest.mark.parametrize(
    ("inputs", "kind", "tag_type", "area", "code", "doubt"),
    [
        (32, IPH, None, "04 C3 A7 1E", "04C3A71E", MAYBE_ZEROS),
        (32, IPH, None, "01 08 72 E7 7C", "010872E77C", ""),
        (32, IPH, None, "04 C3 A7 1E 55 55", "04C3A71E55", MAYBE_LEFTOVERS),
        (32, IPH, 2, "01 08 72 E7 00", "010872E700", ""),
        (32, IPH, 3, "04 C3 A7 1E 55 55", "04C3A71E", ""),
        (32, IQH2, None, "1A 2B 3C 4D", "1A2B3C4D", ""),
        (32, IQH2, None, "04 A2 24 6A 3F 5C 00", "04A2246A3F5C00", ""),
        (32, UNKNOWN, None, "04 A2 24 6A 3F", "04A2246A3F", MAYBE_ZEROS),
        (32, UNKNOWN, None, "E0 04 01 00", "E004010000000000", ""),
        (32, UNKNOWN, None, "1A 2B 3C 4D 82 ED 9B AC", "1A2B3C4D82ED9BAC", MAYBE_LEFTOVERS),
        (8, UNKNOWN, None, "01 08 72 E7", "010872E7", MAYBE_CUT),
        (8, UNKNOWN, None, "E0 04 01 00", "", CUT),
        (8, IPH, 2, "01 08 72 E7", "", CUT),
        (8, IPH, 3, "04 C3 A7 1E", "04C3A71E", ""),
    ],
)
def test_a_code_that_is_not_sure_says_why(inputs, kind, tag_type, area, code, doubt):
    bus = Image(protocol_of(PROFIBUS, ImageSizes(4, inputs)))
    channel = bus.protocol.channels[2]
    channel.kind, channel.tag_type = kind, tag_type
    frame = bus.show(f"01 04 00 02 {area}", outputs="01 04")[-1]
    assert (frame.uid, frame.summary.partition("; ")[2]) == (h(code) or None, doubt)


@pytest.mark.parametrize(
    ("pasted", "code", "sure"),
    [
        ("01 00 00 01 01 08 72 E7 00 00", "010872E7", False),
        ("01 00 00 01 01 08 72 E7 00", "010872E700", True),
        ("01 00 00 01 01 08 72 E7 7C 00", "010872E77C", True),
    ],
)
def test_a_pasted_code(pasted, code, sure):
    [frame] = protocol_of(IPT).explain(h(pasted), reply=True)
    assert (frame.uid, MAYBE_ZEROS not in frame.summary) == (h(code), sure)


@pytest.mark.parametrize(
    ("head", "chip", "given", "uid", "label"),
    [
        ("iqh3", "IQC21", None, "", "E0040100?"),
        ("iph", "IPC02", None, "010872E7", "010872E7?"),
        ("iph", "IPC02", "ipc02", "", "010872E7?"),
        ("iph", "IPC03", "ipc03", "04C3A71E", "04C3A71E"),
    ],
)
def test_the_monitor_on_the_smallest_module(connect, head, chip, given, uid, label):
    bench = connect(PROFIBUS, f"{head}:8/4", route="modbus", read_only=True, tag_type=given)
    place(bench, 1, chip)
    bench.wire.write(h("01 02"))
    [tag] = wait_for(bench.sightings)
    assert (tag.uid, tag.label, bool(tag.chip)) == (h(uid) or None, label, bool(given))
    assert ["cut it off" in notice for notice in bench.notices()] == [True] * label.count("?")


def test_a_proved_code_cuts_leftovers_off_but_no_longer_code():
    bus = Image(protocol_of(PROFIBUS), outputs="1D 04")
    bus.protocol.channels[2].measured = h("01 02 03 04")
    areas = ("01 02 03 04", "01 02 03 04 05", "01 02 03 04 05 06")
    frames = [bus.show(f"1D 04 00 0{n} {area}")[0] for n, area in enumerate(areas, 1)]
    assert [frame.summary for frame in frames] == [
        f"tag {code}, channel 2" for code in ("01020304", "0102030405", "01020304")
    ]


def test_no_job_takes_a_cut_code(connect):
    bench = connect(PROFIBUS, "iph:8")
    tag = place(bench, 1, "IPC03")
    assert read(bench) == tag.user_data
    bench.sim.fields[1].remove()
    place(bench, 1, "IPC02")
    with pytest.raises(Unavailable, match="begins with 010872E7"):
        bench.call(lambda driver: driver.look(1))


def test_a_wrongly_given_type_cuts_no_code(connect):
    bench = connect(PROFIBUS, "iph", tag_type="ipc03")
    tag = place(bench, 1, "IPC02")
    assert bench.call(lambda driver: driver.look(1))[0][1:3] == (tag.uid, "IPC02")


@pytest.mark.parametrize("device", [TCP, PROFIBUS])
@pytest.mark.parametrize(("head", "chip"), [("iqh2", "IQC42"), ("iqh2", "IQC41"), ("iph", "IPC12")])
def test_the_given_type_opens_a_chip_that_its_code_does_not_name(connect, device, head, chip):
    bench = connect(device, head, tag_type=chip.lower())
    bench.sim.head(1).set_type(int(chip[3:]))
    tag = place(bench, 1, chip)
    assert read(bench, tag.chip.user_size - 16, 16) == tag.user_data[-16:]
    assert "CT" not in bench.sent()


def test_a_wrongly_given_type_is_set_only_with_consent(connect):
    bench = connect(IPT, tag_type="3")
    tag = place(bench, 1, "IPC03")

    def accepts(driver):
        return driver.passwords(1).accepts(driver.look(1)[0], tag.password)

    with pytest.raises(SettingNeeded, match="tag-type=ipc03"):
        bench.call(accepts)
    assert "CT" not in bench.sent()
    assert bench.call(accepts, Risk.STORED)


@pytest.mark.parametrize(
    ("device", "given", "types"),
    [
        (TCP, "IPC03", [None, 3]),
        (TCP, "iqc33, 02", [33, 2]),
        (TCP, ",ipc02", [None, 2]),
        (SERIAL, "ipc03", [99, 99]),
    ],
)
def test_a_given_type_goes_to_the_heads_that_have_it_and_report_none(connect, device, given, types):
    bench = connect(device, tag_type=given)
    assert bench.call(lambda driver: [channel.tag_type for channel in driver.channels]) == types


@pytest.mark.parametrize(
    ("device", "given", "words"),
    [
        (IPT, "iqc21", "cannot be 'iqc21'.*takes auto, ipc02, ipc03, ipc10"),
        (IPT, "02,03", "has 1 channel"),
        (PROFIBUS, "ipc03,ipc03", r"Channel 1 \(IQH3\) takes"),
    ],
)
def test_a_type_that_no_head_has_is_refused(connect, device, given, words):
    with pytest.raises(InputError, match=words):
        connect(device, tag_type=given)


@pytest.mark.parametrize("head", ["iqh3", "iqh1"])
def test_an_iqc33_s_addresses_where_the_module_cannot_ask_for_the_head(connect, head):
    bench = connect(PROFIBUS, f"{head}:32/4", route="modbus")
    bench.sim.head(1).set_type(33)
    bench.sim.fields[1].place(iso_tag("IQC33", "E008014882ED9BAC", bytes(range(64))))
    assert read(bench, 16, 8) == bytes(range(16, 24))
