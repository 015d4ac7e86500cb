"""A chip's memory map."""

from dataclasses import dataclass
from enum import StrEnum


class Use(StrEnum):
    USER = "user"
    SERIAL = "serial number"  # set by the maker
    CONFIG = "configuration"
    SECRET = "password or key"  # never read, shown or saved
    RESERVED = "reserved"


@dataclass(frozen=True, slots=True)
class Area:
    name: str
    use: Use
    blocks: range  # absolute


@dataclass(frozen=True, slots=True)
class Chip:
    name: str  # as a technician orders it: "IPC03"
    part: str  # the silicon: "EM4450"
    uid_size: int  # 0 for a chip with no serial number
    block_size: int = 4
    areas: tuple[Area, ...] = ()  # in order, with no gaps; user areas adjoin each other
    password_size: int = 0

    @property
    def block_count(self) -> int:
        return self.areas[-1].blocks.stop if self.areas else 0

    @property
    def user_blocks(self) -> range:
        user = [area.blocks for area in self.areas if area.use is Use.USER]
        return range(user[0].start, user[-1].stop) if user else range(0)

    @property
    def user_size(self) -> int:
        return len(self.user_blocks) * self.block_size

    def area_of(self, block: int) -> Area:
        return next(area for area in self.areas if block in area.blocks)


def all_user(block_count: int) -> tuple[Area, ...]:
    """The map of a chip that shows nothing but user memory."""
    return (Area("User data", Use.USER, range(block_count)),)
