"""The tags that pass each kind of simulated head."""

from rfidtui.chips.chip import Chip
from rfidtui.chips.em4100 import IPC02, IPC11
from rfidtui.chips.iso15693 import CHIPS
from rfidtui.chips.pepperl_fuchs import ICC, IDC_1K, IPC12, IQC41, IQC42
from rfidtui.sim.tags import Ipc03Tag, SimTag


class CodeTag(SimTag):
    """An IPC10 or IPC11, whose code can be written. A blank one has none."""

    permanent = False


class IdcTag(SimTag):
    """An IDC-1K, which can also send an ICC's code or a special fixcode."""

    icc_code = b""
    special_code = b""  # locks the words while it is set


class IsoTag(SimTag):
    locked_identifiers: frozenset[int] = frozenset()  # by the address of SC


def iso_tag(chip: str, uid: str, text: bytes = b"", rssi: int = 82, afi: int = 0) -> IsoTag:
    return IsoTag(CHIPS[chip], bytes.fromhex(uid), bytearray(text), rssi=rssi, afi=afi)


def code_tag(chip: Chip, code: str) -> CodeTag:
    return CodeTag(chip, bytes.fromhex(code))


def iso_stock() -> list[SimTag]:
    return [
        iso_tag("IQC21", "E004010007A1B2C3", b"PALLET 0417 LINE 3"),
        iso_tag("IQC33", "E008014882ED9BAC", b"ENGINE BLOCK 22-0815", 74),
        iso_tag("IQC24", "E005000001F3D6E9", b"TOOL 58 WORN 12%", 61),
    ]


def iqh3_stock() -> list[SimTag]:
    return [*iso_stock(), iso_tag("IQC37", "E0080502C4D81E57", b"BODY SHELL 9031", 88)]


def low_frequency_stock() -> list[SimTag]:
    return [
        Ipc03Tag(bytes.fromhex("04C3A71E"), b"CARRIER 0052"),
        SimTag(IPC02, bytes.fromhex("010872E77C")),
        code_tag(IPC11, "1122334455"),
        Ipc03Tag(bytes.fromhex("0051D9B6"), b"CARRIER 0053"),
    ]


def iph_stock() -> list[SimTag]:
    return [*low_frequency_stock(), SimTag(IPC12, bytes.fromhex("7A10C455"), bytearray(b"SKID 7"))]


def mifare_stock() -> list[SimTag]:
    return [
        SimTag(IQC42, bytes.fromhex("04A2246A3F5C80"), bytearray(b"BADGE 1138")),
        SimTag(IQC41, bytes.fromhex("04519C1A8B2E81"), bytearray(b"TICKET 42")),
    ]


def ish_stock() -> list[SimTag]:
    return [
        IdcTag(IDC_1K, bytes.fromhex("5B0C9917"), bytearray(b"BIN 204")),
        SimTag(ICC, b"1AF0042"),
    ]
