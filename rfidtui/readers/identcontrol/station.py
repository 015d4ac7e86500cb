"""The driver of a Pepperl+Fuchs station: all that the IDENTControl and the IPT-FP do alike."""

import math
import time
from collections.abc import Iterable, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import replace

from rfidtui.chips import ipc03
from rfidtui.core.errors import PasswordNeeded
from rfidtui.core.frames import Frame, Role
from rfidtui.core.identity import Tag
from rfidtui.core.operations import Request
from rfidtui.core.registers import Access, Register
from rfidtui.core.risk import Assessment, Risk
from rfidtui.core.text import counted
from rfidtui.readers.abilities import Fixcodes, Memory
from rfidtui.readers.console import UNCLASSIFIED
from rfidtui.readers.device import Device
from rfidtui.readers.driver import Driver
from rfidtui.readers.identcontrol import hazards, tags
from rfidtui.readers.identcontrol.channel import Channel
from rfidtui.readers.identcontrol.commands import Commands
from rfidtui.readers.identcontrol.fixcodes import RECIPES, HeadFixcodes, Recipe
from rfidtui.readers.identcontrol.memory import open_memory
from rfidtui.readers.identcontrol.operations import ALL_HEADS
from rfidtui.readers.identcontrol.passwords import Ipc03Passwords
from rfidtui.readers.identcontrol.registers import TAG_TYPE, head_registers, tag_type_register
from rfidtui.readers.identcontrol.stream import Stream
from rfidtui.readers.identcontrol.wire.dialogue import Dialogue
from rfidtui.readers.line import Line
from rfidtui.readers.protocol import Protocol

ONE_RESTART = 1.0  # seconds in which several switch-on messages tell of the same restart
ONE_OVERRUN = 10.0  # seconds in which overwritten replies are told of once


