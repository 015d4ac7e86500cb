"""Finding the tags in front of a head."""

from collections.abc import Iterable

from rfidtui.chips import ipc03
from rfidtui.core.errors import NoTag, ReaderError, SeveralTags, Unavailable
from rfidtui.core.frames import Frame
from rfidtui.core.identity import Tag
from rfidtui.readers.identcontrol.channel import Channel
from rfidtui.readers.identcontrol.commands import Commands, status_of
from rfidtui.readers.identcontrol.heads import IQH3, ISO_UID_SIZE
from rfidtui.readers.identcontrol.operations import WORD
from rfidtui.readers.identcontrol.status import BUS_REFUSED, REFUSED, SIGNAL

SERIAL_ADDRESS = ipc03.SERIAL_WORD - ipc03.FIRST_DATA_WORD


def tag_of(channel: Channel, frame: Frame) -> Tag:
    uid = frame.uid
    if uid is None:
        chip = channel.typed_chip
        return Tag(channel.number, None, chip.name if chip else None, frame.data)
    chip = channel.chip_of(uid)
    is_iso = len(uid) == ISO_UID_SIZE and uid[0] == 0xE0
    name = chip.name if chip else "ISO 15693" if is_iso else None
    return Tag(channel.number, uid, name, None if frame.data == uid else frame.data)


def look(commands: Commands, channel: Channel) -> list[Tag]:
    measure_codes(commands, channel)
    channel.chip = None
    try:
        frames = commands.run("SF", channel.number)
    except NoTag:
        return []
    except SeveralTags as several:
        frames = _inventory(commands, channel, several)
    tags = _tags(commands, channel, frames)
    if len(tags) == 1 and tags[0].uid:
        tags = [_measured(commands, channel, tags[0])]
        channel.chip = channel.chip_of(tags[0].key)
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
    """A process image does not say how long a code is, nor the reader what tag type it has.
    A refused read of words shows a type with long codes and no memory."""
    if _is_unmeasured(commands, channel) and channel.codes_only is None:
        status = commands.status("SR", channel.number, address=SERIAL_ADDRESS)
        channel.codes_only = status in (REFUSED, BUS_REFUSED) and 5 in channel.kind.code_sizes


def is_guess(commands: Commands, channel: Channel, code: bytes) -> bool:
    """Whether only the zeros behind this code told how long it is."""
    longest = max(channel.code_sizes)
    return _is_unmeasured(commands, channel) and len(code) < longest and code != channel.short_code


def _is_unmeasured(commands: Commands, channel: Channel) -> bool:
    may_be_ipc03 = ipc03.IPC03 in channel.kind.chips.values()
    return bool(commands.protocol.data_room) and may_be_ipc03 and not channel.typed_chip


def _measured(commands: Commands, channel: Channel, tag: Tag) -> Tag:
    """An IPC03's serial number can be read as a word, which settles the length of its code."""
    if not _is_unmeasured(commands, channel) or channel.codes_only or tag.key[0] == 0xE0:
        return tag
    cramped = commands.protocol.data_room == WORD
    if len(tag.key) == WORD and not cramped:
        return tag
    try:
        serial = commands.data("SR", channel.number, address=SERIAL_ADDRESS)
    except ReaderError:
        serial = b""
    if serial == tag.key[:WORD]:
        channel.short_code = serial
        return Tag(tag.channel, serial, ipc03.IPC03.name)
    if cramped:
        raise Unavailable(
            "This module carries 4 bytes of a fixcode, and this tag's may be longer.",
            "Choose a module of 12 bytes or more, or set tag-type to the chip.",
        )
    return tag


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
        if frame.uid and commands.results([frame]):
            tags.append(tag_of(channel, frame))
        elif status_of(frame) == SIGNAL and frame.data and tags:
            tags[-1] = tags[-1]._replace(rssi=frame.data[-1])
    return tags
