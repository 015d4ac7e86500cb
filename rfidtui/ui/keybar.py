"""The line of keys at the foot of a screen or dialog."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from rich.style import Style
from rich.text import Text
from textual.screen import Screen
from textual.widget import Widget

from rfidtui.ui.text import line

_NAMES = {
    "escape": "Esc",
    "question_mark": "?",
    "slash": "/",
    "plus": "+",
    "minus": "-",
    "colon": ":",
    "pageup": "PgUp",
    "pagedown": "PgDn",
    "delete": "Del",
}
GAP = "  "


class Key(NamedTuple):
    key: str  # as Textual names it
    title: str

    @property
    def name(self) -> str:
        plain = self.key.replace("ctrl+", "^")
        return _NAMES.get(plain) or (plain if len(plain.lstrip("^")) == 1 else plain.title())


def bound_keys(screen: Screen[Any]) -> list[Key]:
    """The bindings that work now and ask to be shown, the first key of each."""
    keys: dict[str, Key] = {}
    for _, binding, enabled, _ in screen.active_bindings.values():
        if binding.show and enabled and binding.description:
            keys.setdefault(binding.action, Key(binding.key, binding.description))
    return sorted(keys.values(), key=lambda key: key.key == "escape")


class KeyBar(Widget):
    """Shows the keys that fit, and always the last `kept` of them. A click presses one."""

    ALLOW_SELECT = False

    def __init__(self, keys: Callable[[], Sequence[Key]] | None = None, kept: int = 1) -> None:
        super().__init__()
        self.auto_links = False
        self._keys = keys or (lambda: bound_keys(self.screen))
        self._kept = kept
        self._shown: Sequence[Key] = ()

    def on_mount(self) -> None:
        self.screen.bindings_updated_signal.subscribe(self, lambda screen: self.update())
        self.update()

    def update(self) -> None:
        if (keys := self._keys()) != self._shown:
            self._shown = keys
            self.refresh()

    def render(self) -> Text:
        items = [self._item(key) for key in self._shown]
        room = self.size.width + len(GAP)
        while len(items) > self._kept and sum(len(item) + len(GAP) for item in items) > room:
            del items[-self._kept - 1]
        return Text(GAP).join(items)

    def action_press(self, key: str) -> None:
        self.app.simulate_key(key)

    def _item(self, key: Key) -> Text:
        item = line((key.name, "key"), f" {key.title}")
        item.stylize(Style(meta={"@click": f"press({key.key!r})"}))
        return item
