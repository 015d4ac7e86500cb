"""What the status of a reply means, on each wire form."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from rfidtui.core.errors import NoTag, ReaderError, SeveralTags

OK = 0x0
WARNING = 0x1  # differs by wire form
RESTARTED = 0x2
REFUSED = 0x4
NO_TAG = 0x5
NO_HEAD = 0x6
WRONG_TYPE = 0x9
SEVERAL = 0xA
SIGNAL = 0xB
END = 0xF  # of a multi-frame answer
BUS_REFUSED = 0x40
BUSY = 0xFF


class Refused(ReaderError):
    """The command was not carried out, as it does not suit the head or its tag type."""


class HeadFault(ReaderError):
    """The head is missing or broken."""


class Meaning(NamedTuple):
    text: str
    error: type[ReaderError] | None = None
    remedy: str = ""


@dataclass(frozen=True, eq=False)
class Statuses:
    digits: int  # as the manual prints a status
    meanings: Mapping[int, Meaning]
    busy: int | None = None  # confirms a command whose reply is still to come
    restarts: tuple[int, ...] = (RESTARTED,)

    def __getitem__(self, status: int) -> Meaning:
        return self.meanings.get(status, _UNKNOWN)

    def spell(self, status: int) -> str:
        return f"{status:0{self.digits}X}"


_UNKNOWN = Meaning(
    "a status that the manual does not list", ReaderError, "Check that -d names this reader."
)
_RESTART = "Switch the reader off and on; if it comes again, replace it."

TOO_HOT = Meaning(
    "the head is too hot", ReaderError, "Let it cool, and lower its transmit power (PT)."
)
COMMON = {
    OK: Meaning("done"),
    RESTARTED: Meaning("the reader has restarted"),
    REFUSED: Meaning(
        "the command is wrong, or does not suit the head or its tag type",
        Refused,
        "Check its values, and that tag-type names the chip.",
    ),
    NO_TAG: Meaning(
        "no tag",
        NoTag,
        "Hold a tag in front of the head. A wrong tag-type or password looks the same.",
    ),
    NO_HEAD: Meaning("no head, or a broken one", HeadFault, "Check the head and its cable."),
    0x7: Meaning("internal error", HeadFault, _RESTART),
}
BUS = {
    BUS_REFUSED: Meaning(
        "the bus interface found the command wrong or incomplete",
        Refused,
        "Check its values, and the byte order of the link.",
    ),
    BUSY: Meaning("command received"),
}
_UNIT = COMMON | {
    WRONG_TYPE: Meaning(
        "the tag type does not suit the head", Refused, "Set a tag-type that this head reads."
    ),
    SEVERAL: Meaning(
        "several tags at once",
        SeveralTags,
        "Leave one tag in front of the head, or on an IQH3 set protocol-mode=multi-frame.",
    ),
    SIGNAL: Meaning("signal strength"),
    0xE: Meaning("the internal memory has overflowed", ReaderError, "Restart the unit with RS."),
    END: Meaning("end of the answer"),
}

SERIAL_STATUSES = Statuses(1, _UNIT | {WARNING: TOO_HOT})
DIAG_STATUSES = Statuses(1, _UNIT | {WARNING: BUS[BUSY]}, busy=WARNING)
BINARY_STATUSES = Statuses(
    2, _UNIT | BUS | {WARNING: Meaning("done, but the tag's battery is weak")}, busy=BUSY
)
