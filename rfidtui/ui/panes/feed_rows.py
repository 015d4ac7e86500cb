"""A list that follows its newest entry, and stands still while the user looks through it."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from rfidtui.ui.rows import Line, Rows

T = TypeVar("T")


class FeedRows(Rows[T]):
    def __init__(self, draw: Callable[[T, int], Line], id: str | None = None) -> None:
        super().__init__(draw, id=id)
        self.following = True

    def follow(self, items: Sequence[T]) -> None:
        if self.following:
            self.show(items, None)
        else:
            self.redraw()

    def hold(self) -> None:
        if self.following:
            self.following = False
            self.items = list(self.items)

    def action_move(self, step: int) -> None:
        if step < 0 or not self.following:
            super().action_move(step)

    def action_jump(self, index: int) -> None:
        if index < 0:
            self.following = True
            self.post_message(self.Moved())
        else:
            super().action_jump(index)

    def _go(self, index: int, direction: int) -> None:
        if self.items:
            self.hold()
        super()._go(index, direction)
