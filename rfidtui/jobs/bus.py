"""A PROFIBUS station before it exchanges data: what it says of itself, and its address."""

import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING

from rfidtui.core.errors import CheckFailed, InputError, NotAllowed
from rfidtui.core.frames import Span
from rfidtui.core.image import ImageSizes
from rfidtui.core.text import hexed
from rfidtui.jobs.journal import Item, Journal
from rfidtui.jobs.session import Target
from rfidtui.links.address import parse_address
from rfidtui.links.opener import open_bus
from rfidtui.readers.device import Device
from rfidtui.readers.registry import DEVICE_NAMES, find_device
from rfidtui.sim.dp_config import UNSET_STATION, image_of

if TYPE_CHECKING:
    from rfidtui.links.profibus.bus import Bus

ADOPTING_TIME = 3.0  # seconds for a station to store its new address and answer there
KEPT_ONLY_AT_FF = (
    "The address outlasts a power cut only with the rotary switches at FF; at 7E to FE the unit "
    "starts as 126 again."
)


@dataclass(frozen=True, slots=True)
class Station:
    address: int
    ident: int
    state: str
    master: int | None  # the master that has locked it
    config: bytes
    diagnostics: bytes  # the device's own, after the six standard bytes
    spans: tuple[Span, ...]  # what those mean

    @property
    def image(self) -> ImageSizes | None:
        return image_of(self.config)


def inspect_station(target: Target) -> Station:
    """By Slave_Diag and Get_Cfg, which change nothing."""
    explain = _device(target).explain_diagnostics
    with _bus(target) as bus:
        found = bus.require_station()
        config = bus.get_config()
    spans = explain(found.device) if explain and found.device else ()
    station = bus.place.station
    return Station(station, found.ident, found.state, found.master, config, found.device, spans)


def port_for(target: Target, station: int, **options: str) -> str:
    """The target's PORT for that station, with these options added."""
    options = {"station": ""} | dict(parse_address(target.port).options) | options
    query = "&".join(f"{name}={value}" for name, value in (options | {"station": station}).items())
    return f"{target.port.partition('?')[0]}?{query}"


def set_address(target: Target, new: int, confirm: Callable[[str], None]) -> int:
    """By Set_Slave_Address; returns the old address. `confirm` sees the change, and may raise."""
    if new not in range(UNSET_STATION):
        raise InputError(f"{new} is no address for a station.", "Choose one from 0 to 125.")
    if target.read_only:
        raise NotAllowed("Nothing was changed, because of --read-only.", "Leave it out.")
    device = _device(target)
    with _bus(target) as bus:
        old, found = bus.place.station, bus.require_station()
        if new == old:
            return old
        if new == bus.place.master:
            raise InputError(
                f"{new} is the address that rfidtui has as the master.",
                "Give it another with master= in the PORT.",
            )
        if bus.diagnose(new, tries=2):
            raise InputError(f"Another station already has address {new}.", "Choose a free one.")
        confirm(f"PROFIBUS address of the station with ident {found.ident:04X}: {old} -> {new}")
        # Under a PORT that no session has, as `undo` could not reach the station at its old one.
        journal = Journal(f"{target.port.partition('?')[0]}?station={old}", device.name)
        item = Item("bus-address", 0, hexed(bytes([old])), hexed(bytes([new])))
        with journal.change(f"bus address {old} to {new}", [item]):
            bus.set_address(new, found.ident)
            _prove(bus, new, found.ident)
    return old


def _prove(bus: "Bus", new: int, ident: int) -> None:
    deadline, old = time.monotonic() + ADOPTING_TIME, bus.place.station
    while time.monotonic() < deadline:
        if (found := bus.diagnose(new, tries=1)) and found.ident == ident:
            return
    if bus.diagnose(old):
        raise CheckFailed(
            f"The station kept its address {old}.",
            "It takes a new one only with its rotary switches at 7E to FF, and while no master "
            "has parameterised it. Set them, then switch it off and on.",
        )
    raise CheckFailed(
        f"The station answers neither at {new} nor at {old}.",
        "Switch it off and on, and look for it at both with `rfidtui bus config`.",
    )


@contextmanager
def _bus(target: Target) -> Iterator["Bus"]:
    with closing(open_bus(target.port, target.baud)) as bus:
        bus.require_silence()
        yield bus


def _device(target: Target) -> Device:
    """The one named, or else the kind of reader that has device diagnostics."""
    if target.device:
        return find_device(target.device)
    return next(d for d in map(find_device, DEVICE_NAMES) if d.explain_diagnostics)
