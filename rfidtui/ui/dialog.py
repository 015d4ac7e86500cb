"""The box in which every question and message appears."""

from typing import TYPE_CHECKING, ClassVar, TypeVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Vertical, VerticalScroll
from textual.screen import ModalScreen
from textual.widgets import Static

from rfidtui.ui.keybar import KeyBar
from rfidtui.ui.text import literal

if TYPE_CHECKING:
    from rfidtui.ui.app import RfidApp

T = TypeVar("T")


class Dialog(ModalScreen[T | None]):
    """A title, a text that scrolls, `controls`, and the keys. Esc ends it with None."""

    app: "RfidApp"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("escape", "cancel", "Cancel"),
        Binding("up", "scroll_text(-1)", show=False),
        Binding("down", "scroll_text(1)", show=False),
        Binding("pageup", "scroll_text(-10)", show=False),
        Binding("pagedown", "scroll_text(10)", show=False),
    ]

    def __init__(self, title: str, text: Text | None = None, classes: str = "") -> None:
        super().__init__(classes=classes)
        self._title = title
        self._text = text
        self._ending: list[T | None] = []

    def controls(self) -> ComposeResult:
        yield from ()

    def compose(self) -> ComposeResult:
        with Vertical(classes="box") as box:
            box.border_title = literal(self._title)
            if self._text:
                with VerticalScroll(classes="text", can_focus=False):
                    yield Static(self._text)
            with Vertical(classes="controls"):
                yield from self.controls()
                yield KeyBar()

    def end(self, result: T | None) -> None:
        """Close, once, and only when no other dialog covers this one."""
        if not self._ending:
            self._ending.append(result)
            self.on_screen_resume()

    def on_screen_resume(self) -> None:
        if self._ending and self.is_active:
            self.dismiss(self._ending[0])

    def action_cancel(self) -> None:
        self.end(None)

    def action_scroll_text(self, rows: int) -> None:
        for text in self.query(".text"):
            text.scroll_relative(y=rows, animate=False)
