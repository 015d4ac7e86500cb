"""Every driver under the faults of a real line."""

import copy
import itertools
import random
import re

import pytest

from rfidtui.core.errors import NoReply, OnlyEcho, OnlyNoise, RfidError
from rfidtui.core.events import Sighting, State, Status
from rfidtui.core.frames import Role
from rfidtui.core.risk import Risk
from rfidtui.jobs.memory import read_user
from rfidtui.jobs.memory_write import apply_write, plan_write
from rfidtui.jobs.tags import pick_tag
from rfidtui.readers.device import Route
from rfidtui.readers.registry import DEVICE_NAMES, all_devices
from tests.support import wait_for

SERIAL = [device.name for device in all_devices() if device.route is Route.SERIAL]
every_device = pytest.mark.parametrize("device", DEVICE_NAMES)
every_serial_device = pytest.mark.parametrize("device", SERIAL)


def read(bench, address, length):
    return bench.call(lambda driver: read_user(driver, pick_tag(driver, 1), address, length))


def states(bench):
    seen = (event.state for event in list(bench.events) if isinstance(event, Status))
    return [state for state, _ in itertools.groupby(seen)]


def watching(connect, device, **options):
    """A bench whose stream has seen a tag come and go."""
    bench = connect(device, **options)
    bench.engine.watch([1])
    bench.sim.fields[1].place()
    wait_for(bench.sightings)
    bench.sim.fields[1].remove()
    wait_for(lambda: bench.sightings(Sighting.LEFT))
    return bench


def stream_is_back(bench):
    field = bench.sim.fields[1]
    before = len(bench.sightings())
    tag = field.place(field.stock[0])
    return wait_for(lambda: bench.sightings()[before:])[0].uid == tag.uid


@every_serial_device
@pytest.mark.parametrize("fault", ["split", "echo"])
def test_split_frames_and_echoes_change_nothing(connect, device, fault):
    bench = connect(device, start=False)
    bench.wire.switch(fault)
    tag = bench.sim.fields[1].place()
    assert read(bench.start(), 0, 24) == tag.user_data[:24]
    assert bench.frames(Role.BAD) == []
    assert len(bench.frames(Role.ECHO)) == (len(bench.sent()) if fault == "echo" else 0)


@every_serial_device
def test_a_wrong_baud_rate_and_a_bare_echo_are_named(connect, device):
    bench = connect(device, start=False, timeout=0.05)
    bench.wire.switch("drop")
    bench.wire.switch("echo")
    with pytest.raises(OnlyEcho):
        bench.start()
    bench = connect(device, start=False, timeout=0.05)
    bench.wire.on_frame = lambda frame: [b"\xfe\x80\xe0" * 4]
    with pytest.raises(OnlyNoise, match="baud rate"):
        bench.start()


