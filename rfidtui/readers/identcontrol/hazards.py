"""What each command can really do, given its arguments, the head and the channel's mode."""

from collections.abc import Callable
from dataclasses import replace

from rfidtui.chips import ipc03
from rfidtui.chips.chip import Chip
from rfidtui.core.errors import InputError, NotAllowed, ReaderError, Unavailable
from rfidtui.core.operations import Request
from rfidtui.core.registers import Register
from rfidtui.core.risk import Assessment, Risk
from rfidtui.readers.identcontrol import iqh3
from rfidtui.readers.identcontrol.channel import Channel
from rfidtui.readers.identcontrol.commands import Commands
from rfidtui.readers.identcontrol.heads import IQH3, address_step
from rfidtui.readers.identcontrol.operations import TAG_WRITES, WORD, action_of
from rfidtui.readers.identcontrol.registers import BUS_ADDRESS, MULTIPLEX, TAG_TYPE, TRIGGERS
from rfidtui.readers.identcontrol.tags import look

_STANDS = "It keeps running, and writes tags that come later."
_WORDS = {word: register for register, word in ipc03.REGISTER_WORDS.items()}
_FIXCODES = {
    11: Assessment(Risk.STORED),
    52: Assessment(Risk.STORED, "It overwrites the first 8 bytes of the IDC-1K."),
}
PERMANENT_CODE = Assessment(Risk.IRREVERSIBLE, "An IPC11's code can then never be changed again.")


def assess(commands: Commands, channel: Channel, request: Request) -> Assessment:
    operation = request.operation
    action = action_of(operation)
    # Where nothing but reads may be sent, the guard refuses a write without our asking around.
    if action in TAG_WRITES and commands.line.allows(Risk.VOLATILE):
        _require_safe_write(commands, channel, request)
    judge = _JUDGES.get(action)
    assessment = (judge and judge(channel, request)) or Assessment(operation.risk, operation.note)
    if operation.standing and action in TAG_WRITES and _STANDS not in assessment.warning:
        return replace(assessment, warning=f"{_STANDS} {assessment.warning}".strip())
    return assessment


def fixcode_assessment(fix_type: int) -> Assessment:
    return _FIXCODES.get(fix_type, PERMANENT_CODE)


def _require_safe_write(commands: Commands, channel: Channel, request: Request) -> None:
    if channel.storing:
        raise NotAllowed(
            f"Channel {channel.number} stores commands for power-up, and some units would store "
            "this write and repeat it at every start.",
            f"Send CS{channel.number}0 first.",
        )
    if request.operation.standing:
        return
    commands.protocol.encode(request)  # one that does not fit is refused before any asking
    if request.code in ("SW", "SL", "S#") and not (channel.open_chip or channel.typed_chip):
        try:
            look(commands, channel)  # for the chip's size
        except (ReaderError, Unavailable):
            channel.chip = None
    commands.require_untriggered(channel)


def _blocks(channel: Channel, chip: Chip, request: Request, writes: bool) -> range:
    """The absolute blocks that the words cover. Refuses words that the chip does not have."""
    step, size, user = address_step(channel.kind, chip), chip.block_size, chip.user_blocks
    if not user:
        raise InputError(
            f"Channel {channel.number} is set to the {chip.name}, which has no words.",
            "Read its code with SF, or set tag-type to a chip with memory.",
        )
    room = ((user.stop if writes else chip.block_count) - user.start) * size
    start = request.args["address"] * step
    length = request.args["count"] * WORD or (room - start if writes else WORD)
    if start + length > room or length < 1:
        raise InputError(
            f"Those words lie outside the {chip.name}, whose last word address is "
            f"{(room - 1) // step:04X}.",
            "Give a lower address or count.",
        )
    if start % size or length % size:
        raise InputError(
            f"The {chip.name} has blocks of {size} bytes, and those words cut one.",
            f"Give an address and a count that are multiples of {size // WORD}.",
        )
    return range(user.start + start // size, user.start + (start + length) // size)


def _read(channel: Channel, request: Request) -> None:
    chip = channel.open_chip or channel.typed_chip
    # The reader's own refusal tells best of a tag type that has no words.
    if chip and chip.user_size and request.args["count"]:
        _blocks(channel, chip, request, writes=False)


def _write(channel: Channel, request: Request) -> Assessment:
    operation = request.operation
    seen = None if operation.standing else channel.chip
    chip = channel.open_chip or channel.typed_chip or seen
    blocks = _blocks(channel, chip, request, writes=True) if chip and chip.user_size else None
    warning = operation.note
    if request.code == "S#" and not request.args["count"]:
        warning = "A count of 0000 fills the tag from that address to its end."
    return Assessment(operation.risk, warning, blocks=blocks)


def _changing(register: Register, value: bytes) -> Assessment:
    return replace(register.assess(None, value), registers=(register.name,))


def _configuration(channel: Channel, request: Request) -> Assessment | None:
    """The same command sets an IPC03's words and locks an ISO tag's AFI. Where the head is not
    known, the worse of the two readings holds."""
    address, data = request.args["address"], request.args["data"]
    readings = []
    may_be_iso = IQH3.chips[21] in channel.kind.chips.values() and not channel.logged_in
    if may_be_iso and address < len(iqh3.IDENTIFIERS):
        value, lock = iqh3.IDENTIFIERS[address]
        harmless = data[0] in (0x00, 0x30)
        readings.append(_changing(value, data[1:2]) if harmless else lock.assess(None, b"\1"))
    if ipc03.IPC03 in channel.kind.chips.values() and address in _WORDS:
        readings.append(_changing(_WORDS[address], data))
    return max(readings, key=lambda reading: reading.risk, default=None)


def _parameter(channel: Channel, request: Request) -> Assessment | None:
    args = request.args
    register = iqh3.register_for(args)
    if register is iqh3.RESET:
        return iqh3.RESET.assess(None, b"")
    return _changing(register, args["value"]) if register else None


def _store(channel: Channel, request: Request) -> Assessment:
    last = channel.running
    if not request.args["mode"]:
        return Assessment(Risk.STORED)
    if last and action_of(last.operation) in TAG_WRITES:
        return Assessment(
            Risk.IRREVERSIBLE,
            f"The channel's last command was {last.code} ({last.operation.summary}). After every "
            "power-up the unit would run it on whatever tag is there.",
        )
    return Assessment(Risk.STORED, request.operation.note)


def _trigger(channel: Channel, request: Request) -> Assessment:
    value = bytes([request.args["head"], request.args["mode"]])
    return _changing(TRIGGERS[channel.number], value)


_JUDGES: dict[str, Callable[[Channel, Request], Assessment | None]] = {
    "SR": _read,
    "SW": _write,
    "SL": _write,
    "S#": _write,
    "SC": _configuration,
    "SX": lambda channel, request: fixcode_assessment(request.args["type"]),
    "WP": _parameter,
    "TI": lambda channel, request: _changing(iqh3.UID_FILTER, request.args["uid"]),
    "CS": _store,
    "TM": _trigger,
    "CT": lambda channel, request: Assessment(Risk.STORED, registers=(TAG_TYPE,)),
    "MM": lambda channel, request: Assessment(Risk.STORED, registers=(MULTIPLEX.name,)),
    "SD": lambda channel, request: _changing(BUS_ADDRESS, bytes([request.args["address"]])),
}
