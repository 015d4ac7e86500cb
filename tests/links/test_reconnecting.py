"""A real engine and driver over each real route, while the cable is pulled."""

import os
from contextlib import contextmanager
from types import SimpleNamespace

import pytest

from rfidtui.core.errors import LinkError
from rfidtui.core.events import Sighting, State, TagEvent, Traffic
from rfidtui.core.frames import Role
from rfidtui.core.risk import Risk
from rfidtui.engine.options import Options
from rfidtui.jobs.memory import read_user
from rfidtui.jobs.memory_write import apply_write, plan_write
from rfidtui.jobs.session import Session, Target
from rfidtui.jobs.tags import pick_tag
from rfidtui.links import ports
from tests.links.routes import over, server
from tests.links.support import usb, wire_to
from tests.support import wait_for

STREAMS = [("identcontrol", "pty"), ("iph350", "socket"), ("identcontrol-tcp", "tcp")]
IMAGES = [("identcontrol-profibus", "dp"), ("ipt-interbus", "modbus")]


@contextmanager
def watching(port, name, wire):
    """A session whose stream has seen the first tag."""
    with Session(Target(port, name), options=Options(pause=0, retry=0.05)) as session:
        events = []
        session.engine.feed.subscribe(events.extend)
        session.identity()
        session.engine.watch([1])
        line = SimpleNamespace(session=session, engine=session.engine, wire=wire, events=events)
        line.field = wire.simulator.fields[1]
        line.tag = line.field.place()
        wait_for(lambda: arrivals(line) == [line.tag.uid])
        yield line


@pytest.fixture
def line(request):
    name, route = request.param
    wire = wire_to(name)
    with server(route, wire) as served, watching(served.port, name, wire) as line:
        line.served = served
        yield line


def arrivals(line):
    tags = [event for event in list(line.events) if isinstance(event, TagEvent)]
    return [event.tag.uid for event in tags if event.kind is Sighting.ARRIVED]


def is_junk(event):
    return isinstance(event, Traffic) and event.frame.role is Role.BAD


def await_state(line, state):
    wait_for(lambda: line.engine.status.state is state)


def replug(line):
    """Once the engine has noticed; the reader loses its power too, and with it the stream."""
    await_state(line, State.UNPLUGGED)
    assert line.engine.status.error.remedy
    wait_for(lambda: not line.served.plugged)
    line.wire.switch("restart")
    line.wire.switch("unplug", on=False)
    await_state(line, State.CONNECTED)


def assert_the_stream_runs(line):
    other = line.field.stock[1]
    line.field.tags = (other,)
    wait_for(lambda: other.uid in arrivals(line))
    assert set(arrivals(line)) == {line.tag.uid, other.uid}


@pytest.mark.parametrize("line", STREAMS + IMAGES, indirect=True, ids="-".join)
def test_pulled_while_idle(line):
    line.wire.switch("unplug")
    replug(line)
    assert_the_stream_runs(line)


@pytest.mark.parametrize("line", STREAMS, indirect=True, ids="-".join)
def test_pulled_in_the_middle_of_a_frame(line):
    pass_on, protocol = line.wire.on_frame, line.engine.call(lambda driver: driver.protocol)
    line.wire.on_frame = lambda frame: [frame[:-2]]
    line.field.tags = (line.field.stock[1],)
    # On a busy machine the engine may have given the piece up before we look.
    wait_for(lambda: protocol.holding or any(map(is_junk, list(line.events))))
    line.wire.switch("unplug")
    await_state(line, State.UNPLUGGED)
    line.wire.on_frame = pass_on
    replug(line)
    assert_the_stream_runs(line)


@pytest.mark.parametrize("line", STREAMS + IMAGES, indirect=True, ids="-".join)
def test_pulled_in_the_middle_of_a_write_which_is_not_repeated(line):
    data, writes = b"\xca\xfe\xba\xbe", []

    def pull_at_the_write(request):
        if data in request or data.hex().upper().encode() in request:
            writes.append(request)
            line.wire.switch("unplug")
        return [request]

    plan = line.engine.call(lambda driver: plan_write(driver, pick_tag(driver, 1), {4: data}))
    line.wire.on_request = pull_at_the_write
    with pytest.raises(LinkError, match="not known to be written: bytes 4-7"):
        line.engine.call(lambda d: apply_write(d, plan, line.session.journal), Risk.STORED)
    replug(line)
    line.engine.call(lambda driver: read_user(driver, pick_tag(driver, 1), 4, 4))
    assert len(writes) == 1
    assert_the_stream_runs(line)


def test_the_adapter_returns_under_another_name(monkeypatch):
    wire, again, listed = wire_to("identcontrol"), wire_to("identcontrol"), []
    monkeypatch.setattr(ports, "comports", lambda: listed)
    with (
        over("pty", wire) as first,
        over("pty", again) as second,
        over("pty", wire_to("identcontrol")) as stranger,
    ):
        listed.append(usb(os.path.realpath(first), "OURS"))
        with watching(listed[0].device, "identcontrol", wire) as line:
            listed[:] = [usb(os.path.realpath(stranger), "OTHER", "1-3")]
            wire.switch("unplug")
            wait_for(lambda: "cannot be recognised" in str(line.engine.status.error))
            listed.append(usb(os.path.realpath(second), "OURS", "1-4"))
            await_state(line, State.CONNECTED)
            line.field = again.simulator.fields[1]
            assert_the_stream_runs(line)
