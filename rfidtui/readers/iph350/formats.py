"""The formats in which the general functions spell bytes: text, hex, decimal and binary."""

import re
from dataclasses import dataclass

from rfidtui.core.errors import InputError
from rfidtui.core.params import Args, Data, Letters
from rfidtui.core.text import ascii_text

_NAMES = {"A": "ASCII", "H": "hex", "D": "decimal", "B": "binary"}
_DIGITS = {
    "H": (rb"[0-9A-Fa-f]{2}", 16),
    "D": (rb"[01][0-9]{2}|2[0-4][0-9]|25[0-5]", 10),
    "B": (rb"[01]{8}", 2),
}
_RULES = {
    "A": "printable ASCII characters; format H takes any byte",
    "H": "two hex digits for each byte",
    "D": "three digits for each byte, 000 to 255",
}


def format_letter(letters: str) -> Letters:
    choices = {letter: _NAMES[letter] for letter in letters}
    return Letters("format", "How the bytes are spelled.", choices=choices, default="H")


def decode(text: bytes, letter: str) -> bytes | None:
    """The bytes that `text` spells; None if it is not in that format."""
    if letter == "A":
        return text
    digits, base = _DIGITS[letter]
    groups = re.findall(digits, text)
    return bytes(int(group, base) for group in groups) if b"".join(groups) == text else None


def tidy(text: bytes, letter: str) -> bytes:
    """Digits as the reader wants them, whatever their spacing and letter case."""
    return text if letter == "A" else text.replace(b" ", b"").upper()


def spelled_size(text: bytes, letter: str) -> int:
    return len(decode(tidy(text, letter), letter) or b"")


@dataclass(frozen=True, eq=False)
class Spelled(Data):
    """Bytes in the format that the parameter before names. The value is their spelling."""

    @property
    def allowed(self) -> str:
        return f"{self.low} to {self.high} bytes, spelled in that format"

    def take(self, body: bytes, args: Args) -> tuple[bytes, bytes]:
        return tidy(body, args["format"]), b""

    def spell(self, value: bytes) -> bytes:
        return value

    def typed(self, value: bytes) -> str:
        return value.decode().replace(".", ".2E").replace(" ", ".20")

    def check(self, value: bytes, args: Args) -> None:
        letter = args["format"]
        data = decode(tidy(value, letter), letter)
        # A control character inside a frame would end or abort it.
        if data is None or not (value.isascii() and value.decode().isprintable()):
            raise InputError(
                f"<{self.name}> is not in format {letter}.", f"It takes {_RULES[letter]}."
            )
        super().check(data, args)

    def from_text(self, text: str) -> bytes:
        return text.encode()

    def show(self, value: bytes) -> str:
        return ascii_text(value)
