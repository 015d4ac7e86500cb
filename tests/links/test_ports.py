"""Listing adapters, and finding one again. Only the system's own list is made up."""

import json
import os

import pytest
from click.testing import CliRunner
from serial.tools.list_ports_common import ListPortInfo

from rfidtui.cli.ports import ports as command
from rfidtui.core.errors import LinkError
from rfidtui.links import ports
from rfidtui.links.adapter import Adapter
from rfidtui.links.ports import PortInfo, list_ports
from tests.links.support import usb
from tests.support import run_command


@pytest.fixture
def plugged(monkeypatch):
    found = []
    monkeypatch.setattr(ports, "comports", lambda: found)
    return found


def opened(name):
    adapter = Adapter(name)
    adapter.opened(adapter.device())
    adapter.device()
    return adapter


def test_ports_are_in_natural_order(plugged):
    plugged += [usb(name) for name in ("COM10", "COM2", "com3", "COM1", "COM100")]
    assert [p.port for p in list_ports()] == ["COM1", "COM2", "com3", "COM10", "COM100"]


def test_descriptions_and_stable_ids(plugged):
    plugged += [
        ListPortInfo("COM1"),
        usb("COM2", "A50285BI", description="USB Serial Port (COM2)"),
        usb("COM3", location="1-4.2", description="n/a"),
        usb("COM4", "FT 4?", "1-3:1.0"),
        usb("COM5", "FT 4?", "1-3:1.1"),
    ]
    assert list_ports() == [
        PortInfo("COM1", "built in", ""),
        PortInfo("COM2", "USB Serial Port", "usb:0403:6001:A50285BI", "1-2"),
        PortInfo("COM3", "USB serial adapter", "usb:0403:6001@1-4.2", "1-4.2"),
        PortInfo("COM4", "FT232R", "usb:0403:6001:FT_4_", "1-3:1.0"),
        PortInfo("COM5", "FT232R", "usb:0403:6001:FT_4_:1", "1-3:1.1"),
    ]


def test_a_ttys_device_with_no_uart_is_left_out(plugged, tmp_path, monkeypatch):
    monkeypatch.setattr(ports, "_SYSFS", tmp_path)
    for name, kind in (("ttyS70", "4"), ("ttyS71", "0")):
        (tmp_path / name).mkdir()
        (tmp_path / name / "type").write_text(f"{kind}\n")
        plugged.append(ListPortInfo(f"/dev/{name}"))
    assert [p.port for p in list_ports()] == ["/dev/ttyS70"]


def test_an_adapter_pulled_during_the_listing_does_not_end_it(monkeypatch):
    attempts = iter([lambda: int(None, 16), lambda: [usb("COM1")]])
    monkeypatch.setattr(ports, "comports", lambda: next(attempts)())
    assert [p.port for p in list_ports()] == ["COM1"]


def test_an_adapter_is_followed_by_its_serial_number_and_not_by_its_name(plugged):
    plugged += [usb("COM3", "A")]
    adapter = opened("COM3")
    plugged[:] = [usb("COM3", "B"), usb("COM4", "A", "1-5")]
    assert adapter.device() == "COM4"


def test_one_without_a_serial_number_is_followed_by_its_socket(plugged):
    plugged += [usb("COM3"), usb("COM4", location="1-3")]
    adapter = opened("COM3")
    del plugged[0]
    with pytest.raises(LinkError, match="COM3 is unplugged"):
        adapter.device()
    plugged += [usb("COM7")]
    assert adapter.device() == "COM7"


@pytest.mark.parametrize(
    ("before", "after", "candidate"),
    [
        ([usb("COM3")], [usb("COM5", location="1-7")], "COM5"),
        ([usb("COM3", "A")], [usb("COM3", "B", vid=0x1A86)], "COM3"),
        (
            [usb("COM3", "0001"), usb("COM4", "0001", "1-3")],
            [usb("COM4", "0001", "1-3"), usb("COM5", "0001", "1-7")],
            "COM5",
        ),
    ],
    ids=["in another socket", "another under its name", "clones with one serial number"],
)
def test_where_unsure_it_names_the_candidates_and_asks(plugged, before, after, candidate):
    plugged += before
    adapter = opened("COM3")
    plugged[:] = after
    with pytest.raises(LinkError) as caught:
        adapter.device()
    assert f"It may be {candidate} (FT232R)." in caught.value.message
    assert "Pick" in caught.value.remedy


def test_ports_of_one_adapter_that_nothing_tells_apart_keep_their_names(plugged):
    plugged += [usb("COM3", "A"), usb("COM4", "A")]
    assert opened("COM4").device() == "COM4"


def test_a_stable_id_is_a_port(plugged):
    with pytest.raises(LinkError, match="not plugged in"):
        Adapter("usb:0403:6001:A").device()
    plugged += [usb("COM3", "A")]
    assert Adapter("USB:0403:6001:a").device() == "COM3"
    plugged += [usb("COM4", "A", "1-3")]
    with pytest.raises(LinkError, match=r"COM3 .* or COM4"):
        Adapter("usb:0403:6001:A").device()


def test_the_command_lists_them(plugged):
    assert "No serial port was found" in CliRunner().invoke(command).stderr
    plugged += [usb("COM10", "A1"), ListPortInfo("COM2")]
    assert CliRunner().invoke(command).stdout.splitlines() == [
        "COM2   built in",
        "COM10  FT232R    usb:0403:6001:A1",
    ]
    first = CliRunner().invoke(command, "--json").stdout.splitlines()[0]
    assert json.loads(first) == {"port": "COM2", "description": "built in", "stable_id": None}


def test_the_command_loads_nothing_slow():
    imports = run_command("ports", env=os.environ | {"PYTHONPROFILEIMPORTTIME": "1"}).stderr
    assert "serial.tools.list_ports" in imports
    slow = ("textual", "rich", "pymodbus", "pyprofibus", "rfidtui.engine", "rfidtui.readers")
    assert [name for name in slow if f" {name}" in imports] == []
