"""What the reader's frames mean."""

from collections.abc import Callable

from rfidtui.chips import e5550, em4100, ipc03
from rfidtui.core.errors import NoTag, ReaderError, WrongPassword
from rfidtui.core.frames import Frame, Role
from rfidtui.core.operations import Request
from rfidtui.core.text import ascii_text, counted, hexed, printable
from rfidtui.readers.iph350.formats import decode
from rfidtui.readers.iph350.framing import ACK, NAK
from rfidtui.readers.iph350.operations import BREAK, OPERATIONS, in_background, reads_secret
from rfidtui.readers.iph350.transponders import BY_NUMBER, CHANNEL, CHIPS, header_first

START = "1000"  # the message after a restart is taken to look like the reply to a reset
TAG_ERROR, PASSWORD_ERROR = "10", "11"
GARBLED = ("NAK", "01")  # the request did not arrive whole, and was not run
NOT_TAKEN = ("02", "03", "04", "05")  # asking again will not help

_LINE = "Check the cable, and a byte time-out that is too short; then send it again."
_SPELLING = "Compare the line with the function's syntax."
_ERRORS: dict[str, tuple[type[ReaderError], str, str]] = {
    "NAK": (ReaderError, "transmission error", _LINE),
    "01": (ReaderError, "checksum error", _LINE),
    "02": (ReaderError, "invalid function number", _SPELLING),
    "03": (ReaderError, "function not supported", "100A lists the chips that this reader knows."),
    "04": (ReaderError, "syntax error in a parameter", _SPELLING),
    "05": (ReaderError, "invalid parameter value", "Keep to what this reader and chip support."),
    TAG_ERROR: (
        NoTag,
        "no tag, or the tag could not be read or written",
        "Hold one tag of that type within 15 mm, and check its protection and password.",
    ),
    PASSWORD_ERROR: (WrongPassword, "password error", "Give the tag's password (6000)."),
}
_NO_TAG_YET = "no tag yet; the reader reports when it has read one"
_UNKNOWN = (ReaderError, "an error that the manual does not list", "Reset the reader (1000).")

# The manual prints 4201 as 4200, and the reply to 6600 as 6500.
MISPRINTED = {"4201": "4200", "6600": "6500"}

_ACTIVITIES = {
    offset + bit: f"{verb} {chip.name}"
    for offset, verb in ((0, "recognise"), (8, "read"))
    for bit, chip in enumerate(CHIPS)
}


def background_functions(flags: int) -> list[str]:
    return [_ACTIVITIES.get(bit, f"bit {bit}") for bit in range(32) if flags >> bit & 1]


def _supported(bits: int) -> str:
    names = [chip.name for bit, chip in enumerate(CHIPS) if bits >> bit & 1]
    return f"supports {', '.join(names) or 'no chip'}"


def _recognised(number: int) -> str:
    if number in BY_NUMBER:
        return f"{BY_NUMBER[number].name} in the field"
    return f"a tag of unknown type {number:02X}" if number else "no tag"


def _presence(name: str) -> Callable[[int], str]:
    return lambda there: f"{name} in the field" if there else f"no {name}"


_NUMBERS: dict[str, Callable[[int], str]] = {
    "1006": lambda number: f"random number {number:016X}",
    "1007": lambda flags: f"in the background: {', '.join(background_functions(flags)) or 'none'}",
    "100A": _supported,
    "2000": lambda pressed: "key pressed" if pressed else "key not pressed",
    "3000": _recognised,
    **{f"3{number}00": _presence(chip.name) for number, chip in BY_NUMBER.items()},
}
_SERIAL_NUMBER_AT = {"4400": ipc03.SERIAL_WORD, "4200": 0, "4201": 0}


def control(role: Role, raw: bytes) -> Frame:
    """A bare ACK or NAK."""
    if raw == ACK:
        return Frame(role, raw, "ACK: the break was taken", BREAK, status="ACK")
    assert raw == NAK
    return refusal(role, raw, None, "NAK", None)


def refusal(role: Role, raw: bytes, code: str | None, status: str, asked: Request | None) -> Frame:
    kind, cause, remedy = _ERRORS.get(status, _UNKNOWN)
    frame = Frame(role, raw, "", code, None, status, checksum=True if code else None)
    if status == TAG_ERROR and in_background(asked):
        return frame._replace(summary=_NO_TAG_YET)
    label = printable(f"error {status}" if code else status)
    error = kind(f"The reader refused {code or 'the request'}: {cause} ({label}).", remedy)
    return frame._replace(summary=f"{label}: {cause}", error=error)


def result(role: Role, raw: bytes, code: str, text: bytes, asked: Request | None) -> Frame:
    """A positive reply or a background report. `asked` is its request, where that is known."""
    data, uid, secret = _data(code, text, asked), None, False
    if code in (START, "1001"):
        summary = f"{'restarted, ' if code == START else ''}version {ascii_text(text)}"
    elif not text and in_background(asked):
        summary = _NO_TAG_YET
    elif not text:
        summary = f"done: {OPERATIONS[code].summary}" if code in OPERATIONS else "done"
    elif data is None:
        summary = f"{counted(len(text), 'character')} that are not the expected digits"
    elif code in _NUMBERS:
        summary = _NUMBERS[code](int.from_bytes(data))
    elif uid := _serial_number(code, data, asked):
        summary = f"{BY_NUMBER[int(code[1])].name} {hexed(uid)}"
    else:
        summary = f"read {counted(len(data), 'byte')}"
    if code != "4301":
        secret = reads_secret(asked) if asked else _holds_block_7(code, text)
    if data and not (secret or uid) and code[0] == "4":
        summary += f": {hexed(data)}"
    channel = CHANNEL if code[0] in "3456" else None
    return Frame(role, raw, summary, code, channel, None, data or None, uid, True, None, secret)


def _holds_block_7(code: str, text: bytes) -> bool:
    return code == "4600" and len(text) > 8 * e5550.LAST_DATA_BLOCK


def _data(code: str, text: bytes, asked: Request | None) -> bytes | None:
    if code in (START, "1001"):
        return text
    if code == "4000" and asked:
        return decode(text, asked.args["format"])
    if code in _NUMBERS and len(text) % 2:  # the manual's placeholders have odd widths
        text = b"0" + text
    try:
        return bytes.fromhex(text.decode())
    except ValueError:
        return text if code == "4000" else None


def _serial_number(code: str, data: bytes, asked: Request | None) -> bytes | None:
    if (code, len(data)) in (("4301", 5), ("6200", 4)):
        return data
    if code == "4300" and len(data) == 8:
        return em4100.code_of(header_first(data))
    if asked and code in _SERIAL_NUMBER_AT:
        start = 4 * (_SERIAL_NUMBER_AT[code] - asked.args["first"])
        if 0 <= start <= len(data) - 4:
            return data[start : start + 4]
    return None
