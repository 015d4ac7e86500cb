"""A list that costs only its visible rows, and repaints only the cells that have changed."""

from collections.abc import Callable, Sequence
from typing import ClassVar, Generic, TypeVar

from rich.segment import Segment
from textual import events
from textual.binding import Binding, BindingType
from textual.geometry import Region
from textual.message import Message
from textual.strip import Strip
from textual.widget import Widget

from rfidtui.core.text import printable
from rfidtui.ui.text import Part, style

T = TypeVar("T")
Line = Sequence[Part]

WHEEL_ROWS = 3


def fit(text: str, width: int) -> str:
    """Exactly so wide, with a mark where it was cut."""
    text = printable(text)
    return text.ljust(width) if len(text) <= width else f"{text[: max(width - 1, 0)]}…"


class Rows(Widget, Generic[T], can_focus=True):
    """`draw` gives an item's line for a width. `heading` gives the line that stays on top."""

    ALLOW_SELECT = False
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("up", "move(-1)", show=False),
        Binding("down", "move(1)", show=False),
        Binding("pageup", "page(-1)", show=False),
        Binding("pagedown", "page(1)", show=False),
        Binding("home", "jump(0)", show=False),
        Binding("end", "jump(-1)", show=False),
        Binding("enter", "pick", show=False),
    ]

    class Moved(Message):
        """The user has moved the cursor."""

    class Picked(Message):
        """Enter, or a double click."""

    def __init__(
        self,
        draw: Callable[[T, int], Line],
        heading: Callable[[int], Line] | None = None,
        *,
        selectable: Callable[[T], bool] = lambda item: True,
        id: str | None = None,
    ) -> None:
        super().__init__(id=id)
        self.items: Sequence[T] = ()
        self.cursor: int | None = None
        self.top = 0
        self.empty: Sequence[str] = ()  # what to say while there are no items
        self._draw = draw
        self._heading = heading
        self._selectable = selectable
        self._lines: list[Line] = []

    @property
    def current(self) -> T | None:
        return None if self.cursor is None else self.items[self.cursor]

    @property
    def room(self) -> int:
        return max(self.size.height - bool(self._heading), 1)

    def show(self, items: Sequence[T], cursor: int | None = 0, top: int | None = None) -> None:
        """With no cursor and no `top`, the list follows its end."""
        self.items = items
        self.cursor = None if cursor is None else self._nearest(cursor, 1)
        if top is not None:
            self.top = top
        elif cursor is None:
            self.top = len(items)
        self.redraw()

    def redraw(self) -> None:
        if not self.size:
            return
        if self.cursor is not None:
            above = self.cursor - (not self._selectable(self.items[max(self.cursor - 1, 0)]))
            self.top = max(min(self.top, above), self.cursor - self.room + 1)
        self.top = max(min(self.top, len(self.items) - self.room), 0)
        old, self._lines = self._lines, self._compose_lines()
        if len(old) != len(self._lines):
            self.refresh()
            return
        for y, (before, after) in enumerate(zip(old, self._lines, strict=True)):
            if before != after:
                self.refresh(self._difference(y, before, after))

    def render_line(self, y: int) -> Strip:
        parts = self._lines[y] if y < len(self._lines) else ()
        base = self.rich_style
        selected = bool(parts) and parts[0] == ("", "cursor")
        if selected:
            base += style("cursor")
        plain = selected and base.reverse  # colours would make a patchwork of a reversed row
        segments = [Segment(t, base if plain else base + style(ink)) for t, ink in parts if t]
        return Strip(segments).adjust_cell_length(self.size.width, base)

    def action_move(self, step: int) -> None:
        start = len(self.items) if self.cursor is None else self.cursor
        self._go(start + step, 1 if step > 0 else -1)

    def action_page(self, pages: int) -> None:
        self.action_move(pages * self.room)

    def action_jump(self, index: int) -> None:
        self._go(index if index >= 0 else len(self.items), 1)

    def action_pick(self) -> None:
        self.post_message(self.Picked())

    def on_click(self, event: events.Click) -> None:
        offset = event.get_content_offset(self)
        row = -1 if offset is None else offset.y - bool(self._heading)
        if 0 <= row < len(self.items) - self.top and self._selectable(self.items[self.top + row]):
            self._go(self.top + row, 1)
            if event.chain > 1:
                self.action_pick()

    def on_mouse_scroll_down(self) -> None:
        self.action_move(WHEEL_ROWS)

    def on_mouse_scroll_up(self) -> None:
        self.action_move(-WHEEL_ROWS)

    def on_resize(self) -> None:
        self._lines = []
        self.show(self.items, self.cursor)

    def _go(self, index: int, direction: int) -> None:
        self.cursor = self._nearest(index, direction)
        self.redraw()
        self.post_message(self.Moved())

    def _nearest(self, index: int, direction: int) -> int | None:
        """The selectable item at or beyond `index`, or else the last one before it."""
        count = len(self.items)
        index = max(min(index, count - 1), 0)
        onward, back = range(index, count), range(min(index, count - 1), -1, -1)
        for candidates in (onward, back)[::direction]:
            for candidate in candidates:
                if self._selectable(self.items[candidate]):
                    return candidate
        return None

    def _compose_lines(self) -> list[Line]:
        width, height = self.size
        if not self.items:
            from textwrap import wrap

            rows = [row for text in self.empty for row in wrap(printable(text), width - 1) or [""]]
            lines: list[Line] = [[(f" {row}", "muted")] for row in rows[:height]]
        else:
            lines = [self._heading(width - 2)] if self._heading else []
            lines = [[(" ", ""), *parts] for parts in lines]
            lines += map(self._line, range(self.top, min(self.top + self.room, len(self.items))))
        return lines + [[]] * (height - len(lines))

    def _line(self, index: int) -> Line:
        width = self.size.width - 2
        parts = [(printable(text), ink) for text, ink in self._draw(self.items[index], width)]
        lead: list[Part] = [(" ", "")]
        if index == self.cursor:
            lead = [("", "cursor"), (">", "key")]
        more_above = index == self.top > 0
        more_below = index == self.top + self.room - 1 < len(self.items) - 1
        if more_above or more_below:
            gap = width - sum(len(text) for text, _ in parts)
            parts += [(" " * gap, ""), ("↑" if more_above else "↓", "accent")]
        return [*lead, *parts]

    def _difference(self, y: int, before: Line, after: Line) -> Region:
        """The part of a line from its first changed cell to its last."""
        width = self.size.width
        old, new = ([(c, ink) for text, ink in parts for c in text] for parts in (before, after))
        if before[:1] != after[:1] or any(c > "\u2fff" for c, _ in old + new):  # wide characters
            return Region(0, y, width, 1)
        changed = [x for x in range(max(len(old), len(new))) if old[x : x + 1] != new[x : x + 1]]
        return Region(changed[0], y, changed[-1] - changed[0] + 1, 1) if changed else Region()
