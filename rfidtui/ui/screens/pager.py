"""Wrapped text and tables of any length, which scroll by the line."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import zip_longest
from textwrap import wrap

from rfidtui.core.text import printable
from rfidtui.ui.rows import Line, Rows
from rfidtui.ui.text import Ink, Part, literal

Page = Callable[[int], Iterable[Line]]  # the lines for a width

GAP = 2


class Pager(Rows[Line]):
    """It takes the focus only if there is something to scroll, and has a cursor only then."""

    DEFAULT_CSS = """
    Pager { height: 1fr; border-top: solid $frame; border-title-color: $muted; }
    Pager:focus { border-top: solid $accent; border-title-color: $accent; }
    """

    def __init__(self) -> None:
        super().__init__(lambda parts, width: parts)
        self._page: Page = lambda width: ()

    def turn_to(self, page: Page) -> None:
        """It stays where it is while the user is scrolling in it."""
        self._page = page
        self._lay_out(self.top if self.has_focus else 0)

    def allow_focus(self) -> bool:
        return self.has_focus or len(self.items) > self.room

    def on_resize(self) -> None:
        self.call_next(self._lay_out, self.top)  # after Rows, which would go to the end

    def on_focus(self) -> None:
        self.show(self.items, self.top, self.top)

    def on_blur(self) -> None:
        self.show(self.items, None, self.top)

    def action_move(self, step: int) -> None:
        if self.cursor is None:
            self.show(self.items, None, max(self.top + step, 0))
        elif step == -1 and self.cursor == 0:
            self.screen.focus_previous()
        else:
            super().action_move(step)

    def _lay_out(self, top: int) -> None:
        if self.size:
            items = list(self._page(self.size.width - 2))
            self.show(items, (self.cursor or 0) if self.has_focus else None, top)
            more = len(items) > self.room
            self.border_title = literal(" More below: Tab here, and scroll ") if more else None


def wrapped(text: str, width: int, ink: Ink = "") -> Iterator[Line]:
    return columns([(text, ink)], [], width)


def columns(cells: Sequence[Part], widths: Sequence[int], width: int) -> Iterator[Line]:
    """One row of a table. Every cell wraps, and the last takes the width that is left."""
    sizes = [*widths, max(width - sum(widths) - GAP * len(widths), 8)]
    pieces = [
        wrap(printable(text), max(size, 1), break_on_hyphens=False) or [""]
        for (text, _), size in zip(cells, sizes, strict=True)
    ]
    pads = [*(size + GAP for size in widths), 0]
    for row in zip_longest(*pieces, fillvalue=""):
        yield [(text.ljust(pad), ink) for text, pad, (_, ink) in zip(row, pads, cells, strict=True)]


def labelled(label: str, text: str, width: int, ink: Ink = "") -> Iterator[Line]:
    return columns([(label, "muted"), (text, ink)], [7], width)
