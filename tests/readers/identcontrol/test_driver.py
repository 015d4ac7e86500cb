"""The driver against readers that know only literal bytes, and against each kind of head."""

import random

import pytest

from rfidtui.core.errors import ReaderError, SettingNeeded, Unavailable
from rfidtui.core.events import Sighting
from rfidtui.core.frames import Role
from rfidtui.core.registers import Access
from tests.readers.identcontrol.support import (
    DIAG,
    PROFIBUS,
    SERIAL,
    TCP,
    WIRE_FORMS,
    get,
    h,
    place,
    put,
    read,
    summed,
    write,
)
from tests.readers.identcontrol.test_text_vectors import HEAD_VERSION, STATE, UID, UNIT_VERSION
from tests.support import Script, wait_for

every_wire_form = pytest.mark.parametrize("device", WIRE_FORMS)

VERSIONS = [
    b"00 P+F IDENT\r\nIC-KP2-2HRX-2V1\r\n#204980\r\n1830373\r\n01.07.05#\r\n",
    b"01 IQH3-F115-V1\r\n#70134031\r\n18-33061\r\n05.08.24#\r\n",
    b"62#\r\n",
]


def serial_script(more):
    replies = {b"VE": VERSIONS, b"GS": b"40#\r\n", b"QU1": b"01#\r\n"} | more
    return Script({summed(body): reply for body, reply in replies.items()}, 38400)


def heads(bench):
    return [head.model for head in bench.identity.heads]


def test_a_serial_unit_that_refuses_gs(connect):
    bench = connect(SERIAL, serial_script({b"RP1QPT\0\0": h("30 31 00 04 65 03")}))
    assert (bench.identity.model, bench.identity.firmware) == ("IC-KP2-2HRX-2V1", "1830373")
    assert heads(bench) == ["IQH3-F115-V1", None]
    assert get(bench, "PT", "tag-type", "multiplex") == [h("0004"), None, None]


def test_a_tag_event_just_before_a_reply_is_not_the_reply(connect):
    event = summed(b"01" + UID)
    more = {b"QU1": [event, summed(b"01")], b"RP1QOH\0\0": summed(h("3031 00000093 00000003"))}
    assert get(connect(SERIAL, serial_script(more)), "OH") == [h("0000009300000003")]


def test_the_diagnostic_port_of_the_manual(connect):
    unit = UNIT_VERSION.replace(b"1HB6", b"2HB6")
    versions = [unit, b"00031000#\r", HEAD_VERSION.replace(b"00031", b"00032")]
    bench = connect(DIAG, Script({summed(b"VE"): versions, summed(b"GS"): STATE}, 38400))
    assert heads(bench) == [None, "IQH1-FP-V1"]
    assert bench.identity.heads[0].note == "trigger sensor"
    assert get(bench, "tag-type", "TM1", "TM2", "MM", channel=2) == [b"33", b"\2\1", b"\0\0", b"\0"]


def test_a_tcp_unit_is_learnt_by_reads(connect):
    script = {
        "00 0A BE 02 00 51 50 54 00 00": "00 06 BE 02 FF 33  00 0A BE 02 00 34 00 02 00 04",
        "00 0A BE 04 00 51 50 54 00 00": "00 06 BE 04 FF 35  00 06 BE 04 06 36",
        "00 04 1D 02": f"00 06 1D 02 FF 0E  00 06 1D 02 05 0F  00 0E 1D 02 00 10 {UID.hex()}",
        "00 04 02 04": "00 06 02 04 FF 37  00 06 02 04 06 38",
        "00 04 02 02": "00 06 02 02 FF 11  00 06 02 02 00 12",
    }
    bench = connect(TCP, Script({h(key): h(value) for key, value in script.items()}), timeout=0.05)
    assert heads(bench) == ["IQH3", None]
    bench.engine.watch()
    assert wait_for(bench.sightings)[0][:3] == (1, UID, "IQC33")


@pytest.mark.parametrize(
    ("device", "model", "expected"),
    [
        (SERIAL, "iph", ["IPH-L2-V1"]),
        (SERIAL, "iqh3,iph,none,trigger", ["IQH3-F115-V1", "IPH-L2-V1", None, None]),
        (TCP, "iqh2,iph,none,iqh3", ["IQH2", "read/write head", None, "IQH3"]),
        (PROFIBUS, "none,iph", [None, "IPH-L2"]),
    ],
)
def test_channels_and_heads_are_found(connect, device, model, expected):
    assert heads(connect(device, model)) == expected


@every_wire_form
def test_the_iqh3_s_parameters_take_one_request_each(connect, device):
    bench = connect(device)
    bench.events.clear()
    get(bench)
    assert bench.sent().count("RP") == 15
    assert len(bench.sent()) <= 18
    put(bench, {"PT": "normal", "uid-filter": "E0080148", "E5": "10"})
    assert get(bench, "PT", "TI", "E5") == [h("0003"), h("E0080148"), b"\x0a"]
    put(bench, {"RD": "now"})
    assert get(bench, "PT", "TI") == [h("0004"), b""]


def test_the_saved_status_is_kept_although_reading_clears_it(connect):
    bench = connect(SERIAL)
    bench.sim.head(1).parameters["ST"] = h("0002")
    assert get(bench, "ST") + get(bench, "ST") == [h("0002")] * 2


