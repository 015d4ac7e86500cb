"""What some heads can do with a tag. A driver hands these out; jobs use them."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

from rfidtui.chips.chip import Chip
from rfidtui.core.identity import Tag
from rfidtui.core.risk import Assessment


class Memory(ABC):
    """One tag's memory, in absolute blocks of `chip`."""

    chip: Chip
    read_limit: int  # the most blocks that one `read` takes
    write_limit: int
    addressed: bool = False  # requests name the tag, so no other tag can receive them

    @abstractmethod
    def read(self, blocks: range) -> bytes:
        """Blocks of one area. Raises a ReaderError where this reader or tag withholds them."""

    @abstractmethod
    def write(self, first: int, data: bytes) -> None:
        """Whole user blocks, in one attempt that is never repeated or left standing."""

    @abstractmethod
    def confirm(self) -> None:
        """Raise NoTag, or SeveralTags, unless requests still reach this very tag alone."""


class Passwords(ABC):
    """A head's password functions. Each call ends with password mode off, also on an error."""

    chips: tuple[Chip, ...]  # the chips that it serves

    @abstractmethod
    def find(self) -> Tag:
        """The tag in front of the head, whatever tag type the head is set to. Raises NoTag."""

    @abstractmethod
    def accepts(self, tag: Tag, password: bytes) -> bool:
        """Whether that is the tag's password. Raises NoTag if the tag is not there."""

    @abstractmethod
    def change(self, tag: Tag, old: bytes, new: bytes) -> None:
        """One attempt. After any error, only `accepts` can tell which password the tag has."""

    @abstractmethod
    def checking(self, tag: Tag, password: bytes) -> bool | None:
        """Whether the tag's password check is on; None where it cannot be read."""

    @abstractmethod
    def set_checking(self, tag: Tag, password: bytes, on: bool) -> None:
        """Switch the tag's password check, and keep the rest of its configuration."""

    @abstractmethod
    def default_read(self, tag: Tag, words: range) -> bytes:
        """What an IPC03 sends by itself, read without the password.

        `words` is the range in its control word. The result may be shorter where the wire form
        carries less. Raises Unavailable where the reader has no such read.
        """


@dataclass(frozen=True, slots=True)
class FixcodeKind:
    name: str  # "ipc11-rewritable"
    chip: str
    summary: str
    form: str  # what the code looks like, for the user: "10 hex digits"
    assessment: Assessment


class Fixcodes(ABC):
    """Programming a tag to send a read-only code."""

    kinds: tuple[FixcodeKind, ...]

    @abstractmethod
    def parse(self, kind: FixcodeKind, text: str) -> bytes:
        """The code as it is written. Raises InputError."""

    @abstractmethod
    def write(self, kind: FixcodeKind, code: bytes) -> None:
        """One attempt."""

    @abstractmethod
    def read(self, kind: FixcodeKind) -> bytes:
        """The code that the tag sends now. Raises NoTag."""


@dataclass(frozen=True, slots=True)
class Application:
    """What a reader is being set up for."""

    chip: str | None  # one of `Driver.chips`; None for any that the head can read
    several: bool = False  # more than one tag at a time
    triggered: bool = False
    data: bool = False  # user data, and not only the UID


@dataclass(frozen=True, slots=True)
class Proposal:
    settings: dict[str, str]  # by name, as `rfidtui set` takes them
    notes: tuple[str, ...] = ()  # what the user must still do, or this reader cannot
