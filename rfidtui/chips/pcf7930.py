"""The IPC01 (PCF7930): eight blocks of 16 bytes, and no serial number."""

from rfidtui.chips.chip import Area, Chip, Use

# Byte addresses in the first two blocks.
PASSWORD_SIZE = 7
PASSWORD_CHECK = 7
WRITE_PROTECTION = 8
FIRST_SENT, LAST_SENT = 30, 31

IPC01 = Chip(
    "IPC01",
    "PCF7930",
    uid_size=0,
    block_size=16,
    areas=(
        Area("Password and protection", Use.SECRET, range(1)),
        Area("Sync pattern and read pointers", Use.CONFIG, range(1, 2)),
        Area("User data", Use.USER, range(2, 8)),
    ),
    password_size=PASSWORD_SIZE,
)
