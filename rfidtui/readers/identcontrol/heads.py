"""The kinds of read/write head, and the tag types that each one takes."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from rfidtui.chips import iso15693
from rfidtui.chips.chip import Chip, all_user
from rfidtui.chips.em4100 import IPC02, IPC11
from rfidtui.chips.ipc03 import IPC03
from rfidtui.chips.pepperl_fuchs import ICC, IDC_1K, IPC12, IQC41, IQC42, IQC43

AUTO = 99  # the tag type that leaves the choice to the head
ISO_UID_SIZE = 8


@dataclass(frozen=True, eq=False)
class HeadKind:
    name: str
    chips: Mapping[int, Chip]  # by tag type
    mixed: Mapping[int, str]  # the tag types that stand for several chips, with their labels
    code_sizes: tuple[int, ...]
    by_code_size: Mapping[int, Chip] = field(default_factory=dict)  # the likeliest chip
    multi_frame: bool = False  # may answer for several tags, each with its UID

    @property
    def labels(self) -> dict[int, str]:
        labels = {number: chip.name.lower() for number, chip in self.chips.items()}
        return dict(sorted({**labels, **self.mixed}.items()))

    def type_of(self, chip: str | None) -> int | None:
        return next((number for number, known in self.chips.items() if known.name == chip), None)


def _iso(*numbers: int) -> dict[int, Chip]:
    return {number: iso15693.CHIPS[f"IQC{number}"] for number in numbers}


_ANY_ISO = {20: "iso15693", AUTO: "auto"}
_IQH1_WORDS = {22: 62, 24: 232, 34: 7}  # where the IC-KP2 manual gives less than the IQH3's

IPH = HeadKind(
    "125 kHz head",
    {2: IPC02, 3: IPC03, 11: IPC11, 12: IPC12},
    {AUTO: "auto"},
    (4, 5),
    {4: IPC03, 5: IPC02},
)
ISH = HeadKind("250 kHz head", {50: IDC_1K, 52: ICC}, {AUTO: "auto"}, (4, 7), {4: IDC_1K, 7: ICC})
IQH1 = HeadKind(
    "IQH1",
    {
        number: replace(chip, areas=all_user(_IQH1_WORDS.get(number, chip.block_count)))
        for number, chip in _iso(21, 22, 23, 24, 31, 33, 34, 35).items()
    },
    _ANY_ISO,
    (ISO_UID_SIZE,),
)
IQH2 = HeadKind("IQH2", {41: IQC41, 42: IQC42, 43: IQC43}, {40: "iso14443a", AUTO: "auto"}, (4, 7))
IQH3 = HeadKind(
    "IQH3",
    _iso(21, 22, 23, 24, 27, *range(31, 39), 50),
    _ANY_ISO,
    (ISO_UID_SIZE,),
    multi_frame=True,
)
IUH = HeadKind(
    "UHF head",
    {},
    {number: f"iuc{number}" for number in range(72, 77)} | {80: "gen2", AUTO: "auto"},
    tuple(range(4, 33, 2)),
    multi_frame=True,
)
# A head that a bus cannot name, or that our manuals do not know. Type 50 is two chips, but an
# IQH3 always names itself.
UNKNOWN = HeadKind(
    "read/write head",
    {**IQH3.chips, **IQH2.chips, **ISH.chips, **IPH.chips},
    {**IUH.mixed, **IQH2.mixed, **IQH3.mixed},
    (4, 5, 7, ISO_UID_SIZE),
    {**ISH.by_code_size, **IPH.by_code_size},
    multi_frame=True,
)

_BY_MODEL = {"IQH3": IQH3, "IQH2": IQH2, "IQH": IQH1, "IPH": IPH, "ISH": ISH, "IUH": IUH}


def kind_of(model: str) -> HeadKind:
    return next((kind for name, kind in _BY_MODEL.items() if name in model.upper()), UNKNOWN)


def address_step(kind: HeadKind, chip: Chip) -> int:
    """The bytes that one step of <WordAddr> stands for."""
    return 8 if chip.name == "IQC33" and kind is not IQH3 else 4
