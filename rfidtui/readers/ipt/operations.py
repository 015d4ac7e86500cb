"""The station's commands: the IDENTControl's without a channel, in four forms and of one word."""

from dataclasses import replace

from rfidtui.chips.em4100 import IPC02
from rfidtui.chips.ipc03 import IPC03
from rfidtui.chips.pepperl_fuchs import IPC10
from rfidtui.core.operations import Operation, OperationTable
from rfidtui.core.params import Data, Number, Param
from rfidtui.core.risk import Risk
from rfidtui.readers.identcontrol import operations as identcontrol
from rfidtui.readers.identcontrol.heads import HeadKind
from rfidtui.readers.identcontrol.operations import WORD, standing

AUTODETECT = 0
IPT = HeadKind(
    "IPT*-FP", {2: IPC02, 3: IPC03, 10: IPC10}, {AUTODETECT: "auto"}, (4, 5), {4: IPC03, 5: IPC02}
)

VERSION_PARTS = {
    1: "type",
    2: "part number",
    3: "software number",
    4: "software date",
    5: "base type",
    6: "base part number",
    7: "base software number",
    8: "base software date",
}
VERSION_SIZE = 6  # characters in each part

_MANNERS = {
    "A": "once a tag is there",
    "B": "on every tag",
    "E": "on every tag, and report its leaving",
}
# The codes of the single, auto, buffered and enhanced forms. The manual's overview is right
# where its bit tables differ.
_TAG_CODES = {
    "F": (0x01, 0x08, 0x09, 0x1D),
    "R": (0x10, 0x20, 0x30, 0x19),
    "W": (0x40, 0x50, 0x60, 0x1A),
    "G": (0x61, 0x62, 0x63, 0x68),
    "C": (0x12, 0x13, 0x14, 0x66),
    "X": (0x1F, 0x64, 0x65, 0x24),
}


def _adopted(code: str, *own: Param, note: str | None = None, assumed: bool = False) -> Operation:
    """The IDENTControl's command, with these parameters in place of their namesakes."""
    theirs, by_name = identcontrol.OPERATIONS[code], {param.name: param for param in own}
    params = tuple(by_name.get(p.name, p) for p in theirs.params if p.name != "channel")
    return replace(theirs, params=params, note=note or theirs.note, assumed=assumed)


def _forms(single: Operation) -> list[Operation]:
    return [single, *(standing(single, letter, manner) for letter, manner in _MANNERS.items())]


_CONFIGURATION = Number(
    "address", "The IPC03's word.", 1, choices={1: "protection word", 2: "control word"}
)
_SINGLES = (
    _adopted("SF"),
    _adopted("SR", Number("count", "1 word of 4 bytes; 0 for default read.", high=1, default=1)),
    _adopted(
        "SW",
        Number("count", "Always 1 word.", low=1, high=1, derive=lambda args: 1),
        Data("data", "One word.", WORD, raw=True),
    ),
    _adopted("SG", _CONFIGURATION, assumed=True),
    _adopted(
        "SC",
        _CONFIGURATION,
        Data("data", "The word, most significant byte first.", WORD, raw=True),
        note="It can freeze an IPC03's configuration for good.",
        assumed=True,
    ),
    _adopted(
        "SX",
        Number("type", "The kind of code.", base=10, choices={2: "IPC02"}, default=2),
        Number("length", "Always 5 bytes.", low=5, high=5, derive=lambda args: 5),
        Data("code", "What the tag will send.", 5, raw=True),
        note="An IPC11's code can then never be changed again.",
    ),
)

OPERATIONS = OperationTable(
    (
        _adopted("QU"),
        _adopted("CT", Number("type", "The chip to talk to.", base=10, choices=IPT.labels)),
        Operation(
            "VE",
            "read a part of the version",
            Risk.READ,
            (Number("part", "Six characters each.", 1, choices=VERSION_PARTS, default=1),),
        ),
        *(form for single in _SINGLES for form in _forms(single)),
        _adopted("PM", assumed=True),
        _adopted("PS"),
        _adopted("PC"),
    )
)

CODES = (
    {code: identcontrol.CODES[code] for code in ("QU", "CT", "PM", "PS", "PC")}
    | {"VE": 0x03}
    | {
        form + letter: number
        for letter, numbers in _TAG_CODES.items()
        for form, number in zip("SABE", numbers, strict=True)
    }
)
