"""What pyserial's source says that it does on Windows, acted out on this system."""

import os
import sys
from contextlib import closing

import pytest
import serial

from rfidtui.core.errors import LinkError
from rfidtui.links import ports, serial_port
from rfidtui.links.opener import opener
from rfidtui.links.refusals import windows_refusal
from rfidtui.links.serial_port import PUMP_TIME, PumpedSerialLink
from tests.links.support import read_exactly, usb


def loopback():
    return serial.serial_for_url("loop://", timeout=PUMP_TIME)


@pytest.mark.parametrize(
    ("cause", "expected"),
    [
        ("PermissionError(13, 'Zugriff verweigert', None, 5)", "COM3 is in use"),
        ("PermissionError(13, 'Used by another process.', None, 32)", "COM3 is in use"),
        ("PermissionError(13, 'A device is not functioning.', None, 31)", "not functioning. Unp"),
        ("FileNotFoundError(2, 'The system cannot find the file', None, 2)", "There is no port"),
        ('OSError(22, "Le délai d\'attente a expiré.", None, 121)', "COM3: Le délai d'attente"),
        ("unforeseen", "unforeseen"),
    ],
)
def test_a_refusal_is_told_by_its_number_in_any_language(cause, expected):
    error = serial.SerialException(f"could not open port 'COM3': {cause}")
    assert expected in str(windows_refusal("COM3", error))


def test_a_write_that_the_driver_aborts_is_not_taken_as_sent():
    port = loopback()
    port.write = lambda data: 2  # pyserial: "canceled IO is no error"
    with closing(PumpedSerialLink(port)) as link, pytest.raises(LinkError, match="unplugged"):
        link.write(b"frame")


def test_a_com_port_is_never_looked_at_as_a_file(monkeypatch):
    looked_at = []
    open_link = opener("com10", 9600, None)
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", "win32")
        patch.setattr(ports, "comports", list)
        patch.setattr(serial_port, "_Port", lambda *_, **__: loopback())
        for name in ("stat", "lstat"):  # each would open the port, and be denied while we have it
            patch.setattr(os, name, lambda path, **_: looked_at.append(path) or os.fstat(2))
        link = open_link()
    with closing(link):
        link.write(b"ping")
        assert read_exactly(link, 4) == b"ping"
    assert looked_at == []


def test_an_adapter_does_not_inherit_the_interface_of_the_one_listed_before(monkeypatch):
    found = [
        usb("COM1", "DUAL", "1-1:x.0", vid=1),
        usb("COM2", "DUAL", "1-1:x.2", vid=1),
        usb("COM3", "PLAIN", "1-2:x.2", vid=2),
        usb("COM4", None, "1-3:x.2", vid=2),
        usb(""),  # a modem that has no port
    ]
    monkeypatch.setattr(ports, "comports", lambda: found)
    assert [port.stable_id for port in ports.list_ports()] == [
        "usb:0001:6001:DUAL",
        "usb:0001:6001:DUAL:2",
        "usb:0002:6001:PLAIN",
        "usb:0002:6001@1-3",
    ]
