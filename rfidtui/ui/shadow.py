"""Sends the terminal only what it does not show yet.

Textual repaints whole lines and spells out every colour for every run of text. Over a slow SSH
link that is most of the traffic of a tag stream.
"""

import re
from functools import lru_cache
from typing import NamedTuple

from rich.cells import cell_len

_TOKEN = re.compile(r"\x1b\[(\d+);(\d+)H|\x1b\[([\d;]*)m|([^\x1b\n]+)")
_OTHER_SEQUENCE = re.compile(r"\x1b(?!\[\d+;\d+H|\[[\d;]*m)")
_PAINTING = re.compile(r"\x1b\[\d+;\d+H")
_PHRASE = re.compile(r" +|[^ ]+(?: [^ ]+)*")
_CODE = re.compile(r"[34]8;5;\d+|[34]8;2;\d+;\d+;\d+|\d+")
_NEW_SCREEN = "\x1b[?1049"
_SHOWN_ON_BLANKS = {"4", "7", "9", "21", "53"}  # underline, reverse, strike, overline


class Pen(NamedTuple):
    marks: tuple[str, ...] = ()  # bold and the like
    ink: str = "39"
    paper: str = "49"


@lru_cache(maxsize=1024)
def _pens(codes: str) -> tuple[Pen, Pen]:
    """The pen for text, and the pen for blanks, on which most of it makes no difference."""
    pen = Pen()
    for code in _CODE.findall(codes):
        first = int(code.partition(";")[0])
        if 30 <= first <= 39 or 90 <= first <= 97:
            pen = pen._replace(ink=code)
        elif 40 <= first <= 49 or 100 <= first <= 107:
            pen = pen._replace(paper=code)
        elif first:
            pen = pen._replace(marks=(*pen.marks, code))
    return pen, pen if _SHOWN_ON_BLANKS.intersection(pen.marks) else Pen((), "", pen.paper)


class Shadow:
    """A copy of the terminal's cells. `thin` takes each of Textual's writes whole."""

    def __init__(self) -> None:
        self._rows: dict[int, tuple[list[str], list[Pen | None]]] = {}
        self._out: list[str] = []
        self._at = (0, 0)
        self._pen = Pen()

    def forget(self) -> None:
        """The terminal may show anything now."""
        self._rows = {}

    def thin(self, data: str) -> str:
        painting = _PAINTING.match(data)
        if not painting or _OTHER_SEQUENCE.search(data):
            if painting or _NEW_SCREEN in data:
                self.forget()
            return data
        self._out, self._at, self._pen = [], (0, 0), Pen()
        y = x = 0
        pens = _pens("")
        for row, column, codes, text in _TOKEN.findall(data):
            if row:
                y, x = int(row), int(column)
            elif text:
                x = self._paint(y, x, text, pens)
            else:
                pens = _pens(codes)
        # It ends by parking the cursor, where an input method puts its window.
        return "".join((*self._out, f"\x1b[0m\x1b[{y};{x}H")) if self._out else ""

    def _paint(self, y: int, x: int, text: str, pens: tuple[Pen, Pen]) -> int:
        chars, used = self._rows.setdefault(y, ([], []))
        for phrase in _PHRASE.findall(text):
            pen, width = pens[phrase[0] == " "], cell_len(phrase)
            end = x + width
            chars += [""] * (end - len(chars))
            used += [None] * (end - len(used))
            cells = list(phrase) if width == len(phrase) else [""] * width  # "" is never equal
            if "" in cells or chars[x:end] != cells or used[x:end] != [pen] * width:
                chars[x:end], used[x:end] = cells, [pen] * width
                self._out += (self._move(y, x), self._take(pen), phrase)
                self._at = (y, end)
            x = end
        return x

    def _move(self, y: int, x: int) -> str:
        if self._at == (y, x):
            return ""
        ahead = self._at[0] == y and self._at[1] < x
        return f"\x1b[{x - self._at[1]}C" if ahead else f"\x1b[{y};{x}H"

    def _take(self, pen: Pen) -> str:
        old, codes = self._pen, []
        if not pen.ink:
            keep = not _SHOWN_ON_BLANKS.intersection(old.marks)
            pen = (old if keep else Pen())._replace(paper=pen.paper)
        if pen.marks != old.marks:
            old, codes = Pen(), ["0", *pen.marks]
        codes += [new for new, before in zip(pen[1:], old[1:], strict=True) if new != before]
        self._pen = pen
        return f"\x1b[{';'.join(codes)}m" if codes else ""
