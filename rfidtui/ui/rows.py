"""A list that costs only its visible rows, and repaints only the lines that have changed."""

from collections.abc import Callable, Sequence
from textwrap import wrap
from typing import ClassVar, Generic, TypeVar

from rich.segment import Segment
from rich.style import Style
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

BREAK: Part = ("\n", "")  # in an item's line: go on below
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
        self.lit = True  # whether the selected row has the cursor's colour, beside its mark
        self._base = Style()
        self._draw = draw
        self._heading = heading
        self._selectable = selectable
        self._lines: list[Line] = []
        self._indexes: list[int | None] = []  # the item on each line
        self._drawn: dict[int, list[list[Part]]] = {}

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
        self._drawn = {}
        old, self._lines = self._lines, self._item_lines() if self.items else self._empty_lines()
        self._lines += [()] * (self.size.height - len(self._lines))
        for y, after in enumerate(self._lines):
            if old[y : y + 1] != [after]:
                self.refresh(Region(0, y, self.size.width, 1))

    def render_lines(self, crop: Region) -> list[Strip]:
        self._base = self.rich_style  # too slow to work out for each line
        return super().render_lines(crop)

    def render_line(self, y: int) -> Strip:
        parts = self._lines[y] if y < len(self._lines) else ()
        base = self._base
        selected = self.lit and bool(parts) and parts[0] == ("", "cursor")
        if selected:
            base += style("cursor")
        plain = selected and base.reverse  # colours would make a patchwork of a reversed row
        faint = "muted" if selected else None  # too faint on the cursor's colour
        segments = [
            Segment(text, base if plain or ink == faint else base + style(ink))
            for text, ink in parts
            if text
        ]
        return Strip(segments).adjust_cell_length(self.size.width, base)

    def action_move(self, step: int) -> None:
        start = len(self.items) if self.cursor is None else self.cursor
        self._go(start + step, 1 if step > 0 else -1)

    def action_page(self, pages: int) -> None:
        self.action_move(pages * max(len(set(self._indexes) - {None}) - 1, 1))

    def action_jump(self, index: int) -> None:
        self._go(index if index >= 0 else len(self.items), 1)

    def action_pick(self) -> None:
        self.post_message(self.Picked())

    def on_click(self, event: events.Click) -> None:
        offset = event.get_content_offset(self)
        index = (
            self._indexes[offset.y]
            if offset is not None and offset.y < len(self._indexes)
            else None
        )
        if index is not None and self._selectable(self.items[index]):
            self._go(index, 1)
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

    def _empty_lines(self) -> list[Line]:
        self._indexes = []
        width = max(self.size.width - 2, 1)
        rows = [row for text in self.empty for row in wrap(printable(text), width) or [""]]
        return [[(f" {row}", "muted")] for row in rows]

    def _item_lines(self) -> list[Line]:
        count, cursor = len(self.items), self.cursor
        if cursor is not None:
            caption = cursor > 0 and not self._selectable(self.items[cursor - 1])
            self.top = max(min(self.top, cursor - caption), self._top_for(cursor))
        self.top = min(self.top, last_top := self._top_for(count - 1))
        following = cursor is None and self.top == last_top
        rows: list[tuple[int, list[Part]]] = []
        for index in range(max(self.top - following, 0), min(self.top + self.room, count)):
            rows += [(index, list(parts)) for parts in self._item(index)]
        rows = rows[-self.room :] if following else rows[: self.room]
        for (index, parts), end, arrow in ((rows[-1], count - 1, "↓"), (rows[0], 0, "↑")):
            if index != end:
                gap = self.size.width - 1 - sum(len(text) for text, _ in parts)
                parts += [(" " * gap, ""), (arrow, "accent")]
        heading: list[Line] = []
        if self._heading:
            heading = [[(" ", ""), *self._heading(self.size.width - 2)]]
        self._indexes = [*[None] * len(heading), *(index for index, _ in rows)]
        return [*heading, *(parts for _, parts in rows)]

    def _top_for(self, last: int) -> int:
        """The first item in view when `last` stands at the bottom."""
        top, used = last, len(self._item(last))
        while top > 0 and (used := used + len(self._item(top - 1))) <= self.room:
            top -= 1
        return top

    def _item(self, index: int) -> list[list[Part]]:
        if index not in self._drawn:
            selected = index == self.cursor
            lead: list[Part] = [("", "cursor")] if selected else []
            rows: list[list[Part]] = [[*lead, (">", "key") if selected else (" ", "")]]
            for part in self._draw(self.items[index], self.size.width - 2):
                if part is BREAK:
                    rows.append([*lead, (" ", "")])
                else:
                    rows[-1].append((printable(part[0]), part[1]))
            self._drawn[index] = rows
        return self._drawn[index]
