"""The simulated readers, and the tags that pass them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from rfidtui.chips.chip import Chip, Use
from rfidtui.readers.leuze import tag_types as types
from rfidtui.readers.leuze.tag_types import ICODE1, TYPES, TagType
from rfidtui.sim.tags import SimTag

_ACCESS_BLOCK, _FUNCTIONS_BLOCK = 2, 3  # of an I-Code 1


class LeuzeTag(SimTag):
    def __init__(self, chip: Chip, uid: str, user_data: bytes = b"") -> None:
        super().__init__(chip, bytes.fromhex(uid))
        self.write(chip.user_blocks.start, user_data)
        if chip is ICODE1.chip:
            self.write(0, self.uid[4:] + self.uid[:4] + b"\xff\xff\xff\xf0")
        elif serial := next((area for area in chip.areas if area.use is Use.SERIAL), None):
            self.write(serial.blocks.start, self.uid)


def type_of(tag: SimTag) -> TagType:
    return next(kind for kind in TYPES.values() if tag.chip in kind.chips)


def is_quiet(tag: SimTag) -> bool:
    return tag.chip is ICODE1.chip and _word(tag, _FUNCTIONS_BLOCK) & 0x0C == 0x0C


def store(tag: SimTag, first: int, data: bytes) -> bool:
    """Write all of the blocks, or none where one is locked or missing."""
    blocks = range(first, first + len(data) // tag.chip.block_size)
    if blocks.stop > tag.chip.block_count or not all(_is_open(tag, block) for block in blocks):
        return False
    access = slice(4 * _ACCESS_BLOCK, 4 * _ACCESS_BLOCK + 4)
    before = tag.memory[access]
    tag.write(first, data)
    if tag.chip is ICODE1.chip:  # its lock bits only ever go to 0
        tag.memory[access] = bytes(a & b for a, b in zip(before, tag.memory[access], strict=True))
    return True


def _word(tag: SimTag, block: int) -> int:
    """Telegrams give the manual's byte 3 first, so that its byte 0 is the lowest."""
    return int.from_bytes(tag.read(range(block, block + 1)))


def _is_open(tag: SimTag, block: int) -> bool:
    if block in tag.locked:
        return False
    if tag.chip is ICODE1.chip:
        return bool(_word(tag, _ACCESS_BLOCK) >> 2 * block & 0b11)
    return block in tag.chip.user_blocks


def _i_codes() -> list[SimTag]:
    sli = types.ICODE_SLI.chip
    return [
        LeuzeTag(sli, "E004010012A4C37B", b"PALLET 0417;ORDER 88213;LINE 3;GEARBOX G40;QTY 24;OK"),
        LeuzeTag(ICODE1.chip, "01000000011AAAF6", b"Frame 0815;PAINT RAL5010;OVEN 2;PASS"),
        LeuzeTag(sli, "E004010012A4D802", b"PALLET 0418;ORDER 88213;LINE 3;GEARBOX G40;QTY 18;OK"),
        LeuzeTag(sli, "E00401003F0916E5", b"TOTE 1207;BIN A-14;SCREW M6X20;QTY 500"),
    ]


def _small_blocks() -> list[SimTag]:
    return [
        *_i_codes()[:2],
        LeuzeTag(types.LRI512.chip, "E002000041B7092C", b"CARRIER 31;CELL 5;TORQUE 12.4 NM"),
        LeuzeTag(types.TAG_IT.chip, "01A93C55", b"RACK 09;SHELF 2"),
    ]


def _large_blocks() -> list[SimTag]:
    large, small = types.MY_D.chips
    return [
        LeuzeTag(types.TAG_IT_HFI.chip, "E00700001B62F9D4", b"ENGINE 7731902;STATION 40;LEAK OK"),
        LeuzeTag(small, "E005400000C81A37", b"MOULD 12;SHOTS 48210;SERVICE DUE 50000"),
        LeuzeTag(large, "E005000001F4B6A0", b"BODY 550127;TRIM SPORT;ROOF GLASS;SEATS 5"),
        LeuzeTag(types.EM4135.chip, "E01610000273D58E", b"TOOL 204;LENGTH 118.25;RADIUS 6.00"),
    ]


@dataclass(frozen=True, slots=True)
class Model:
    name: str  # as V reports it
    summary: str
    stock: Callable[[], list[SimTag]] = _i_codes
    settings: Mapping[int, int] = field(default_factory=dict)  # by address, beside the factory's


MODELS = {
    "rfm32": Model("RFM32", "An RFM 32 as it leaves the factory, with I-Code tags"),
    "rfm12": Model("RFM12", "An RFM 12"),
    "rfm62": Model("RFM62", "An RFM 62"),
    "rfm82": Model("RFM82", "A stand-alone RFM 82", settings={0x01: 0x79}),
    "4-byte-tags": Model(
        "RFM62", "I-Code 1, I-Code SLI, LRI 512 and Tag-it", _small_blocks, {0x03: 0xFE}
    ),
    "8-byte-tags": Model(
        "RFM62", "Tag-it HFI, both my-d and EM4135", _large_blocks, {0x02: 0x70, 0x03: 0xFE}
    ),
}