@every_wire_form
def test_the_unit_s_settings_are_written_and_read_where_gs_exists(connect, device):
    bench = connect(device, "iqh3,trigger")
    plan = put(bench, {"multiplex": "on", "trigger-2": "head-1-inverted", "tag-type": "iqc33"})
    assert (bench.sim.multiplex, bench.sim.triggers[2], bench.sim.tag_types[1]) == (1, (1, 2), 33)
    access = Access.READ_WRITE if device in (SERIAL, DIAG) else Access.WRITE_ONLY
    assert {change.register.access for change in plan.changes} == {access}


def test_the_bus_address_is_set_on_the_diagnostic_port_alone(connect):
    bench = connect(DIAG)
    put(bench, {"bus-address": "26"})
    assert summed(b"SD1A") in [frame.raw for frame in bench.frames(Role.REQUEST)]
    with pytest.raises(Unavailable, match="diagnostic port"):
        connect(SERIAL).send("GA")


@every_wire_form
def test_the_afi_is_set_and_locked(connect, device):
    bench = connect(device)
    tag = place(bench, 1, "IQC21")
    put(bench, {"afi": "0x39", "dsfid": "7"})
    put(bench, {"afi-lock": "lock"})
    assert (tag.afi, tag.dsfid) == (0x39, 7)
    with pytest.raises(ReaderError, match="locked"):
        put(bench, {"afi": "1"})


@every_wire_form
@pytest.mark.parametrize(
    ("model", "chip"),
    [
        ("iqh3", "IQC37"),
        ("iqh3", "IQC33"),
        ("iqh1", "IQC33"),
        ("iqh2", "IQC42"),
        ("iph", "IPC03"),
        ("ish", "IDC-1K"),
    ],
)
def test_a_whole_tag_round_trips(connect, device, model, chip):
    bench = connect(device, model)
    tag = place(bench, 1, chip)
    put(bench, {"tag-type": chip})
    data = random.Random(3).randbytes(tag.chip.user_size)
    write(bench, 0, data)
    assert tag.user_data == read(bench) == data


def test_the_tag_type_is_borrowed_for_a_chip_that_needs_it(connect):
    bench = connect(SERIAL)
    tag = place(bench, 1, "IQC33")
    assert read(bench, 8, 8) == tag.user_data[8:16]
    assert bench.sim.tag_types[1] == 99
    bench = connect(SERIAL, read_only=True)
    place(bench, 1, "IQC33")
    with pytest.raises(SettingNeeded, match="tag-type=iqc33"):
        read(bench)


@pytest.mark.parametrize("device", [SERIAL, DIAG])
def test_multi_frame_mode_tracks_each_tag(connect, device):
    bench = connect(device)
    put(bench, {"QV": "multi-frame", "IF": "on"})
    first, second = place(bench, 1, "IQC21"), place(bench, 1, "IQC24")
    bench.engine.watch([1])
    wait_for(lambda: len(bench.sightings()) == 2)
    assert [tag.rssi for tag in bench.sightings()] == [82, 61]
    assert read(bench, 0, 4, uid=second.uid) == b"TOOL"
    bench.sim.fields[1].remove(first)
    assert [tag.uid for tag in wait_for(lambda: bench.sightings(Sighting.LEFT))] == [first.uid]


@every_wire_form
def test_a_trigger_sensor_s_edges_are_no_tags(connect, device):
    bench = connect(device, "iqh3,trigger")
    put(bench, {"trigger-2": "head-1"})
    bench.engine.watch()
    wait_for(lambda: "EF" in bench.sent())
    tag = place(bench, 1, "IQC21")
    wait_for(bench.sightings)
    bench.sim.fields[1].remove()
    wait_for(lambda: bench.sightings(Sighting.LEFT))
    assert [(seen.channel, seen.uid) for seen in bench.sightings()] == [(1, tag.uid)]
    assert any("sensor rests" in frame.summary for frame in bench.frames())


@every_wire_form
def test_a_restart_is_told_and_the_stream_restored(connect, device):
    bench = connect(device)
    bench.engine.watch([1])
    bench.send("RS")
    assert "restarted" in wait_for(bench.notices)[0]
    place(bench, 1, "IQC21")
    wait_for(bench.sightings)


def test_a_new_baud_rate_is_followed_at_the_restart(connect):
    bench = connect(SERIAL, timeout=0.05)
    bench.send("CI0,9600")
    bench.send("RS")
    assert bench.engine.status.baud == 9600
    assert get(bench, "TA") == [b"\2"]


@every_wire_form
def test_the_special_fixcode_locks_an_idc_1k_until_si(connect, device):
    bench = connect(device, "ish")
    place(bench, 1, "IDC-1K")
    lines = ("SP106ABCDEF", "SS106", "SR1000001", "SI1", "SR1000001")
    assert [bench.send(line)[-1].data for line in lines] == [None, b"ABCDEF", None, None, b"BIN "]


def test_a_tag_that_returns_during_a_roll_call_arrives_again(connect, monkeypatch):
    for name in ("RENEWAL", "ROLL_CALL"):
        monkeypatch.setattr(f"rfidtui.readers.identcontrol.stream.{name}", 3600.0)
    bench = connect(SERIAL)
    field = bench.sim.fields[1]
    tag = field.place()
    bench.engine.watch([1])
    wait_for(bench.sightings)
    bench.call(lambda driver: (driver.look(1), field.remove()))
    wait_for(lambda: bench.sightings(Sighting.LEFT))
    field.place(tag)
    wait_for(lambda: len(bench.sightings()) == 2)
