"""A simulated RFM: its commands and its stored settings."""

import re
from collections.abc import Callable, Mapping

from rfidtui.core.errors import InputError
from rfidtui.core.text import hexed
from rfidtui.readers.leuze.config import Config, broken_dependencies
from rfidtui.readers.leuze.framing import END, LONGEST_TEXT, STX, wrap
from rfidtui.readers.leuze.operations import ADDRESSES, EVERYTHING
from rfidtui.readers.leuze.registers import FACTORY, REGISTERS, RFM82_REGISTERS, WRITE_DATA, span
from rfidtui.readers.leuze.sim_antenna import Antenna, Write
from rfidtui.readers.leuze.sim_models import Model, store
from rfidtui.readers.leuze.tag_types import TYPES, reads_whole
from rfidtui.sim.field import TagField
from rfidtui.sim.simulator import Plant, Simulator

BAUD = 9600
FIRMWARE = "0805131234"  # date and code; the first that takes small letters

_RFM82_FACTORY = {0x60: 0x04, 0x64: 0x20}
_BYTE = "([0-9A-F]{2})"
_BYTES = "((?:[0-9A-F]{2})*)"
_BLOCKS = f"{_BYTE}0([1-7])([1-9]){_BYTES}"


class LeuzeSimulator(Simulator):
    baud = BAUD

    def __init__(self, model: Model) -> None:
        super().__init__({1: TagField(model.stock())})
        self.settings = bytearray()  # by address
        self.output = False
        self.demands_crc = False
        self._rfm82 = model.name == "RFM82"
        self._heard = b""
        self._now = 0.0
        self._commands: dict[str, tuple[str, Callable[..., str | None]]] = {
            "V": ("", lambda: FIRMWARE + model.name),
            "R": ("\xd2?", self._reset),
            "H": ("", self._warm_start),
            "+": ("", lambda: self.antenna.trigger(True, self._now)),
            "-": ("", lambda: self.antenna.trigger(False, self._now)),
            "I": ("", self._inventory),
            "N": (_BLOCKS, self._read),
            "M": ("0([1-7])", self._read_whole),
            "W": (_BLOCKS, self._write),
            "G": (_BYTE * 2, self._get),
            "C": (_BYTE + _BYTES, self._configure),
            "A": ("0(00|FF)", self._switch_output),
            "F": ("([123])", self._switch_field),
        }
        self._load_factory()
        self._change(model.settings)
        self.antenna = self._new_antenna()

    def receive(self, data: bytes, now: float) -> None:
        self.tick(now)
        *lines, rest = (self._heard + data).split(b"\n")
        self._heard = rest[-LONGEST_TEXT:]
        for line in lines:
            _, start, text = line.rpartition(STX)
            if start and (answer := self._run(text[:-1]) if text[-1:] == END[:1] else "E04"):
                self._say(answer)

    def tick(self, now: float) -> None:
        self._now = now
        self.antenna.tick(now)

    def restart(self, now: float) -> None:
        self._heard, self.output = b"", False
        self.antenna = self._new_antenna()
        self._say("S")

    def plants(self) -> Mapping[str, Plant]:
        def plant(summary: str, settings: Mapping[int, int], tags: int = 0) -> Plant:
            def apply() -> None:
                self._change(settings)
                for tag in self.fields[1].stock[:tags]:
                    self.fields[1].place(tag)

            return Plant(summary, apply)

        functions, options = self.settings[1:3]
        return {
            "write-mode": plant("A trigger writes the tag", {0x01: functions & ~0b11}),
            "afi-filter": plant("An AFI filter was left on", {0x00: 0x37, 0x02: options | 0x08}),
            "tag-type": plant("The wrong tag type is set", {0x03: 0x08}),
            "no-tag-type": plant("No tag type is set", {0x03: 0x00}),
            "trigger-never-fires": plant("The trigger lasts 0 ms", {0x05: 0x21, 0x06: 0, 0x07: 0}),
            "block-size": plant(
                "The block size is not the tag's", {0x02: options ^ 0x20, 0x0A: 0, 0x0B: 5}, 1
            ),
            "blocks-outside-tag": plant("A trigger reads past the tag", {0x0A: 0, 0x0B: 64}, 1),
            "several-tags": plant("Two tags are there, with multi-tag off", {}, 2),
            "crc-on": Plant("The reader demands a CRC", lambda: setattr(self, "demands_crc", True)),
        }

    def _say(self, text: str) -> None:
        self.send(wrap(text.encode()))

    def _new_antenna(self) -> Antenna:
        return Antenna(self.fields[1], self.settings, 30 if self._rfm82 else 4, self._say)

    def _load_factory(self) -> None:
        self.settings[:] = FACTORY.ljust(ADDRESSES if self._rfm82 else span(WRITE_DATA).stop, b"\0")
        self._change(_RFM82_FACTORY if self._rfm82 else {})

    def _change(self, settings: Mapping[int, int]) -> None:
        for address, byte in settings.items():
            self.settings[address] = byte

    def _run(self, raw: bytes) -> str | None:
        text = (raw if self._rfm82 else raw.upper()).decode("latin-1")
        if self.demands_crc and text != "R\xd2":
            return "E08"
        if text[:1] not in self._commands:
            return "E01"
        pattern, command = self._commands[text[0]]
        match = re.fullmatch(pattern, text[1:])
        return command(*match.groups()) if match else "E02"

    def _reset(self) -> None:
        self.demands_crc = False
        self._load_factory()
        self._warm_start()

    def _warm_start(self) -> None:
        self._say("Q2")
        self.restart(self._now)

    def _inventory(self) -> str | None:
        tags = self.antenna.visible()
        self.antenna.say_serials(tags)
        return None if tags else "Q0"

    def _read(self, block: str, tag_type: str, count: str, serial: str) -> str:
        if not self._serial_suits(int(tag_type), bytes.fromhex(serial)):
            return "E02"
        tag = self.antenna.reach(int(tag_type), bytes.fromhex(serial))
        first = int(block, 16)
        text = tag and self.antenna.blocks(tag, range(first, first + int(count)))
        return f"0{text}" if text else "Q0"

    def _read_whole(self, tag_type: str) -> str | None:
        tag = self.antenna.reach(int(tag_type), b"")
        if tag is None or len(self.antenna.visible()) > 1 or not reads_whole(tag.chip):
            return "Q0"
        self.antenna.say_whole(tag, numbered=False)
        return None

    def _write(self, block: str, tag_type: str, count: str, digits: str) -> str:
        config, rest = self.antenna.config, bytes.fromhex(digits)
        size = int(count) * config.block_size
        write = Write(int(tag_type), rest[:-size], int(block, 16), rest[-size:])
        if len(rest) < size or not self._serial_suits(write.tag_type, write.serial):
            return "E02"
        if config["write-forward"]:
            self.antenna.queued = write
            return "Q4"
        tag = self.antenna.reach(write.tag_type, write.serial)
        return "Q5" if tag and store(tag, write.block, write.data) else "Q0"

    def _serial_suits(self, tag_type: int, serial: bytes) -> bool:
        return len(serial) == TYPES[tag_type].chip.uid_size * self.antenna.config["serial-number"]

    def _get(self, count: str, address: str) -> str:
        size = int(count, 16)
        data = bytes(self.settings[int(address, 16) :][:size])
        return f"G{address}{hexed(data)}" if data and size in (len(data), EVERYTHING) else "E02"

    def _configure(self, address: str, digits: str) -> str:
        start, data, old = int(address, 16), bytes.fromhex(digits), bytes(self.settings)
        if not data or start + len(data) > len(old):
            return "E02"
        new = old[:start] + data + old[start + len(data) :]
        try:
            for register in RFM82_REGISTERS if self._rfm82 else REGISTERS:
                place = slice(span(register).start, span(register).stop)
                register.check(old[place], new[place])
        except InputError:
            return "E02"
        if broken_dependencies(Config(new)):
            return "E10"
        self.settings[:] = new
        if not self.antenna.config["write-forward"]:
            self.antenna.queued = None
        return "Q1"

    def _switch_output(self, state: str) -> None:
        if not self.antenna.config["auto-output"]:
            self.output = state == "FF"

    def _switch_field(self, state: str) -> str:
        if state != "1":  # the tags lose their power, and forget that they were read
            self.antenna.on = False
            self.antenna.tick(self._now)
        self.antenna.on = state != "2"
        return "Q2"
