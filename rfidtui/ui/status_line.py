"""The top line: which reader, and how the connection is."""

from typing import TYPE_CHECKING

from rich.text import Text
from textual.widget import Widget

from rfidtui.ui.text import line

if TYPE_CHECKING:
    from rfidtui.ui.app import RfidApp


class StatusLine(Widget):
    app: "RfidApp"

    def render(self) -> Text:
        session = self.app.session
        return line(("rfidtui  ", "key"), session.target.port if session else "not connected")
