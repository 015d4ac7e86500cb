"""A connection as the app and the commands use it: an engine with its journal."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Self

from rfidtui.core.errors import InputError
from rfidtui.core.identity import Identity
from rfidtui.engine.engine import Engine
from rfidtui.engine.options import Options
from rfidtui.jobs.journal import Journal
from rfidtui.links.address import parse_address
from rfidtui.links.link import Link
from rfidtui.links.opener import opener
from rfidtui.links.simulated import open_simulated
from rfidtui.readers.device import Device, Route
from rfidtui.readers.registry import find_device
from rfidtui.sim.field import TagField
from rfidtui.sim.wire import Wire

SIMULATED = "sim://"
SHARED_WARNING = "A PLC may be driving this reader, and a tag command of ours ends the PLC's."


@dataclass(frozen=True, slots=True)
class Target:
    """What to connect to. `sim://DEVICE[/MODEL]` is a simulated reader in this process."""

    port: str
    device: str | None = None  # None until it is detected
    baud: int | None = None
    read_only: bool = False
    timeout: float | None = None
    tag_type: str | None = None

    @property
    def simulated(self) -> bool:
        return self.port.startswith(SIMULATED)

    @property
    def mapped(self) -> bool:
        return self.port.lower().startswith("modbus://")

    @property
    def only_listens(self) -> bool:
        """Nothing is sent, so every frame is a PLC's."""
        return self.mapped and self.read_only

    @property
    def caution(self) -> str:
        """What the user must know before this port is even read."""
        if not self.mapped:
            return ""
        intrusion = (
            "Connecting sends commands, which end any that a PLC has running on this reader; "
            "--read-only only listens. "
        )
        return ("" if self.read_only else intrusion) + (
            "modbus:// is for an image that a PLC or gateway maps. Reading a reader's own Modbus "
            "port takes replies away from the PLC: use tcp:// for such a reader."
        )

    @property
    def device_name(self) -> str | None:
        """The device as given, or as a simulated port names it."""
        if self.simulated and not self.device:
            return self.port.removeprefix(SIMULATED).partition("/")[0]
        return self.device


def simulated_wire(port: str) -> Wire:
    """The reader behind a `sim://` port, with tags passing."""
    name, _, model = port.removeprefix(SIMULATED).partition("/")
    device = find_device(name)
    simulator = device.simulator(model or next(iter(device.models)))
    for field in simulator.fields.values():
        field.run()
    return Wire(simulator, paced=True)


def link_opener(target: Target, device: Device, wire: Wire | None) -> Callable[[], Link]:
    """`wire` is the simulated reader that stands for the port, if one does."""
    baud = target.baud or next(iter(device.bauds), None)
    if target.baud and device.route is Route.SERIAL and target.baud not in device.bauds:
        raise InputError(
            f"{device.title} does not run at {target.baud} baud.",
            f"Choose from {', '.join(map(str, sorted(device.bauds)))}.",
        )
    if wire:
        return lambda: open_simulated(wire, baud)
    if device.route is Route.TCP and parse_address(target.port).scheme in ("", "rfc2217"):
        raise InputError(
            f"{device.title} is not reached through a serial port.",
            "Give tcp://HOST as the PORT, or leave out -d.",
        )
    return opener(target.port, baud, device.image)


class Session:
    """Subscribe to `engine.feed`, then `start`; as a context manager it also closes."""

    def __init__(
        self, target: Target, wire: Wire | None = None, options: Options | None = None
    ) -> None:
        if target.device_name is None:
            raise InputError("The kind of reader is not known.", "Give it with -d, or detect it.")
        self.target = target
        self.device = find_device(target.device_name)
        self.wire = wire or (simulated_wire(target.port) if target.simulated else None)
        self.journal = Journal(target.port, self.device.name)
        options = replace(
            options or Options(),
            read_only=target.read_only,
            timeout=target.timeout,
            tag_type=target.tag_type,
            on_loan=self.journal.on_loan,
        )
        self.engine = Engine(self.device, link_opener(target, self.device, self.wire), options)
        self.engine.feed.subscribe(self._note_model)

    def start(self) -> None:
        self.engine.start()

    def identity(self) -> Identity:
        """Waits for the first attempt to connect, and raises if that failed."""
        return self.engine.ready.result()

    def simulated_field(self, channel: int) -> TagField | None:
        """None unless the reader is a simulated one inside this process."""
        return self.wire.simulator.fields.get(channel) if self.wire else None

    def close(self) -> None:
        self.engine.close()

    def __enter__(self) -> Self:
        self.start()
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def _note_model(self, events: object) -> None:
        if identity := self.engine.status.identity:
            self.journal.model = identity.model
