"""The typed parameters of an operation, and how each is spelled in a command."""

import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

from rfidtui.core.errors import InputError
from rfidtui.core.text import counted, hexed, parse_hex, parse_number, slug

Args = Mapping[str, Any]


@dataclass(frozen=True, eq=False)
class Param(ABC):
    name: str
    help: str
    _: KW_ONLY
    default: Any = None  # what a form starts with, and what `build` takes if it is left out
    derive: Callable[[Args], Any] | None = None  # follows from the others, so no form asks for it
    choices: Mapping[Any, str] = field(default_factory=dict)

    @abstractmethod
    def take(self, body: bytes, args: Args) -> tuple[Any, bytes]:
        """Read the value off the front of `body`, given the arguments before it."""

    @abstractmethod
    def spell(self, value: Any) -> bytes:
        """The value as it stands in the command."""

    @abstractmethod
    def check(self, value: Any, args: Args) -> None:
        """Raise InputError unless the reader accepts the value."""

    @abstractmethod
    def from_text(self, text: str) -> Any:
        """The value of a form field."""

    @property
    @abstractmethod
    def allowed(self) -> str:
        """What the parameter takes, in words."""

    def typed(self, value: Any) -> str:
        """The value as it is typed in a console line."""
        return self.spell(value).decode("ascii")

    def show(self, value: Any) -> str:
        return self.choices.get(value) or str(value)

    def _labelled(self, text: str) -> Any:
        return next((v for v, label in self.choices.items() if slug(label) == slug(text)), None)

    def _refuse(self, problem: str) -> InputError:
        return InputError(f"<{self.name}> {problem}.", f"It takes {self.allowed}.")


@dataclass(frozen=True, eq=False)
class Number(Param):
    """A number in ASCII digits. With `digits=None` it runs up to `suffix` or the end."""

    digits: int | None = 2
    _: KW_ONLY
    base: int = 16
    low: int = 0
    high: int | None = None  # by default the choices alone, or else all that the digits can hold
    suffix: bytes = b""

    @property
    def _range(self) -> range:
        if self.high is not None:
            return range(self.low, self.high + 1)
        return range(0) if self.choices else range(self.low, self.base ** (self.digits or 9))

    @property
    def allowed(self) -> str:
        span = [f"{self._range[0]} to {self._range[-1]}"] if self._range else []
        return ", ".join(span + [f"{value} ({label})" for value, label in self.choices.items()])

    def take(self, body: bytes, args: Args) -> tuple[int, bytes]:
        digit = b"[0-9A-Fa-f]" if self.base == 16 else b"[0-9]"
        width = b"{%d}" % self.digits if self.digits else b"{1,9}"
        match = re.match(b" *(%s%s)%s" % (digit, width, re.escape(self.suffix)), body)
        if not match:
            kind = "hex digit" if self.base == 16 else "digit"
            raise self._refuse(f"needs {counted(self.digits, kind) if self.digits else 'digits'}")
        return int(match[1], self.base), body[match.end() :]

    def spell(self, value: int) -> bytes:
        return (
            f"{value:0{self.digits or 1}{'X' if self.base == 16 else 'd'}}".encode() + self.suffix
        )

    def check(self, value: int, args: Args) -> None:
        if value not in self._range and value not in self.choices:
            raise self._refuse(f"cannot be {value}")

    def from_text(self, text: str) -> int:
        value = self._labelled(text)
        if value is None and (value := parse_number(text)) is None:
            raise self._refuse("is not a number")
        return int(value)


@dataclass(frozen=True, eq=False)
class Letters(Param):
    """A fixed number of ASCII characters: a mode, a tag type, a parameter's name."""

    width: int = 1

    @property
    def allowed(self) -> str:
        known = ", ".join(f"{value} ({label})" for value, label in self.choices.items())
        return known or counted(self.width, "character")

    def take(self, body: bytes, args: Args) -> tuple[str, bytes]:
        body = body.lstrip(b" ")
        return body[: self.width].upper().decode("latin-1"), body[self.width :]

    def spell(self, value: str) -> bytes:
        return value.encode("ascii")

    def check(self, value: str, args: Args) -> None:
        if len(value) != self.width or not (value.isascii() and value.isalnum()):
            raise self._refuse(f"needs {counted(self.width, 'character')}")
        if self.choices and value not in self.choices:
            raise self._refuse(f"cannot be {value}")

    def from_text(self, text: str) -> str:
        return self._labelled(text) or text.strip().upper()


@dataclass(frozen=True, eq=False)
class Data(Param):
    """Bytes, spelled as ASCII hex or sent raw. With no `size` they run to the end."""

    size: int | Callable[[Args], int] | None = None
    _: KW_ONLY
    raw: bool = False
    prefix: int = 0  # so many raw bytes before the data give its length
    low: int = 0
    high: int = 255

    @property
    def allowed(self) -> str:
        if isinstance(self.size, int):
            return counted(self.size, "byte")
        return "as many bytes as the command announces" if self.size else self._span

    @property
    def _span(self) -> str:
        return f"{self.low} to {self.high} bytes"

    def _size(self, args: Args) -> int | None:
        return self.size(args) if callable(self.size) else self.size

    def take(self, body: bytes, args: Args) -> tuple[bytes, bytes]:
        size = self._size(args)
        if self.prefix:
            size, rest = int.from_bytes(body[: self.prefix]), body[self.prefix :]
            if len(body) < self.prefix or len(rest) < size:
                raise self._refuse(f"needs {counted(self.prefix, 'length byte')}, then that many")
            body = rest
        if self.raw:
            return (body, b"") if size is None else (body[:size], body[size:])
        body = body.replace(b" ", b"")
        digits, rest = (body, b"") if size is None else (body[: 2 * size], body[2 * size :])
        if not re.fullmatch(rb"(?:[0-9A-Fa-f]{2})*", digits):
            raise self._refuse("needs two hex digits for each byte")
        return bytes.fromhex(digits.decode()), rest

    def spell(self, value: bytes) -> bytes:
        length = len(value).to_bytes(self.prefix) if self.prefix else b""
        return length + (value if self.raw else hexed(value).encode())

    def typed(self, value: bytes) -> str:
        return "".join(f".{b:02X}" for b in self.spell(value)) if self.raw else hexed(value)

    def check(self, value: bytes, args: Args) -> None:
        size = self._size(args)
        if not (self.low <= len(value) <= self.high if size is None else len(value) == size):
            wanted = self._span if size is None else counted(size, "byte")
            raise InputError(
                f"<{self.name}> has {counted(len(value), 'byte')}.", f"It takes {wanted} here."
            )

    def from_text(self, text: str) -> bytes:
        return parse_hex(text)

    def show(self, value: bytes) -> str:
        return hexed(value) or "none"
