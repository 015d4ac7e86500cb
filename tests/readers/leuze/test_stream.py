"""Watching: polls, and telegrams that come unasked."""

import pytest

from rfidtui.core.errors import NoReply
from rfidtui.core.events import Sighting
from rfidtui.jobs.registers import read_settings
from tests.readers.leuze.support import (
    FACTORY,
    ICODE1_SERIAL,
    MULTI_TAG,
    SLI_SERIAL,
    SLI_UID,
    VERSION,
    before_request,
    framed,
    lines,
    script,
    simulator,
)
from tests.support import wait_for

ICODE1_UID = "01000000011AAAF6"


def look(bench):
    return [(tag.label, tag.chip) for tag in bench.call(lambda driver: driver.look(1))]


def more_polls(bench, count=3):
    due = len(lines(bench, "I")) + count
    wait_for(lambda: len(lines(bench, "I")) >= due)


def trigger_once(bench):
    """A pulse at the trigger input, in the middle of the next poll."""

    def pulse():
        bench.wire.on_request = lambda data: [data]
        bench.sim.antenna.trigger(True, 0.0)

    before_request(bench, "I", pulse)


@pytest.mark.parametrize("nothing", ["Q0", "\x18", b"\x18", b"\x18\r\n", []])
def test_each_way_of_saying_no_tag(connect, nothing):
    bench = connect("leuze", script({"I": ICODE1_SERIAL}), timeout=0.03)
    bench.engine.watch()
    wait_for(bench.sightings)
    bench.sim.replies = script({"I": nothing}).replies
    assert wait_for(lambda: bench.sightings(Sighting.LEFT))[0].label == ICODE1_UID
    assert look(bench) == []
    assert bench.notices() == []


def test_a_silent_reader_is_not_an_empty_field(connect):
    bench = connect("leuze", simulator(tags=[0]), timeout=0.03)
    bench.engine.watch()
    wait_for(bench.sightings)
    bench.wire.switch("drop")
    wait_for(lambda: bench.engine.status.error)
    assert bench.sightings(Sighting.LEFT) == []
    bench = connect("leuze", timeout=0.03)
    bench.wire.switch("drop")
    with pytest.raises(NoReply):
        look(bench)


@pytest.mark.parametrize(
    "answer",
    [
        [f"1@004{SLI_UID}", ICODE1_SERIAL],
        [SLI_SERIAL, ICODE1_SERIAL],
        SLI_SERIAL + ICODE1_SERIAL,
        f"{SLI_SERIAL}@001{ICODE1_UID}",
        f"{SLI_SERIAL}01{ICODE1_UID}",
    ],
)
def test_each_way_of_listing_several_tags(connect, answer):
    bench = connect("leuze", script({"I": answer}))
    assert look(bench) == [(SLI_UID, "I-Code SLI"), (ICODE1_UID, "I-Code 1")]


def test_several_tags_come_and_go_each_by_itself(connect):
    bench = connect("leuze", simulator(MULTI_TAG, tags=[0, 1, 2]))
    bench.engine.watch()
    more_polls(bench)
    field = bench.sim.fields[1]
    field.remove(field.stock[1])
    more_polls(bench)
    assert [tag.uid for tag in bench.sightings()] == [tag.uid for tag in field.stock[:3]]
    assert [tag.label for tag in bench.sightings(Sighting.LEFT)] == [ICODE1_UID]


def test_telegrams_between_a_request_and_its_reply_become_tags(connect):
    answer = [ICODE1_SERIAL, "005044672616E", f"G00{FACTORY}"]
    bench = connect("leuze", script({"I": "Q0"}))
    bench.engine.watch()
    more_polls(bench)
    bench.sim.replies[framed("G1000")] = framed(*answer)
    assert bench.call(lambda driver: read_settings(driver, 1, ["01"]))[0].hex == "71"
    wait_for(lambda: len(bench.sightings(Sighting.LEFT)) == 2)
    assert [(tag.uid, tag.data) for tag in bench.sightings()] == [
        (bytes.fromhex(ICODE1_UID), None),
        (None, b"Fran"),
    ]


def test_a_reader_that_already_streams_loses_no_tag(connect):
    answer = [b"1AAAF6\r\n", ICODE1_SERIAL, VERSION]
    bench = connect("leuze", script({"V": answer, "I": "Q0"}))
    bench.engine.watch()
    more_polls(bench)
    assert [tag.label for tag in bench.sightings()] == [ICODE1_UID]


def test_permanent_read_is_one_arrival(connect):
    bench = connect("leuze", simulator({0x01: 0x01}, tags=[0]))
    bench.engine.watch()
    more_polls(bench, 5)
    assert [tag.label for tag in bench.sightings()] == [SLI_UID]
    assert bench.sightings(Sighting.LEFT) == []


def test_triggered_data_stays_as_long_as_its_tag(connect):
    bench = connect("leuze", simulator({0x0A: 0, 0x0B: 0}, tags=[0]))
    bench.engine.watch()
    wait_for(bench.sightings)
    trigger_once(bench)
    more_polls(bench, 4)
    assert [tag.data for tag in bench.sightings()] == [None, b"PALL"]
    assert bench.sightings(Sighting.LEFT) == []
    bench.sim.fields[1].remove()
    wait_for(lambda: len(bench.sightings(Sighting.LEFT)) == 2)


@pytest.mark.parametrize(("options", "size"), [(0x70, 256), (0x30, 232)])
def test_a_split_multiple_read_is_one_event(connect, options, size):
    bench = connect("leuze", simulator({0x01: 0x72, 0x02: options}, "8-byte-tags", [0]))
    bench.engine.watch()
    trigger_once(bench)
    data = wait_for(lambda: [tag.data for tag in bench.sightings() if tag.data])
    assert data == [bench.sim.fields[1].tags[0].user_data[:size]]


def test_tags_that_each_claim_to_be_the_last_are_all_listed(connect, monkeypatch):
    serials = [f"0@004E00401000000000{number}" for number in range(4)]
    bench = connect("leuze", script({"I": serials[0]}))

    def look_while_they_trickle_in(driver):
        listen, coming = driver.line.listen, serials[1:]

        def one_more(seconds, until=None):
            if seconds and not until and coming and lines(bench, "I") == ["I"]:
                bench.sim.send(framed(coming.pop()))
            return listen(seconds, until)

        monkeypatch.setattr(driver.line, "listen", one_more)
        return driver.look(1)

    assert len(bench.call(look_while_they_trickle_in)) == 4
