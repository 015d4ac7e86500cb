"""Spelling bytes and foreign text for people, and reading what people type."""

import re
from collections.abc import Iterable
from datetime import datetime
from functools import lru_cache

from rfidtui.core.errors import InputError

_HEX_PREFIX = re.compile(r"16#|0X|\\X")
_TYPED_CONSTANT = re.compile(r"(?:(B|W|DW)#)?16#([0-9A-F]+)")
_DIGITS = {"B": 2, "W": 4, "DW": 8}
_HEX_SEPARATOR = re.compile(r"[\s,;:.-]+")


def hexed(data: bytes) -> str:
    return data.hex().upper()


def spaced(data: bytes) -> str:
    return data.hex(" ").upper()


def printable(text: str) -> str:
    """Foreign text with each control character spelled out, so that no terminal obeys it."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def ascii_text(data: bytes) -> str:
    """Bytes as a hex editor shows them, with a dot for each one that is not printable."""
    return "".join(chr(byte) if 0x20 <= byte < 0x7F else "." for byte in data)


def timestamp(time: float) -> str:
    return _stamp(round(time * 1_000_000) // 1000)


@lru_cache(maxsize=16)  # a fast stream has many events in one millisecond
def _stamp(milliseconds: int) -> str:
    moment = datetime.fromtimestamp(milliseconds / 1000)
    return moment.astimezone().isoformat(timespec="milliseconds")


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"


def parse_hex(text: str) -> bytes:
    """Bytes as manuals and PLC watch tables spell them: `1D 02`, `.1D.02`, `W#16#1D02`..."""
    data = bytearray()
    for word in _HEX_SEPARATOR.split(text.upper().replace("_", "")):
        parts = _HEX_PREFIX.split(word)
        digits = "" if any(len(part) % 2 for part in parts) else "".join(parts)
        if typed := _TYPED_CONSTANT.fullmatch(word):  # a PLC drops its leading zeros
            width = _DIGITS.get(typed[1]) or len(typed[2]) + len(typed[2]) % 2
            digits = typed[2].zfill(width) if len(typed[2]) <= width else ""
        if word and not re.fullmatch(r"(?:[0-9A-F]{2})+", digits):
            raise InputError(
                f"'{printable(word[:40])}' is not a whole number of hex bytes.",
                "Give two hex digits for each byte, as in 1D 02.",
            )
        data += bytes.fromhex(digits)
    return bytes(data)


def parse_password(text: str, source: str = "The password") -> bytes:
    try:
        return parse_hex(text)
    except InputError:  # whose message would quote the password
        raise InputError(f"{source} is not hex.", "Give two hex digits for each byte.") from None


def parse_number(text: str) -> int | None:
    """A decimal or `0x` hex number; None for anything else."""
    text = text.strip().lower()
    if re.fullmatch(r"-?[0-9]{1,20}", text):
        return int(text)
    return int(text, 16) if re.fullmatch(r"0x[0-9a-f]{1,20}", text) else None


def slug(name: str) -> str:
    """A name or label without the letter case and spacing that people vary."""
    return re.sub(r"[\s_]+", "-", name.strip().lower())


def suggestion(name: str, known: Iterable[str]) -> str:
    """A 'Did you mean' sentence for a mistyped name; empty where nothing is near."""
    from difflib import get_close_matches  # slow to import, and only errors need it

    by_slug = {slug(candidate): candidate for candidate in known}
    nearest = get_close_matches(slug(name)[:60], by_slug, n=1, cutoff=0.5)
    return f"Did you mean {by_slug[nearest[0]]}?" if nearest else ""
