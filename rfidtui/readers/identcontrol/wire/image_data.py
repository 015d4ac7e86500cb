"""How much of an input image is a reply's data. The image itself has no length."""

from rfidtui.core.params import Args
from rfidtui.readers.identcontrol import iqh3
from rfidtui.readers.identcontrol.channel import Channel
from rfidtui.readers.identcontrol.heads import IQH3, ISO_UID_SIZE
from rfidtui.readers.identcontrol.operations import WORD
from rfidtui.readers.identcontrol.status import OK, WARNING
from rfidtui.readers.identcontrol.wire.binary import DATA_AT, LENGTH_SIZE, STATUS_AT
from rfidtui.readers.identcontrol.wire.code_length import ISO_START, code_length
from rfidtui.readers.identcontrol.wire.replies import data_sizes

_ALL_INFORMATION = b"\x0f"  # the flags of a tag that answers SG with every part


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
        return code_length(area, channel).size
    if action == "SR":
        # The reply to a default read should count its words, but may only echo the 0.
        uncounted = not words and (args["count"] == 0 if args else any(area))
        return WORD * (len(area) // WORD if uncounted else words)
    if action == "RP":
        return LENGTH_SIZE + int.from_bytes(area[:LENGTH_SIZE])
    if action == "SG" and not args and area[ISO_UID_SIZE : ISO_UID_SIZE + 1] == ISO_START:
        return iqh3.information_size(area[0])
    if action == "SG" and channel.kind is IQH3 and not any(area):
        return 0
    return data_sizes(action, args, channel, area)[0]
