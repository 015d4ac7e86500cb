"""What a terminal can show, and ASCII for one that can show nothing else."""

import os
import sys
import unicodedata

from rich.cells import cell_len

_LIKENESSES = {
    "-": "─━═╌╍┄┅╴╶╸╺–—−·‐",  # noqa: RUF001
    "|": "│┃║╎╏┆┇╵╷╹╻▏▎▍▕▊▋▌▐▉",
    "#": "█▓▀▇■▮",
    ".": "░▒▯",
    "_": "▁▂",
    "=": "▃▄▅▆▔",
    "*": "●•◆★",
    "o": "○◌◯°",
    ">": "→▶►▸›»",  # noqa: RUF001
    "<": "←◀◄◂‹«",  # noqa: RUF001
    "^": "↑▲",
    "v": "↓▼✓✔",
    "x": "×✕✗✘",
    "~": "…≈",
    "u": "µ",
    "!": "⚠",
}


class _Ascii(dict[int, str]):
    """A table for `str.translate` that keeps each character's width."""

    def __missing__(self, code: int) -> str:
        char = chr(code)
        base = unicodedata.normalize("NFKD", char)[0]
        if 0x2500 <= code < 0x2580:  # the corners and joints of boxes
            base = "+"
        self[code] = char if code < 0x80 else (base if base.isascii() else "?") * cell_len(char)
        return self[code]


_TABLE = _Ascii({ord(c): plain for plain, chars in _LIKENESSES.items() for c in chars})


def to_ascii(text: str) -> str:
    return text if text.isascii() else text.translate(_TABLE)


def is_basic() -> bool:
    """Whether the terminal is a text console or a serial one, with few glyphs and colours."""
    name = os.environ.get("TERM", "")
    return name in ("dumb", "ansi") or name.startswith(("vt1", "vt2", "vt3", "vt4", "vt5", "linux"))


def needs_ascii() -> bool:
    if sys.platform == "win32":
        return False
    ctype = os.environ.get("LC_CTYPE")
    if sys.flags.utf8_mode and ctype == "C.UTF-8":  # what Python puts in place of the C locale
        ctype = None
    locale = os.environ.get("LC_ALL") or ctype or os.environ.get("LANG", "")
    return is_basic() or "utf" not in locale.lower()


def has_few_colours() -> bool:
    """Whether the terminal claims no more than 16, to which the other themes reduce badly."""
    rich = "256" in os.environ.get("TERM", "256") or os.environ.get("COLORTERM")
    return not rich and sys.platform != "win32"


def lacks_colours() -> bool:
    return is_basic() or "NO_COLOR" in os.environ
