"""`rfidtui bus`, against the simulated station on a pty."""

import json

import pytest
from click.testing import CliRunner

from rfidtui.cli.bus import bus
from rfidtui.core.errors import CheckFailed, InputError, NotAllowed
from rfidtui.jobs import bus as job
from rfidtui.links.profibus.bus import Bus
from rfidtui.sim.serving import serve_dp
from tests.links.support import wire_to


@pytest.fixture
def served(monkeypatch):
    """A unit as it is delivered. Only the waits for a station that is not there are cut short."""
    diagnose = Bus.diagnose

    def skipping_the_absent(self, station, *args, **options):
        there = station == served.slave.station
        return diagnose(self, station, *args, **options) if there else None

    monkeypatch.setattr(Bus, "diagnose", skipping_the_absent)
    with serve_dp(wire_to("identcontrol-profibus"), station=126) as served:
        served.device = served.port.partition("?")[0]
        yield served


def run(*args):
    return CliRunner().invoke(bus, args, catch_exceptions=False)


def test_config_tells_how_to_connect_and_changes_nothing(served):
    result = run("config", served.device)
    assert "126 (7E on the switches)" in result.stdout
    assert "waiting for a master" in result.stdout
    assert "only for commissioning" in result.stderr
    assert f"'{served.port}'" in result.stderr
    assert (served.slave.master, any(served.wire.outputs)) == (0xFF, False)


def test_config_as_json(served):
    record = json.loads(run("config", served.device, "--json").stdout)
    assert (record["station"], record["ident"], record["master"]) == (126, "0B65", None)
    assert (record["outputs"], record["inputs"]) == served.slave.image
    assert len(bytes.fromhex(record["diagnostics"])) == 42
    assert record["parts"]


def test_a_new_address(served):
    result = run("address", served.device, "0x1F", "--yes", "--json")
    assert json.loads(result.stdout) == {
        "old": 126,
        "station": 31,
        "port": f"{served.device}?station=31",
    }
    assert "rotary switches at FF" in result.stderr
    assert served.slave.station == 31


@pytest.mark.parametrize(
    ("args", "error", "expected"),
    [
        (("5",), NotAllowed, "Add --yes"),
        (("5", "--yes", "--read-only"), NotAllowed, "--read-only"),
        (("126", "--yes"), InputError, "0 to 125"),
        (("1", "--yes"), InputError, "as the master"),
        (("5", "--yes", "--capture", "bus.jsonl"), InputError, "cannot be captured"),
    ],
)
def test_a_refused_change_leaves_the_address(served, args, error, expected):
    with pytest.raises(error, match=expected):
        run("address", served.device, *args)
    assert served.slave.station == 126


def test_an_address_that_is_taken(served, monkeypatch):
    diagnose = Bus.diagnose
    monkeypatch.setattr(Bus, "diagnose", lambda self, station, **_: diagnose(self, 126))
    with pytest.raises(InputError, match="already has address 5"):
        run("address", served.device, "5", "--yes")
    assert served.slave.station == 126


def test_a_station_whose_switches_fix_its_address(served, monkeypatch):
    monkeypatch.setattr(job, "ADOPTING_TIME", 0.05)
    served.slave.switches_set = True
    with pytest.raises(CheckFailed, match=r"kept its address 126.*rotary switches"):
        run("address", served.device, "5", "--yes")
