"""Questions and messages. Await them in a flow that `app.launch` runs."""

from collections.abc import Callable, Iterable
from pathlib import Path
from textwrap import wrap
from typing import TYPE_CHECKING, ClassVar, TypeVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.widgets import Static

from rfidtui.core.errors import InputError, NotAllowed, RfidError
from rfidtui.core.risk import FINAL_WORD, Risk
from rfidtui.core.text import parse_password, printable
from rfidtui.ui.dialog import Dialog
from rfidtui.ui.entry import Entry
from rfidtui.ui.remedies import for_app
from rfidtui.ui.text import Ink, Part, line, lines, literal

if TYPE_CHECKING:
    from rfidtui.ui.app import RfidApp

T = TypeVar("T")

DELIBERATE = "y"  # not Enter, which may only be the last one repeating
TEXT_WIDTH = 73  # inside a dialog, beside its scroll bar


class Message(Dialog[None]):
    BINDINGS: ClassVar[list[BindingType]] = [Binding("escape,enter,q", "cancel", "Close")]


class YesOrNo(Dialog[bool]):
    BINDINGS: ClassVar[list[BindingType]] = [Binding("n", "cancel", show=False)]

    def __init__(self, title: str, text: Text, verb: str, keys: str) -> None:
        super().__init__(title, text)
        self._bindings.bind(keys, "agree", verb)

    def action_agree(self) -> None:
        self.end(True)


class Question(Dialog[T]):
    """Stays open, with the reason, until `parse` accepts the answer."""

    BINDINGS: ClassVar[list[BindingType]] = [Binding("enter", "answer", "OK", priority=True)]

    def __init__(
        self, title: str, text: Text, entry: Entry, parse: Callable[[str], T], classes: str = ""
    ) -> None:
        super().__init__(title, text, classes)
        self._entry = entry
        self._parse = parse
        self._problem = Static(classes="problem")

    def controls(self) -> ComposeResult:
        yield self._entry
        yield self._problem

    def action_answer(self) -> None:
        # Keys that were typed before Enter may still be on their way to the field.
        self._entry.call_later(self._judge)

    def _judge(self) -> None:
        try:
            self.end(self._parse(self._entry.value))
        except RfidError as error:
            self._problem.update(literal(str(error), "bad"))


def labelled(pairs: Iterable[tuple[str, str]], ink: Ink = "muted", width: int = 0) -> list[Text]:
    """Rows of label and value, with the values in one column."""
    listed = list(pairs)
    width = width or max((len(label) for label, _ in listed), default=0) + 2
    return [
        line((("" if index else label).ljust(width), ink), row)
        for label, value in listed
        for index, row in enumerate(wrap(printable(value), max(TEXT_WIDTH - width, 20)) or [""])
    ]


async def tell(app: "RfidApp", title: str, *rows: str | Part | Text) -> None:
    await app.push_screen_wait(Message(title, lines(*rows)))


async def show_error(app: "RfidApp", error: RfidError) -> None:
    remedy: list[str | Part] = ["", (for_app(error.remedy), "strong")] if error.remedy else []
    await app.push_screen_wait(Message("Problem", lines(error.message, *remedy), "danger"))


async def agree(
    app: "RfidApp", title: str, *rows: str | Part | Text, verb: str = "Yes", harmless: bool = False
) -> bool:
    keys = f"{DELIBERATE},enter" if harmless else DELIBERATE
    return bool(await app.push_screen_wait(YesOrNo(title, lines(*rows), verb, keys)))


async def confirm(
    app: "RfidApp", title: str, risk: Risk, preview: Iterable[str], warnings: Iterable[str] = ()
) -> bool:
    """Whether the user consents to a change. Below a stored one there is nothing to ask."""
    if risk > Risk.READ and app.session and app.session.target.read_only:
        raise NotAllowed(
            "Nothing was changed, because this connection is read-only.",
            "Connect again without read-only to change something.",
        )
    if risk < Risk.STORED:
        return True
    rows = [literal(f"Warning: {warning}", "warning") for warning in warnings if warning]
    rows += [Text()] if rows else []
    rows += map(change_line, preview)
    if risk is Risk.STORED:
        return await agree(app, title, *rows, verb="Write")
    demand = literal(f"This cannot be undone. Type '{FINAL_WORD}' to go on.", "bad")
    question = Question(title, lines(demand, "", *rows), Entry(), _final_word, "danger")
    return bool(await app.push_screen_wait(question))


async def ask(
    app: "RfidApp",
    title: str,
    prompt: str | Text,
    parse: Callable[[str], T],
    value: str = "",
    *,
    hidden: bool = False,
) -> T | None:
    """What `parse` makes of a typed answer; pass `str` for the text. None after Esc."""
    question = Question(title, lines(prompt), Entry(value, password=hidden), parse)
    return await app.push_screen_wait(question)


async def ask_password(app: "RfidApp", prompt: str, title: str = "Tag password") -> bytes | None:
    hint = literal("Type it as hex; a new IPC03 has 00000000. It is never saved.", "muted")
    return await ask(app, title, lines(prompt, hint), _password, hidden=True)


async def ask_file(
    app: "RfidApp", title: str, prompt: str, value: str = "", *, saving: bool
) -> Path | None:
    """A file to read, which exists, or one to write, which the user agreed to replace."""

    def parse(text: str) -> Path:
        try:
            path = Path(text.strip().strip('"')).expanduser().absolute()
            if path.is_dir():
                raise InputError("That is a folder.", "Type the name of a file.")
            if not saving and not path.exists():
                raise InputError("There is no such file.", "Check the name.")
        except (OSError, RuntimeError) as error:
            raise InputError(f"That name cannot be used: {error}.") from None
        return path

    text = lines(prompt, (f"A name without a folder is in {Path().absolute()}", "muted"))
    while path := await ask(app, title, text, parse, value):
        exists = saving and path.is_file()
        if not exists or await agree(app, title, f"{path} exists.", verb="Replace it"):
            return path
        value = str(path)
    return None


def change_line(row: str) -> Text:
    old, arrow, new = row.partition(" -> ")
    return line(old, (" → ", "muted"), (new, "changed")) if arrow else literal(row)


def _final_word(text: str) -> bool:
    if text.strip().lower() != FINAL_WORD:
        raise InputError(f"Type '{FINAL_WORD}', or press Esc to leave it.")
    return True


def _password(text: str) -> bytes:
    if not text.strip():
        raise InputError("The password is empty.", "Type it, or press Esc.")
    return parse_password(text)
