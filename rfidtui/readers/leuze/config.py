"""What addresses 00 to 0F mean together."""

from collections.abc import Mapping

from rfidtui.core.fields import Value
from rfidtui.readers.leuze.registers import (
    MAIN,
    MULTI_TAG,
    MULTIPLE_READ,
    SERIAL_NUMBER,
    WRITE,
    span,
)
from rfidtui.readers.leuze.tag_types import FINAL_BLOCKS, ICODE1

_FIELDS = {field.name: field for register in MAIN for field in register.fields}

# A setting, and what it demands of others. The reader answers E10 to any other mix.
_DEPENDENCIES = (
    (
        "multi-tag",
        1,
        {"serial-number": 1, "trigger": 1, "trigger-mode": MULTI_TAG, "write-forward": 0},
    ),
    ("write-forward", 1, {"trigger": 1}),
    ("operation-mode", MULTIPLE_READ, {"multi-tag": 0}),
    ("read-mode", 0, {"trigger": 0, "write-forward": 0}),
)

FINAL_WARNING = "On an I-Code 1, block 02 locks blocks for good, and block 03 can silence the tag."


class Config(dict[str, int]):
    """The fields by name."""

    def __init__(self, image: bytes) -> None:
        for register in MAIN:
            values = register.values(image[span(register).start : span(register).stop])
            self.update({name: int(value) for name, value in values.items()})

    @property
    def writes(self) -> bool:
        return self["operation-mode"] == WRITE

    @property
    def block_size(self) -> int:
        return 8 if self["block-size"] else 4

    @property
    def read_blocks(self) -> range | None:
        """What a trigger reads in Read mode; None for the serial number."""
        start = self["read-start"]
        return None if start == SERIAL_NUMBER else range(start, start + self["read-blocks"])

    @property
    def write_blocks(self) -> range:
        return range(self["write-start"], self["write-start"] + self["write-blocks"])


def broken_dependencies(values: Mapping[str, Value]) -> list[str]:
    sentences = []
    for name, value, demands in _DEPENDENCIES:
        unmet = [
            _spelled(n, needed) for n, needed in demands.items() if values.get(n, needed) != needed
        ]
        if values.get(name) == value and unmet:
            sentences.append(f"{_spelled(name, value)} needs {' and '.join(unmet)}.")
    return sentences


def ruins_tags(values: Mapping[str, Value]) -> bool:
    """Whether each trigger would write the blocks of an I-Code 1 that cannot be taken back."""
    if values.get("operation-mode") != WRITE or not values.get(ICODE1.setting):
        return False
    if "write-start" not in values:
        return False
    start, count = int(values["write-start"]), int(values.get("write-blocks", 1))
    return not FINAL_BLOCKS.isdisjoint(range(start, start + count))


def conflicts(values: Mapping[str, Value]) -> list[str]:
    ruin = f"operation-mode=write on blocks 2 or 3 needs {ICODE1.setting}=off. {FINAL_WARNING}"
    return broken_dependencies(values) + ([ruin] if ruins_tags(values) else [])


def _spelled(name: str, value: int) -> str:
    return f"{name}={_FIELDS[name].show(value)}"