class StationDriver(Driver):
    protocol: Dialogue
    recipes: tuple[Recipe, ...] = RECIPES

    def __init__(self, device: Device, protocol: Protocol, line: Line) -> None:
        super().__init__(device, protocol, line)
        self.commands = Commands(self.protocol, line)
        self.stream = Stream(self.commands)
        self._restarts = {self.protocol.statuses.spell(s) for s in self.protocol.statuses.restarts}
        self._restarted_at = self._missed_at = -math.inf
        self._overwritten = 0

    def channel(self, number: int) -> Channel:
        self.require_channel(number)
        return self.protocol.channels[number]

    @property
    def channels(self) -> list[Channel]:
        return [self.protocol.channels[number] for number in self.protocol.numbers]

    # The connection

    def forget(self) -> None:
        """Contact was lost, so anything may be running now, or nothing."""
        for channel in self.protocol.channels.values():
            channel.quiet, channel.codes_only = False, None
        self.commands.doubt_triggers()
        self.stream.renew()

    def heard(self, frame: Frame) -> None:
        if frame.status in self._restarts and frame.role is not Role.LATE:
            self.restarted()
        self.stream.heard(frame)
        if self.protocol.overwritten != self._overwritten:
            self._missed()

    def _missed(self) -> None:
        now, lost = time.monotonic(), self.protocol.overwritten - self._overwritten
        self._overwritten += lost
        self.stream.renew()  # which shows who is there now
        if now > self._missed_at + ONE_OVERRUN:
            self._missed_at = now
            self.line.notice(
                f"The reader has overwritten {counted(lost, 'message')} before the image was "
                "read. A tag may have been missed.",
                "Where the reader has a data hold time, raise it; or poll faster.",
                warning=True,
            )

    def restarted(self) -> None:
        now, ended = time.monotonic(), self.standing()
        for channel in self.channels:
            channel.started = None
            channel.leftovers.pop("mode", None)
        self.forget()
        if now > self._restarted_at + ONE_RESTART:
            self.line.notice(
                "The reader has restarted. Its password and password mode are gone"
                + (f", and {', '.join(ended)} has ended." if ended else "."),
                "A tag stream is started again. If nobody restarted it, check its power supply.",
                warning=True,
            )
        self._restarted_at = now

    def leave(self) -> None:
        self.stop_watching()
        # A command stays in a process image, and a reader that restarts runs it again.
        lingering = self.protocol.lingering
        if lingering and lingering.operation.risk is not Risk.READ:
            number = self.protocol.addressed(lingering)[0]
            self.commands.quit(self.protocol.channels[number] if number else self.channels[0])

    def ping_by_quit(self) -> None:
        """A sign of life where every command goes to a channel, and ends what runs there."""
        if not self.line.allows(Risk.READ) or self.protocol.overheard:
            return
        ours = [c for c in self.channels if c.quiet or (self.stream.owns(c) and not c.foreign)]
        ours = ours or [c for c in self.channels if not c.started and not c.foreign]
        if ours:
            channel = min(ours, key=lambda channel: (not channel.quiet, channel.head))
            self.commands.quit(channel)
            self.line.watch_soon()

    # Requests

    def assess(self, request: Request) -> Assessment:
        if request.channel not in (None, ALL_HEADS) and request.code not in ("QU", "RP"):
            self.require_channel(request.channel or 0)
        channels = [self.protocol.channels[n] for n in self.protocol.addressed(request)]
        channels = [channel for channel in channels if channel.head] or channels[:1]
        found = [hazards.assess(self.commands, channel, request) for channel in channels]
        worst = max(found, key=lambda assessment: assessment.risk)
        return Assessment(worst.risk, worst.warning) if request.channel == ALL_HEADS else worst

    def perform(self, request: Request) -> list[Frame]:
        if request.code != UNCLASSIFIED:
            return self.commands.send(request)
        frames = self.line.ask(request)
        self.forget()
        if any(op.standing for op in self.protocol.suspects(request.wire or b"")):
            for channel in self.channels:
                channel.started = request
        return frames

    def standing(self) -> tuple[str, ...]:
        return tuple(
            f"{channel.started.code} on channel {channel.number}"
            + (", at each trigger" if channel.triggered else "")
            for channel in self.channels
            if channel.started and not self.stream.owns(channel)
        )

    # The tag stream

    def keep_watching(self, channels: Sequence[int]) -> float:
        return self.stream.keep([self.channel(number).number for number in channels])

    def stop_watching(self) -> None:
        for channel in self.channels:
            if channel.started and not channel.foreign:
                self.commands.quit(channel)
            channel.started = None
        self.stream.forget()

    def look(self, channel: int) -> list[Tag]:
        return tags.look(self.commands, self.channel(channel))

    # Registers

    def tag_type_register(self, number: int) -> Register:
        register = tag_type_register(self.protocol.channels[number].kind)
        return self.as_reported(register, f"HD{number}")

    def as_reported(self, register: Register, field: str) -> Register:
        """The register, write-only unless GS has that field."""
        reported = field in self.commands.state
        return register if reported else replace(register, access=Access.WRITE_ONLY)

    def registers(self, channel: int) -> tuple[Register, ...]:
        found = self.protocol.channels.get(channel)
        if not found or not found.head:
            return ()
        return self.tag_type_register(channel), *head_registers(found.kind)

    def read_registers(
        self, registers: Iterable[Register], channel: int, password: bytes | None = None
    ) -> dict[Register, bytes]:
        words = {register: ipc03.REGISTER_WORDS[register] for register in registers}
        if not words:
            return {}
        passwords = self._passwords_for(channel, password)
        assert password is not None
        with passwords.session(password) as control:
            return {
                register: control if register is ipc03.CONTROL else passwords.read_word(word)
                for register, word in words.items()
            }

    def write_registers(
        self, values: Mapping[Register, bytes], channel: int, password: bytes | None = None
    ) -> None:
        # The protection word goes last, as it can freeze the control word.
        words = [register for register in (ipc03.CONTROL, ipc03.PROTECTION) if register in values]
        passwords = self._passwords_for(channel, password) if words else None
        for register, raw in values.items():
            if register.name == TAG_TYPE:
                self.commands.run("CT", channel, type=int(raw))
        if passwords and password is not None:
            with passwords.session(password):
                for register in words:
                    passwords.write_word(ipc03.REGISTER_WORDS[register], values[register])

    # Tags

    def memory(self, tag: Tag, password: bytes | None = None) -> AbstractContextManager[Memory]:
        return open_memory(self, tag, password)

    def passwords(self, channel: int) -> Ipc03Passwords | None:
        found = self.channel(channel)
        serves = found.head and ipc03.IPC03 in found.kind.chips.values()
        return Ipc03Passwords(self, found) if serves else None

    def fixcodes(self, channel: int) -> Fixcodes | None:
        found = self.channel(channel)
        recipes = [each for each in self.recipes if each.reading_type in found.kind.chips]
        return HeadFixcodes(self, found, recipes) if found.head and recipes else None

    def head_state(self, channel: int) -> tuple[str, ...]:
        return tuple(self.channel(channel).leftovers.values())

    def chips(self, channel: int) -> tuple[str, ...]:
        found = self.channel(channel)
        return tuple(chip.name for chip in found.kind.chips.values()) if found.head else ()

    def _passwords_for(self, channel: int, password: bytes | None) -> Ipc03Passwords:
        passwords = self.passwords(channel)
        if passwords is None:
            raise self.cannot("reach an IPC03's configuration", channel)
        if password is None:
            raise PasswordNeeded(
                "An IPC03's protection and control words need its password.",
                "Give it as 8 hex digits; a new tag has 00000000.",
            )
        return passwords
