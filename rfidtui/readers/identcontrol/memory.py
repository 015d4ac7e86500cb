"""A tag's memory, through SR and SW."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from typing import TYPE_CHECKING

from rfidtui.chips.chip import Chip, Use, all_user
from rfidtui.chips.ipc03 import IPC03
from rfidtui.core.errors import NoTag, ReaderError, SeveralTags, Unavailable
from rfidtui.core.frames import Frame
from rfidtui.core.identity import Tag
from rfidtui.core.risk import Risk
from rfidtui.readers.abilities import Memory
from rfidtui.readers.identcontrol import iqh3
from rfidtui.readers.identcontrol.channel import Channel
from rfidtui.readers.identcontrol.commands import Commands
from rfidtui.readers.identcontrol.heads import IQH3, address_step
from rfidtui.readers.identcontrol.operations import WORD
from rfidtui.readers.identcontrol.passwords import Ipc03Passwords
from rfidtui.readers.identcontrol.status import Refused
from rfidtui.readers.identcontrol.tag_type import typed
from rfidtui.readers.identcontrol.tags import look, require_alone, require_among

if TYPE_CHECKING:
    from rfidtui.readers.identcontrol.station import StationDriver

FEWER_WORDS = 15  # in one command, by the IC-KP2 manual; only the IQH3's promises 32


class WordMemory(Memory):
    def __init__(self, commands: Commands, channel: Channel, tag: Tag, chip: Chip) -> None:
        self.chip = chip
        self._commands = commands
        self._channel = channel
        self._tag = tag
        self._take_limits()
        if not self.read_limit:
            raise Unavailable(
                f"A block of the {chip.name} has {chip.block_size} bytes, which this module "
                "cannot carry.",
                f"Choose a module with at least {chip.block_size + WORD} bytes of inputs.",
            )

    def read(self, blocks: range) -> bytes:
        area = self.chip.area_of(blocks.start)
        if area.use is Use.SECRET:
            raise ReaderError(f"The {area.name.lower()} cannot be read.")
        if area.use is Use.CONFIG:
            return b"".join(self._access("SG", address=word).data or b"" for word in blocks)
        try:
            return self._read_in_parts(blocks, self.read_limit)
        except Refused:
            fewer = FEWER_WORDS * WORD // self.chip.block_size
            if min(len(blocks), self.read_limit) <= fewer:
                raise
        data = self._read_in_parts(blocks, fewer)
        self._commands.protocol.most_read = self._commands.protocol.most_written = FEWER_WORDS
        self._take_limits()
        return data

    def write(self, first: int, data: bytes) -> None:
        self._access("SW", address=self._address(first), data=data)

    def confirm(self) -> None:
        require_alone(self._commands, self._channel, self._tag)

    def try_type(self) -> None:
        """Raise Refused unless the present tag type gives the tag's data."""
        try:
            data = self.read(self.chip.user_blocks[: min(2, self.read_limit)])
        except (NoTag, SeveralTags):
            raise
        except ReaderError as error:
            raise Refused(error.message, error.remedy) from error
        if data == self._tag.uid:
            raise Refused("The head gives the UID in place of the data.", "Check tag-type.")

    def _take_limits(self) -> None:
        protocol, size = self._commands.protocol, self.chip.block_size
        self.read_limit = protocol.most_read * WORD // size
        self.write_limit = max(1, protocol.most_written * WORD // size)

    def _read_in_parts(self, blocks: range, most: int) -> bytes:
        data = b""
        for first in blocks[::most]:
            count = min(most, blocks.stop - first) * self.chip.block_size // WORD
            data += self._access("SR", address=self._address(first), count=count).data or b""
        return data

    def _address(self, block: int) -> int:
        offset = (block - self.chip.user_blocks.start) * self.chip.block_size
        return offset // address_step(self._channel.kind, self.chip)

    def _access(self, code: str, **args: object) -> Frame:
        try:
            frames = self._commands.run(code, self._channel.number, **args)
        except NoTag:
            self.confirm()  # a tag that says no looks just like a missing one
            raise self._withheld(code) from None
        results = self._commands.results(frames)
        if others := [frame for frame in results if frame.uid not in (None, self._tag.uid)]:
            stranger = Tag(self._channel.number, others[0].uid).label
            did = "was written" if code == "SW" else "answered"
            kind = SeveralTags if len(others) < len(results) else NoTag
            raise kind(f"Another tag, {stranger}, {did}.", f"Leave only {self._tag.label} there.")
        return (results or frames)[0]

    def _withheld(self, code: str) -> ReaderError:
        did = "take those words" if code == "SW" else "give those words"
        remedy = "They may be locked, the tag at the edge of the field, or tag-type another chip."
        if self.chip is IPC03:
            remedy = "They may be protected: give the password, and look at `protection`."
        return ReaderError(f"Tag {self._tag.label} is there, but does not {did}.", remedy)


@contextmanager
def open_memory(driver: "StationDriver", tag: Tag, password: bytes | None) -> Iterator[Memory]:
    commands, channel = driver.commands, driver.channel(tag.channel)
    with ExitStack() as stack:
        addressed = False
        if password is not None and channel.chip_of(tag.key) is IPC03:
            # It finds the tag also where the tag type hides it.
            stack.enter_context(Ipc03Passwords(driver, channel).session(password, tag))
        else:
            addressed = _single_out(driver, channel, tag, stack)
        channel.open_chip = chip = _chip(commands, channel, tag)
        stack.callback(setattr, channel, "open_chip", None)
        memory = WordMemory(commands, channel, tag, chip)
        memory.addressed = addressed
        tag_type = channel.kind.type_of(chip.name)
        if chip is not IPC03 and tag_type not in (None, channel.tag_type):
            # Where the type decides what an address means, a read that works proves nothing.
            plain = address_step(channel.kind, chip) == WORD
            stack.enter_context(
                typed(driver, channel, tag_type, memory.try_type, as_it_is_first=plain)
            )
        yield memory


def _single_out(driver: "StationDriver", channel: Channel, tag: Tag, stack: ExitStack) -> bool:
    """Whether it took a UID filter to reach this tag alone."""
    can_filter = channel.kind is IQH3 and driver.line.allows(Risk.VOLATILE)
    if can_filter:
        with suppress(SeveralTags):  # this wire form cannot list them
            tags = look(driver.commands, channel)
            require_among(tags, tag)
            if len(tags) == 1:
                return False
        stack.enter_context(driver.borrowed(iqh3.UID_FILTER, channel.number, tag.key))
    require_alone(driver.commands, channel, tag)
    return can_filter


def _chip(commands: Commands, channel: Channel, tag: Tag) -> Chip:
    chip = channel.chip_of(tag.key)
    if channel.kind is IQH3 and commands.available("SG", channel.number, address=0):
        with suppress(Refused, NoTag):
            found = iqh3.system_information(commands.data("SG", channel.number, address=0))
            chip = (found and _measured(channel, chip, found)) or chip
    elif chip:
        chip = channel.kind.chips.get(channel.kind.type_of(chip.name) or -1, chip)
    if chip is None:
        raise Unavailable(
            f"Tag {tag.label} does not say which chip it is.",
            "Name its chip with --tag-type, or set tag-type.",
        )
    if not chip.user_size:
        raise Unavailable(f"An {chip.name} has no user memory.", "Only its code can be read.")
    return chip


def _measured(channel: Channel, named: Chip | None, found: iqh3.SystemInformation) -> Chip | None:
    """The chip with the size that the tag itself reports."""
    count, size = found.block_count, found.block_size
    if not count or not size or size % WORD:
        return None
    for chip in (channel.typed_chip, named, *IQH3.chips.values()):
        if chip and (chip.block_count, chip.block_size) == (count, size):
            return chip
    if not named or named.block_size != size:
        named = Chip("ISO 15693", "unknown", len(found.uid))
    return replace(named, block_size=size, areas=all_user(count))
