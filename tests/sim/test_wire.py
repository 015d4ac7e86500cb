import threading
import time

import pytest

from rfidtui.core.errors import InputError
from rfidtui.sim.simulator import Plant
from rfidtui.sim.wire import Wire
from tests.links.support import Mirror, read_exactly
from tests.support import PATIENCE, Script

REPLY = b"0123456789abcdefghijklmnopqrstuv"


@pytest.fixture
def wire():
    return Wire(Script({b"ask": REPLY}, 9600))


def pieces(wire):
    wire.write(b"ask")
    return list(iter(lambda: wire.read(0), b""))


def test_a_healthy_wire_answers_at_once(wire):
    assert pieces(wire) == [REPLY]


def test_a_paced_wire_takes_the_time_of_request_and_reply(wire):
    wire.paced = True
    start = time.monotonic()
    wire.write(b"ask")
    assert read_exactly(wire, len(REPLY)) == REPLY
    assert time.monotonic() - start >= (3 + len(REPLY)) * 10 / 9600


def test_split(wire):
    wire.switch("split")
    found = pieces(wire)
    assert len(found) > 1
    assert b"".join(found) == REPLY


def test_noise_comes_before_the_frame(wire):
    wire.switch("noise")
    (data,) = pieces(wire)
    assert data.endswith(REPLY)
    assert 1 <= len(data) - len(REPLY) <= 6


def test_echo(wire):
    wire.switch("echo")
    assert pieces(wire) == [b"ask" + REPLY]


def test_drop_loses_the_reply_but_not_the_request(wire):
    wire.switch("drop")
    assert pieces(wire) == []
    assert wire.simulator.received == [b"ask"]
    wire.switch("drop", on=False)
    assert pieces(wire) == [REPLY]


def test_delay(wire):
    wire.delay = 0.05
    wire.switch("delay")
    start = time.monotonic()
    wire.write(b"ask")
    assert wire.read(PATIENCE) == REPLY
    assert time.monotonic() - start >= 0.05


@pytest.mark.parametrize(
    "mismatch", [lambda w: w.switch("wrong-rate"), lambda w: setattr(w, "host_baud", 1200)]
)
def test_a_wrong_rate_garbles_both_ways(wire, mismatch):
    mismatch(wire)
    assert pieces(wire) == []
    wire.simulator.send(REPLY)
    garbled = wire.read(0)
    assert len(garbled) == len(REPLY)
    assert not set(garbled) & set(REPLY)


def test_hooks_change_a_request_and_a_frame(wire):
    wire.on_request = lambda data: [data, data]
    wire.on_frame = lambda frame: [frame[:2]]
    assert pieces(wire) == [b"0101"]


@pytest.mark.parametrize("end", [Wire.wake, lambda wire: wire.switch("unplug")])
def test_a_read_ends_when_woken_or_unplugged(wire, end):
    start = time.monotonic()
    threading.Timer(0.02, end, [wire]).start()
    assert wire.read(PATIENCE) == b""
    assert time.monotonic() - start < PATIENCE


def test_restarts_and_planted_faults_reach_the_reader(wire):
    happened = []
    wire.simulator.restart = lambda now: happened.append("restart")
    wire.simulator.plants = lambda: {"hot": Plant("Too hot", lambda: happened.append("hot"))}
    wire.switch("restart")
    wire.switch("hot")
    assert happened == ["restart", "hot"]
    with pytest.raises(InputError, match="Did you mean noise"):
        wire.switch("nose")


def test_an_image_moves_on_by_one_reply_each_cycle_and_then_stays():
    wire = Wire(Mirror())
    assert "noise" not in wire.fault_choices()
    wire.write(b"ab")
    wire.write(b"cd")
    assert wire.outputs == b"cd\0\0\0\0\0\0"
    assert [wire.inputs()[-2:] for _ in range(3)] == [b"ba", b"dc", b"dc"]
