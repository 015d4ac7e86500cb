"""What is known of one channel. The wire form needs it to decode, and the driver to judge."""

import math
from dataclasses import dataclass, field

from rfidtui.chips import iso15693
from rfidtui.chips.chip import Chip
from rfidtui.core.operations import Request
from rfidtui.readers.identcontrol.heads import IQH2, ISO_UID_SIZE, UNKNOWN, HeadKind


@dataclass(slots=True, eq=False)
class Channel:
    number: int
    kind: HeadKind = UNKNOWN
    tag_type: int | None = None
    type_given: bool = False  # only the user has said so
    head: bool = False  # a head is plugged in
    sensor: bool = False  # a trigger sensor is plugged in
    triggered: bool | None = None  # its commands wait for a sensor

    # Kept by the wire form:
    running: Request | None = None  # the last command, to which further frames belong
    quiet: bool = False  # that command is over, so nothing comes unasked
    foreign: bool = False  # that command is another master's
    multi: bool = False  # the last tag was reported in multi-frame form
    bare_status: int | None = None  # ended the last answer, which an end frame may still follow
    fired: bool = False  # its trigger has set off a command
    doubt: str = ""  # why the last fixcode in a process image may be another

    # Kept by the driver:
    started: Request | None = None  # our own command that still stands
    chip: Chip | None = None  # of the tag that was last read
    open_chip: Chip | None = None  # of the tag whose memory is open
    untriggered_at: float = -math.inf  # when a command was last seen to run at once
    codes_only: bool | None = None  # the tag type, though unknown, has no memory
    measured: bytes = b""  # the last fixcode whose length was proved
    doubt_told: bool = False
    storing: bool = False  # CS is on
    logged_in: bool = False  # an IPC03 has just taken our password
    hex_passwords: bool = False
    saved_status: int = 0  # an IQH3 forgets it when it is read
    leftovers: dict[str, str] = field(default_factory=dict)  # sentences, by topic

    @property
    def typed_chip(self) -> Chip | None:
        return None if self.tag_type is None else self.kind.chips.get(self.tag_type)

    @property
    def code_sizes(self) -> tuple[int, ...]:
        if (chip := self.typed_chip) and chip not in IQH2.chips.values():
            return (chip.uid_size,)
        if self.codes_only and self.tag_type is None:
            return tuple(size for size in self.kind.code_sizes if size > 4)
        return self.kind.code_sizes

    def chip_of(self, code: bytes) -> Chip | None:
        """The chip that most likely sent this fixcode."""
        typed = self.typed_chip
        if len(code) == ISO_UID_SIZE and (named := iso15693.chip_of(code)):
            return named
        if typed and len(code) in self.code_sizes:
            return typed
        return self.kind.by_code_size.get(len(code))
