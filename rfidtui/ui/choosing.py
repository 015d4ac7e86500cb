"""Choosing from a list, by arrows or by typing part of an entry."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar, Generic, TypeVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.widgets import Static

from rfidtui.ui.dialog import Dialog
from rfidtui.ui.entry import Entry
from rfidtui.ui.rows import Line, Rows, fit
from rfidtui.ui.text import lines, literal

if TYPE_CHECKING:
    from rfidtui.ui.app import RfidApp

T = TypeVar("T")

MOST_ROWS = 12


@dataclass(frozen=True)
class Choice(Generic[T]):
    value: T
    title: str
    note: str = ""  # beside the title
    help: str = ""  # below the list, while it is selected
    unavailable: str = ""  # why it cannot be chosen

    def rank(self, query: str) -> int | None:
        """How well it matches what was typed; the best is 0, and None is no match."""
        title, words = self.title.lower(), query.split()
        places = (title, f"{title} {self.note} {self.help}".lower())
        tests = [title == query, title.startswith(query), query in title]
        tests += [all(word in place for word in words) for place in places]
        return tests.index(True) if any(tests) else None


class Chooser(Dialog[Choice[T]]):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "choose", "Choose", priority=True),
        Binding("up", "move(-1)", show=False),
        Binding("down", "move(1)", show=False),
        Binding("pageup", f"move(-{MOST_ROWS})", show=False),
        Binding("pagedown", f"move({MOST_ROWS})", show=False),
    ]

    def __init__(self, title: str, text: Text, choices: list[Choice[T]], start: int) -> None:
        super().__init__(title, text)
        self._choices = choices
        self._query = ""
        self._title_width = max((len(choice.title) for choice in choices), default=0)
        self._entry = Entry(placeholder="Type to search")
        self._help = Static(classes="help")
        self._help.display = any(choice.help or choice.unavailable for choice in choices)
        self._rows = Rows[Choice[T]](self._draw)
        self._rows.can_focus = False
        self._rows.empty = ["Nothing matches."]
        self._rows.styles.height = min(max(len(choices), 1), MOST_ROWS)
        self._rows.show(choices, start)

    def controls(self) -> ComposeResult:
        yield self._entry
        yield self._rows
        yield self._help

    def on_mount(self) -> None:
        self.on_rows_moved()

    def on_input_changed(self) -> None:
        if (query := self._entry.value.strip().lower()) != self._query:
            self._query = query
            ranks = [(choice.rank(query), index) for index, choice in enumerate(self._choices)]
            found = sorted((rank, index) for rank, index in ranks if rank is not None)
            self._rows.show([self._choices[i] for _, i in found] if query else self._choices)
            self.on_rows_moved()

    def on_rows_moved(self) -> None:
        choice = self._rows.current
        if choice and choice.unavailable:
            self._help.update(literal(f"Unavailable. {choice.unavailable}", "warning"))
        else:
            self._help.update(literal(choice.help if choice else "", "muted"))

    def on_rows_picked(self) -> None:
        self.on_input_changed()
        if (choice := self._rows.current) and not choice.unavailable:
            self.end(choice)

    def action_choose(self) -> None:
        self._entry.call_later(self.on_rows_picked)  # after the keys that were typed before it

    def action_move(self, step: int) -> None:
        self._rows.action_move(step)

    def _draw(self, choice: Choice[T], width: int) -> Line:
        note = "unavailable" if choice.unavailable else choice.note
        title_width = min(self._title_width, width - min(len(note) + 2, width // 3) * bool(note))
        return [
            (fit(choice.title, title_width), "muted" if choice.unavailable else ""),
            (fit(f"  {note}", width - title_width) if note else "", "muted"),
        ]


async def choose(
    app: "RfidApp",
    title: str,
    choices: Iterable[Choice[T]],
    prompt: str | Text = "",
    start: T | None = None,
) -> T | None:
    """The chosen value, or None after Esc. The cursor begins on `start`."""
    listed = list(choices)
    index = next((i for i, choice in enumerate(listed) if choice.value == start), 0)
    chosen = await app.push_screen_wait(Chooser(title, lines(prompt), listed, index))
    return chosen.value if chosen else None
