"""The simulated reader's side that faces the tags: its field, its trigger and its telegrams."""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

from rfidtui.chips.chip import Use
from rfidtui.core.text import hexed
from rfidtui.readers.leuze.config import Config
from rfidtui.readers.leuze.registers import HELD, MULTIPLE_READ, TIMED, WRITE_DATA, span
from rfidtui.readers.leuze.sim_models import is_quiet, store, type_of
from rfidtui.readers.leuze.tag_types import LONGEST_TELEGRAM, reads_whole
from rfidtui.sim.field import TagField
from rfidtui.sim.tags import SimTag

NOTHING = "\x18"
REPEAT = 0.1  # seconds between two telegrams of a permanent read

_config_of = lru_cache(maxsize=8)(Config)  # asked for many times in each tick


class Write(NamedTuple):
    tag_type: int
    serial: bytes
    block: int
    data: bytes


class Antenna:
    """Its state is lost at a restart. `settings` is the reader's own, and changes under it."""

    def __init__(
        self, field: TagField, settings: bytearray, most_tags: int, say: Callable[[str], None]
    ) -> None:
        self.on = True
        self.queued: Write | None = None
        self._field = field
        self._settings = settings
        self._most_tags = most_tags
        self._say = say
        self._read: list[SimTag] = []  # by a trigger, and in the field ever since
        self._open_until: float | None = None  # a trigger is waiting for a tag
        self._repeat_at = 0.0

    @property
    def config(self) -> Config:
        return _config_of(bytes(self._settings))

    def visible(self) -> list[SimTag]:
        config = self.config
        tags = [
            tag
            for tag in self._field.tags
            if self.on and config[type_of(tag).setting] and not is_quiet(tag)
            if not config["afi-filter"] or tag.afi == config["afi"]
        ]
        return tags[: self._most_tags]

    def reach(self, tag_type: int, serial: bytes) -> SimTag | None:
        """The tag that an N, M or direct W gets to."""
        tags = [tag for tag in self._answering() if tag in self._read]
        return next((tag for tag in tags if self._suits(tag, tag_type, serial)), None)

    def trigger(self, high: bool, now: float) -> None:
        """An edge at the trigger input, or + and -."""
        config = self.config
        mode, end = config["trigger-mode"], now + config["trigger-time"] / 1000
        if high:
            self.on, self._open_until = True, end if mode == TIMED else math.inf
        elif self._open_until is not None and mode != TIMED:
            self._open_until = end if mode == HELD else now
        self.tick(now)

    def tick(self, now: float) -> None:
        visible, config = self.visible(), self.config
        self._read = [tag for tag in self._read if tag in visible]
        tags = self._answering()
        if self._open_until is not None:
            if now >= self._open_until:
                self._open_until = None
                self._say(NOTHING)
            elif tags and self._act(tags):
                self._open_until = None
        elif tags and not config["trigger"]:
            repeats = not config["read-mode"] and now >= self._repeat_at
            if repeats or tags[0] not in self._read:
                self._repeat_at = now + REPEAT
                self._act(tags)

    def say_serials(self, tags: list[SimTag]) -> None:
        self._say_parts([f"@0{type_of(tag).number:02X}{hexed(tag.uid)}" for tag in tags])

    def blocks(self, tag: SimTag, blocks: range) -> str | None:
        chip = tag.chip
        if blocks.stop > chip.block_count or chip.area_of(blocks.start).use is Use.RESERVED:
            return None
        return f"{blocks.start:02X}{type_of(tag).number:02X}{hexed(tag.read(blocks))}"

    def say_whole(self, tag: SimTag, numbered: bool) -> None:
        parts = []
        for at in range(0, len(tag.memory), LONGEST_TELEGRAM):
            block = f"{at // tag.chip.block_size:02X}" if numbered else ""
            data = bytes(tag.memory[at : at + LONGEST_TELEGRAM])
            parts.append(f"{block}{type_of(tag).number:02X}{hexed(data)}")
        self._say_parts(parts, None if self.config["large-data"] else 1)

    def _say_parts(self, parts: list[str], most: int | None = None) -> None:
        for index, part in enumerate(parts[:most], 1):
            self._say(f"{int(index < len(parts))}{part}")

    def _answering(self) -> list[SimTag]:
        """Without anticollision, several tags drown each other out."""
        tags = self.visible()
        return tags if len(tags) == 1 or self.config["multi-tag"] else []

    def _suits(self, tag: SimTag, tag_type: int, serial: bytes) -> bool:
        return type_of(tag).number == tag_type and serial in (b"", tag.uid) and self._sized(tag)

    def _sized(self, tag: SimTag) -> bool:
        return tag.chip.block_size == self.config.block_size

    def _act(self, tags: list[SimTag]) -> bool:
        """Do what a trigger does. Returns whether that ends it."""
        config, tag = self.config, tags[0]
        self._read = tags
        if write := self.queued:
            if not self._suits(tag, write.tag_type, write.serial):
                return False
            self.queued = None
            self._say("Q5" if store(tag, write.block, write.data) else "Q0")
        elif config.writes:
            size = config["write-blocks"] * config.block_size
            data = bytes(self._settings[span(WRITE_DATA).start :][:size])
            for tag in tags:
                done = self._sized(tag) and store(tag, config["write-start"], data)
                self._say("Q5" if done else "Q0")
        elif config["operation-mode"] == MULTIPLE_READ:
            if not (self._sized(tag) and reads_whole(tag.chip)):
                return False
            self.say_whole(tag, numbered=True)
        elif blocks := config.read_blocks:
            parts = [part for t in tags if self._sized(t) and (part := self.blocks(t, blocks))]
            self._say_parts(parts)
            return bool(parts)
        else:
            self.say_serials(tags)
        return True
