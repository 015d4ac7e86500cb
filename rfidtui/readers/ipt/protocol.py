"""The INTERBUS image: ten bytes each way, and a counter that starts again with each command."""

from rfidtui.core.image import ImageSizes
from rfidtui.core.operations import Request
from rfidtui.core.params import Args
from rfidtui.readers.identcontrol.channel import Channel
from rfidtui.readers.identcontrol.operations import WORD
from rfidtui.readers.identcontrol.status import (
    BUS,
    BUSY,
    COMMON,
    OK,
    RESTARTED,
    HeadFault,
    Meaning,
    Statuses,
)
from rfidtui.readers.identcontrol.wire.binary import COUNTER_AT, DATA_AT, STATUS_AT
from rfidtui.readers.identcontrol.wire.image import ImageDialogue, echo
from rfidtui.readers.identcontrol.wire.layout import Codec
from rfidtui.readers.ipt.operations import CODES, IPT, OPERATIONS, VERSION_SIZE

IMAGE = ImageSizes(10, 10)
CODEC = Codec(OPERATIONS, CODES)
UNCOUNTED = frozenset(CODES[code] for code in ("PM", "PS", "PC"))  # their replies have no counter
BASE_RESTARTED, NO_CONTACT = 0x20, 0x60

_SEAT = "Check that the head sits firmly on its base, and switch the station off and on."
STATUSES = Statuses(
    2,
    COMMON
    | BUS
    | {
        BASE_RESTARTED: Meaning("the base has restarted"),
        NO_CONTACT: Meaning("the base has no contact with the head", HeadFault, _SEAT),
        0x70: Meaning("internal error in the base", HeadFault, _SEAT),
    },
    busy=BUSY,
    restarts=(RESTARTED, BASE_RESTARTED),
)


class IptProtocol(ImageDialogue):
    statuses = STATUSES
    counter = "execution counter"

    def __init__(self, image: ImageSizes | None = None) -> None:
        super().__init__(CODEC, image or IMAGE)
        self.most_read = self.most_written = 1
        self.numbers = (1,)
        self.channels[1] = self.new_channel(1)

    def new_channel(self, number: int) -> Channel:
        return Channel(number, IPT, head=True)

    def addressed(self, request: Request) -> tuple[int, ...]:
        return self.numbers

    def encode(self, request: Request) -> bytes:
        return super().encode(request).ljust(min(IMAGE.outputs, self.image.outputs), b"\0")

    def data_of(self, telegram: bytes, action: str, args: Args, channel: Channel) -> bytes:
        size = {"VE": VERSION_SIZE, "SR": WORD}.get(action)
        if size and telegram[STATUS_AT] == OK:
            return telegram[DATA_AT : DATA_AT + size]
        data = super().data_of(telegram, action, args, channel)
        if action == "SF" and telegram[STATUS_AT] == OK:  # it has no receipts: zeros are a code
            return data or telegram[DATA_AT : DATA_AT + channel.code_sizes[-1]]
        return data

    def replies_between(self, old: bytes, new: bytes) -> int:
        if new[0] in UNCOUNTED:
            return int(old[:COUNTER_AT] != new[:COUNTER_AT])
        if echo(old) != echo(new) or new[STATUS_AT] in (BUSY, *self.statuses.restarts):
            return max(new[COUNTER_AT] if new[STATUS_AT] == OK else 0, 1)
        # The manual leaves open whether a tag's leaving counts as an execution.
        return max((new[COUNTER_AT] - old[COUNTER_AT]) % 0x100, 1)
