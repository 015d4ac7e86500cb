"""The console's input: completion, history, and no password on the screen."""

from typing import TYPE_CHECKING, ClassVar

from rich.highlighter import Highlighter
from rich.text import Text
from textual.binding import Binding, BindingType

from rfidtui.jobs.line_help import LineHelp, help_with
from rfidtui.readers.protocol import Protocol
from rfidtui.ui.entry import Entry

if TYPE_CHECKING:
    from rfidtui.ui.app import RfidApp

MOST_REMEMBERED = 200


class _Mask(Highlighter):
    def __init__(self, line: "CommandLine") -> None:
        self._line = line

    def highlight(self, text: Text) -> None:
        if (start := self._line.help.secret_from) is not None:
            text.plain = text.plain[:start].ljust(len(text), "*")


class CommandLine(Entry):
    app: "RfidApp"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("tab", "complete", show=False),
        Binding("up", "recall(-1)", show=False),
        Binding("down", "recall(1)", show=False),
    ]

    def __init__(self) -> None:
        super().__init__(placeholder="Type a command, as the manual spells it")
        self.highlighter, self.select_on_focus = _Mask(self), False
        self.protocol: Protocol | None = None  # not the engine's, which belongs to its thread
        self._history: list[str] = []
        self._recalled = 0
        self._offered: tuple[str, ...] = ()

    @property
    def help(self) -> LineHelp:
        return help_with(self.protocol, self.value) if self.protocol else LineHelp()

    def remember(self) -> None:
        """Move the line to the history, without its secret."""
        line = self.value[: self.help.secret_from].strip()
        others = [other for other in self._history if other != line]
        self._history = [*others, line][-MOST_REMEMBERED:]
        self._recalled, self.value = 0, ""

    def action_recall(self, step: int) -> None:
        self._recalled = max(min(self._recalled + step, 0), -len(self._history))
        self._put(self._history[self._recalled] if self._recalled else "")

    def action_complete(self) -> None:
        """Each further Tab takes the next of the completions."""
        offered = self._offered
        if not self.value:
            self.app.main.step(1)
        elif self.value in offered and len(offered) > 1:
            self._put(offered[(offered.index(self.value) + 1) % len(offered)])
        elif offered := self.help.completions:
            self._offered = offered
            self._put(offered[0])

    def _put(self, line: str) -> None:
        self.value, self.cursor_position = line, len(line)
