"""What every driver does alike: over each real route to its simulator."""

import random

import pytest

from rfidtui.core.errors import InputError, NoTag, NotAllowed, ReaderError
from rfidtui.core.events import Sighting
from rfidtui.core.frames import Role
from rfidtui.core.registers import Access
from rfidtui.core.risk import Risk
from rfidtui.jobs.apply import apply_plan
from rfidtui.jobs.memory import read_snapshot, read_user
from rfidtui.jobs.memory_write import apply_write, plan_write
from rfidtui.jobs.plan import plan_settings
from rfidtui.jobs.registers import read_settings
from rfidtui.jobs.tags import pick_tag
from rfidtui.readers.registry import DEVICE_NAMES, all_devices
from tests.links.routes import ROUTES
from tests.support import wait_for

# For each reader, a setting and a value that it does not have yet.
SETTINGS = {
    "leuze": ("trigger-time", "500"),
    "iph350": ("byte-timeout", "1000"),
    "ipt-interbus": ("tag-type", "ipc03"),
}
IQH3_SETTING = ("tries-allowed", "7")


WAYS = [(device.name, route) for device in all_devices() for route in ROUTES[device.route]]


@pytest.fixture(params=WAYS, ids="-".join)
def bench(request, connect):
    device, route = request.param
    return connect(device, route=route)


def read(bench, *span):
    return bench.call(lambda driver: read_user(driver, pick_tag(driver, 1), *span))


def write(bench, address, data, allow=Risk.STORED):
    plan = bench.call(lambda driver: plan_write(driver, pick_tag(driver, 1), {address: data}))
    bench.call(lambda driver: apply_write(driver, plan, bench.journal), allow)
    return plan


def test_identify(bench):
    assert bench.identity.model
    assert bench.identity.channels == tuple(bench.sim.fields)
    assert bench.frames(Role.BAD) == []


def test_the_stream_reports_each_arrival_and_departure_once(bench):
    field = bench.sim.fields[1]
    bench.engine.watch()
    tag = field.place()
    wait_for(bench.sightings)
    assert read(bench, 0, 4) == tag.user_data[:4]  # which ends the stream in most readers
    field.remove()
    wait_for(lambda: bench.sightings(Sighting.LEFT))
    field.place(tag)
    wait_for(lambda: len(bench.sightings()) > 1)
    assert [(seen.channel, seen.uid) for seen in bench.sightings()] == [(1, tag.uid)] * 2
    assert [seen.uid for seen in bench.sightings(Sighting.LEFT)] == [tag.uid]
    assert bench.journal.entries() == []


def test_registers_are_read_or_known_to_be_unreadable(bench):
    readings = bench.call(lambda driver: read_settings(driver, 1))
    assert readings
    for reading in readings:
        register = reading.setting.register
        assert (reading.raw is None) == (register.access is Access.WRITE_ONLY), register.name


def test_a_setting_is_written_and_read_back(bench):
    name, value = SETTINGS.get(bench.session.device.name, IQH3_SETTING)
    plan = bench.call(lambda driver: plan_settings(driver, {1: {name: value}}))
    bench.call(lambda driver: apply_plan(driver, plan, bench.journal), plan.risk)
    [change] = plan.changes
    [reading] = bench.call(lambda driver: read_settings(driver, 1, [name]))
    assert reading.raw == (change.new if change.register.readable else None)


def test_user_memory_round_trips_arbitrary_bytes(bench):
    tag = bench.sim.fields[1].place()
    data = (b"\x03#\r\n\x02" + random.Random(1).randbytes(8192))[: tag.chip.user_size]
    write(bench, 0, data)
    assert tag.user_data == data
    assert read(bench) == data


def test_an_unaligned_write_keeps_its_neighbours(bench):
    tag = bench.sim.fields[1].place()
    before = tag.user_data
    plan = write(bench, 3, b"\xaa\xbb" + before[5:20])
    assert tag.user_data == before[:3] + b"\xaa\xbb" + before[5:]
    assert len(plan.new) * tag.chip.block_size == 8
    assert read(bench, 3, 2) == b"\xaa\xbb"


def test_a_snapshot_holds_the_user_memory(bench):
    tag = bench.sim.fields[1].place()
    snapshot = bench.call(lambda driver: read_snapshot(driver, pick_tag(driver, 1)))
    assert b"".join(snapshot.blocks[b] for b in snapshot.chip.user_blocks) == tag.user_data


def test_errors_change_nothing(bench):
    with pytest.raises(NoTag):
        read(bench)
    tag = bench.sim.fields[1].place()
    before = bytes(tag.memory)
    with pytest.raises(InputError, match="not fit"):
        write(bench, tag.chip.user_size - 1, b"\xaa\xbb")
    with pytest.raises(NotAllowed):
        write(bench, 0, b"\xaa\xbb", allow=Risk.VOLATILE)
    with pytest.raises(InputError, match="no channel 5"):
        bench.call(lambda driver: pick_tag(driver, 5))
    with pytest.raises(ReaderError):
        bench.call(lambda driver: pick_tag(driver, 1, b"other"))
    assert tag.memory == before
    assert bench.journal.entries() == []


@pytest.mark.parametrize("device", DEVICE_NAMES)
def test_read_only_watches_and_reads_but_sends_nothing_else(connect, device):
    bench = connect(device, read_only=True)
    tag = bench.sim.fields[1].place()
    if device == "leuze":  # write forward off: with it on, read-only refuses the trigger
        bench.sim.settings[0x01] = 0x31
    bench.engine.watch()
    wait_for(bench.sightings)
    before = bytes(tag.memory)
    assert read(bench, 0, 8) == tag.user_data[:8]
    with pytest.raises(NotAllowed, match="read-only"):
        write(bench, 0, b"\xaa\xbb")
    with pytest.raises(NotAllowed, match="read-only"):
        bench.send("hex FE FE")
    assert tag.memory == before
