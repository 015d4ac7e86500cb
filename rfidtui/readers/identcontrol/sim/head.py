"""A simulated head: what it does to the tag in front of it."""

from collections.abc import Sequence

from rfidtui.core.params import Args
from rfidtui.readers.identcontrol.heads import AUTO, HeadKind, address_step
from rfidtui.readers.identcontrol.operations import WORD
from rfidtui.readers.identcontrol.status import NO_TAG, REFUSED, SEVERAL, WRONG_TYPE
from rfidtui.sim.field import TagField
from rfidtui.sim.tags import SimTag


class Status(Exception):
    """The command ends with a status other than 0."""

    def __init__(self, status: int) -> None:
        self.status = status


def require(condition: object, status: int = REFUSED) -> None:
    if not condition:
        raise Status(status)


class SimHead:
    """Reads and writes words. Each kind of head adds its own commands."""

    actions = frozenset({"SF", "SR", "SW", "S#"})
    crowded = SEVERAL  # the status where several tags answer
    multi_frame = False
    reports_signal = False

    def __init__(self, kind: HeadKind, model: str, software: str, stock: Sequence[SimTag]) -> None:
        self.kind = kind
        self.model = model
        self.software = software
        self.field = TagField(stock)
        self.tag_type = AUTO

    def restart(self) -> None:
        """Forget what is volatile."""

    def set_type(self, tag_type: int) -> None:
        self.tag_type = tag_type

    def configure(self, code: str, args: Args) -> bytes:
        """A command that goes to no tag."""
        raise Status(REFUSED)

    def check(self, action: str, args: Args) -> None:
        """Refuse a tag command before looking for a tag."""
        require(self.tag_type in self.kind.labels, WRONG_TYPE)
        require(action in self.actions)
        chip = self.kind.chips.get(self.tag_type)
        require(chip is None or chip.user_size or action not in ("SR", "SW", "SL", "S#"))

    def visible(self) -> list[SimTag]:
        return [tag for tag in self.field.tags if self.sees(tag)]

    def sees(self, tag: SimTag) -> bool:
        return self.suits(tag)

    def suits(self, tag: SimTag) -> bool:
        chip = self.kind.chips.get(self.tag_type)
        return chip is None or chip.name == tag.chip.name

    def access(self, action: str, args: Args, tag: SimTag) -> bytes:
        if action == "SF":
            return tag.uid
        blocks = self.blocks(action, args, tag)
        if action == "SR":
            require(all(self.may_read(tag, block) for block in blocks), NO_TAG)
            return tag.read(blocks)
        require(all(self.may_write(tag, block) for block in blocks), NO_TAG)
        size = len(blocks) * tag.chip.block_size
        tag.write(blocks.start, args["fill"] * size if action == "S#" else args["data"])
        if action == "SL":
            tag.locked.update(blocks)
        return b""

    def blocks(self, action: str, args: Args, tag: SimTag) -> range:
        chip, size = tag.chip, tag.chip.block_size
        require(chip.user_size and self.suits(tag), NO_TAG)
        start = chip.user_blocks.start * size + args["address"] * address_step(self.kind, chip)
        room = (chip.block_count if action == "SR" else chip.user_blocks.stop) * size
        end = start + args["count"] * WORD if args["count"] or action != "S#" else room
        require(start < end <= room and start % size == end % size == 0)
        return range(start // size, end // size)

    def may_read(self, tag: SimTag, block: int) -> bool:
        return True

    def may_write(self, tag: SimTag, block: int) -> bool:
        return block not in tag.locked
