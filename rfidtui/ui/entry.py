"""A one-line input that sends nothing to the terminal while it waits."""

from rich.highlighter import Highlighter
from textual import events
from textual.widgets import Input

from rfidtui.core.text import printable

LONGEST = 20_000  # characters


class Entry(Input):
    def __init__(
        self,
        value: str = "",
        placeholder: str = "",
        *,
        password: bool = False,
        highlighter: Highlighter | None = None,
        id: str | None = None,
    ) -> None:
        super().__init__(
            printable(value),
            printable(placeholder),
            highlighter,
            password,
            max_length=LONGEST,
            id=id,
            compact=True,
        )
        self.cursor_blink = False

    def watch_value(self) -> None:
        """Input scrolls before it knows its new length, and so not far enough after a paste."""
        if len(self.value) >= self.size.width:
            self.call_after_refresh(self._watch_selection, self.selection)

    def _on_paste(self, event: events.Paste) -> None:
        """All its lines, where Input would keep the first: a watch table has one byte a line."""
        event.stop().prevent_default()
        text = " ".join(event.text.splitlines())
        if len(self.value) + len(text) > LONGEST:
            self.app.notify(f"Not pasted: the limit is {LONGEST} characters.", severity="warning")
        else:
            self.replace(text, *self.selection)

    def replace(self, text: str, start: int, end: int) -> None:
        """Typing and pasting both end here, and a paste may hold control characters."""
        super().replace("".join(c if c.isprintable() else " " for c in text), start, end)
