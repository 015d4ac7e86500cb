"""The 42 bytes of device diagnostics that a PROFIBUS unit gives."""

from typing import NamedTuple

from rfidtui.core.errors import InputError
from rfidtui.core.frames import Span
from rfidtui.core.identity import Head
from rfidtui.core.text import ascii_text, counted
from rfidtui.readers.identcontrol.heads import UNKNOWN

SIZE = 42
STANDARD_SIZE = 6  # every DP station's own diagnostics, which stand before the device's
FAULTS = {0: "software error", 1: "hardware error", 5: "head error", 14: "watchdog reset"}
BITS = FAULTS | {
    2: "user error",
    4: "head disconnected",
    6: "head status changed",
    8: "power-on reset",
    13: "ident reset",
}

_UNIT_AT = 3
HEADS_AT = (22, 32)
_UNITS = {"1": "IC-KP2-1HB6-V15B", "2": "IC-KP2-2HB6-V15B"}
_FAMILIES = {"330": "MVH", "420": "IPH", "422": "IQH1", "597": "ISH", "635": "IQH"}
_HOUSINGS = {"8": "18GM", "0": "30GM", "1": "F15", "P": "FP", "6": "F61", "2": "L2"}


class Diagnostics(NamedTuple):
    model: str
    firmware: str
    heads: tuple[Head, ...]
    details: tuple[tuple[str, str], ...]
    bits: tuple[int, ...]


def read_diagnostics(raw: bytes) -> Diagnostics | None:
    """Takes the block alone, or behind the standard diagnostics."""
    if len(raw) not in (SIZE, STANDARD_SIZE + SIZE):
        return None
    block = raw[-SIZE:]
    code, software, date = _record(block, _UNIT_AT)
    heads = tuple(_head(block, number) for number in ((1,) if code == "1" else (1, 2)))
    flags = int.from_bytes(block[1:3], "little")  # assumed: bit 0 is in the first byte, as in a GSD
    bits = tuple(bit for bit in range(16) if flags >> bit & 1)
    details = (("Software date", date), ("Diagnostics", _named(bits)))
    return Diagnostics(_UNITS.get(code, "IDENTControl"), software, heads, details, bits)


def explain_diagnostics(raw: bytes) -> tuple[Span, ...]:
    found = read_diagnostics(raw)
    if found is None:
        raise InputError(
            f"That is {counted(len(raw), 'byte')}, and no block of diagnostics.",
            f"Paste its {SIZE} bytes, with or without the {STANDARD_SIZE} standard ones before.",
        )
    block, at = raw[-SIZE:], len(raw) - SIZE
    spans = [Span(0, at, "standard diagnostics", "status, master and ident number")] if at else []
    verdict = "" if block[0] == SIZE else f"; it should be {SIZE}"
    spans.append(Span(at, 1, "length", f"{block[0]} bytes{verdict}"))
    spans.append(Span(at + 1, 2, "fault bits", _named(found.bits)))
    spans += [
        Span(at + 1 + bit // 8, 1, f"bit {bit}", BITS.get(bit, "reserved"), str(bit % 8))
        for bit in found.bits
    ]
    spans += _record_spans(block, _UNIT_AT, at, "unit", found.model)
    spans.append(Span(at + 13, 9, "reserved", "not used"))
    for number, start in enumerate(HEADS_AT, 1):
        if model := _head(block, number).model:
            spans += _record_spans(block, start, at, f"head {number}", model)
        else:
            spans.append(Span(at + start, 10, f"head {number}", "no head"))
    return tuple(spans)


def _record(block: bytes, at: int) -> tuple[str, str, str]:
    """Identification byte, software number and date."""
    text = ascii_text(block[at : at + 10])
    return text[0], text[1:4], text[4:]


def _record_spans(block: bytes, start: int, at: int, name: str, model: str) -> list[Span]:
    _, software, date = _record(block, start)
    return [
        Span(at + start, 1, name, model),
        Span(at + start + 1, 3, f"{name} software", software),
        Span(at + start + 4, 6, f"{name} date", date),
    ]


def _head(block: bytes, number: int) -> Head:
    code, software, _ = _record(block, HEADS_AT[number - 1])
    if software.lower().startswith("no") or not software.strip(". "):
        return Head(number, None)
    if software not in _FAMILIES:
        return Head(number, UNKNOWN.name, software)
    housing = f"-{_HOUSINGS[code]}" if code in _HOUSINGS else ""
    return Head(number, _FAMILIES[software] + housing, software)


def _named(bits: tuple[int, ...]) -> str:
    return ", ".join(BITS.get(bit, f"reserved bit {bit}") for bit in bits) or "none set"
