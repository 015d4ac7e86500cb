"""A family's table of registers, and finding a setting in it by name."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import KW_ONLY, dataclass, field
from enum import StrEnum

from rfidtui.core.errors import InputError
from rfidtui.core.fields import Field, Value
from rfidtui.core.risk import Assessment, Risk
from rfidtui.core.text import printable, slug, suggestion


class Scope(StrEnum):
    UNIT = "unit"  # the reader's or the unit's own
    HEAD = "head"  # one for each channel
    TAG = "tag"  # on the tag in front of the head


class Access(StrEnum):
    READ_WRITE = "read and write"
    READ_ONLY = "read-only"
    WRITE_ONLY = "write-only"  # the reader cannot report it
    ACTION = "action"  # writing does something, and there is nothing to read


@dataclass(frozen=True)
class Register:
    name: str  # short, as in the manual: "PT", "01"
    title: str
    size: int | None  # bytes; None where the length varies
    fields: tuple[Field, ...]
    _: KW_ONLY
    factory: bytes | None = None
    scope: Scope = Scope.UNIT
    access: Access = Access.READ_WRITE
    risk: Risk = Risk.STORED
    addresses: tuple[str, ...] = ()  # a name for each byte, where the manual numbers them
    needs: tuple[str, ...] = ()  # registers that must be known to judge a change of this one
    zero_bits: int = 0  # reserved, and never to be set
    secret: bool = False  # a key: masked, and kept out of every file
    needs_password: bool = False
    portable: bool = True  # belongs in a profile saved from a reader
    assumed: bool = False
    # Judges a change from old (None if unknown) to new; None leaves it at `risk`.
    hazard: Callable[[bytes | None, bytes], Assessment | None] | None = field(
        default=None, compare=False
    )

    @property
    def readable(self) -> bool:
        return self.access in (Access.READ_WRITE, Access.READ_ONLY)

    @property
    def whole(self) -> Field:
        """The field that the register's own name stands for."""
        first, size = self.fields[0], self.size or 0
        if len(self.fields) == 1 and first.mask(size) >= (1 << 8 * size) - 1:
            return first
        return Field(self.name, self.title, bits=8 * size)

    def values(self, raw: bytes) -> dict[str, Value]:
        return {field.name: field.get(raw) for field in self.fields}

    def check(self, old: bytes | None, new: bytes) -> None:
        """Refuse a new value that is out of range. What the reader already holds may stay."""
        for part in self.fields:
            if old is None or part.get(old) != part.get(new):
                part.check(part.get(new))
        if int.from_bytes(new) & ~int.from_bytes(old or b"") & self.zero_bits:
            raise InputError(
                f"That value sets a reserved bit of {self.name}.",
                f"Leave the bits 0x{self.zero_bits:02X} at 0, or set its fields by name.",
            )

    def assess(self, old: bytes | None, new: bytes) -> Assessment:
        return (self.hazard(old, new) if self.hazard else None) or Assessment(self.risk)


@dataclass(frozen=True)
class Setting:
    """What one name stands for: a register, one of its fields, or one of its bytes."""

    register: Register
    field: Field

    def put(self, raw: bytes, value: Value) -> bytes:
        return self.field.put(raw if self.register.size else b"", value)


def settings(registers: Iterable[Register]) -> Iterator[tuple[str, Setting]]:
    """Every name that the registers answer to."""
    for register in registers:
        yield register.name, Setting(register, register.whole)
        for part in register.fields:
            yield part.name, Setting(register, part)
        for index, address in enumerate(reversed(register.addresses)):
            yield address, Setting(register, Field(address, register.title, shift=8 * index))


def find_setting(registers: Iterable[Register], name: str) -> Setting:
    known = dict(settings(registers))
    for candidate, setting in known.items():
        if slug(candidate) == slug(name):
            return setting
    raise InputError(
        f"There is no register '{printable(name[:40])}' here.",
        suggestion(name, known) or "`rfidtui get PORT` lists them; -c picks the head.",
    )
