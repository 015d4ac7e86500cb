"""A tag's blocks, through N, M and W."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass

from rfidtui.chips.chip import Chip
from rfidtui.core.errors import (
    CheckFailed,
    NoReply,
    NoTag,
    NotAllowed,
    ReaderError,
    RfidError,
    SettingNeeded,
    SeveralTags,
    Unavailable,
)
from rfidtui.core.identity import Tag
from rfidtui.core.operations import Request
from rfidtui.core.risk import Assessment, Risk
from rfidtui.readers.abilities import Memory
from rfidtui.readers.driver import checked
from rfidtui.readers.leuze.dialogue import Dialogue
from rfidtui.readers.leuze.numbering import LAST_PLAIN_BLOCK, Blocks, Numbering
from rfidtui.readers.leuze.operations import OPERATIONS
from rfidtui.readers.leuze.store import Store
from rfidtui.readers.leuze.stream import Stream
from rfidtui.readers.leuze.tag_types import BY_NAME, LONGEST_TELEGRAM, MOST_BLOCKS, reads_whole
from rfidtui.readers.leuze.trigger import DROPPED, Trigger


@dataclass(frozen=True, slots=True)
class Reader:
    """The parts of the driver that memory access works with."""

    dialogue: Dialogue
    store: Store
    trigger: Trigger
    stream: Stream
    numbering: Numbering


@contextmanager
def open_memory(reader: Reader, tag: Tag) -> Iterator["TagMemory"]:
    if tag.chip not in BY_NAME or tag.uid is None:
        raise Unavailable(
            f"The memory of {tag.label} ({tag.chip}) is not known, or it has no serial number.",
            "Choose a tag of one of the seven types, by its serial number.",
        )
    reader.store.forget()  # the mode is worth a frame: by a stale one, the trigger could write
    memory = TagMemory(reader, tag)
    memory.refuse_a_writing_trigger()
    try:
        memory.open()
        yield memory
    finally:
        with suppress(RfidError):  # `leave` tries again
            reader.trigger.release()


class TagMemory(Memory):
    write_limit = MOST_BLOCKS

    def __init__(self, reader: Reader, tag: Tag) -> None:
        self._reader = reader
        self._tag = tag
        self._type = BY_NAME[tag.chip]
        self._config = config = reader.store.config()
        self._target = {"type": self._type.number, "serial": tag.key * config["serial-number"]}
        self._whole = False  # M can be used
        self._written = False
        self.chip = self._type.chip
        self.read_limit = MOST_BLOCKS
        self.addressed = bool(config["multi-tag"])

    def refuse_a_writing_trigger(self) -> None:
        start = "A tag's memory can only be reached after a trigger, which would write the tag:"
        if self._config.writes:
            raise SettingNeeded(f"{start} the reader is in Write mode.", {"operation-mode": "read"})
        if self._reader.trigger.queued:
            raise Unavailable(
                f"{start} a write is queued.", "Send + to let it go, or H to drop it."
            )

    def open(self) -> None:
        self._select()
        self.chip = chip = next(c for c in self._type.chips if self._has_last_block(c))
        fits = self._config["large-data"] or chip.block_count * chip.block_size <= LONGEST_TELEGRAM
        self._whole = bool(fits) and reads_whole(chip) and not self._config["serial-number"]
        self.read_limit = max(chip.block_count, MOST_BLOCKS) if self._whole else MOST_BLOCKS

    def read(self, blocks: range) -> bytes:
        # A read-back by an unproved block number would agree with a write that went astray.
        unproved = self._reader.numbering.doubts(blocks.start)
        if len(blocks) > MOST_BLOCKS or (self._written and unproved):
            image = self._read_whole()
            if all(block in image for block in blocks):
                return b"".join(image[block] for block in blocks)
        runs = (blocks[at : at + MOST_BLOCKS] for at in range(0, len(blocks), MOST_BLOCKS))
        return b"".join(map(self._read_run, runs))

    def write(self, first: int, data: bytes) -> None:
        request = OPERATIONS["W"].build(block=first, data=data, **self._target)
        dialogue = self._reader.dialogue
        assessment = dialogue.line.permit(request, Risk.STORED)
        if self.check_numbering(first):
            self.confirm()
        self._written = True
        if self._config["write-forward"]:
            self._forward(request, assessment)
        else:
            with self._explaining():
                checked(dialogue.send(request))

    def confirm(self) -> None:
        there = self._reader.stream.look()
        if all(tag.uid != self._tag.uid for tag in there):
            raise NoTag(f"Tag {self._tag.label} has gone.", "Hold it still, in range.")
        if len(there) > 1 and not self.addressed:
            raise SeveralTags(
                "Several tags are there, and with multi-tag off the reader cannot single one out.",
                "Take the others away, or apply the profile leuze-multi-tag.",
            )

    def check_numbering(self, first: int) -> bool:
        """Before a write from that block. Returns whether it took any request."""
        numbering = self._reader.numbering
        if not numbering.doubts(first):
            return False
        reference = self._read_whole()
        if not reference and self.chip.user_blocks.start <= LAST_PLAIN_BLOCK:
            run = range(LAST_PLAIN_BLOCK, self.chip.block_count)[:MOST_BLOCKS]
            reference = self._split(run, self._read_run(run))
        numbering.check(reference, self._read_run, self.confirm)
        return True

    def _forward(self, write: Request, assessment: Assessment) -> None:
        """Queue the write, and set it off only if the right tag is still there, and alone."""
        trigger = self._reader.trigger
        trigger.release()  # else it might go out at once, or only at a later trigger
        try:
            with self._explaining():
                checked(trigger.queue(write, assessment))
            self.confirm()
            if trigger.queued:
                checked(trigger.set())
            if trigger.queued:
                raise NoTag(
                    "The reader did not report the write.",
                    "Hold the tag still, in range, and write again.",
                )
        except RfidError as error:
            if trigger.withdraw():
                raise error.adding(DROPPED) from error
            raise
        trigger.release()

    def _select(self) -> None:
        """The reader only reaches a tag that a trigger has read."""
        self.refuse_a_writing_trigger()
        if self._config["write-forward"] and not self._reader.dialogue.line.allows(Risk.VOLATILE):
            self._do_without_a_trigger()
            return
        self._reader.trigger.release()
        frames = self._reader.trigger.set()
        if any(frame.status == "Q5" for frame in frames):
            raise CheckFailed(
                "The trigger set off a write that was queued in the reader before this "
                f"connection. It has gone to the tag that is there, probably {self._tag.label}.",
                "Read the tag again, and check its data.",
            )
        if all(frame.uid != self._tag.uid for frame in frames):
            self.confirm()

    def _do_without_a_trigger(self) -> None:
        """The station's own trigger may have read the tag already."""
        if not self._gives(self.chip.user_blocks.start):
            self.confirm()
            self._require_block_size()
            raise NotAllowed(
                "The reader gives a tag's memory only after a trigger, and this connection is "
                "read-only. With write-forward on, a trigger would set off any write that another "
                "program has queued, so none was sent.",
                "Let the station's own trigger read the tag first, or leave out --read-only.",
            )

    def _has_last_block(self, chip: Chip) -> bool:
        return chip is self._type.chips[-1] or self._gives(chip.block_count - 1)

    def _gives(self, block: int) -> bool:
        try:
            self._reader.dialogue.ask("N", block=block, count=1, **self._target)
        except (ReaderError, NoReply):
            return False
        return True

    def _read_run(self, run: range) -> bytes:
        args = {"block": run.start, "count": len(run)} | self._target
        try:
            data = self._reader.dialogue.data("N", **args)
        except (
            ReaderError,
            NoReply,
        ):  # after a write, a restart, or the tag's brief absence
            self.confirm()  # should a write have outlived its H, no other tag may get the trigger
            self._select()
            with self._explaining():
                data = self._reader.dialogue.data("N", **args)
        if len(data) != len(run) * self.chip.block_size:
            self._require_block_size()
        return data

    def _read_whole(self) -> Blocks:
        """Empty where M does not work. It may begin at block 0, or at the user data."""
        data = b""
        if self._whole:
            with suppress(ReaderError, NoReply):
                data = self._reader.dialogue.data("M", type=self._type.number)
        for blocks in range(self.chip.block_count), self.chip.user_blocks:
            if len(data) == len(blocks) * self.chip.block_size:
                return self._split(blocks, data)
        return {}

    def _split(self, blocks: range, data: bytes) -> Blocks:
        size = self.chip.block_size
        return {block: data[i * size : (i + 1) * size] for i, block in enumerate(blocks)}

    @contextmanager
    def _explaining(self) -> Iterator[None]:
        """The reader has one code for every failure, so look for the cause."""
        try:
            yield
        except ReaderError:
            if not self._reader.trigger.queued:
                self.confirm()
                self._require_block_size()
            raise

    def _require_block_size(self) -> None:
        size = self.chip.block_size
        if self._config.block_size != size:
            raise SettingNeeded(
                f"The {self.chip.name} has blocks of {size} bytes, and the reader is set to "
                f"{self._config.block_size}.",
                {"block-size": f"{size}-byte"},
            )
