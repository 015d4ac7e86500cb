"""What the app's screens are built from."""

from typing import TYPE_CHECKING, ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Vertical
from textual.screen import Screen

from rfidtui.ui.keybar import Key, KeyBar, bound_keys
from rfidtui.ui.one_flow import OneFlow
from rfidtui.ui.status_line import StatusLine
from rfidtui.ui.text import literal

if TYPE_CHECKING:
    from rfidtui.ui.app import RfidApp


class FullScreen(Screen[None]):
    """The status line, a titled frame around `body`, and the keys of its BINDINGS.

    At 80x24 the body has 76 columns and 20 rows.
    """

    app: "RfidApp"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("escape", "close", "Close"),
        Binding("q", "close", show=False),
        Binding("question_mark,f1", "help", show=False),
    ]
    ABOUT: ClassVar[str]  # the help above its keys

    def __init__(self, title: str) -> None:
        super().__init__()
        self.begin = OneFlow(self)
        self._frame = Vertical(classes="frame")
        self.set_title(title)

    def body(self) -> ComposeResult:
        yield from ()

    def compose(self) -> ComposeResult:
        yield StatusLine()
        with self._frame:
            yield from self.body()
        yield KeyBar()

    def set_title(self, title: str, note: str = "") -> None:
        """`note` stands in the frame's lower right corner."""
        self._frame.border_title = literal(title)
        self._frame.border_subtitle = literal(note) if note else None

    def help_keys(self) -> list[Key]:
        return bound_keys(self)

    def action_help(self) -> None:
        title = str(self._frame.border_title).partition(" · ")[0]
        keys = self.help_keys()
        self.begin(lambda: self.app.call("help:show_screen_help", title, self.ABOUT, keys))

    def action_close(self) -> None:
        if self.is_active:
            self.dismiss()
