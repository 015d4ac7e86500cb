"""Which tag is on the head. The reader sees one at a time; three chips have no serial number."""

from rfidtui.chips.chip import Chip
from rfidtui.chips.e5550 import E5530, E5550
from rfidtui.chips.em4100 import IPC02
from rfidtui.chips.hitag import HITAG1
from rfidtui.chips.ipc03 import IPC03
from rfidtui.chips.pcf7930 import IPC01
from rfidtui.core.errors import NoTag
from rfidtui.core.frames import Frame, Role
from rfidtui.core.identity import Tag
from rfidtui.readers.iph350.dialogue import Dialogue
from rfidtui.readers.iph350.operations import OPERATIONS
from rfidtui.readers.iph350.transponders import BY_NAME, BY_NUMBER, CHANNEL

# The reads that tell one tag from another, best first. They keep clear of passwords: 4000 comes
# before 4100, as an IPC01's pointers may make it send its block 0.
_READS = {
    chip: [OPERATIONS.parse(line.encode()) for line in lines.split()]
    for chip, lines in {
        IPC01: "4000000010H 4100S01",
        HITAG1: "6200 4201S0000",
        IPC02: "4301S 4300S",
        IPC03: "4400S2020 4400S0304",
        E5530: "4500S04 4500S02 4500S01",
        E5550: "4600S06 4600S05 4600S04 4600S03 4600S02 4600S01",
    }.items()
}
_IPC02_READS = ("4300", "4301")


class Antenna:
    def __init__(self, dialogue: Dialogue) -> None:
        self._dialogue = dialogue
        self._tags = dialogue.line.tags
        self._last: Tag | None = None
        self._overheard: bytes | None = None  # the last code that another program's read reported

    def recognise(self) -> Chip | None:
        return BY_NUMBER.get(int.from_bytes(self._dialogue.run("3000").data or b""))

    def look(self, known: Tag | None = None) -> Tag | None:
        """`known` is the tag to expect; by default the one that was there last."""
        known = known or self._last
        tag, sure = self._read()
        if tag != known and not sure:
            tag, _ = self._read()  # one miss at the edge of the field must not make a new tag
        if tag and known and tag != known and self._is_other_block(tag, known):
            tag = known
        self._last = tag
        return tag

    def require(self, tag: Tag) -> Chip:
        """The tag's chip, if this very tag is there."""
        chip = BY_NAME.get(tag.chip or "")
        if chip and tag.uid and self._dialogue.perform(_READS[chip][0])[-1].uid == tag.uid:
            return chip  # its serial number makes 3000 needless
        found = self.look(tag)
        if found is None:
            raise no_tag(tag.chip)
        if (found.chip, found.key) != (tag.chip or found.chip, tag.key):
            raise other_tag()
        return BY_NAME[str(found.chip)]

    def require_any(self, chip: Chip) -> Tag:
        tag = self.look()
        if tag is None or tag.chip != chip.name:
            raise no_tag(chip.name)
        return tag

    def poll(self) -> None:
        self._report(self.look())

    def heard(self, frame: Frame) -> None:
        """Show what a background function reports. A repeat changes nothing."""
        function = self._dialogue.tag_function
        if not (function and frame.operation == function.code and frame.data):
            # Another program's function has unknown arguments, but an IPC02's read takes none.
            if frame.role is Role.UNASKED and frame.uid and frame.operation in _IPC02_READS:
                self._overhear(frame)
            return
        if frame.role not in (Role.UNASKED, Role.REPLY) or frame.secret:
            return
        chip = BY_NUMBER[int(function.code[1])]
        there = any(tag.chip == chip.name for tag in self._tags.on(CHANNEL))
        if function.code[0] == "4":
            self._report(_tag(chip, frame))
        elif any(frame.data) != there:
            self._report(None if there else Tag(CHANNEL, None, chip.name))

    def _overhear(self, frame: Frame) -> None:
        """A repeat may come after the tag has left. If it is back, the stream sees that."""
        if frame.uid != self._overheard:
            self._overheard = frame.uid
            self._report(_tag(IPC02, frame))

    def _report(self, tag: Tag | None) -> None:
        if tag and any(other.chip != tag.chip for other in self._tags.on(CHANNEL)):
            self._tags.left(CHANNEL)  # two chips may send the same bytes, or none
        self._tags.only(CHANNEL, [tag] if tag else [])

    def _read(self) -> tuple[Tag | None, bool]:
        """The tag, and whether the first read gave it."""
        chip = self.recognise()
        if chip is None:
            return None, True
        for request in _READS[chip]:
            frame = self._dialogue.perform(request)[-1]
            if frame.uid or (frame.data and request.code not in (*_IPC02_READS, "6200")):
                return _tag(chip, frame), request is _READS[chip][0]
        return Tag(CHANNEL, None, chip.name), False

    def _is_other_block(self, tag: Tag, known: Tag) -> bool:
        """An IPC01 sends its blocks in a ring, and a read may begin at any of them."""
        if not (tag.chip == known.chip == IPC01.name and tag.data and known.data):
            return False
        ring = self._dialogue.ask("4100", count=IPC01.block_count).data or b""
        size = IPC01.block_size
        blocks = {ring[start : start + size] for start in range(0, len(ring), size)}
        # A blank block is on most tags, so it cannot speak for one.
        return any(known.data) and {tag.data, known.data} <= blocks


def _tag(chip: Chip, frame: Frame) -> Tag:
    return Tag(CHANNEL, frame.uid, chip.name, None if frame.uid else frame.data)


def no_tag(chip: str | None) -> NoTag:
    return NoTag(f"No {chip or 'tag'} is on the head.", "Hold one within 15 mm of it.")


def other_tag() -> NoTag:
    return NoTag("Another tag is on the head now.", "Put the first one back, or select this one.")