@every_device
def test_a_late_reply_never_answers_the_next_request(connect, device):
    bench = connect(device)
    tag = bench.sim.fields[1].place()
    tag.write(tag.chip.user_blocks.start, b"AAAAAAAAAAAAAAAABBBBBBBBBBBBBBBB")
    held = []

    def hold(frame):
        held.append(frame)
        return []

    def read_twice(driver):
        with driver.memory(pick_tag(driver, 1)) as memory:
            first, size = memory.chip.user_blocks.start, memory.chip.block_size
            bench.wire.on_frame = hold
            with pytest.raises(NoReply):
                memory.read(range(first, first + 1))
            # The old reply comes only when the next request has gone out.
            bench.wire.on_frame = lambda frame: [*(held.pop(0) for _ in held[:]), frame]
            return memory.read(range(first + 16 // size, first + 16 // size + 1))

    assert set(bench.call(read_twice)) == set(b"B")


@every_device
def test_the_stream_is_back_after_a_power_cycle(connect, device):
    bench = watching(connect, device, heartbeat=0.1)
    bench.wire.switch("restart")
    assert stream_is_back(bench)


@every_device
def test_the_stream_is_back_after_unplugging(connect, device):
    bench = watching(connect, device)
    bench.wire.switch("unplug")
    wait_for(lambda: bench.engine.status.state is State.UNPLUGGED)
    bench.wire.switch("restart")
    bench.wire.switch("unplug", False)
    assert stream_is_back(bench)
    wait_for(lambda: len(states(bench)) > 2)  # identifying may itself have seen the tag
    assert states(bench) == [State.CONNECTED, State.UNPLUGGED, State.CONNECTED]


@every_device
def test_silence_is_not_an_empty_field(connect, device):
    bench = watching(connect, device, heartbeat=0.1)
    bench.wire.switch("drop")
    wait_for(lambda: bench.engine.status.state is State.NOT_ANSWERING)
    bench.wire.switch("restart")
    bench.wire.switch("drop", False)
    assert stream_is_back(bench)


def claimed(account, heading):
    spans = re.search(rf"{heading}: bytes ([-\d, ]+)\.", account)
    pairs = re.findall(r"(\d+)-(\d+)", spans[1]) if spans else []
    return {address for first, last in pairs for address in range(int(first), int(last) + 1)}


@every_device
@pytest.mark.parametrize("mishap", ["pulled", "swapped", "reply lost"])
def test_the_account_of_a_broken_write_is_true_at_every_frame(connect, device, mishap):
    for moment in itertools.count():
        bench = connect(device, timeout=0.03)
        field = bench.sim.fields[1]
        tag = field.place()
        other = copy.deepcopy(tag)
        other.uid = tag.uid[:-1] + bytes([tag.uid[-1] ^ 1])
        other.memory = bytearray(tag.memory.replace(tag.uid, other.uid))
        old, others_old = tag.user_data, other.user_data
        # Two runs of blocks, so that there is a moment between two writes.
        edits = {0: bytes(b ^ 0xFF for b in old[:4]), 16: bytes(b ^ 0xFF for b in old[16:20])}
        plan = bench.call(lambda driver, e=edits: plan_write(driver, pick_tag(driver, 1), e))
        requests = itertools.count()

        def meddle(data, bench=bench, field=field, other=other, due=moment, requests=requests):
            now = next(requests) == due
            if mishap == "reply lost":
                bench.wire.on_frame = lambda frame: [] if now else [frame]
            elif now:
                field.tags = (other,) if mishap == "swapped" else ()
            return [data]

        bench.wire.on_request = meddle
        edited = {*range(4), *range(16, 20)}
        try:
            bench.call(lambda d, p=plan, b=bench: apply_write(d, p, b.journal), Risk.STORED)
            written, untouched, account = edited, set(), ""
        except RfidError as error:
            account = error.message
            written = claimed(account, "Written and read back") & edited
            untouched = claimed(account, "Not written")
            assert edited <= written | untouched | claimed(account, "not known to be written")
        assert all(tag.user_data[at] != old[at] for at in written), account
        assert all(tag.user_data[at] == old[at] for at in untouched), account
        assert other.user_data == others_old or other.uid.hex().upper() in account, account
        reached = next(requests) > moment
        bench.session.close()
        if not reached:
            break
    assert moment >= 4


@every_serial_device
def test_tags_are_read_right_through_noise(connect, device):
    bench = watching(connect, device, timeout=0.05)
    noise = random.Random(7)
    bench.wire.on_frame = lambda frame: [noise.randbytes(noise.choice([0, 0, 0, 3])) + frame]
    field = bench.sim.fields[1]
    while not bench.frames(Role.BAD):
        assert stream_is_back(bench)
        left = len(bench.sightings(Sighting.LEFT))
        field.remove()
        wait_for(lambda before=left: len(bench.sightings(Sighting.LEFT)) > before)
    assert {tag.uid for tag in bench.sightings()} == {field.stock[0].uid}
