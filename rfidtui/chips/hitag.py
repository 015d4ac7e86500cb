"""The Hitag 1: 64 pages of 4 bytes, which block commands take four at a time."""

from rfidtui.chips.chip import Area, Chip, Use

PAGES_PER_BLOCK = 4
KEY_PAGES = range(2, 8)  # the log data is the other half of the authentication
CONFIGURATION_PAGES = range(8)

HITAG1 = Chip(
    "Hitag 1",
    "HT1",
    uid_size=4,
    areas=(
        Area("Serial number", Use.SERIAL, range(1)),
        Area("Configuration", Use.CONFIG, range(1, 2)),
        Area("Keys", Use.SECRET, range(2, 4)),
        Area("Log data", Use.SECRET, range(4, 8)),
        Area("Data behind the keys", Use.RESERVED, range(8, 16)),
        Area("User data, secret or public", Use.USER, range(16, 32)),
        Area("User data, public", Use.USER, range(32, 64)),
    ),
)


def pages_of(first_block: int, last_block: int) -> range:
    return range(first_block * PAGES_PER_BLOCK, (last_block + 1) * PAGES_PER_BLOCK)


def holds_keys(pages: range) -> bool:
    return pages.start < KEY_PAGES.stop and pages.stop > KEY_PAGES.start
