"""The Temic e5550 and its read-only sibling, the e5530. Neither has a serial number.

Block 0 of the e5550 is taken to have the layout of its successor, the T55x7.
"""

from collections.abc import Mapping
from dataclasses import replace

from rfidtui.chips.chip import Area, Chip, Use
from rfidtui.core.fields import ON_OFF, Field

LAST_DATA_BLOCK, PASSWORD_BLOCK = 6, 7

E5530 = Chip("e5530", "e5530", uid_size=0, areas=(Area("Code", Use.SERIAL, range(4)),))

E5550 = Chip(
    "e5550",
    "e5550",
    uid_size=0,
    areas=(
        Area("Configuration", Use.CONFIG, range(1)),
        Area("User data", Use.USER, range(1, PASSWORD_BLOCK)),
        Area("Password", Use.SECRET, range(PASSWORD_BLOCK, 8)),
    ),
    password_size=4,
)

RATES = dict(enumerate(f"RF/{cycles}" for cycles in (8, 16, 32, 40, 50, 64, 100, 128)))
MANCHESTER, BIPHASE = 8, 16

RATE = Field("e5550-rate", "Bit rate at which the tag sends.", shift=18, bits=3, choices=RATES)
MODULATION = Field(
    "e5550-modulation",
    "How the tag encodes its bits.",
    shift=12,
    bits=5,
    choices={MANCHESTER: "Manchester", BIPHASE: "biphase"},
)
ON_REQUEST = Field(
    "e5550-answer-on-request",
    "The tag is silent until a reader wakes it.",
    shift=9,
    bits=1,
    choices=ON_OFF,
)
LAST_BLOCK = Field(
    "e5550-last-block", "The tag sends blocks 1 to this one, over and over.", shift=5, bits=3
)
PASSWORD_CHECK = Field(
    "e5550-password-check",
    "The tag takes a write only with the password in block 7.",
    shift=4,
    bits=1,
    choices=ON_OFF,
)
TERMINATOR = Field(
    "e5550-sequence-terminator",
    "The tag marks where block 1 begins.",
    shift=3,
    bits=1,
    choices=ON_OFF,
)
FIELDS = (RATE, MODULATION, ON_REQUEST, LAST_BLOCK, PASSWORD_CHECK, TERMINATOR)
UNNAMED_BITS = 0xFFFFFFFF - sum(field.mask(4) for field in FIELDS)

IMITATES_EM4100 = bytes.fromhex("00148040")  # with the EM4100 frame in blocks 1 and 2


def configuration(values: Mapping[Field, int]) -> bytes:
    """Block 0 with these fields set, and every other bit 0."""
    block = bytes(4)
    for field, value in values.items():
        block = field.put(block, value)
    return block


def sending(last_block: int) -> Chip:
    """The map of an e5550 that sends only its blocks up to that one."""
    if last_block >= LAST_DATA_BLOCK:
        return E5550
    config, user, password = E5550.areas
    silent = Area("Not sent by this tag", Use.RESERVED, range(last_block + 1, PASSWORD_BLOCK))
    user = replace(user, blocks=range(1, last_block + 1))
    return replace(E5550, areas=(config, user, silent, password))
