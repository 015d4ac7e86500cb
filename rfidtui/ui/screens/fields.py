"""Named fields for a list of parameters, checked while they are typed."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import TYPE_CHECKING, Any, ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, Vertical
from textual.message import Message
from textual.widgets import Input, Static

from rfidtui.core.operations import Operation, Request
from rfidtui.core.params import Param
from rfidtui.jobs.form import Filled, asked, fill_in, first_text, hint, is_secret, meaning
from rfidtui.ui.choosing import Choice, choose
from rfidtui.ui.entry import Entry
from rfidtui.ui.one_flow import OneFlow
from rfidtui.ui.text import line, literal

if TYPE_CHECKING:
    from rfidtui.ui.app import RfidApp

LABEL_WIDTH = 15
LIST_KEY = "question_mark"
# With priority, so that what is typed right after them cannot land in the field before.
FOCUS_KEYS = (
    Binding("down,tab", "app.focus_next", "Next field", priority=True),
    Binding("shift+tab,up", "app.focus_previous", show=False, priority=True),
)


def field_label(name: str, focused: bool) -> Text:
    name = name.ljust(LABEL_WIDTH)
    return line(("> ", "key"), (name, "strong")) if focused else line("  ", name)


class _Field(Entry):
    def __init__(self, param: Param, text: str) -> None:
        super().__init__(text)
        self.param = param
        self.typed_as_secret = False  # stays masked, whatever becomes of the other fields
        self.label = Static(classes="label")
        self.verdict = Static(classes="verdict")

    def check_consume_key(self, key: str, character: str | None) -> bool:
        listing = key == LIST_KEY and bool(self.param.choices)
        return not listing and super().check_consume_key(key, character)


class Fields(Vertical):
    """A row for each parameter that the user has to give, and help for the one with the focus."""

    app: "RfidApp"
    DEFAULT_CSS = """
    Fields { height: auto; }
    Fields Horizontal { height: 1; }
    Fields .label { width: auto; }
    Fields Entry, Fields Entry:focus { width: 1fr; max-width: 64; }
    Fields .verdict { width: auto; min-width: 24; padding-left: 1; }
    Fields .advice { height: auto; min-height: 2; margin-top: 1; }
    """
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding(LIST_KEY, "list", "Choices", priority=True),
        *FOCUS_KEYS,
    ]

    class Changed(Message):
        """`filled` may be another."""

    def __init__(self, operation: Operation, start: Mapping[str, Any] | None = None) -> None:
        super().__init__()
        self.operation = operation
        self._begin = OneFlow(self)
        self._fields = [_Field(p, first_text(p, start or {})) for p in asked(operation)]
        self._advice = Static(classes="advice")
        self.display = bool(self._fields)

    @property
    def filled(self) -> Filled:
        texts = {field.param.name: field.value for field in self._fields}
        masked = any(field.typed_as_secret for field in self._fields)
        return fill_in(self.operation, texts, masked=masked)

    def compose(self) -> ComposeResult:
        for field in self._fields:
            yield Horizontal(field.label, field, field.verdict)
        yield self._advice

    def on_mount(self) -> None:
        self._show()

    def on_descendant_focus(self) -> None:
        self._show()

    def on_descendant_blur(self) -> None:
        self._show()

    def on_input_changed(self, event: Input.Changed) -> None:
        event.stop()
        field = event.input
        assert isinstance(field, _Field)
        secret = is_secret(self.operation, field.param, self.filled.args)
        field.typed_as_secret = bool(field.value) and (secret or field.typed_as_secret)
        self._show()
        self.post_message(self.Changed())

    def submit(self, then: Callable[[Request], object]) -> None:
        """For Enter: go on if all is valid, or else move to the first field that is not."""
        # Keys that were typed before Enter may still be on their way to the field.
        (self._current or self).call_later(self._submit, then)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return action != "list" or bool(self._current and self._current.param.choices)

    def action_list(self) -> None:
        if field := self._current:
            self._begin(partial(self._pick, field))

    @property
    def _current(self) -> _Field | None:
        return next((field for field in self._fields if field is self.screen.focused), None)

    def _submit(self, then: Callable[[Request], object]) -> None:
        filled = self.filled
        if filled.request:
            then(filled.request)
        elif field := next((f for f in self._fields if f.param.name in filled.problems), None):
            field.focus()
            if field.param.choices:
                self._begin(partial(self._pick, field))

    async def _pick(self, field: _Field) -> None:
        param = field.param
        choices = [Choice(value, label, str(value)) for value, label in param.choices.items()]
        value = await choose(self.app, param.name, choices, start=self.filled.args.get(param.name))
        if value is not None:
            field.value = str(value)

    def _show(self) -> None:
        filled, current = self.filled, self._current
        for field in self._fields:
            name = field.param.name
            secret = is_secret(self.operation, field.param, filled.args)
            field.password = secret or field.typed_as_secret
            field.label.update(field_label(name, field is current))
            if name not in filled.problems:
                field.verdict.update(literal(meaning(field.param, filled.args[name]), "muted"))
            elif field.value.strip():
                field.verdict.update(literal("! not valid", "bad"))
            else:
                field.verdict.update(literal("needed", "warning"))
        self._advice.update(self._advise(filled, current))

    def _advise(self, filled: Filled, field: _Field | None) -> Text:
        problem = filled.conflict
        if field and field.value.strip():
            problem = filled.problems.get(field.param.name, problem)
        if problem:
            return literal(f"! {problem}", "bad")
        if field is None:
            return Text()
        return line(field.param.help.removesuffix("."), ". ", (hint(field.param), "muted"))
