"""The named values inside a register."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field

from rfidtui.core.errors import InputError
from rfidtui.core.text import hexed, parse_hex, parse_number, printable, slug, suggestion

Value = int | bytes

ON_OFF = {0: "off", 1: "on"}
_SYNONYMS = {"true": "on", "yes": "on", "false": "off", "no": "off"}


@dataclass(frozen=True)
class Field:
    """A number in some bits of a register, whose bytes stand most significant first."""

    name: str  # lower case with hyphens, and unique in its family
    help: str = field(compare=False)
    _: KW_ONLY
    shift: int = 0
    bits: int = 8
    choices: Mapping[int, str] = field(default_factory=dict, compare=False)
    aliases: Mapping[str, int] = field(default_factory=dict, compare=False)  # further labels
    low: int = 0
    high: int | None = None  # by default the choices alone, or else all that the bits can hold
    unit: str = ""
    step: int = 1  # one count of the register, in `unit`
    signed: bool = False

    @property
    def span(self) -> range:
        """The plain numbers that it takes, beside its choices."""
        if self.high is None and self.choices:
            return range(0)
        high = ((1 << self.bits) - 1) * self.step if self.high is None else self.high
        return range(self.low, high + 1, self.step)

    @property
    def allowed(self) -> str:
        parts = list(self.choices.values())
        if span := self.span:
            steps = f" in steps of {self.step}" if self.step > 1 else ""
            parts.insert(0, f"{span[0]} to {span[-1]} {self.unit}".strip() + steps)
        return ", ".join(parts)

    def mask(self, size: int) -> int:
        """Its bits in a register of `size` bytes."""
        return ((1 << self.bits) - 1) << self.shift

    def get(self, raw: bytes) -> Value:
        count = (int.from_bytes(raw) & self.mask(len(raw))) >> self.shift
        if self.signed and count >> (self.bits - 1):
            count -= 1 << self.bits
        return count * self.step

    def put(self, raw: bytes, value: Value) -> bytes:
        assert isinstance(value, int)
        mask = self.mask(len(raw))
        bits = (value // self.step << self.shift) & mask
        return (int.from_bytes(raw) & ~mask | bits).to_bytes(len(raw))

    def check(self, value: Value) -> None:
        if not (isinstance(value, int) and (value in self.choices or value in self.span)):
            raise self._refuse(self.show(value))

    def parse(self, text: str) -> Value:
        """The value for a label, a decimal number or `0x` hex, with or without the unit."""
        labels = {slug(label): value for value, label in self.choices.items()}
        labels |= {slug(label): value for label, value in self.aliases.items()}
        label = slug(text)
        value = labels.get(label, labels.get(_SYNONYMS.get(label, label)))
        if value is None:
            value = parse_number(text.strip().lower().removesuffix(self.unit.lower()))
        if value is None:
            raise self._refuse(f"'{printable(text[:40])}'", suggestion(text, labels))
        self.check(value)
        return value

    def plain(self, value: Value) -> int | str:
        """The value for JSON and TOML; `parse` reads it back."""
        return hexed(value) if isinstance(value, bytes) else self.choices.get(value, value)

    def show(self, value: Value) -> str:
        plain = self.plain(value)
        return f"{plain} {self.unit}".strip() if isinstance(plain, int) else plain or "none"

    def _refuse(self, shown: str, hint: str = "") -> InputError:
        remedy = f"{hint} It takes {self.allowed}.".strip()
        return InputError(f"{self.name} cannot be {shown}.", remedy)


@dataclass(frozen=True)
class Digits(Field):
    """A whole register that holds a decimal number as ASCII digits, such as a tag type."""

    def mask(self, size: int) -> int:
        return (1 << 8 * size) - 1

    def get(self, raw: bytes) -> Value:
        return int(raw) if raw.isdigit() else raw

    def put(self, raw: bytes, value: Value) -> bytes:
        return value if isinstance(value, bytes) else f"{value:0{len(raw)}d}".encode()


@dataclass(frozen=True)
class Blob(Field):
    """A whole register of `low` to `high` bytes. A fixed-size one keeps the bytes not given."""

    @property
    def allowed(self) -> str:
        count = self.low if self.low == self.high else f"{self.low} to {self.high}"
        return f"{count} bytes as hex" + (", or none" if self.low == 0 else "")

    def mask(self, size: int) -> int:
        return (1 << 8 * size) - 1

    def get(self, raw: bytes) -> Value:
        return raw

    def put(self, raw: bytes, value: Value) -> bytes:
        assert isinstance(value, bytes)
        return value + raw[len(value) :]

    def check(self, value: Value) -> None:
        assert isinstance(value, bytes)
        if len(value) not in self.span:
            raise self._refuse(f"{len(value)} bytes long")

    def parse(self, text: str) -> Value:
        value = b"" if slug(text) in ("none", "off") else parse_hex(text)
        self.check(value)
        return value
