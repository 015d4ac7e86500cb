"""The IDENTControl's driver, on any of its wire forms."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from rfidtui.core.errors import NoReply, ReaderError
from rfidtui.core.findings import Finding
from rfidtui.core.frames import Frame
from rfidtui.core.identity import Identity
from rfidtui.core.operations import Request
from rfidtui.core.registers import Access, Register
from rfidtui.core.risk import Risk
from rfidtui.readers.abilities import Application, Proposal
from rfidtui.readers.device import Device, Route
from rfidtui.readers.driver import checked
from rfidtui.readers.identcontrol import iqh3, survey
from rfidtui.readers.identcontrol.examine import examine_unit
from rfidtui.readers.identcontrol.heads import IQH3, kind_of
from rfidtui.readers.identcontrol.operations import CHANNELS
from rfidtui.readers.identcontrol.proposal import propose
from rfidtui.readers.identcontrol.registers import BUS_ADDRESS, KEY, MULTIPLEX, TAG_TYPE, TRIGGERS
from rfidtui.readers.identcontrol.settings import read_settings, write_settings
from rfidtui.readers.identcontrol.station import StationDriver
from rfidtui.readers.identcontrol.tag_type import take_given_types
from rfidtui.readers.line import Line
from rfidtui.readers.protocol import Protocol


class IdentControlDriver(StationDriver):
    def __init__(self, device: Device, protocol: Protocol, line: Line) -> None:
        super().__init__(device, protocol, line)
        self._versions: list[Frame] = []
        self._next_baud: int | None = None

    @property
    def has_text(self) -> bool:
        """Whether this is a serial wire form, which has VE, GS and multi-frame replies."""
        return self.device.route is Route.SERIAL

    def identify(self) -> Identity:
        self.forget()
        return self.identity if survey.is_taken_over(self) else self.survey()

    def survey(self) -> Identity:
        self.protocol.numbers = CHANNELS
        try:
            identity = self._ask_versions() if self.has_text else survey.by_reads(self.commands)
        finally:
            if hasattr(self, "identity"):
                self.protocol.numbers = tuple(head.channel for head in self.identity.heads)
        self.protocol.numbers = tuple(head.channel for head in identity.heads)
        for head in identity.heads:
            channel = self.protocol.channels[head.channel]
            channel.head, channel.kind = bool(head.model), kind_of(head.model or "")
            channel.sensor = head.note == survey.SENSOR
        self.commands.note_state()
        take_given_types(self)
        return identity

    def ping(self) -> None:
        if self.has_text:
            self.commands.send(self.commands.build("GS" if self.commands.state else "VE"))
        else:
            self.ping_by_quit()

    def heard(self, frame: Frame) -> None:
        # A unit may have more channels than its name says, and those answer after the last one.
        if frame.operation == "VE" and len(self._versions) <= len(CHANNELS) and not frame.error:
            self._versions += [frame] if frame.data or frame.channel else []
        super().heard(frame)

    def perform(self, request: Request) -> list[Frame]:
        if request.code == "RS":
            return self._restart(request)
        frames = super().perform(request)
        if not any(frame.error for frame in frames):
            if request.code == "CI" and len(self.device.bauds) > 1:
                self._next_baud = request.args["baud"]
            elif request.code == "CS":
                for number in self.protocol.addressed(request):
                    self.protocol.channels[number].storing = bool(request.args["mode"])
            elif request.code in ("TM", "MM"):
                self._modes_changed()
        return frames

    def registers(self, channel: int) -> tuple[Register, ...]:
        numbers = self.protocol.numbers
        unit = [MULTIPLEX, *(TRIGGERS[number] for number in numbers if len(numbers) > 1)]
        unit = [self.as_reported(register, register.name) for register in unit]
        unit += [BUS_ADDRESS] if self.commands.available("GA") else []
        own = (self._as_carried(register, channel) for register in super().registers(channel))
        return *unit, *filter(None, own)

    def read_registers(
        self, registers: Iterable[Register], channel: int, password: bytes | None = None
    ) -> dict[Register, bytes]:
        wanted = list(registers)
        words = super().read_registers([r for r in wanted if r.needs_password], channel, password)
        rest = (r for r in wanted if not r.needs_password and r is not BUS_ADDRESS)
        values = words | read_settings(self.commands, self.channel(channel), rest)
        if BUS_ADDRESS in wanted:
            values |= self._read_bus_address(optional=bool(values))
        return {register: values[register] for register in wanted if register in values}

    def write_registers(
        self, values: Mapping[Register, bytes], channel: int, password: bytes | None = None
    ) -> None:
        rest = {r: raw for r, raw in values.items() if r.name != TAG_TYPE and not r.needs_password}
        if iqh3.RESET in rest:  # first, as it also resets the head's copy of the tag type
            write_settings(self.commands, self.channel(channel), {iqh3.RESET: rest.pop(iqh3.RESET)})
        super().write_registers(values, channel, password)
        write_settings(self.commands, self.channel(channel), rest)
        if any(register.name.startswith(("TM", "MM")) for register in rest):
            self._modes_changed()

    def propose(self, channel: int, application: Application) -> Proposal:
        return propose(self, self.channel(channel), application)

    def examine(self, channels: Sequence[int]) -> Iterator[Finding]:
        self.identity = self.survey()
        return examine_unit(self, channels)

    def power_register(self, channel: int) -> Register | None:
        return iqh3.POWER if self.channel(channel).kind is IQH3 else None

    def signal_settings(self, channel: int) -> Mapping[str, str]:
        if self.channel(channel).kind is IQH3 and self.has_text:
            return {"protocol-mode": "multi-frame", "rssi": "on"}
        return {}

    def _read_bus_address(self, optional: bool) -> dict[Register, bytes]:
        """No manual shows the reply to GA, so its failure must not cost the other values."""
        try:
            return read_settings(self.commands, self.protocol.channels[0], [BUS_ADDRESS])
        except (NoReply, ReaderError) as error:
            if not optional or self.line.allows(Risk.STORED):  # a read-back needs it
                raise
            self.line.notice(f"The bus address cannot be read. {error.message}")
            return {}

    def _as_carried(self, register: Register, channel: int) -> Register | None:
        """A parameter whose value has no room in the module's inputs cannot be read."""
        is_parameter = register.readable and register in (KEY, *iqh3.PARAMETERS)
        if self.device.route is not Route.IMAGE or not is_parameter:
            return register
        if self.commands.available("RP", channel, name=register.name):
            return register
        writable = register.access is Access.READ_WRITE
        return replace(register, access=Access.WRITE_ONLY) if writable else None

    def _ask_versions(self) -> Identity:
        self._versions = []
        checked(self.commands.send(self.commands.build("VE")))
        self.commands.state = {}
        with suppress(NoReply, ReaderError):  # only the PROFIBUS unit's manual lists GS
            self.commands.read_state()
        return survey.from_versions(self._versions, self.commands.state)

    def _modes_changed(self) -> None:
        self.commands.doubt_triggers()
        if self.commands.state:
            self.commands.read_state()
        self.stream.renew()

    def _restart(self, request: Request) -> list[Frame]:
        baud, frames = self._next_baud, []
        try:
            frames = self.line.ask(request)
        except NoReply:
            if baud in (None, self.line.baud):
                raise
        if baud and baud != self.line.baud:  # its switch-on message already came at the new rate
            self.line.set_baud(baud)
            self.line.notice(f"The unit now runs at {baud} baud.", f"Connect with -b {baud}.")
            self.ping()
        self._next_baud = None
        if self.protocol.lingering:  # left in the image, it would restart the unit again
            with suppress(NoReply):
                self.commands.quit(self.channels[0])
        if not any(frame.error for frame in frames):
            self.restarted()
        return frames
