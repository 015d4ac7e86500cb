"""Finding the tags in front of a head."""

from collections.abc import Iterable
from contextlib import suppress

from rfidtui.chips import ipc03
from rfidtui.core.errors import NoTag, ReaderError, SeveralTags, Unavailable
from rfidtui.core.frames import Frame
from rfidtui.core.identity import Tag
from rfidtui.core.text import hexed
from rfidtui.readers.identcontrol.channel import Channel
from rfidtui.readers.identcontrol.commands import Commands, status_of
from rfidtui.readers.identcontrol.heads import IQH3, ISO_UID_SIZE, UNKNOWN, address_step
from rfidtui.readers.identcontrol.operations import WORD
from rfidtui.readers.identcontrol.status import BUS_REFUSED, NO_TAG, OK, REFUSED, SIGNAL, Refused
from rfidtui.readers.identcontrol.wire.code_length import CUT, ISO_START, MAYBE_CUT, MAYBE_ZEROS
from rfidtui.readers.line import Line

SERIAL_ADDRESS = ipc03.SERIAL_WORD - ipc03.FIRST_DATA_WORD

_REFUSALS = (REFUSED, BUS_REFUSED)
_NAME_THE_TYPE = "Name the chip with --tag-type, or set tag-type."
_REMEDIES = {
    CUT: "Choose a module of 12 bytes or more.",
    MAYBE_CUT: "Name the chip with --tag-type, or choose a module of 12 bytes or more.",
}


def tag_of(channel: Channel, frame: Frame) -> Tag:
    uid = frame.uid
    doubt = channel.doubt if frame.operation and frame.operation.endswith("F") else ""
    if uid is None:
        chip = channel.typed_chip
        return Tag(channel.number, None, chip.name if chip else None, frame.data, doubt=doubt)
    chip = None if doubt == MAYBE_CUT else channel.chip_of(uid)
    is_iso = len(uid) == ISO_UID_SIZE and uid[0] == 0xE0
    name = chip.name if chip else "ISO 15693" if is_iso else None
    return Tag(channel.number, uid, name, None if frame.data == uid else frame.data, doubt=doubt)


def tell_doubt(line: Line, channel: Channel) -> None:
    """Explain the question mark behind a code, once."""
    if not channel.doubt_told:
        channel.doubt_told = True
        line.notice(
            f"A code on channel {channel.number} is not sure: {channel.doubt}. A process image "
            "says neither how long a code is, nor which tag type is set.",
            _REMEDIES.get(channel.doubt, _NAME_THE_TYPE),
        )


def look(commands: Commands, channel: Channel) -> list[Tag]:
    channel.chip = None
    try:
        frames = commands.run("SF", channel.number)
    except NoTag:
        return []
    except SeveralTags as several:
        frames = _inventory(commands, channel, several)
    tags = _tags(commands, channel, frames)
    if len(tags) == 1:
        tags = [_settled(commands, channel, tags[0])]
        channel.chip = channel.chip_of(tags[0].key)
        _tell_heads_apart(commands, channel)
    return tags


def require_alone(commands: Commands, channel: Channel, tag: Tag) -> None:
    tags = look(commands, channel)
    require_among(tags, tag)
    if len(tags) > 1:
        raise SeveralTags(
            f"{len(tags)} tags are in front of channel {channel.number}, and a command would "
            "reach the wrong one.",
            f"Leave only {tag.label} there.",
        )


def require_among(tags: list[Tag], tag: Tag) -> None:
    if tag.key not in (other.key for other in tags):
        instead = f"; {tags[0].label} is there instead" if tags else ""
        raise NoTag(
            f"Tag {tag.label} is no longer in front of channel {tag.channel}{instead}.",
            "Put it back, and hold it still.",
        )


def measure_codes(commands: Commands, channel: Channel) -> None:
    """Learn what can be learnt of the codes' length before a stream, which must not be broken
    off for it. A head that refuses to read words, with no tag there, has a type with long codes."""
    if not _is_unmeasured(commands, channel) or channel.codes_only is not None:
        return
    channel.codes_only = False
    try:
        channel.measured = commands.data("SR", channel.number, address=SERIAL_ADDRESS)
    except Refused:
        tags = []
        with suppress(ReaderError, Unavailable):
            tags = look(commands, channel)
        channel.codes_only = not tags and _has_no_words(commands, channel)
    except ReaderError:
        pass


def _is_unmeasured(commands: Commands, channel: Channel) -> bool:
    may_be_ipc03 = ipc03.IPC03 in channel.kind.chips.values()
    return bool(commands.protocol.data_room) and may_be_ipc03 and not channel.typed_chip


def _has_no_words(commands: Commands, channel: Channel) -> bool:
    return commands.status("SR", channel.number) in _REFUSALS


def _settled(commands: Commands, channel: Channel, tag: Tag) -> Tag:
    """The tag with a code that is as sure as reading can make it. A cut one is refused."""
    is_iso = len(tag.key) == ISO_UID_SIZE and tag.key.startswith(ISO_START)
    is_new = _is_unmeasured(commands, channel) and tag.key != channel.measured and not is_iso
    if is_new and (code := _proved(commands, channel, tag)):
        channel.measured, chip = code, channel.chip_of(code)
        return Tag(tag.channel, code, chip.name if chip else None)
    if channel.doubt in _REMEDIES:
        raise Unavailable(
            f"The tag's code begins with {hexed(tag.key)}, but {channel.doubt}.",
            _REMEDIES[channel.doubt],
        )
    if channel.doubt:
        tell_doubt(commands.line, channel)
    return tag


def _proved(commands: Commands, channel: Channel, tag: Tag) -> bytes | None:
    """An IPC03 gives its code as a word too, and a tag with no words has a code of 5 bytes."""
    try:
        if commands.data("SR", channel.number, address=SERIAL_ADDRESS) == tag.key[:WORD]:
            return tag.key[:WORD]
    except Refused:
        may_be_longer = channel.doubt == MAYBE_ZEROS and len(tag.key) == WORD
        if may_be_longer and _has_no_words(commands, channel):
            return tag.key + b"\0"
    except ReaderError:
        pass
    return None if channel.doubt else tag.key


def _tell_heads_apart(commands: Commands, channel: Channel) -> None:
    """A module with no room for RP leaves an IQH3 unnamed, and on an IQC33 its addresses differ
    from an IQH1's. Only the IQH3 refuses an odd one."""
    chip, number = channel.chip, channel.number
    if channel.kind is not UNKNOWN or not chip or address_step(UNKNOWN, chip) == WORD:
        return
    if commands.available("RP", number, name="PT") or not commands.available("SR", number, count=2):
        return
    odd, even = (commands.status("SR", number, address=at, count=2) for at in (1, 0))
    if odd in (*_REFUSALS, NO_TAG) and even == OK:
        channel.kind = IQH3


def _inventory(commands: Commands, channel: Channel, several: SeveralTags) -> list[Frame]:
    if channel.kind is not IQH3 or not commands.available("IV", channel.number):
        raise several
    try:
        return commands.run("IV", channel.number)
    except ReaderError:
        raise several from None


def _tags(commands: Commands, channel: Channel, frames: Iterable[Frame]) -> list[Tag]:
    tags: list[Tag] = []
    for frame in frames:
        if (frame.uid or (frame.data and channel.doubt)) and commands.results([frame]):
            tags.append(tag_of(channel, frame))
        elif status_of(frame) == SIGNAL and frame.data and tags:
            tags[-1] = tags[-1]._replace(rssi=frame.data[-1])
    return tags
