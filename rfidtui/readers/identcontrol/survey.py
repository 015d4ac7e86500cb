"""Learning what unit and heads are there: from VE, or on a bus by harmless reads."""

import re
from collections.abc import Sequence

from rfidtui.core.errors import NoReply, ReaderError
from rfidtui.core.frames import Frame
from rfidtui.core.identity import Head, Identity
from rfidtui.core.risk import Risk
from rfidtui.core.text import printable
from rfidtui.readers.identcontrol.commands import Commands, status_of
from rfidtui.readers.identcontrol.diagnostics import read_diagnostics
from rfidtui.readers.identcontrol.heads import IQH2, IQH3, UNKNOWN, kind_of
from rfidtui.readers.identcontrol.operations import CHANNELS, KEY_PARAMETER
from rfidtui.readers.identcontrol.status import BUS_REFUSED, NO_HEAD, OK, REFUSED

UNIT = "IDENTControl"
SENSOR = "trigger sensor"

_PART = re.compile(r"#\s*(\S+)")
_DATE = re.compile(r"\d{2,4}[./-]\d\d[./-]\d{2,4}")
_MAKER = re.compile(r"(?:\(C\)|©)? ?P\+F(?: +IDENT\w*)?", re.IGNORECASE)


def from_versions(frames: Sequence[Frame], state: dict[str, str]) -> Identity:
    """The identity in the replies to VE, with any channel that only GS mentions."""
    by_channel = {frame.channel or 0: frame for frame in frames}
    if 0 not in by_channel:
        raise NoReply("The unit did not send its version.", "Check that -d names this reader.")
    model, firmware, details = _version(by_channel[0].data or b"")
    details += [("Baud rate", state["BD"])] if "BD" in state else []
    count = max([1, *(n for n in CHANNELS if n in by_channel or f"HD{n}" in state)])
    heads = (_head(n, by_channel.get(n), state.get(f"HD{n}", "")) for n in CHANNELS[:count])
    return Identity(model or UNIT, firmware, tuple(heads), tuple(details))


def by_reads(commands: Commands) -> Identity:
    """The identity of a unit that has no VE."""
    known = read_diagnostics(commands.line.diagnostics() or b"")
    heads: list[Head] = []
    for number in [head.channel for head in known.heads] if known else CHANNELS:
        listed = known.heads[number - 1] if known else None
        if listed and (listed.model is None or kind_of(listed.model) is not UNKNOWN):
            heads.append(listed)
        elif not commands.line.allows(Risk.READ):
            heads += [Head(number, UNKNOWN.name, note="not asked")] if number <= 2 else []
        elif head := _probe(commands, number, required=number == 1):
            heads.append(head)
        else:
            break
    if known and commands.line.allows(Risk.READ):
        commands.status("QU", 1)  # the diagnostics come from the bus interface alone
    if known:
        return Identity(known.model, known.firmware, tuple(heads), known.details)
    return Identity(UNIT, "", tuple(heads), (("Version", "not reported on this connection"),))


def _probe(commands: Commands, number: int, *, required: bool) -> Head | None:
    """Only the IQH3 knows PT, and only the IQH2 a key. Neither read goes to a tag."""
    try:
        for kind, name in ((IQH3, "PT"), (IQH2, KEY_PARAMETER)):
            if commands.available("RP", number, name=name):
                status = commands.status("RP", number, name=name)
                if status in (OK, NO_HEAD):
                    return Head(number, kind.name if status == OK else None)
        status = commands.status("QU", number)
    except NoReply:
        if required:
            raise
        return None
    if status in (REFUSED, BUS_REFUSED):
        if required:
            raise ReaderError(
                "The reader refuses even QU.", "Check -d, and the byte order of the link."
            )
        return None
    return Head(number, None) if status == NO_HEAD else Head(number, UNKNOWN.name)


def _version(data: bytes) -> tuple[str, str, list[tuple[str, str]]]:
    """Model, software number and the rest, whichever lines there are."""
    text = _MAKER.sub("", data.decode("latin-1"))
    details = []
    for label, pattern in (("Part number", _PART), ("Software date", _DATE)):
        if match := pattern.search(text):
            details.append((label, printable(match[0].lstrip("# "))))
            text = text.replace(match[0], "\n", 1)
    lines = [line.strip() for line in text.splitlines() if line.strip()]
    model, firmware, *_ = [*(lines if len(lines) > 1 else text.split()), "", ""]
    return printable(model), printable(firmware), details


def _head(number: int, frame: Frame | None, state: str) -> Head:
    if frame is None:
        return Head(number, None if state[:-2] == f"{NO_HEAD:X}" else UNKNOWN.name)
    if frame.data:
        model, firmware, _ = _version(frame.data)
        return Head(number, model or UNKNOWN.name, firmware)
    return Head(number, None, note=SENSOR if status_of(frame) == OK else "")
