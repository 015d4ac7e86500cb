"""Parameters of serial commands that the manuals leave open to two spellings."""

from dataclasses import dataclass

from rfidtui.core.params import Args, Data, Number
from rfidtui.readers.identcontrol.heads import ISO_UID_SIZE

PASSWORD_SIZE = 4  # bytes


class HexPassword(bytes):
    """A password that stands in a serial command as 8 hex characters, and not as raw bytes."""


@dataclass(frozen=True, eq=False)
class Password(Data):
    """Four bytes in either spelling, told apart by the length of the line."""

    following: int = 0  # passwords after this one

    def take(self, body: bytes, args: Args) -> tuple[bytes, bytes]:
        if len(body) != 2 * PASSWORD_SIZE * (1 + self.following):
            return super().take(body, args)
        value, rest = Data(self.name, self.help, PASSWORD_SIZE).take(body, args)
        return HexPassword(value), rest

    def spell(self, value: bytes) -> bytes:
        return value.hex().upper().encode() if isinstance(value, HexPassword) else value


class RawLength(int):
    """A length that stands in a serial command as one byte, and not as two digits."""


@dataclass(frozen=True, eq=False)
class FilterLength(Number):
    """The manual's `08.E0.02...` can be read either way, so it is sent as it was typed."""

    def take(self, body: bytes, args: Args) -> tuple[int, bytes]:
        if body and body[0] <= ISO_UID_SIZE:
            return RawLength(body[0]), body[1:]
        return super().take(body, args)

    def spell(self, value: int) -> bytes:
        return bytes([value]) if isinstance(value, RawLength) else super().spell(value)

    def typed(self, value: int) -> str:
        return f".{value:02X}" if isinstance(value, RawLength) else super().typed(value)
