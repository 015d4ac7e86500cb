"""How much harm a request can do."""

from dataclasses import dataclass
from enum import IntEnum

FINAL_WORD = "irreversible"  # what the user types to confirm such a change


class Risk(IntEnum):
    READ = 0  # includes starting and stopping the tag stream
    VOLATILE = 1  # gone after a restart
    STORED = 2
    IRREVERSIBLE = 3

    def __str__(self) -> str:
        return self.name.lower()


@dataclass(frozen=True, slots=True)
class Assessment:
    """The risk of one request or change, given its arguments and the reader's state."""

    risk: Risk
    warning: str = ""  # for an irreversible change, what will be lost
    # What it overwrites, so that a backup can be taken first:
    registers: tuple[str, ...] = ()
    blocks: range | None = None  # absolute blocks of the tag on the head
