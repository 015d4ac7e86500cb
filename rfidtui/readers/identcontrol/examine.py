"""The faults of a unit, its heads, their settings and the tag, found by reads alone."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING

from rfidtui.chips.ipc03 import CONTROL_WORD, IPC03
from rfidtui.core.errors import NoReply, NoTag, ReaderError, SettingNeeded, SeveralTags, Unavailable
from rfidtui.core.findings import Finding, Stage
from rfidtui.core.registers import Register
from rfidtui.core.risk import Risk
from rfidtui.core.text import hexed
from rfidtui.readers.identcontrol import iqh3
from rfidtui.readers.identcontrol.channel import Channel
from rfidtui.readers.identcontrol.commands import Commands
from rfidtui.readers.identcontrol.diagnostics import FAULTS, read_diagnostics
from rfidtui.readers.identcontrol.heads import IQH3, ISO_UID_SIZE, UNKNOWN
from rfidtui.readers.identcontrol.operations import WORD
from rfidtui.readers.identcontrol.registers import BUS_ADDRESS, COMMISSIONING_ADDRESS
from rfidtui.readers.identcontrol.settings import read_settings
from rfidtui.readers.identcontrol.status import NO_TAG, OK, HeadFault, Refused

if TYPE_CHECKING:
    from rfidtui.readers.identcontrol.driver import IdentControlDriver

TRIGGER_WAIT = 1.5  # seconds
WARM_FROM = 80  # degrees inside the head

_CONDITIONS = {
    iqh3.INTERFERENCE: (
        "interference",
        "Interference from other signals shortens the head's reach",
        "Keep other heads 750 mm away or set multiplex=on, and keep power cables away.",
    ),
    iqh3.DETUNED: (
        "detuning",
        "Metal nearby detunes the head",
        "Move the head away from the metal, or mount it on a spacer.",
    ),
    iqh3.WARM | iqh3.OVERHEATED: (
        "temperature",
        "Excess temperature: the head is above 80 degrees inside, and switches off at 85",
        "Set transmit-power=eco and excess-temperature=reduce-power, or cool the enclosure.",
    ),
}


def examine_unit(driver: "IdentControlDriver", numbers: Sequence[int]) -> Iterator[Finding]:
    commands = driver.commands
    yield from _bus(commands)
    channels = [driver.channel(number) for number in numbers] or driver.channels
    if not any(channel.head for channel in channels):
        yield from (no_head(channel) for channel in channels if not channel.sensor)
    for channel in channels:
        if channel.head and commands.line.allows(Risk.READ):
            if channel.kind is IQH3:
                with suppress(Unavailable):  # the module has no room for parameters
                    yield from _iqh3(commands, channel, driver.has_text)
            yield from examine_reading(commands, channel)


def no_head(channel: Channel) -> Finding:
    return Finding(
        "no-head",
        Stage.HEADS,
        f"No head answers on channel {channel.number}: it is missing or broken.",
        "Check the head and its cable.",
        channel.number,
    )


def examine_reading(commands: Commands, channel: Channel) -> Iterator[Finding]:
    """What one attempt to read the tag shows."""
    number, tag_type = channel.number, channel.tag_type
    unsuited = channel.kind is not UNKNOWN and tag_type not in (None, 0, *channel.kind.labels)
    try:
        frames = commands.results(commands.run("SF", number))
    except NoTag:
        frames = []
    except SettingNeeded:
        yield from _trigger(commands, channel)
        return
    except ReaderError as error:
        if finding := _refusal(commands, channel, error):
            yield finding
        return
    except Unavailable:
        return
    if unsuited and not frames:
        yield _unsuited_type(channel)
    elif code := next((frame.uid for frame in frames), None) or _listed(commands, channel):
        yield from _tag(commands, channel, code, was_read=bool(frames))


def _bus(commands: Commands) -> Iterator[Finding]:
    found = read_diagnostics(commands.line.diagnostics() or b"")
    if faults := [FAULTS[bit] for bit in (found.bits if found else ()) if bit in FAULTS]:
        yield Finding(
            "unit-fault",
            Stage.READER,
            f"The unit's PROFIBUS diagnostics report: {', '.join(faults)}.",
            "Switch it off and on, and check its supply and heads; if that stays, replace it.",
        )
    address, remedy = commands.line.station, "or use `rfidtui bus address`"
    if commands.available("GA"):
        with suppress(NoReply, ReaderError):  # no manual shows the reply to GA
            unit, remedy = commands.protocol.channels[0], "or set bus-address"
            address = read_settings(commands, unit, [BUS_ADDRESS])[BUS_ADDRESS][0]
    if address == COMMISSIONING_ADDRESS:
        yield Finding(
            "address-126",
            Stage.READER,
            "The unit is still at PROFIBUS address 126, where no PLC exchanges data with it.",
            f"Set the rotary switches to its address in hex and restart it, {remedy}.",
        )


def _iqh3(commands: Commands, channel: Channel, has_multi_frame: bool) -> Iterator[Finding]:
    def read(register: Register) -> bytes:
        return read_settings(commands, channel, [register])[register]

    def setting(code: str, cause: str, remedy: str) -> Finding:
        return Finding(code, Stage.SETTINGS, cause, remedy, channel.number)

    now, earlier = read(iqh3.STATUS)
    hottest = max(int.from_bytes([byte], signed=True) for byte in read(iqh3.TEMPERATURE))
    now |= iqh3.WARM if hottest >= WARM_FROM else 0
    channel.saved_status = 0  # it is told here, once
    for mask, (code, cause, remedy) in _CONDITIONS.items():
        if (now | earlier) & mask:
            when = "." if now & mask else ", though not at this moment."
            yield Finding(code, Stage.HEADS, cause + when, remedy, channel.number)
    if uid := read(iqh3.UID_FILTER):
        yield setting(
            "uid-filter",
            f"A UID filter (TI) is set: only tags that begin with {hexed(uid)} are read.",
            "Unless that is meant, set uid-filter=none.",
        )
    if afi := read(iqh3.AFI_FILTER)[0]:
        yield setting(
            "afi-filter",
            f"An AFI filter (AF) is set: only tags with AFI {afi:02X}h are read.",
            "Unless that is meant, set afi-filter=0.",
        )
    if not has_multi_frame and read(iqh3.PROTOCOL_MODE) == iqh3.MULTI_FRAME:
        yield setting(
            "multi-frame",
            "The head is in multi-frame mode, whose replies are not documented for this bus.",
            "Unless the PLC expects them, set protocol-mode=single-frame.",
        )


def _refusal(commands: Commands, channel: Channel, error: ReaderError) -> Finding | None:
    if isinstance(error, HeadFault):
        return no_head(channel)
    if isinstance(error, Refused):
        return _unsuited_type(channel)
    if isinstance(error, SeveralTags):
        return Finding(
            "several-tags",
            Stage.TAG,
            "Several tags are in the field, and in single-frame mode the head then reads none.",
            "Keep the tags apart or lower the power; on an IQH3, set protocol-mode=multi-frame.",
            channel.number,
        )
    if channel.kind is IQH3 and read_settings(commands, channel, [iqh3.STATUS])[iqh3.STATUS][0]:
        return None  # its status has named the cause
    return Finding("unit-fault", Stage.READER, error.message, error.remedy, channel.number)


def _unsuited_type(channel: Channel) -> Finding:
    held = "" if channel.tag_type is None else f" {channel.tag_type:02d}"
    known = (
        "" if channel.kind is UNKNOWN else f" It takes {', '.join(channel.kind.labels.values())}."
    )
    return Finding(
        "tag-type-head",
        Stage.SETTINGS,
        f"The tag type{held} of channel {channel.number} does not suit its head.",
        f"Set tag-type to the chip in use, or to auto.{known}",
        channel.number,
    )


def _trigger(commands: Commands, channel: Channel) -> Iterator[Finding]:
    """A read that waits for the sensor shows whether it fires."""
    try:
        channel.fired = False
        commands.send(commands.build("SF", channel.number))
        fired = commands.line.listen(TRIGGER_WAIT, lambda: channel.fired)
    finally:
        commands.quit(channel)
    if not fired:
        sensors = [n for n, (head, _) in commands.triggers().items() if head == channel.number]
        yield Finding(
            "trigger",
            Stage.SETTINGS,
            f"Channel {channel.number} reads only at a trigger, and none came while we waited.",
            "Check that the sensor (PNP) switches when a tag is there, or set "
            + (f"trigger-{sensors[0]}=off." if sensors else "its trigger setting to off."),
            channel.number,
            suspected=True,
        )


def _listed(commands: Commands, channel: Channel) -> bytes | None:
    """A tag that the tag type hides from SF may still answer an inventory."""
    if channel.kind is IQH3 and channel.typed_chip and commands.available("IV", channel.number):
        with suppress(ReaderError):
            return next((frame.uid for frame in commands.run("IV", channel.number)), None)
    return None


def _tag(commands: Commands, channel: Channel, code: bytes, was_read: bool) -> Iterator[Finding]:
    number, chip, typed = channel.number, channel.chip_of(code), channel.typed_chip

    def outcome(command: str, **args: int) -> int | None:
        fits = commands.available(command, number, **args)
        return commands.status(command, number, **args) if fits else None

    def stays() -> bool:
        return outcome("SF") == OK

    if len(code) == ISO_UID_SIZE and chip and typed and chip.name != typed.name:
        if not was_read or (outcome("SR", count=typed.block_size // WORD) != OK and stays()):
            yield Finding(
                "tag-type-tag",
                Stage.TAG,
                f"The tag type is {typed.name}, but the tag at the head is an {chip.name}.",
                f"Set tag-type={chip.name.lower()}, or use the right tags.",
                number,
            )
    elif chip is IPC03:
        cause = None
        if outcome("SG", address=CONTROL_WORD) == OK:
            cause = "Password mode seems to have been left on: the control word can be read."
        elif outcome("SR") == NO_TAG and stays():
            cause = (
                "The IPC03 gives its code but not its data. Password mode may have been left on "
                "with another password, or the tag may be protected."
            )
        if cause:
            off = commands.build("PM", number, mode=0).text
            remedy = f"Unless the PLC uses passwords, send {off}, or restart the reader."
            yield Finding("password-mode", Stage.SETTINGS, cause, remedy, number, suspected=True)
