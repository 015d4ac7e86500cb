"""The IPH-350-R2 as a reader with one head."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress

from rfidtui.chips import ipc03
from rfidtui.chips.chip import Chip
from rfidtui.chips.e5550 import E5530, E5550
from rfidtui.chips.em4100 import IPC02
from rfidtui.core.errors import NoReply, NoTag, PasswordNeeded, ReaderError, WrongPassword
from rfidtui.core.findings import Finding
from rfidtui.core.frames import Frame
from rfidtui.core.identity import Head, Identity, Tag
from rfidtui.core.operations import Request
from rfidtui.core.registers import Access, Register, Scope
from rfidtui.core.risk import Assessment, Risk
from rfidtui.core.text import ascii_text, hexed
from rfidtui.readers.abilities import Application, Fixcodes, Memory, Passwords, Proposal
from rfidtui.readers.device import Device
from rfidtui.readers.driver import Driver, checked
from rfidtui.readers.iph350 import diagnosis, hazards
from rfidtui.readers.iph350 import registers as table
from rfidtui.readers.iph350.antenna import Antenna, no_tag
from rfidtui.readers.iph350.dialogue import Dialogue
from rfidtui.readers.iph350.fixcodes import E5550Fixcodes
from rfidtui.readers.iph350.ipc03_words import Ipc03Words
from rfidtui.readers.iph350.login import Login, wrong_password
from rfidtui.readers.iph350.memory import MEMORIES
from rfidtui.readers.iph350.operations import OPERATIONS
from rfidtui.readers.iph350.passwords import HeadPasswords
from rfidtui.readers.iph350.transponders import CHANNEL, CHIPS
from rfidtui.readers.line import Line
from rfidtui.readers.protocol import Protocol

MODEL = "IPH-350-R2"
POLL = 0.1  # seconds between two looks; no background function covers all chips

_ONLY_FOR = {
    table.E5530_READER: E5530,
    table.E5530_HEADER: E5530,
    table.E5550_READER: E5550,
    table.E5550_CONFIG: E5550,
    ipc03.PROTECTION: ipc03.IPC03,
    ipc03.CONTROL: ipc03.IPC03,
}


class Iph350Driver(Driver):
    def __init__(self, device: Device, protocol: Protocol, line: Line) -> None:
        super().__init__(device, protocol, line)
        self._dialogue = dialogue = Dialogue(line)
        self._antenna = Antenna(dialogue)
        self._login = Login(dialogue)
        self._words = Ipc03Words(dialogue, self._antenna, self._login)
        self._passwords = HeadPasswords(dialogue, self._antenna, self._login, self._words)
        self._chips: tuple[Chip, ...] = CHIPS
        self._refused: list[Register] = []  # states that this reader does not report

    def identify(self) -> Identity:
        version = ascii_text(self._dialogue.greet().data or b"").strip()
        states = {r: self._offered(r) for r in table.REGISTERS if r.access is Access.READ_ONLY}
        self._refused = [register for register, data in states.items() if not data]
        bits = int.from_bytes(states[table.SUPPORTED] or b"\xff")
        self._chips = tuple(chip for bit, chip in enumerate(CHIPS) if bits >> bit & 1)
        details = [("Chips", ", ".join(self.chips(CHANNEL)) or "none")]
        firmware = version
        if parts := re.fullmatch(r"(.+)/(..)(..)", version):
            details[:0] = ("System", parts[1]), ("Hardware", parts[2])
            firmware = parts[3]
        model = f"{MODEL} ({version})" if version else MODEL
        return Identity(model, firmware, (Head(CHANNEL, MODEL, firmware),), tuple(details))

    def ping(self) -> None:
        self._dialogue.ping()

    def heard(self, frame: Frame) -> None:
        self._dialogue.heard(frame)
        self._antenna.heard(frame)

    def leave(self) -> None:
        """A reader that the user sent to sleep stays asleep."""
        self._dialogue.end_background()
        if not self._dialogue.asleep:
            self._login.tidy()

    def assess(self, request: Request) -> Assessment:
        if request is self._dialogue.vouched:
            return Assessment(Risk.STORED)
        chip = self._login.chip
        if request.code in hazards.FOR_ANY_CHIP and not (chip or self._dialogue.asleep):
            with suppress(ReaderError):
                chip = self._antenna.recognise()
        return hazards.assess(request, chip)

    def perform(self, request: Request) -> list[Frame]:
        frames = self._dialogue.perform(request)
        if frames and request is self._dialogue.tag_function:
            self._antenna.heard(frames[-1])  # a tag that is already there gets no report
        return frames

    def standing(self) -> tuple[str, ...]:
        if self._dialogue.asleep:
            return ("1008: asleep",)
        functions = filter(None, (self._dialogue.tag_function, self._dialogue.key_function))
        return tuple(f"{request.text}: {request.operation.summary}" for request in functions)

    def keep_watching(self, channels: Sequence[int]) -> float:
        for channel in channels:
            self.require_channel(channel)
        if not (self._dialogue.asleep or self._dialogue.tag_function):
            self._antenna.poll()
        return POLL

    def stop_watching(self) -> None:
        if self._dialogue.asleep:
            self._dialogue.wake()
        self._dialogue.end_background()

    def look(self, channel: int) -> list[Tag]:
        self.require_channel(channel)
        tag = self._antenna.look()
        return [tag] if tag else []

    def registers(self, channel: int) -> tuple[Register, ...]:
        self.require_channel(channel)
        return tuple(
            register
            for register in table.REGISTERS
            if register not in self._refused and _ONLY_FOR.get(register) in (None, *self._chips)
        )

    def read_registers(
        self, registers: Iterable[Register], channel: int, password: bytes | None = None
    ) -> dict[Register, bytes]:
        wanted = list(registers)
        words = [register for register in wanted if register in ipc03.REGISTER_WORDS]
        values = self._words.read(words, password) if words else {}
        for register in wanted:
            if register not in words:
                data = checked([self._state(register)])[0].data or b""
                size = register.size or 0
                values[register] = data.rjust(size, b"\0")[-size:]
        return {register: values[register] for register in wanted}

    def write_registers(
        self, values: Mapping[Register, bytes], channel: int, password: bytes | None = None
    ) -> None:
        words = {r: value for r, value in values.items() if r in ipc03.REGISTER_WORDS}
        if words:
            self._words.write(words, password)
        # Before a new e5550-read-rate, at which the reader would no longer see the tag.
        if table.E5550_CONFIG in values:
            self._configure_e5550(values[table.E5550_CONFIG], password)
        # The baud rate goes first: where that fails, the reader restarts and loses the others.
        for register in table.REGISTERS:
            if register in values and register.scope is Scope.UNIT:
                request = OPERATIONS[register.name].parse(hexed(values[register]).encode())
                checked(self.perform(request))

    @contextmanager
    def memory(self, tag: Tag, password: bytes | None = None) -> Iterator[Memory]:
        if password is not None and not self.line.allows(Risk.VOLATILE):
            self.line.notice("The password is not used: password mode is more than reading.")
            password = None
        if password is not None and tag.chip == ipc03.IPC03.name:
            chip = ipc03.IPC03
            if not self._words.accepts(tag, password):
                raise wrong_password(chip)
        else:
            chip = self._antenna.require(tag)
        with self._login.using(chip, password if chip.password_size else None):
            if tag.uid is None and chip is ipc03.IPC03:
                tag = self._antenna.require_any(chip)  # the password may open what names it
            yield MEMORIES[chip](self._dialogue, self._antenna, tag)

    def passwords(self, channel: int) -> Passwords | None:
        self._passwords.chips = tuple(c for c in HeadPasswords.chips if c in self._chips)
        return self._passwords if self._passwords.chips else None

    def fixcodes(self, channel: int) -> Fixcodes | None:
        able = E5550 in self._chips and IPC02 in self._chips
        return E5550Fixcodes(self._dialogue, self._antenna) if able else None

    def head_state(self, channel: int) -> tuple[str, ...]:
        return self._login.state()

    def chips(self, channel: int) -> tuple[str, ...]:
        return tuple(chip.name for chip in self._chips)

    def propose(self, channel: int, application: Application) -> Proposal:
        if application.chip not in (None, *self.chips(channel)):
            raise self.cannot(f"read the {application.chip}", channel)
        return diagnosis.propose(application)

    def examine(self, channels: Sequence[int]) -> Iterator[Finding]:
        return diagnosis.examine(self._dialogue, self._antenna)

    def _offered(self, register: Register) -> bytes | None:
        try:
            return self._dialogue.ask(register.name).data
        except NoReply:
            self.ping()  # raises unless the reader ignores just that function
            return None

    def _state(self, register: Register) -> Frame:
        if register is table.KEY and self._dialogue.key_function:
            return self.perform(self._dialogue.key_function)[-1]  # a single request would end it
        return self._dialogue.ask(register.name)

    def _configure_e5550(self, block: bytes, password: bytes | None) -> None:
        try:
            with self._login.using(E5550, password):
                self._dialogue.run("6601", configuration=block)
        except WrongPassword:
            if password is None:
                raise PasswordNeeded("This e5550 checks its password.", "Give it.") from None
            raise wrong_password(E5550) from None
        except NoTag:
            if self._antenna.recognise() is not E5550:
                raise no_tag(E5550.name) from None
            raise ReaderError(
                "The e5550 is there, and did not take block 0.",
                "It may be locked or need its password; or hold the tag closer.",
            ) from None
