"""What is connected, and the tags that it sees."""

from dataclasses import dataclass
from typing import NamedTuple

from rfidtui.core.text import hexed


@dataclass(frozen=True, slots=True)
class Head:
    channel: int
    model: str | None  # None where the channel has no head
    firmware: str = ""
    note: str = ""  # "trigger sensor", "not asked"


@dataclass(frozen=True, slots=True)
class Identity:
    model: str
    firmware: str
    heads: tuple[Head, ...]  # one for each channel; a reader that is its own head has channel 1
    details: tuple[tuple[str, str], ...] = ()  # label and text: part number, date, bus address

    @property
    def channels(self) -> tuple[int, ...]:
        """The channels that have a head."""
        return tuple(head.channel for head in self.heads if head.model)

    def facts(self) -> dict[str, str]:
        """All of it for people, by label."""
        facts = {"Model": self.model, "Firmware": self.firmware, **dict(self.details)}
        for head in self.heads:
            about = filter(None, (head.model or "no head", head.firmware, head.note))
            facts[f"Channel {head.channel}"] = ", ".join(about)
        return {label: text for label, text in facts.items() if text}


class Tag(NamedTuple):
    channel: int
    uid: bytes | None  # most significant byte first; None for a chip with no serial number
    chip: str | None = None
    data: bytes | None = None
    rssi: int | None = None  # 0 to 100
    doubt: str = ""  # why the UID may be another, where its length had to be guessed

    @property
    def key(self) -> bytes:
        """What tells this tag from another."""
        return self.uid or self.data or b""

    def may_be(self, other: "Tag") -> bool:
        """False only for a tag that is surely another; a serial number can be hidden or missing."""
        return self.uid == other.uid if self.uid and other.uid else self.chip == other.chip

    @property
    def label(self) -> str:
        return (hexed(self.key) or self.chip or "tag") + ("?" if self.doubt else "")
