"""The dialog in front of slow work."""

from collections.abc import Callable

from textual.app import ComposeResult
from textual.widgets import Static

from rfidtui.core.events import Progress
from rfidtui.ui.dialog import Dialog
from rfidtui.ui.text import line, lines, literal

BAR_WIDTH = 40


class Busy(Dialog[None]):
    """Esc asks the work to stop. The dialog stays until it has, as it may have to tidy up."""

    def __init__(self, title: str, stop: Callable[[], None]) -> None:
        super().__init__(title)
        self._stop = stop
        self._stopping = False
        self._state = Static(lines("Waiting for the reader…", ""), classes="progress")

    def controls(self) -> ComposeResult:
        yield self._state

    def advance(self, progress: Progress) -> None:
        if self._stopping:
            return
        share = min(progress.done / progress.total, 1) if progress.total else 0
        done = round(share * BAR_WIDTH)
        bar = line(("█" * done, "accent"), ("░" * (BAR_WIDTH - done), "muted"), f" {share:.0%}")
        self._state.update(lines(progress.text, bar))

    def action_cancel(self) -> None:
        self._stopping = True
        self._state.update(literal("Stopping…", "warning"))
        self._stop()
