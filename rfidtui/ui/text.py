"""Text for widgets. A plain `str` would be read as markup, so all text goes through here."""

from typing import TYPE_CHECKING, Literal, cast

from rich.style import Style
from rich.text import Text
from textual.message_pump import active_app  # type: ignore[attr-defined]

from rfidtui.core.text import printable

if TYPE_CHECKING:
    from rfidtui.ui.app import RfidApp

Ink = Literal[
    "", "strong", "key", "muted", "accent", "good", "warning", "bad", "changed", "uid", "sent",
    "received", "cursor",
]  # fmt: skip
Part = tuple[str, Ink]


def style(ink: Ink) -> Style:
    """The present theme's style for a kind of text."""
    return cast("RfidApp", active_app.get()).look.inks[ink]


def literal(text: str, ink: Ink = "") -> Text:
    """One line that is shown as it is: no markup, and control characters spelled out."""
    return Text.assemble((printable(text), style(ink)))


def line(*parts: str | Part | Text) -> Text:
    """Literal parts, side by side."""
    return Text().join(map(_as_text, parts))


def lines(*rows: str | Part | Text) -> Text:
    """Literal rows, one below the other."""
    return Text("\n").join(map(_as_text, rows))


def _as_text(part: str | Part | Text) -> Text:
    if isinstance(part, Text):
        return part
    return literal(part) if isinstance(part, str) else literal(*part)
