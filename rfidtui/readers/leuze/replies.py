"""What the reader's telegrams say, whoever asked."""

import re
from enum import Enum, auto
from typing import NamedTuple

from rfidtui.core.errors import ReaderError
from rfidtui.core.text import counted, hexed
from rfidtui.readers.leuze.framing import NO_READ
from rfidtui.readers.leuze.tag_types import ICODE1, TYPES

NOTHING_READ = "18h"
READY = "S"

CODES = {
    NOTHING_READ: "no tag was read",
    READY: "the reader has started, and is ready",
    "Q0": "the command could not be performed",
    "Q1": "configuration stored",
    "Q2": "action performed",
    "Q4": "write queued: it goes to whichever tag is there at the next trigger",
    "Q5": "written to the tag",
    "E01": "invalid command",
    "E02": "invalid parameter",
    "E04": "data frame error",
    "E08": "CRC error: the reader has been switched to demand a CRC",
    "E10": "the settings contradict each other, and nothing was changed",
}
REMEDIES = {
    "Q0": "A tag must be of an enabled type, read by a trigger (+) and still there, with "
    "block-size matching it and the blocks not locked.",
    "E01": "Check that this model has the command, and that it is in capitals.",
    "E02": "Check the addresses, the length of the data, and serial-number and block-size.",
    "E04": "Send it again, and check the cable and the line settings (9600 8N1).",
    "E08": "The only cure is a factory reset, which loses every setting: send R.D2.",
    "E10": "Change dependent settings together; `rfidtui set` names the rule.",
}

_CODE = re.compile(rb"Q\d|E\d\d|S")
_CONFIG = re.compile(rb"(?:G([0-9A-F]{2})|([0-9A-F]{2})G)((?:[0-9A-F]{2})+)", re.IGNORECASE)
_VERSION = re.compile(r"V? ?(\d\d)(\d\d)(\d\d) ?(\w{4}) ?(RF.*)")
_DATA = re.compile(rb"[01](?:[0-9A-Fa-f]{2}){2,}")
_SERIAL = re.compile(rb"[01]@0([0-9A-Fa-f]{2})([0-9A-Fa-f]{16}|(?<=03)[0-9A-Fa-f]{8})")


class Kind(Enum):
    CODE = auto()
    VERSION = auto()
    CONFIG = auto()
    SERIALS = auto()
    BLOCKS = auto()  # from N or a trigger
    WHOLE = auto()  # from M


class Reply(NamedTuple):
    kind: Kind
    summary: str
    status: str | None = None  # a code; for a tag's telegram, "1" if another follows
    data: bytes | None = None
    start: int = 0  # block or address
    tag_type: int = 0
    serials: tuple[tuple[int, bytes], ...] = ()  # tag type and serial number

    @property
    def more(self) -> bool:
        return self.status == "1"

    @property
    def refused(self) -> bool:
        return self.kind is Kind.CODE and str(self.status).startswith(("Q0", "E"))


class Version(NamedTuple):
    model: str
    date: str = ""
    code: str = ""


def type_name(number: int) -> str:
    return TYPES[number].name if number in TYPES else f"tag type {number:02X}"


def version_of(text: str) -> Version:
    if match := _VERSION.fullmatch(text):
        return Version(match[5].strip(), f"20{match[1]}-{match[2]}-{match[3]}", match[4])
    return Version(text.strip())


def refusal(reply: Reply, operation: str) -> ReaderError:
    remedy = REMEDIES.get(str(reply.status), "The manual does not list this code. Ask Leuze.")
    return ReaderError(f"The reader answered {operation} with {reply.summary}.", remedy)


def parse(text: bytes, whole: bool = False) -> Reply | None:
    """None for text that no reader sends. `whole` says that tag data answers an M."""
    if text[1:3] == b"@0":
        return _serials(text)
    if _DATA.fullmatch(text):
        return _tag_data(text, whole)
    if text == NO_READ or _CODE.fullmatch(text):
        code = NOTHING_READ if text == NO_READ else text.decode()
        return Reply(Kind.CODE, f"{code}: {CODES.get(code, 'an unknown code')}", code)
    if match := _CONFIG.fullmatch(text):
        start, data = int(match[1] or match[2], 16), bytes.fromhex(match[3].decode())
        summary = f"configuration, {counted(len(data), 'byte')} from address {start:02X}"
        return Reply(Kind.CONFIG, summary, None, data, start)
    version = version_of(text.decode("latin-1"))
    if version.date or "RFM" in version.model.upper():
        firmware = f", firmware {version.code} of {version.date}" if version.date else ""
        return Reply(Kind.VERSION, version.model + firmware)
    return None


def _serials(text: bytes) -> Reply | None:
    status = chr(text[0])
    if match := _SERIAL.fullmatch(text):
        number, digits = int(match[1], 16), match[2].decode()
        summary = f"{type_name(number)} {digits.upper()}"
        return Reply(Kind.SERIALS, summary, status, None, 0, 0, ((number, bytes.fromhex(digits)),))
    # Several tags might also share one telegram, each with all of its heading, some or none.
    for heading in (rb"[01]?@0(0[1-7])", rb"(0[1-7])", rb"()"):
        entry = heading + rb"([0-9A-F]{16})"
        if re.fullmatch(rb"[01]@0[0-9A-F]{18}(?:%s)+" % entry, text):
            entries = [(text[3:5], text[5:21]), *re.findall(entry, text[21:])]
            serials = tuple(
                (int(number or text[3:5], 16), bytes.fromhex(digits.decode()))
                for number, digits in entries
            )
            summary = ", ".join(f"{type_name(number)} {hexed(uid)}" for number, uid in serials)
            return Reply(Kind.SERIALS, summary, status, serials=serials)
    return None


def _tag_data(text: bytes, whole: bool) -> Reply | None:
    status, body = chr(text[0]), bytes.fromhex(text[1:].decode())
    # Blocks have 4 or 8 bytes, so the length shows whether a block number leads.
    if whole or len(body) % 4 == 1:
        number, data = body[0], body[1:]
        summary = f"{type_name(number)}, {counted(len(data), 'byte')} of the whole tag"
        return Reply(Kind.WHOLE, summary, status, data, 0, number) if number in TYPES else None
    block, number, data = body[0], body[1], body[2:]
    if number not in TYPES or not data or len(data) % 4:
        return None
    summary = f"{type_name(number)}, {counted(len(data), 'byte')} from block {block}"
    serials: tuple[tuple[int, bytes], ...] = ()
    if number == ICODE1.number and block == 0 and len(data) >= 8:  # the low half stands first
        serials = ((number, data[4:8] + data[:4]),)
    return Reply(Kind.BLOCKS, summary, status, data, block, number, serials)
