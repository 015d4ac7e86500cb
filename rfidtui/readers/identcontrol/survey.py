"""Learning what unit and heads are there: from VE, or on a bus by harmless reads."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from rfidtui.core.errors import NoReply, ReaderError
from rfidtui.core.frames import Frame
from rfidtui.core.identity import Head, Identity
from rfidtui.core.risk import Risk
from rfidtui.core.text import printable
from rfidtui.readers.identcontrol.commands import Commands, status_of
from rfidtui.readers.identcontrol.diagnostics import read_diagnostics
from rfidtui.readers.identcontrol.heads import IQH2, IQH3, UNKNOWN, kind_of
from rfidtui.readers.identcontrol.operations import CHANNELS, KEY_PARAMETER
from rfidtui.readers.identcontrol.station import StationDriver
from rfidtui.readers.identcontrol.status import BUS_REFUSED, NO_HEAD, OK, REFUSED
from rfidtui.readers.identcontrol.wire.binary import BinaryDialogue

UNIT = "IDENTControl"
SENSOR = "trigger sensor"
USUAL_CHANNELS = 2

_MAP = "Check -d, and on modbus:// the options order, inputs and outputs."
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
    with first_contact(commands):
        return _by_reads(commands)


def _by_reads(commands: Commands) -> Identity:
    known = read_diagnostics(commands.line.diagnostics() or b"")
    heads: list[Head] = []
    for number in [head.channel for head in known.heads] if known else CHANNELS:
        listed = known.heads[number - 1] if known else None
        if listed and (listed.model is None or kind_of(listed.model) is not UNKNOWN):
            heads.append(listed)
        elif not commands.line.allows(Risk.READ):
            heads += (
                [Head(number, UNKNOWN.name, note="not asked")] if number <= USUAL_CHANNELS else []
            )
        elif head := _probe(commands, number):
            heads.append(head)
        else:
            break
    if known and commands.line.allows(Risk.READ):
        commands.status("QU", 1)  # the diagnostics come from the bus interface alone
    if known:
        return Identity(known.model, known.firmware, tuple(heads), known.details)
    return Identity(UNIT, "", tuple(heads), (("Version", "not reported on this connection"),))


def is_taken_over(driver: StationDriver) -> bool:
    """Whether a PLC has the image after a loss of contact: asking again would end its command."""
    driver.line.listen(0)  # the stale image
    return hasattr(driver, "identity") and driver.protocol.overheard


@contextmanager
def first_contact(commands: Commands) -> Iterator[None]:
    """Names the running command that the block ends, and what to check if nothing answers."""
    protocol = commands.protocol
    running = (each.running for each in protocol.channels.values() if each.foreign)
    theirs = {request.summary for request in running if request and request.operation.standing}
    for summary in theirs if commands.line.allows(Risk.READ) else ():
        commands.line.notice(
            f"Connecting ends a command that was running: {summary}.",
            "If it was a PLC's, the PLC must send it again.",
            warning=True,
        )
    try:
        yield
    except NoReply as silence:
        if not protocol.data_room:
            raise
        remedy = f"Check that it exchanges data on its bus, and that no PLC writes there. {_MAP}"
        raise NoReply(silence.message, remedy) from None


def _probe(commands: Commands, number: int) -> Head | None:
    """None where the unit has no such channel. Most have two, so a third is first asked for."""
    try:
        if number <= USUAL_CHANNELS:
            return _named_head(commands, number) or _any_head(commands, number)
        found = _any_head(commands, number)
        return (_named_head(commands, number) or found) if found and found.model else found
    except NoReply:
        if number == 1:
            raise
        return None


def _named_head(commands: Commands, number: int) -> Head | None:
    """Only the IQH3 knows PT, and only the IQH2 a key. Neither read goes to a tag."""
    for kind, name in ((IQH3, "PT"), (IQH2, KEY_PARAMETER)):
        if not commands.available("RP", number, name=name):
            continue
        try:
            status = _status(commands, "RP", number, name=name)
        except NoReply:
            if isinstance(commands.protocol, BinaryDialogue) and commands.protocol.confirmed:
                return None  # the unit has passed it on to a head that has no parameters
            raise
        if status in (OK, NO_HEAD):
            return Head(number, kind.name if status == OK else None)
    return None


def _any_head(commands: Commands, number: int) -> Head | None:
    status = _status(commands, "QU", number)
    if status not in (REFUSED, BUS_REFUSED):
        return Head(number, None if status == NO_HEAD else UNKNOWN.name)
    if number == 1:
        raise ReaderError("The reader refuses even QU.", _MAP)
    return None


def _status(commands: Commands, code: str, number: int, **args: str) -> int | None:
    """With swapped bytes the counter stands for the status, and a read for some other command."""
    status = commands.status(code, number, **args)
    if status not in commands.protocol.statuses.meanings:
        raise ReaderError(f"The reader answers {code} with a status that no unit has.", _MAP)
    return status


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
