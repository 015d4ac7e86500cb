"""The PROFIBUS image, in which a reply is new when the reply counter has moved."""

from rfidtui.core.image import ImageSizes
from rfidtui.readers.identcontrol.wire.binary import CODEC, COUNTER_AT
from rfidtui.readers.identcontrol.wire.image import ImageDialogue

COUNTS = 255  # it runs from 1 to FFh, and is 0 only after a start
_INPUT_SIZES = (8, 12, 16, 20, 24, 28, 32, 64)

MODULES = tuple(ImageSizes(outputs or size, size) for outputs in (0, 4) for size in _INPUT_SIZES)
LARGEST_MODULE = max(MODULES)


def next_count(count: int) -> int:
    return count % COUNTS + 1


class ProfibusProtocol(ImageDialogue):
    def __init__(self, image: ImageSizes | None = None) -> None:
        super().__init__(CODEC, image or LARGEST_MODULE)

    def replies_between(self, old: bytes, new: bytes) -> int | None:
        before, now = old[COUNTER_AT], new[COUNTER_AT]
        # An image that a gateway has cleared does not tell where the counter stood.
        count = (now - before) % COUNTS if before else min(now, 2)
        # A start shows as a counter that falls back to the first command's two replies.
        return None if now <= 2 and now < before and count > COUNTS // 8 else count
