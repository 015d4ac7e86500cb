"""How much of an input image is a reply's data. The image itself has no length."""

from rfidtui.core.params import Args
from rfidtui.readers.identcontrol import iqh3
from rfidtui.readers.identcontrol.channel import Channel
from rfidtui.readers.identcontrol.heads import IQH3, ISO_UID_SIZE
from rfidtui.readers.identcontrol.operations import WORD
from rfidtui.readers.identcontrol.status import OK, WARNING
from rfidtui.readers.identcontrol.wire.binary import DATA_AT, LENGTH_SIZE, STATUS_AT
from rfidtui.readers.identcontrol.wire.replies import data_sizes

_ALL_INFORMATION = b"\x0f"  # the flags of a tag that answers SG with every part
_ISO_START = b"\xe0"


def least_size(action: str, args: Args, channel: Channel) -> int:
    """The room that a command's data needs in the inputs."""
    if action == "RP" and args["name"] == iqh3.UID_FILTER.name:
        return LENGTH_SIZE + ISO_UID_SIZE
    size = min(data_sizes(action, args, channel, _ALL_INFORMATION), default=0)
    return size + (LENGTH_SIZE if action == "RP" else 0)


def data_size(inputs: bytes, action: str, args: Args, channel: Channel) -> int:
    """0 for a receipt, too: a success whose data is missing."""
    area, words = inputs[DATA_AT:], inputs[1] >> 4
    if inputs[STATUS_AT] not in (OK, WARNING) or not area:
        return 0
    if action == "SF":
        return _code_size(area, channel)
    if action == "SR":
        # The reply to a default read should count its words, but may only echo the 0.
        uncounted = not words and (args["count"] == 0 if args else any(area))
        return WORD * (len(area) // WORD if uncounted else words)
    if action == "RP":
        return LENGTH_SIZE + int.from_bytes(area[:LENGTH_SIZE])
    if action == "SG" and not args and area[ISO_UID_SIZE : ISO_UID_SIZE + 1] == _ISO_START:
        return iqh3.information_size(area[0])
    if action == "SG" and channel.kind is IQH3 and not any(area):
        return 0
    return data_sizes(action, args, channel, area)[0]


def _code_size(area: bytes, channel: Channel) -> int:
    """By the tag type; where that is not known, the shortest code behind which all is zero."""
    sizes = [size for size in channel.code_sizes if size <= len(area)] or [len(area)]
    used = len(area[: sizes[-1]].rstrip(b"\0"))
    if not used:
        return 0
    if area[:WORD] == channel.short_code:
        return WORD
    if len(area) in sizes and len(area) % 2:  # pasted, and cut behind the code
        return len(area)
    if area.startswith(_ISO_START) and used > WORD + 1:
        return sizes[-1]
    return next(size for size in sizes if size >= used)
