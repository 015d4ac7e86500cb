"""What the four panes have in common: a frame, a list, and a filter."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, ClassVar

from rich.text import Text
from textual.binding import Binding, BindingType
from textual.widget import Widget
from textual.widgets import Input

from rfidtui.ui.actions import PANES
from rfidtui.ui.entry import Entry
from rfidtui.ui.keybar import Key
from rfidtui.ui.rows import Rows
from rfidtui.ui.text import Part, line, lines

if TYPE_CHECKING:
    from rfidtui.ui.app import RfidApp


class Notes(Widget):
    """Some lines below a list. Changing them costs no layout."""

    ALLOW_SELECT = False

    def __init__(self) -> None:
        super().__init__()
        self._text = Text()

    def show(self, *rows: str | Part | Text) -> None:
        if (text := lines(*rows)) != self._text:
            self._text = text
            self.refresh(layout=bool(self.styles.height and self.styles.height.is_auto))

    def render(self) -> Text:
        return self._text


class Pane(Widget):
    app: "RfidApp"
    NAME: ClassVar[str]
    BINDINGS: ClassVar[list[BindingType]] = [Binding("escape", "leave_entry", show=False)]

    rows: Rows[Any]  # the list that the arrow keys move

    def __init__(self) -> None:
        super().__init__(id=self.NAME.lower())
        self.query_text = ""
        self._filter: Entry | None = None
        self._titles: tuple[Text, Text] | None = None

    def draw(self) -> None:
        """Bring what it shows up to date."""

    def facts(self) -> Sequence[Part]:
        """For the frame."""
        return ()

    def pick(self) -> object:
        """Enter, or a double click. It may be a coroutine function."""
        raise NotImplementedError

    def moved(self) -> None:
        """The user has moved the cursor."""

    def refilter(self) -> None:
        """`query_text` has changed."""
        self.update()

    def update(self) -> None:
        """Costs nothing while the pane is out of sight."""
        if self.display and self.is_attached and self.app.screen is self.screen:
            for rows in self.children:
                lit = rows is self.rows and self.app.main.pane is self
                if isinstance(rows, Rows) and rows.lit != lit:
                    rows.lit = lit
                    rows.refresh()
            self.draw()
            self._retitle()

    def enter(self) -> None:
        self.screen.set_focus(self.rows, scroll_visible=False)

    async def navigate(self, key: str) -> bool:
        if key == "escape" and self.query_text:
            self.action_leave_entry()
            return True
        for binding in Binding.make_bindings(self.rows.BINDINGS):
            if binding.key == key:
                await self.app.run_action(binding.action, self.rows)
                self.moved()  # at once, or a repaint might put the cursor back
                return True
        return False

    def typing_keys(self) -> list[Key]:
        return [Key("enter", "Keep the filter"), Key("escape", "Drop it")]

    async def filter(self) -> None:
        if self._filter is None:
            self._filter = Entry(placeholder="Filter")
            await self.mount(self._filter, before=0)
        self._filter.display = True
        self.screen.set_focus(self._filter, scroll_visible=False)

    def action_leave_entry(self) -> None:
        if self._filter and self.focused_entry in (None, self._filter):
            self._filter.value, self._filter.display = "", False
        self.screen.set_focus(self.rows, scroll_visible=False)

    @property
    def focused_entry(self) -> Entry | None:
        return self.screen.focused if isinstance(self.screen.focused, Entry) else None

    def on_input_changed(self, event: Input.Changed) -> None:
        if event.input is self._filter:
            self.query_text = event.value.strip()
            self.refilter()

    def on_input_submitted(self, event: Input.Submitted) -> None:
        if event.input is self._filter:
            self.screen.set_focus(self.rows, scroll_visible=False)
            event.input.display = False

    def on_resize(self) -> None:
        self.update()

    def on_rows_moved(self) -> None:
        self.moved()
        self.update()

    def on_rows_picked(self) -> None:
        self.app.launch(self.app.call(self.pick))

    def _retitle(self) -> None:
        main, facts = self.app.main, list(self.facts())
        if self.query_text:
            facts.append((f"filter {self.query_text[:20]}", "changed"))
        note = line((" · ", "muted")).join(map(line, facts))
        if main.tabbed:
            titles = main.tabs(), note
        else:
            name = f"{PANES.index(self.NAME) + 1} {self.NAME}"
            own: Part = (f"[{name}]", "key") if main.pane is self else (name, "strong")
            titles = line(own, (" · " * bool(note), "muted"), note), Text()
        if titles != self._titles:
            self._titles = titles
            self.border_title, self.border_subtitle = titles[0], titles[1] or None
