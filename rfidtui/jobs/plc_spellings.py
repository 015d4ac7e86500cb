"""Bytes as they are typed into a PLC program or a watch table."""

from dataclasses import dataclass

from rfidtui.core.text import hexed


@dataclass(frozen=True, slots=True)
class Spelling:
    name: str
    prefix: str = ""
    size: int = 1  # bytes in one constant; the last is filled up with zeros
    separator: str = " "

    def spell(self, raw: bytes) -> str:
        groups = (raw[at : at + self.size] for at in range(0, len(raw), self.size))
        padded = (group.ljust(self.size, b"\0") for group in groups)
        return self.separator.join(self.prefix + hexed(group) for group in padded)


SPELLINGS = (
    Spelling("Spaced hex"),
    Spelling("IEC 61131 bytes", "16#", separator=", "),
    Spelling("STEP 7 bytes", "B#16#", separator=", "),
    Spelling("STEP 7 words", "W#16#", 2, ", "),
    Spelling("STEP 7 double words", "DW#16#", 4, ", "),
    Spelling("C bytes", "0x", separator=", "),
    Spelling("Dotted", ".", separator=""),
    Spelling("Plain hex", separator=""),
)
