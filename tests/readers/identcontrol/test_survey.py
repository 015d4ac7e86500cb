"""What connecting sends to a unit that has no VE."""

import pytest

from rfidtui.core.errors import NoReply, ReaderError
from rfidtui.core.events import State
from rfidtui.core.frames import Role
from rfidtui.core.image import ImageSizes
from rfidtui.sim import serving
from rfidtui.sim.wire import Wire
from tests.readers.identcontrol.support import IPT, PROFIBUS, TCP, findings, h, simulator
from tests.support import Bench, Script, wait_for

POWER, KEY = "00 0A BE {} 00 51 50 54 00 00", "00 0A BE {} 00 51 4B 31 00 00"


def unit(replies):
    """It confirms each command that it knows, and then gives the rest of the reply, if any."""
    script = Script({})
    for command, rest in replies.items():
        header = h(command)[2:4]
        telegrams = [header + h("FF 01"), *([header + h(rest)] if rest else [])]
        script.replies[h(command)] = [bytes([0, 2 + len(each)]) + each for each in telegrams]
    return script


def test_each_channel_gets_the_fewest_commands_that_name_its_head(connect):
    replies = {
        POWER.format("02"): "00 02 00 02 00 04",
        POWER.format("04"): "04 02",
        KEY.format("04"): "04 02",
        "00 04 02 04": "00 02",
        "00 04 02 06": "04 02",
    }
    bench = connect(TCP, script := unit(replies))
    assert [head.model for head in bench.identity.heads] == ["IQH3", "read/write head"]
    assert script.received == list(map(h, replies))


def test_a_head_that_ignores_rp_is_still_found(connect):
    replies = {POWER.format("02"): "", "00 04 02 02": "00 02", POWER.format("04"): "06 02"}
    bench = connect(TCP, unit(replies | {"00 04 02 06": "40 02"}))
    assert [head.model for head in bench.identity.heads] == ["read/write head", None]


def test_swapped_bytes_end_the_probing_before_a_read_becomes_another_command(connect):
    script = Script({h("BE 02 00 51 50 54").ljust(12, b"\0"): [h("BE 02 35 40")]})
    script.image = ImageSizes(12, 12)
    with pytest.raises(ReaderError, match="order"):
        connect(PROFIBUS, script)


@pytest.mark.parametrize("device", [PROFIBUS, IPT])
def test_a_silent_image_points_to_the_bus_and_the_map(connect, device):
    script = Script({})
    script.image = ImageSizes(12, 12)
    with pytest.raises(NoReply, match=r"answer (RP|VE).*exchanges data.*order"):
        connect(device, script)


@pytest.mark.parametrize(("device", "command"), [(PROFIBUS, "1D 02"), (IPT, "1D 00")])
@pytest.mark.parametrize("read_only", [False, True])
def test_a_running_command_that_connecting_ends_is_named(connect, device, command, read_only):
    bench = connect(device, route="modbus", read_only=read_only, start=False)
    bench.wire.write(h(command))
    told = [notice for notice in bench.start().notices() if "Connecting ends" in notice]
    assert ["read the fixcode on every tag" in notice for notice in told] == [True] * (
        not read_only
    )


@pytest.mark.parametrize(("device", "command"), [(PROFIBUS, "1D 02"), (IPT, "1D 00")])
def test_regaining_contact_leaves_the_plc_s_command_alone(device, command):
    wire = Wire(simulator(device))
    with serving.serve_modbus(wire) as server:
        bench = Bench(device, wire, server.port)
        with bench.session:
            identity = bench.session.identity()
            wire.switch("unplug")
            wait_for(lambda: bench.engine.status.state is State.UNPLUGGED)
            wire.write(h(command))
            bench.events.clear()
            wire.switch("unplug", False)
            wait_for(lambda: bench.engine.status.state is State.CONNECTED)
            assert bench.engine.status.identity == identity
    assert (bench.frames(Role.REQUEST), wire.outputs[:2]) == ([], h(command))


@pytest.mark.parametrize(("station", "found"), [(126, ["address-126"]), (5, [])])
def test_the_bus_itself_shows_a_unit_that_is_still_at_126(station, found):
    wire = Wire(simulator(PROFIBUS, "iph:8"))
    with serving.serve_dp(wire, station=station) as server:
        bench = Bench(PROFIBUS, wire, server.port)
        with bench.session:
            assert findings(bench) == found
