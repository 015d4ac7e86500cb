"""The seven tag types, with their memory maps as these readers number the blocks."""

from dataclasses import dataclass

from rfidtui.chips.chip import Area, Chip, Use, all_user

MOST_BLOCKS = 9  # in one N or W
LONGEST_TELEGRAM = 232  # data bytes; more comes in further telegrams, if large-data is on
FINAL_BLOCKS = frozenset({2, 3})  # of an I-Code 1: its locks, and its quiet mode


@dataclass(frozen=True, slots=True)
class TagType:
    number: int  # in telegrams; also its bit in register 03
    name: str
    setting: str  # its field in register 03
    chips: tuple[Chip, ...]  # the largest first; only a read of its last block tells them apart

    @property
    def chip(self) -> Chip:
        return self.chips[0]


def _plain(
    number: int, name: str, setting: str, block_size: int, *counts: int, uid_size: int = 8
) -> TagType:
    chips = tuple(Chip(name, name, uid_size, block_size, all_user(count)) for count in counts)
    return TagType(number, name, setting, chips)


def _my_d(part: str, block_count: int) -> Chip:
    areas = (
        Area("Serial number", Use.SERIAL, range(1)),
        Area("Service area", Use.CONFIG, range(1, 3)),
        Area("User data", Use.USER, range(3, block_count)),
    )
    return Chip("my-d", part, 8, 8, areas)


_ICODE1_AREAS = (
    Area("Serial number", Use.SERIAL, range(2)),
    Area("Write access", Use.CONFIG, range(2, 3)),
    Area("Quiet mode and EAS", Use.CONFIG, range(3, 4)),
    Area("Family code and application ID", Use.CONFIG, range(4, 5)),
    Area("User data", Use.USER, range(5, 16)),
)
_EM4135_AREAS = (
    Area("Not usable", Use.RESERVED, range(12)),
    Area("Serial number", Use.SERIAL, range(12, 13)),
    Area("User data", Use.USER, range(13, 49)),
)

ICODE1 = TagType(1, "I-Code 1", "icode1", (Chip("I-Code 1", "I-Code 1", 8, 4, _ICODE1_AREAS),))
LRI512 = _plain(2, "LRI 512", "lri512", 4, 16, 15)  # the manual gives both 16 blocks and 60 bytes
TAG_IT = _plain(3, "Tag-it", "tag-it", 4, 8, uid_size=4)
ICODE_SLI = _plain(4, "I-Code SLI", "icode-sli", 4, 28)
MY_D = TagType(5, "my-d", "my-d", (_my_d("SRF55V10P", 128), _my_d("SRF55V02P", 32)))
EM4135 = TagType(6, "EM4135", "em4135", (Chip("EM4135", "EM4135", 8, 8, _EM4135_AREAS),))
TAG_IT_HFI = _plain(7, "Tag-it HFI", "tag-it-hfi", 8, 32)

TYPES = {t.number: t for t in (ICODE1, LRI512, TAG_IT, ICODE_SLI, MY_D, EM4135, TAG_IT_HFI)}
BY_NAME: dict[str | None, TagType] = {kind.name: kind for kind in TYPES.values()}


def reads_whole(chip: Chip) -> bool:
    """Whether M, and a multiple read, work on it."""
    return chip not in (MY_D.chip, EM4135.chip)


def serial_sizes(number: int) -> tuple[int, ...]:
    """A Tag-it's serial number has 32 bits, which a reader may pad to the others' 64."""
    return (8, 4) if number == TAG_IT.number else (8,)
