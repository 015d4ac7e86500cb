"""Each chip's memory, through the functions that suit it."""

from abc import abstractmethod
from contextlib import suppress
from dataclasses import replace

from rfidtui.chips import e5550
from rfidtui.chips.chip import Area, Chip, Use
from rfidtui.chips.e5550 import E5530, E5550
from rfidtui.chips.em4100 import IPC02
from rfidtui.chips.hitag import HITAG1
from rfidtui.chips.ipc03 import IPC03
from rfidtui.chips.pcf7930 import IPC01
from rfidtui.core.errors import (
    InputError,
    NoTag,
    ReaderError,
    RfidError,
    Unavailable,
    WrongPassword,
)
from rfidtui.core.identity import Tag
from rfidtui.core.text import hexed
from rfidtui.readers.abilities import Memory
from rfidtui.readers.iph350.antenna import Antenna, no_tag, other_tag
from rfidtui.readers.iph350.dialogue import Dialogue
from rfidtui.readers.iph350.login import Protected
from rfidtui.readers.iph350.transponders import header_first


class TagMemory(Memory):
    write_limit = 1
    _why_refused = "That part may be locked or need the password; or hold the tag closer."

    def __init__(self, dialogue: Dialogue, antenna: Antenna, tag: Tag) -> None:
        self.read_limit = self.chip.block_count
        self._dialogue = dialogue
        self._antenna = antenna
        self._tag = tag
        # With no serial number, a tag is known by its content: what each block may hold now.
        self._marks: dict[int, set[bytes]] = {}
        self._written = False

    def read(self, blocks: range) -> bytes:
        self._require(blocks, set(Use) - {Use.SECRET}, "read")
        try:
            data = self._read(blocks)
        except NoTag:
            raise self._refused("give", blocks) from None
        except WrongPassword:  # one that was given has been proved already, so these are withheld
            raise self._protected(blocks) from None
        if self._tag.uid is None:
            self._marks = self._expecting(blocks, data) | self._marks
        return data

    def write(self, first: int, data: bytes) -> None:
        blocks = range(first, first + len(data) // self.chip.block_size)
        self._require(blocks, {Use.USER}, "written")
        if self._tag.uid is None and not self._written:
            self._mark_all()
        self._written = True
        marks = self._expecting(blocks, data) if self._tag.uid is None else {}
        for block in marks.keys() & self._marks.keys():
            self._marks[block] |= marks[block]
        try:
            self._write(first, data)
        except NoTag:
            raise self._refused("take", blocks) from None
        except WrongPassword:
            raise WrongPassword(
                f"The {self.chip.name} takes {_named(blocks)} only with its right password.",
                "Give it; on the command line in RFIDTUI_PASSWORD.",
            ) from None
        self._marks |= marks

    def confirm(self) -> None:
        marked = [block for block in self._marks if block in self.chip.user_blocks]
        if not marked:
            self._antenna.require(self._tag)
            return
        blocks = range(min(marked), max(marked) + 1)
        try:
            chip = self._antenna.recognise()
            if chip is None:
                raise no_tag(self.chip.name)
            found = (
                self._expecting(blocks, self._read(blocks)) if chip.name == self.chip.name else {}
            )
        except NoTag:
            raise no_tag(self.chip.name) from None
        if not (found and all(found[block] <= self._marks[block] for block in marked)):
            raise other_tag()

    @abstractmethod
    def _read(self, blocks: range) -> bytes: ...

    def _write(self, first: int, data: bytes) -> None:
        raise AssertionError("a read-only chip has no user blocks")

    def _mark_all(self) -> None:
        """A block that we write cannot tell two tags apart afterwards, but the others can."""
        user = self.chip.user_blocks
        if not self._marks.keys() >= set(user):
            with suppress(ReaderError, Protected):
                self.read(user)
            self._antenna.require(self._tag)

    def _read_by_address(self, blocks: range) -> bytes:
        size = self._size(blocks)
        return self._dialogue.read("4000", size, address=self._address(blocks.start), count=size)

    def _address(self, block: int) -> int:
        return self._size(range(self.chip.user_blocks.start, block))

    def _size(self, blocks: range) -> int:
        return len(blocks) * self.chip.block_size

    def _expecting(self, blocks: range, data: bytes) -> dict[int, set[bytes]]:
        size = self.chip.block_size
        return {block: {data[i * size : (i + 1) * size]} for i, block in enumerate(blocks)}

    def _require(self, blocks: range, uses: set[Use], verb: str) -> None:
        if not (blocks or self.chip.user_size):
            raise Unavailable(f"The {self.chip.name} has no user memory.", "Read its code.")
        inside = blocks and blocks.start >= 0 and blocks.stop <= self.chip.block_count
        if not (inside and all(self.chip.area_of(block).use in uses for block in blocks)):
            raise InputError(
                f"{_named(blocks).capitalize()} of the {self.chip.name} cannot be {verb}.",
                "Keep to its user memory.",
            )

    def _refused(self, verb: str, blocks: range) -> ReaderError:
        """The reader has one error for a missing tag and for one that will not."""
        self.confirm()
        return ReaderError(
            f"The {self.chip.name} is there, and did not {verb} {_named(blocks)}.",
            self._why_refused,
        )

    def _protected(self, blocks: range) -> RfidError:
        message = f"To read {_named(blocks)} of this {self.chip.name}, its password is needed."
        return Protected(message, "Give it.")

    def _withheld(self, blocks: range) -> ReaderError:
        area = self.chip.area_of(blocks.start).name.lower()
        return ReaderError(f"This reader cannot read {_named(blocks)} ({area}).")


def _named(blocks: range) -> str:
    last = blocks.stop - 1
    return f"blocks {blocks.start} to {last}" if len(blocks) > 1 else f"block {blocks.start}"


class _Ipc03(TagMemory):
    chip = IPC03
    _why_refused = (
        "Hold it closer. That part may be protected, or password mode may be on with another "
        "password: 6001 turns it off."
    )

    def _read(self, blocks: range) -> bytes:
        return self._dialogue.read("4400", self._size(blocks), first=blocks[0], last=blocks[-1])

    def _write(self, first: int, data: bytes) -> None:
        self._dialogue.run("5400", word=first, data=data)


class _Hitag(TagMemory):
    chip = HITAG1
    write_limit = 4

    def _read(self, blocks: range) -> bytes:
        return self._dialogue.read("4201", self._size(blocks), first=blocks[0], last=blocks[-1])

    def _write(self, first: int, data: bytes) -> None:
        self._dialogue.run("5201", page=first, data=data)

    def _protected(self, blocks: range) -> RfidError:
        public = self._address(HITAG1.areas[-1].blocks.start)
        return ReaderError(
            f"The {HITAG1.name} withholds {_named(blocks)}, and this reader has no password "
            "function for it.",
            f"Keep to its public data, from address {public}.",
        )


class _Ipc01(TagMemory):
    """4100 cannot pick a block without 6100, which writes to the tag. 4000 can, and the manual
    promises that it reads what 5000 wrote."""

    chip = IPC01
    _why_refused = (
        "Hold it closer, and check its write protection. A tag that was not written with 5000 "
        "may be readable only with 4100."
    )

    def _read(self, blocks: range) -> bytes:
        if blocks.start not in IPC01.user_blocks:
            raise self._withheld(blocks)
        return self._read_by_address(blocks)

    def _write(self, first: int, data: bytes) -> None:
        self._dialogue.run("5000", address=self._address(first), data=hexed(data).encode())


class _E5550(TagMemory):
    def __init__(self, dialogue: Dialogue, antenna: Antenna, tag: Tag) -> None:
        self.chip, self._by_address = E5550, False
        if len(tag.data or b"") < E5550.user_size:
            # 4600 stops at the last block that the tag sends, but 4000 may reach the others.
            whole = dialogue.ask("4000", count=E5550.user_size).data or b""
            agree = tag.data and len(whole) == E5550.user_size and whole.startswith(tag.data)
            self._by_address = bool(agree)
            if not agree:
                self.chip = e5550.sending(len(tag.data or b"") // 4 or blocks_sent(dialogue))
        super().__init__(dialogue, antenna, tag)

    def _read(self, blocks: range) -> bytes:
        if blocks.start not in self.chip.user_blocks:
            raise self._withheld(blocks)
        if self._by_address:
            return self._read_by_address(blocks)
        return self._dialogue.read("4600", 4 * blocks[-1], count=blocks[-1])[-self._size(blocks) :]

    def _write(self, first: int, data: bytes) -> None:
        self._dialogue.run("5600", block=first, data=data)


def blocks_sent(dialogue: Dialogue) -> int:
    """How many blocks the e5550 sends, its password aside. The reader refuses to read more."""
    for count in range(e5550.LAST_DATA_BLOCK, 0, -1):
        if any(dialogue.ask("4600", count=count).data for _ in range(2)):  # one miss proves nothing
            return count
    raise NoTag(
        "The e5550 sends no data that the reader can read.",
        "Hold it closer, and check e5550-read-rate.",
    )


class _E5530(TagMemory):
    def __init__(self, dialogue: Dialogue, antenna: Antenna, tag: Tag) -> None:
        blocks = range(len(tag.data) // 4) if tag.data else E5530.areas[0].blocks
        self.chip = replace(E5530, areas=(replace(E5530.areas[0], blocks=blocks),))
        super().__init__(dialogue, antenna, tag)

    def _read(self, blocks: range) -> bytes:
        return self._dialogue.read("4500", 4 * blocks.stop, count=blocks.stop)[4 * blocks.start :]


class _Ipc02(TagMemory):
    chip = replace(IPC02, areas=(Area("Header, code and parity", Use.SERIAL, range(2)),))

    def _read(self, blocks: range) -> bytes:
        return header_first(self._dialogue.read("4300", 8))[4 * blocks.start : 4 * blocks.stop]


MEMORIES: dict[Chip, type[TagMemory]] = {
    IPC01: _Ipc01,
    HITAG1: _Hitag,
    IPC02: _Ipc02,
    IPC03: _Ipc03,
    E5530: _E5530,
    E5550: _E5550,
}
