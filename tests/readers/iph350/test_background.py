"""The tag stream, background functions, the baud change, and sleep."""

import pytest

from rfidtui.core.errors import ReaderError, Unavailable
from rfidtui.core.events import Sighting, State
from rfidtui.core.frames import Role
from rfidtui.core.risk import Risk
from tests.readers.iph350.support import (
    at_request,
    change,
    framed,
    literal,
    lose_reply,
    place,
    requests,
)
from tests.support import wait_for

ACKNOWLEDGEMENT = literal("ACK STX 3100 ETX 05")


def acknowledgements(bench):
    return [frame for frame in bench.frames(Role.REQUEST) if frame.raw == ACKNOWLEDGEMENT]


def test_the_stream_sees_all_six_chips_come_and_go_by_reads_alone(connect):
    bench = connect("iph350", read_only=True)
    stock = bench.sim.fields[1].stock
    before = [bytes(tag.memory) for tag in stock]
    bench.engine.watch()
    for count, tag in enumerate(stock, 1):
        bench.sim.fields[1].tags = (tag,)
        wait_for(lambda count=count: len(bench.sightings()) == count)
    bench.sim.fields[1].remove()
    wait_for(lambda: len(bench.sightings(Sighting.LEFT)) == 6)
    seen = bench.sightings()
    assert [(tag.chip, tag.uid) for tag in seen] == [(t.chip.name, t.uid or None) for t in stock]
    assert [tag.data for tag in seen if tag.chip == "IPC01"] == [b"Tool holder 0023"]
    assert [bytes(tag.memory) for tag in stock] == before
    assert "6100" not in bench.sent()


def test_a_report_is_acknowledged_and_a_repeat_is_no_new_tag(connect):
    bench = connect("iph350")
    bench.send("3100B")
    place(bench, "IPC01")
    wait_for(lambda: acknowledgements(bench))
    bench.sim.send(literal("STX 310001 ETX 02"))
    wait_for(lambda: len(acknowledgements(bench)) == 2)
    bench.sim.fields[1].remove()
    wait_for(lambda: bench.sightings(Sighting.LEFT))
    assert [tag.chip for tag in bench.sightings()] == ["IPC01"]


@pytest.mark.parametrize("line", ["3300B", "4301B"])
def test_a_tag_that_is_there_when_a_background_function_starts_is_shown(connect, line):
    bench = connect("iph350")
    place(bench, "IPC02")
    bench.send(line)
    assert [tag.chip for tag in wait_for(bench.sightings)] == ["IPC02"]


def test_of_another_programs_reports_only_a_code_is_taken_for_a_tag(connect):
    bench = connect("iph350")
    bench.send("4400S2020")
    bench.sim.send(framed("440011223344") + framed("4301010872E77C"))
    assert [tag.uid.hex() for tag in wait_for(bench.sightings)] == ["010872e77c"]


def test_a_repeat_of_another_programs_report_does_not_bring_the_tag_back(connect):
    bench = connect("iph350")
    for code in ("010872E77C", "010872E77C", "1122334455"):
        bench.sim.send(framed("4301" + code))
        bench.send("1002")
        bench.call(lambda driver: driver.keep_watching([1]))
    wait_for(lambda: bench.sightings()[-1].uid.hex() == "1122334455")
    assert [tag.uid.hex() for tag in bench.sightings()] == ["010872e77c", "1122334455"]


def test_the_stream_leaves_the_users_function_alone_and_leaving_ends_it(connect):
    bench = connect("iph350")
    bench.engine.watch()
    wait_for(lambda: "3000" in bench.sent())
    bench.send("2000B")
    assert bench.send("4301B")[-1].error is None  # no tag yet is no failure
    tag = place(bench, "IPC02")
    assert wait_for(bench.sightings)[0].uid == tag.uid
    assert [text[:5] for text in bench.engine.status.standing] == ["4301B", "2000B"]
    assert len(bench.sim.background) == 2
    bench.session.close()
    assert bench.sim.background == {}


def test_the_baud_change_is_tested_at_once_and_followed(connect):
    bench = connect("iph350")
    change(bench, {"baud-rate": "2400", "byte-timeout": "1000"})
    assert requests(bench)[4:] == ["10030960", "1002", "10040064"]
    assert (bench.sim.baud, bench.engine.status.baud, bench.sim.byte_timeout) == (2400, 2400, 1)


def test_no_acknowledgement_gets_between_the_baud_change_and_its_test(connect):
    bench = connect("iph350")
    bench.send("3100B")
    report = literal("STX 310001 ETX 02")
    bench.wire.on_frame = lambda frame: [report, frame, report] if b"1003" in frame else [frame]
    bench.send("100312C0")
    assert len(bench.frames(Role.UNASKED)) == 2
    assert (bench.sim.baud, acknowledgements(bench)) == (4800, [])


@pytest.mark.parametrize("code", ["1003", "1002"])
def test_a_lost_reply_during_the_baud_change_keeps_contact(connect, code):
    bench = connect("iph350", timeout=0.03)
    lose_reply(bench, code)
    bench.send("100304B0")
    assert (bench.sim.baud, bench.engine.status.baud) == (1200, 1200)


def test_no_baud_change_behind_a_device_server(connect):
    bench = connect("iph350", route="socket", timeout=5)
    with pytest.raises(Unavailable):
        bench.send("100304B0")
    assert "1003" not in bench.sent()


def test_a_failed_interface_test_is_reported_and_contact_is_kept(connect):
    bench = connect("iph350", timeout=0.03)
    at_request(bench, "1002", lambda: bench.sim.restart(0))
    bench.wire.on_frame = lambda frame: [frame] if bench.wire.host_baud == 9600 else []
    with pytest.raises(ReaderError, match="runs at 9600"):
        bench.send("100304B0")
    assert bench.send("1001")[-1].data


@pytest.mark.parametrize("line", ["1000", "1008"])
def test_reset_and_sleep_bring_the_link_back_to_9600(connect, line):
    bench = connect("iph350")
    bench.send("100304B0")
    bench.send(line)
    assert bench.call(lambda driver: driver.look(1), Risk.READ) == []
    assert (bench.sim.baud, bench.engine.status.baud, bench.notices()) == (9600, 9600, [])


def test_neither_stream_nor_heartbeat_nor_leaving_wakes_the_reader(connect):
    bench = connect("iph350")
    bench.send("1008")
    bench.call(lambda driver: (driver.keep_watching([1]), driver.ping()))
    assert bench.engine.status.standing == ("1008: asleep",)
    bench.session.close()
    assert bench.sim.asleep


def test_a_reader_that_was_left_asleep_connects(connect):
    bench = connect("iph350", start=False)
    bench.sim.asleep = True
    assert bench.start().identity.firmware == "10"


def test_a_power_cycle_at_another_rate_is_followed(connect):
    bench = connect("iph350", timeout=0.03, heartbeat=0.02)
    bench.send("100304B0")
    bench.wire.switch("restart")
    wait_for(lambda: bench.engine.status.baud == 9600)
    assert bench.engine.status.state is State.CONNECTED


def test_a_restart_is_announced(connect):
    bench = connect("iph350")
    bench.send("3100B")
    bench.wire.switch("restart")
    assert "restarted" in wait_for(bench.notices)[0]
    wait_for(lambda: not bench.engine.status.standing)
