"""The PROFIBUS handshake, the modules, and watching a PLC."""

import pytest

from rfidtui.core.errors import Unavailable
from rfidtui.core.frames import Role
from rfidtui.core.image import ImageSizes
from rfidtui.core.registers import Access
from rfidtui.readers.identcontrol.wire.profibus import MODULES
from rfidtui.sim.dp_config import size_text
from tests.readers.identcontrol.support import (
    PROFIBUS,
    Image,
    encode,
    get,
    h,
    place,
    protocol_of,
    read,
    write,
)
from tests.support import wait_for

UID = "E0 08 01 48 82 ED 9B AC"


def image(outputs="", inputs=""):
    return Image(protocol_of(PROFIBUS), outputs, inputs)


def roles(frames):
    return [frame.role for frame in frames]


def test_the_same_command_twice_flips_the_toggle():
    bus = image()
    assert bus.send("SF1") == h("01 02")
    assert roles(bus.show("01 02 05 02")) == [Role.REPLY]
    assert bus.send("SF1") == h("01 03")
    assert bus.show() == []
    assert roles(bus.show("01 03 FF 03") + bus.show("01 03 05 04")) == [Role.PART, Role.REPLY]
    assert bus.protocol.overwritten == 0


@pytest.mark.parametrize("outputs", ["01 02", ""])
def test_a_stale_image_is_no_answer_and_is_not_sent_again(outputs):
    bus = image(outputs, f"01 02 00 07 {UID}")
    assert bus.first[-1].role is Role.LATE
    assert bus.send("SF1") == h("01 03")
    assert bus.show() == []
    [reply] = bus.show("01 03 05 09")
    assert (reply.role, reply.uid) == (Role.REPLY, None)


def test_a_reply_is_new_only_if_the_counter_has_moved():
    bus = image(inputs="02 03 00 07")
    bus.send("SF1")
    assert bus.show(f"01 02 00 07 {UID}") == []
    assert bus.show(f"01 02 00 09 {UID}")[0].uid == h(UID)


def test_a_reply_with_the_old_toggle_is_not_the_answer():
    bus = image()
    bus.send("SR1000001")
    bus.protocol.give_up()
    bus.send("SR1000101")
    assert roles(bus.show("10 12 00 02 41 41 41 41")) == [Role.LATE]
    assert bus.show("10 13 00 04 42 42 42 42")[0][:1] == (Role.REPLY,)


def test_the_counter_wraps_to_1_and_a_jump_counts_what_was_overwritten():
    bus = image(inputs="02 03 00 FD")
    bus.send("EF1")
    for inputs in ("1D 02 05 FF", f"1D 02 00 01 {UID}", "1D 02 05 02"):
        assert len(bus.show(inputs)) == 1
    assert bus.protocol.overwritten == 0
    bus.show("1D 02 05 04")
    assert bus.protocol.overwritten == 1


@pytest.mark.parametrize("inputs", ["", "1D 02 05 02"])
def test_a_counter_that_starts_again_shows_a_restart(inputs):
    bus = image("1D 02", "1D 02 05 63")
    assert "restarted" in bus.show(inputs)[0].summary
    assert bus.protocol.overwritten == 0


def test_channel_7_is_answered_by_each_head():
    bus = image()
    bus.send("SF7")
    replies = ("01 0E FF 01", f"01 02 00 02 {UID}", "01 04 05 03")
    frames = [frame for inputs in replies for frame in bus.show(inputs)]
    assert [(frame.role, frame.channel) for frame in frames[1:]] == [
        (Role.PART, 1),
        (Role.REPLY, 2),
    ]


def test_a_cleared_image_and_the_heads_answers_to_mm_count_as_no_loss():
    bus = image()
    bus.send("QU1")
    assert roles(bus.show("02 02 00 FC")) == [Role.REPLY]
    bus.send("MM1")
    bus.show("9B 05 00 FF")
    assert bus.protocol.overwritten == 0


def test_a_plc_s_password_is_masked_also_where_it_lingers_behind_the_next_command():
    bus = image()
    frames = bus.show(outputs="42 04 00 00 DE AD BE EF") + bus.show(
        outputs="18 05 01 00 DE AD BE EF"
    )
    assert [(frame.role, frame.operation) for frame in frames] == [
        (Role.OVERHEARD, "PS"),
        (Role.OVERHEARD, "PM"),
    ]
    assert "DE" not in "".join(frame.masked().hex + frame.summary for frame in frames)


@pytest.mark.parametrize(
    ("module", "lines"),
    [
        (ImageSizes(8, 8), ["PC2ABCDEFGH", "SX20205ABCDE", "WP1QTA.00.01.02", "SF1", "SR1000002"]),
        (ImageSizes(4, 64), ["SW1000001ABCD", "PS2ABCD", "SC22ABCD", "RP1QPT.00.00"]),
    ],
)
def test_what_a_module_cannot_carry_is_refused(module, lines):
    for line in lines:
        with pytest.raises(Unavailable, match="larger module"):
            encode(protocol_of(PROFIBUS, module), line)


@pytest.mark.parametrize("module", MODULES, ids=size_text)
def test_each_module_moves_memory_in_its_largest_chunks(connect, module):
    bench = connect(PROFIBUS, f"iph:{size_text(module)}")
    tag, data = place(bench, 1, "IPC03"), bytes(range(116))
    if module.outputs == 4:
        with pytest.raises(Unavailable, match="larger module"):
            write(bench, 0, data)
    else:
        write(bench, 0, data)
        assert tag.user_data == data
    bench.events.clear()
    assert read(bench) == tag.user_data
    counts = [frame.raw[1] >> 4 for frame in bench.frames(Role.REQUEST) if frame.operation == "SR"]
    assert max(counts) == module.inputs // 4 - 1


def test_a_small_module_says_what_it_cannot_read(connect):
    bench = connect(PROFIBUS, "iqh3:12")
    registers = {register.name: register for register in bench.call(lambda d: d.registers(1))}
    assert "OH" not in registers
    assert registers["TI"].access is Access.WRITE_ONLY
    assert h("0002") in get(bench)
    bench = connect(PROFIBUS, "iqh3:32")
    place(bench, 1, "IQC37")
    with pytest.raises(Unavailable, match="36 bytes"):
        read(bench)


def test_overwritten_replies_are_told(connect):
    bench = connect(PROFIBUS)
    bench.engine.watch([1])
    wait_for(lambda: any(frame.status == "05" for frame in bench.frames()))
    bench.sim.counter += 2
    place(bench, 1, "IQC21")
    assert "overwritten 2 messages" in wait_for(bench.notices)[0]


@pytest.mark.parametrize("line", ["SW1000001ABCD", "RS"])
def test_no_change_is_left_in_the_image_for_a_restart_to_repeat(connect, line):
    bench = connect(PROFIBUS)
    place(bench, 1, "IQC21")
    bench.send(line)
    bench.session.close()
    assert bench.wire.outputs[0] == 0x02


def test_read_only_on_a_mapped_image_shows_the_plc_and_sends_nothing(connect):
    bench = connect(PROFIBUS, route="modbus", read_only=True)
    bench.engine.watch()
    tag = place(bench, 1, "IQC21")
    bench.wire.write(h("1D 02"))
    assert wait_for(bench.sightings)[0].uid == tag.uid
    assert [frame.operation for frame in bench.frames(Role.OVERHEARD)] == ["EF"]
    bench.session.close()
    assert (bench.sent(), bench.wire.outputs.rstrip(b"\0")) == ([], h("1D 02"))
