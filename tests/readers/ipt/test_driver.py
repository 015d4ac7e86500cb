"""What the IPT-FP does differently from an IDENTControl."""

import pytest

from rfidtui.core.events import Notice
from rfidtui.core.frames import Role
from rfidtui.core.risk import Risk
from rfidtui.readers.ipt.protocol import IMAGE
from tests.readers.identcontrol.support import IPT, assess, h, place, put
from tests.support import Script, wait_for

VERSION = (b"IPT1-F", b"095725", b"01I040", b"170399", b"U-P6B5", b"099100", b"01K034", b"170399")


def station(replies):
    """It answers either toggle, and never shows status FF unless the script says so."""
    replies = {bytes([3, 0, n]): [h("00 01") + text] for n, text in enumerate(VERSION, 1)} | {
        h(command): list(map(h, rests)) for command, rests in replies.items()
    }
    script = Script({})
    script.image = IMAGE
    for command, rests in replies.items():
        for toggle in (0, 1):
            header = bytes([command[0], command[1] | toggle])
            script.replies[(header + command[2:]).ljust(10, b"\0")] = [header + r for r in rests]
    return script


def test_the_version_is_read_in_its_eight_parts(connect):
    identity = connect(IPT, station({})).identity
    assert (identity.model, identity.firmware, identity.channels) == ("IPT1-F", "01I040", (1,))
    assert dict(identity.details)["Base software number"] == "01K034"


def test_a_stream_that_starts_with_no_report_and_a_type_that_has_only_codes(connect):
    refusals = {"10 10 00 1D": ["04 01"], "10 10 00 00": ["04 01"], "01 00": ["05 01"]}
    script = station(refusals | {"1D 00": ["FF 00"], "02 00": ["00 01"]})
    bench = connect(IPT, script)
    bench.engine.watch()
    wait_for(lambda: any(frame.status == "FF" for frame in bench.frames()))
    script.send(bench.wire.outputs[:2] + h("00 01 01 08 72 E7 00"))
    assert wait_for(bench.sightings)[0][1:3] == (h("010872E700"), "IPC02")


def test_a_byte_left_behind_an_ipc03_s_code_is_found_out(connect):
    script = station({"10 10 00 1D": ["00 01 04 C3 A7 1E"], "01 00": ["00 01 04 C3 A7 1E 39"]})
    [tag] = connect(IPT, script).call(lambda driver: driver.look(1))
    assert (tag.uid, tag.chip) == (h("04C3A71E"), "IPC03")


@pytest.mark.parametrize(
    ("serial", "first", "label"),
    [
        ("00 01 01 08 72 E7", "00 01", "010872E7"),
        ("04 01", "04 01", "010872E700"),
        ("04 01", "00 01", "010872E7?"),
        ("05 01", "05 01", "010872E7?"),  # a protected IPC03 answers so too
    ],
)
def test_reading_words_settles_whether_a_zero_belongs_to_the_code(connect, serial, first, label):
    words = {"10 10 00 1D": [serial], "10 10 00 00": [first]}
    bench = connect(IPT, station(words | {"01 00": ["00 01 01 08 72 E7 00"]}))
    assert bench.call(lambda driver: driver.look(1))[0].label == label
    assert bool(bench.notices()) == label.endswith("?")


def test_an_ipc02_that_refuses_words_does_not_lengthen_the_next_tag_s_code(connect):
    replies = {"10 10 00 1D": ["04 01"], "01 00": ["00 01 01 08 72 E7 7C"]}
    script = station(replies | {"1D 00": ["FF 00"], "02 00": ["00 01"]})
    bench = connect(IPT, script)
    bench.engine.watch()
    wait_for(lambda: any(frame.status == "FF" for frame in bench.frames()))
    script.send(bench.wire.outputs[:2] + h("00 01 04 C3 A7 1E 00"))
    assert wait_for(bench.sightings)[0].label == "04C3A71E?"


def test_a_code_of_zeros_is_a_code(connect):
    bench = connect(IPT, station({"01 00": ["00 01"]}), tag_type="02")
    assert bench.call(lambda driver: driver.look(1))[0].uid == bytes(5)


@pytest.mark.parametrize("known", ["", "set", "given"])
def test_the_user_is_asked_for_the_tag_type_where_a_code_may_be_longer(connect, known):
    bench = connect(IPT, tag_type="ipc03" if known == "given" else None)
    if known == "set":
        put(bench, {"tag-type": "ipc03"})
    bench.engine.watch()
    wait_for(lambda: "EF" in bench.sent())
    place(bench, 1, "IPC03")
    assert wait_for(bench.sightings)[0].label == "04C3A71E" + "?" * (not known)
    remedies = [event.remedy for event in bench.events if isinstance(event, Notice)]
    assert ["--tag-type" in remedy for remedy in remedies] == [True] * (not known)
    assert ("CT" in bench.sent()) == (known == "set")


@pytest.mark.parametrize("form", "ABE")
def test_a_waiting_write_is_shown_and_ended_on_leaving(connect, form):
    bench, line = connect(IPT), f"{form}W000001ABCD"
    assert "tags that come later" in assess(bench, line).warning
    bench.send(line)
    assert bench.engine.status.standing == (f"{form}W on channel 1",)
    bench.session.close()
    assert bench.wire.outputs[0] == 0x02


def test_an_auto_command_gives_way_to_the_stream_once_it_is_done(connect):
    bench = connect(IPT)
    bench.engine.watch()
    wait_for(lambda: "EF" in bench.sent())
    bench.send("AW000001ABCD")
    tag = place(bench, 1, "IPC03")
    wait_for(bench.sightings)
    assert tag.user_data.startswith(b"ABCD")
    assert bench.engine.status.standing == ()


def test_every_fixcode_write_is_irreversible(connect):
    bench = connect(IPT)
    assert {assess(bench, f"{form}X0205ABCDE").risk for form in "SABE"} == {Risk.IRREVERSIBLE}


def test_read_only_on_a_mapped_image_shows_the_plc_and_sends_nothing(connect):
    bench = connect(IPT, route="modbus", read_only=True)
    bench.engine.watch()
    place(bench, 1, "IPC03")
    bench.wire.write(h("10 10 00 00"))
    assert wait_for(bench.sightings)[0].data == b"CARR"
    assert [frame.operation for frame in bench.frames(Role.OVERHEARD)] == ["SR"]
    bench.session.close()
    assert bench.sent() == []
