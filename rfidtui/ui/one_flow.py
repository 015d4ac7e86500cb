"""A key that is pressed twice must not start its flow twice."""

from collections.abc import Awaitable, Callable
from typing import TYPE_CHECKING, cast

from textual.dom import DOMNode
from textual.worker import Worker

if TYPE_CHECKING:
    from rfidtui.ui.app import RfidApp


class OneFlow:
    """Launches a flow for its owner, unless the last one still runs."""

    def __init__(self, owner: DOMNode) -> None:
        self._owner = owner
        self._worker: Worker[None] | None = None

    def __call__(self, flow: Callable[[], Awaitable[object]]) -> None:
        if self._worker is None or self._worker.is_finished:
            self._worker = cast("RfidApp", self._owner.app).launch(flow(), self._owner)
