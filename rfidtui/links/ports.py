"""The serial ports of this computer. Listing them opens none."""

import re
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from serial.tools.list_ports import comports
from serial.tools.list_ports_common import ListPortInfo

STABLE_PREFIX = "usb:"
_SYSFS = Path("/sys/class/tty")


@dataclass(frozen=True, slots=True)
class PortInfo:
    port: str
    description: str
    # Names a USB adapter whatever its port is called, and is itself a PORT; empty for others.
    stable_id: str
    location: str = ""  # the USB socket that it is plugged into

    @property
    def model(self) -> str:
        """The part of the stable id that all adapters of one kind share."""
        return self.stable_id[: len(f"{STABLE_PREFIX}0000:0000")]


def list_ports() -> list[PortInfo]:
    """In natural order. It can take seconds on Windows, so call it from a worker."""
    scanned = _scan()
    _drop_inherited_interfaces(scanned)
    ports = [_describe(found) for found in scanned if found.device and not _is_vacant(found.name)]
    return sorted(ports, key=lambda info: _natural(info.port))


def _scan() -> list[ListPortInfo]:
    for _ in range(3):
        # pyserial stumbles over an adapter that is pulled while it looks.
        with suppress(OSError, TypeError, ValueError):
            return list(comports())
    return []


def _drop_inherited_interfaces(scanned: list[ListPortInfo]) -> None:
    """On Windows, pyserial adds a composite device's interface number to the location of each
    plain adapter that it lists later, whose stable id would then depend on its neighbours."""
    number, owner = "", None
    for found in scanned:
        socket, _, interface = (found.location or "").partition(":x.")
        if interface and interface != number:
            number, owner = interface, (found.vid, found.pid)
        elif interface and (found.vid, found.pid) != owner:
            found.location = socket


def _is_vacant(name: str) -> bool:
    """Linux makes up to 32 ttyS devices, whether or not a UART is behind them."""
    try:
        return name.startswith("ttyS") and (_SYSFS / name / "type").read_text().strip() == "0"
    except OSError:
        return False


def _describe(found: ListPortInfo) -> PortInfo:
    description = (found.description or "").removesuffix(f" ({found.device})")
    if description in ("", "n/a", found.name):
        description = "built in" if found.vid is None else "USB serial adapter"
    if found.vid is None:
        return PortInfo(found.device, description, "")
    location = found.location or ""
    stable_id = f"{STABLE_PREFIX}{found.vid:04X}:{found.pid or 0:04X}"
    if found.serial_number:
        stable_id += ":" + re.sub(r"[^\w.-]", "_", found.serial_number)
        # The ports of a multi-port adapter share its serial number.
        if interface := re.search(r":\w+\.([1-9]\d*)$", location):
            stable_id += f":{interface[1]}"
    elif location:
        stable_id += f"@{location}"
    return PortInfo(found.device, description, stable_id, location)


def _natural(name: str) -> list[tuple[str, int]]:
    return [(text, int(digits or -1)) for text, digits in re.findall(r"(\D*)(\d*)", name.lower())]
