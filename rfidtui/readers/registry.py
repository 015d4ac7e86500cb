"""The readers that rfidtui knows. A family is imported only when it is used."""

from importlib import import_module
from typing import TYPE_CHECKING

from rfidtui.core.errors import InputError
from rfidtui.core.text import printable, slug, suggestion

if TYPE_CHECKING:
    from rfidtui.readers.device import Device

# Each module has a DEVICE.
_MODULES = {
    "identcontrol": "identcontrol.serial_device",
    "leuze": "leuze.device",
    "iph350": "iph350.device",
    "identcontrol-diag": "identcontrol.diag_device",
    "identcontrol-tcp": "identcontrol.tcp_device",
    "identcontrol-profibus": "identcontrol.profibus_device",
    "ipt-interbus": "ipt.device",
}

DEVICE_NAMES = tuple(_MODULES)  # likeliest first, which is the order of detection
DEMO_DEVICE = DEVICE_NAMES[0]


def find_device(name: str) -> "Device":
    if slug(name) not in _MODULES:
        raise InputError(
            f"There is no reader called '{printable(name[:40])}'.",
            f"{suggestion(name, _MODULES)} Choose from {', '.join(_MODULES)}.".strip(),
        )
    device: Device = import_module(f"rfidtui.readers.{_MODULES[slug(name)]}").DEVICE
    return device


def all_devices() -> list["Device"]:
    return [find_device(name) for name in DEVICE_NAMES]
