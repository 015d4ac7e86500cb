"""One line of a form that holds a choice: Left and Right step through it, Enter lists it."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, ClassVar, Generic, TypeVar

from rich.text import Text
from textual.binding import Binding, BindingType
from textual.message import Message
from textual.widget import Widget

from rfidtui.ui.choosing import Choice, choose
from rfidtui.ui.one_flow import OneFlow
from rfidtui.ui.screens.fields import FOCUS_KEYS, field_label
from rfidtui.ui.text import Part, line

if TYPE_CHECKING:
    from rfidtui.ui.app import RfidApp

T = TypeVar("T")


class Selector(Widget, Generic[T], can_focus=True):
    app: "RfidApp"
    DEFAULT_CSS = "Selector { height: auto; }"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "list", "Choose"),
        Binding("right", "step(1)", "Next choice", priority=True),
        Binding("left", "step(-1)", show=False, priority=True),
        *FOCUS_KEYS,
    ]

    class Changed(Message):
        def __init__(self, selector: Widget) -> None:
            super().__init__()
            self.selector = selector

    def __init__(self, label: str, choices: Sequence[Choice[T]], start: T | None = None) -> None:
        super().__init__()
        self._label = label
        self._begin = OneFlow(self)
        self.offer(choices, start)

    @property
    def value(self) -> T:
        return self._choice.value

    def offer(self, choices: Sequence[Choice[T]], start: T | None = None) -> None:
        self._choices = choices
        self._open = [choice for choice in choices if not choice.unavailable]
        self._choice = next((c for c in self._open if c.value == start), self._open[0])
        self.refresh(layout=True)

    def render(self) -> Text:
        focused, choice = self.has_focus, self._choice
        value: Part = (f" {choice.title} ", "cursor" if focused else "strong")
        label = field_label(self._label, focused)
        return line(label, ("<", "muted"), value, (f">  {choice.note}", "muted"))

    def on_click(self) -> None:
        self.action_list()

    def action_step(self, step: int) -> None:
        self._take(self._open[(self._open.index(self._choice) + step) % len(self._open)].value)

    def action_list(self) -> None:
        self._begin(self._list)

    async def _list(self) -> None:
        value = await choose(self.app, self._label, self._choices, start=self.value)
        if value is not None:
            self._take(value)

    def _take(self, value: T) -> None:
        if value != self.value:
            self.offer(self._choices, value)
            self.post_message(self.Changed(self))
