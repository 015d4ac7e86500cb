"""A value from 0 to 100 that can be read from across a machine: digits, a bar and its history."""

from collections import deque
from collections.abc import Sequence

from rich.text import Text
from textual.widget import Widget

from rfidtui.ui.text import Ink, line, lines

LONGEST_HISTORY = 400  # columns
FULL, EMPTY = "█", "░"
_EIGHTHS = " ▁▂▃▄▅▆▇█"

# Five rows of three cells each.
_GLYPHS = {
    "0": "###  # #  # #  # #  ###",
    "1": "  #    #    #    #    #",
    "2": "###    #  ###  #    ###",
    "3": "###    #  ###    #  ###",
    "4": "# #  # #  ###    #    #",
    "5": "###  #    ###    #  ###",
    "6": "###  #    ###  # #  ###",
    "7": "###    #    #    #    #",
    "8": "###  # #  ###  # #  ###",
    "9": "###  # #  ###    #  ###",
    "-": "          ###          ",
}


def big_digits(text: str, width: int, height: int) -> list[str]:
    """As large as lets three of them fit. A terminal's cell is twice as high as it is wide."""
    pitch = min(width // 3, 3 * height // 2 + 1)
    stroke = max(min(pitch // 10, height // 7), 1)
    inner = max((min(height, pitch) - 3 * stroke) // 2, 1)
    widths = 2 * stroke, max(pitch - 6 * stroke, 1), 2 * stroke
    rows = []
    for row, repeats in enumerate((stroke, inner, stroke, inner, stroke)):
        glyphs = (_GLYPHS[char][5 * row : 5 * row + 3] for char in text)
        cells = ("".join(map(str.__mul__, glyph, widths)) for glyph in glyphs)
        rows += [(" " * 2 * stroke).join(cells).replace("#", FULL)] * repeats
    return rows


def sparkline(values: Sequence[int], height: int) -> list[str]:
    """Its rows from the top. A zero still leaves a line."""
    levels = [max(value * height * 8 // 100, 1) for value in values]
    return [
        "".join(_EIGHTHS[min(max(level - 8 * row, 0), 8)] for level in levels)
        for row in reversed(range(height))
    ]


class Gauge(Widget):
    """Green from `good` up, and red below `poor`."""

    ALLOW_SELECT = False

    def __init__(self, title: str, poor: int, good: int) -> None:
        super().__init__()
        self.value: int | None = None
        self._title = title
        self._poor, self._good = poor, good
        self._history: deque[int] = deque(maxlen=LONGEST_HISTORY)

    def add(self, value: int | None) -> None:
        self.value = value
        self._history.append(min(value or 0, 100))
        self.refresh()

    def clear(self) -> None:
        self.value = None
        self._history.clear()
        self.refresh()

    def render(self) -> Text:
        width, height = self.size
        bar_rows, spark_rows = max(height // 12, 1), max(height // 6, 1)
        ink, value = self._ink(self.value), self.value
        text = "-" if value is None else str(value)
        digits = big_digits(text, width, height - bar_rows - spark_rows - 4)
        filled = min(value or 0, 100) * width // 100
        history = list(self._history)[-width:]
        inks = [self._ink(past) for past in history]
        return lines(
            line((self._title, "strong"), f"  {text}"),
            "",
            *((row.center(width), ink) for row in digits),
            "",
            *[line((FULL * filled, ink), (EMPTY * (width - filled), "muted"))] * bar_rows,
            ("History", "muted"),
            *(line(*zip(row, inks, strict=True)) for row in sparkline(history, spark_rows)),
        )

    def _ink(self, value: int | None) -> Ink:
        if value is None:
            return "muted"
        return "good" if value >= self._good else "warning" if value >= self._poor else "bad"
