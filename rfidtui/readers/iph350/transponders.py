"""The six chips, as this reader numbers them."""

from rfidtui.chips.e5550 import E5530, E5550, RATES
from rfidtui.chips.em4100 import IPC02
from rfidtui.chips.hitag import HITAG1
from rfidtui.chips.ipc03 import IPC03
from rfidtui.chips.pcf7930 import IPC01

CHANNEL = 1

# The order is that of the bits in 100A and 1007. Counted from 1, it is also the type that 3000
# gives, and the second digit of each chip's own functions.
CHIPS = (IPC01, HITAG1, IPC02, IPC03, E5530, E5550)
BY_NUMBER = dict(enumerate(CHIPS, 1))
BY_NAME = {chip.name: chip for chip in CHIPS}

READABLE_RATES = {code: RATES[code] for code in (5, 2, 3, 4)}  # the default first


def header_first(bits: bytes) -> bytes:
    """The EM4100 frame in a reply to 4300, which has the nine header bits at its end."""
    number = int.from_bytes(bits)
    return (number >> 9 | (number & 0x1FF) << 55).to_bytes(8)
