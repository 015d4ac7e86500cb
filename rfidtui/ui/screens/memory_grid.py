"""The hex and text editor. Only the rows in view are drawn."""

from bisect import bisect_right
from itertools import groupby
from string import hexdigits
from typing import ClassVar

from rich.segment import Segment
from rich.style import Style
from textual import events
from textual.binding import Binding, BindingType
from textual.geometry import Region, Size
from textual.message import Message
from textual.scroll_view import ScrollView
from textual.strip import Strip

from rfidtui.core.errors import InputError
from rfidtui.core.text import parse_hex
from rfidtui.jobs.dump import Content
from rfidtui.jobs.memory_draft import Draft
from rfidtui.ui.screens import memory_rows
from rfidtui.ui.screens.memory_rows import BLOCKS_START, ROW, TEXT_START, hex_column
from rfidtui.ui.text import style


class MemoryGrid(ScrollView, can_focus=True, inherit_bindings=False):
    """While `editing`, letters go into the bytes; otherwise they are the screen's commands."""

    ALLOW_SELECT = False
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "edit", "Edit"),
        Binding("enter,escape", "rest", "Stop editing"),
        Binding("tab,shift+tab", "switch", "Hex/text"),
        Binding("backspace", "revert(-1)", "Put back"),
        Binding("delete", "revert(0)", show=False),
        Binding("left", "move(-1)", show=False),
        Binding("right", "move(1)", show=False),
        Binding("up", "move_rows(-1)", show=False),
        Binding("down", "move_rows(1)", show=False),
        Binding("pageup", "page(-1)", show=False),
        Binding("pagedown", "page(1)", show=False),
        Binding("home", "jump(0)", show=False),
        Binding("end", "jump(-1)", show=False),
    ]

    class Changed(Message):
        """The cursor, the mode or the bytes. `problem` says why some input was refused."""

        def __init__(self, problem: str = "") -> None:
            super().__init__()
            self.problem = problem

    def __init__(self, draft: Draft) -> None:
        super().__init__()
        self.draft = draft
        self.reference: Content = {}
        self.address = min(draft.edits, default=0)
        self.editing = self.in_text = False
        self.locked = False  # while a job works with the draft
        self._half = False  # the first digit of this byte is typed
        self._at_end = False  # the last byte is typed, and the cursor could not move on
        self.lay_out()

    @property
    def wide(self) -> bool:
        return self.size.width > BLOCKS_START + len("Blocks")

    def lay_out(self) -> None:
        """Call it when the draft has another snapshot."""
        self._rows = memory_rows.lay_out(self.draft.snapshot)
        self._data_rows = [y for y, row in enumerate(self._rows) if row.addresses]
        self.virtual_size = Size(0, len(self._rows) + 1)
        self.refresh()

    def on_resize(self) -> None:
        self._reveal()

    def go(self, address: int) -> None:
        """Repaints the row that it leaves and the one that it comes to."""
        if not self._data_rows:
            return
        self.refresh_line(self._cursor_row + 1)
        self.address = max(min(address, self.draft.size - 1), 0)
        self._half = self._at_end = False
        self._reveal()
        self.refresh_line(self._cursor_row + 1)

    def render_line(self, y: int) -> Strip:
        base, index = self.rich_style, y - 1 + self.scroll_offset.y
        parts = memory_rows.heading(self.wide) if y == 0 else ()
        if y and index < len(self._rows):
            parts = memory_rows.draw(self._rows[index], self.draft, self.reference, self.wide)
        inked = groupby(parts, lambda part: part[1])
        strip = Strip(
            [Segment("".join(t for t, _ in run), base + style(ink)) for ink, run in inked]
        )
        if y and self._data_rows and index == self._cursor_row:
            strip = self._with_cursor(strip)
        return strip.adjust_cell_length(self.size.width, base)

    def check_consume_key(self, key: str, character: str | None) -> bool:
        writes = key == "w" and not self.in_text  # no hex digit, and what everyone types next
        return self.editing and character is not None and character.isprintable() and not writes

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        modes = {"edit": not self.editing, "rest": self.editing, "revert": self.editing}
        return bool(self.draft.size) and modes.get(action, True)

    async def on_key(self, event: events.Key) -> None:
        """Bindings run here and now: by way of the app, fast typing would overtake them."""
        if self.locked:
            event.stop()
            return
        character = event.character or ""
        starts = character.isdigit() and not self.in_text and self.draft.size
        if starts or self.check_consume_key(event.key, event.character):
            self.editing = True
            self._type(character)
        else:
            for binding in self._bindings.key_to_bindings.get(event.key, ()):
                if await self.app.run_action(binding.action, self):
                    self.post_message(self.Changed())
                    break
            else:
                return
        event.stop()

    def on_paste(self, event: events.Paste) -> None:
        event.stop()
        if not self.locked:
            self._type(event.text, pasted=True)
            self.refresh()

    def on_click(self, event: events.Click) -> None:
        index = event.y - 1 + self.scroll_offset.y
        if event.y and index < len(self._rows) and (addresses := self._rows[index].addresses):
            self.in_text = event.x >= TEXT_START
            under = bisect_right(range(ROW), event.x, key=hex_column) - 1
            offset = event.x - TEXT_START if self.in_text else under
            address = addresses.start - addresses.start % ROW + offset
            self.go(max(min(address, addresses[-1]), addresses[0]))
            self.post_message(self.Changed())

    def action_edit(self) -> None:
        self.editing = True
        self.go(self.address)

    def action_rest(self) -> None:
        self.editing = False
        self.go(self.address)

    def action_switch(self) -> None:
        self.in_text = not self.in_text
        self.go(self.address)

    def action_revert(self, step: int) -> None:
        self.go(self.address if self._half or self._at_end else self.address + step)
        self.draft.revert(self.address)

    def action_move(self, step: int) -> None:
        self.go(self.address + step)

    def action_move_rows(self, rows: int) -> None:
        here, last = self.address // ROW, (self.draft.size - 1) // ROW
        self.go(self.address + ROW * (max(min(here + rows, last), 0) - here))

    def action_page(self, pages: int) -> None:
        rows = pages * max(self.size.height - 2, 1)
        self.scroll_relative(y=rows, animate=False, immediate=True)
        self.action_move_rows(rows)

    def action_jump(self, address: int) -> None:
        self.go(address % self.draft.size)

    @property
    def _cursor_row(self) -> int:
        starts = bisect_right(
            self._data_rows, self.address, key=lambda y: self._rows[y].addresses.start
        )
        return self._data_rows[starts - 1]

    def _reveal(self) -> None:
        """Scroll to the cursor; at either end of user memory, also to the areas beyond it."""
        if self._data_rows:
            y = self._cursor_row
            top = 0 if y == self._data_rows[0] else y
            bottom = len(self._rows) if y == self._data_rows[-1] else y + 1
            for first, stop in ((top, bottom), (y, y + 1)):
                region = Region(0, first, 1, stop - first + 1)  # one more for the heading
                self.scroll_to_region(region, animate=False, immediate=True)

    def _with_cursor(self, strip: Strip) -> Strip:
        """Reversed where typing goes, and underlined in the other column."""
        offset = self.address % ROW
        digits = hex_column(offset) + self._half, hex_column(offset) + 2
        for (start, stop), active in (
            (digits, not self.in_text),
            ((TEXT_START + offset, TEXT_START + offset + 1), self.in_text),
        ):
            mark = Style(reverse=True, bold=True) if active else Style(underline=True)
            before, cell, after = strip.divide([start, stop, strip.cell_length])
            strip = Strip.join([before, cell.apply_style(mark), after])
        return strip

    def _type(self, text: str, *, pasted: bool = False) -> None:
        try:
            if self._at_end:
                raise InputError(f"User memory ends at address {self.draft.size - 1}.")
            if self.in_text or pasted:
                self._put(_ascii(text) if self.in_text else parse_hex(text))
            else:
                self._type_digit(text)
        except InputError as error:
            self.post_message(self.Changed(str(error)))
        else:
            self.post_message(self.Changed())

    def _type_digit(self, digit: str) -> None:
        byte = self.draft.byte(self.address) or 0
        if digit == " ":  # as between the bytes of a listing
            return
        if digit not in hexdigits:
            raise InputError(
                f"'{digit}' is no hex digit.", "Tab goes to the text, Esc to the keys."
            )
        if self._half:
            self._put(bytes([byte & 0xF0 | int(digit, 16)]))
        else:
            self.draft.put({self.address: int(digit, 16) << 4 | byte & 0x0F})
            self.go(self.address)
            self._half = True

    def _put(self, data: bytes) -> None:
        if data:
            self.draft.put(dict(enumerate(data, self.address)), same_step=self._half)
            self.go(end := self.address + len(data))
            self._at_end = end == self.draft.size


def _ascii(text: str) -> bytes:
    text = text.rstrip("\r\n")
    if not (text.isascii() and text.isprintable()):
        raise InputError("Text takes plain ASCII only.", "Tab goes to the hex column.")
    return text.encode()
