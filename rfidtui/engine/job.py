"""One task for the engine, with the consent that the user gave for it."""

from collections.abc import Callable
from concurrent.futures import Future
from typing import TypeVar

from rfidtui.core.events import Progress
from rfidtui.core.risk import Risk
from rfidtui.readers.driver import Driver

T = TypeVar("T")


class Job(Future[T]):
    def __init__(
        self,
        task: Callable[[Driver], T],
        allow: Risk,
        on_progress: Callable[[Progress], None] | None = None,
    ) -> None:
        super().__init__()
        self.task = task
        self.allow = allow
        self.on_progress = on_progress  # runs on the engine's thread
        self.stop_wanted = False
        self.changed_something = False

    def stop(self) -> None:
        """Ask the task to end at its next step. It gets Cancelled, and tidies up."""
        self.stop_wanted = True

    def take_stop(self) -> bool:
        """Whether to raise Cancelled now. True once, so that the tidying is not cancelled too."""
        wanted, self.stop_wanted = self.stop_wanted, False
        return wanted
