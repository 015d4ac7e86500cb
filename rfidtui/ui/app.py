"""The app: what all panes and screens share."""

import inspect
from collections.abc import Awaitable
from typing import Any

from textual.app import App
from textual.dom import DOMNode
from textual.notifications import SeverityLevel
from textual.worker import Worker

from rfidtui.core.errors import Cancelled, InputError, RfidError
from rfidtui.core.events import Status
from rfidtui.core.identity import Tag
from rfidtui.core.text import printable
from rfidtui.jobs.session import Session
from rfidtui.ui.actions import ACTIONS, load
from rfidtui.ui.connection import Connection
from rfidtui.ui.themes import DEFAULT_THEME, load_looks


class RfidApp(App[None]):
    CSS_PATH = "app.tcss"
    ENABLE_COMMAND_PALETTE = False

    def __init__(self, session: Session | None = None) -> None:
        self.looks, _ = load_looks()
        self.look = self.looks[DEFAULT_THEME]
        super().__init__()
        self.register_theme(self.look.theme())
        self.theme = self.look.name
        self.animation_level = "none"
        self.connection = Connection(self)
        self.channel = 1
        self.tag: Tag | None = None
        self._first = session

    @property
    def session(self) -> Session | None:
        return self.connection.session

    @property
    def status(self) -> Status:
        return self.connection.status

    def connected(self) -> Session:
        if self.session is None:
            raise InputError("No reader is connected.", "Connect one on the Ports pane.")
        return self.session

    def on_mount(self) -> None:
        if self._first:
            self.connection.attach(self._first)

    def on_key(self, event: Any) -> None:
        for action in ACTIONS:
            if action.key == event.key and len(self.screen_stack) == 1:
                self.launch(self.call(action.target))

    def on_unmount(self) -> None:
        self.connection.close()

    async def call(self, target: str, *args: object) -> None:
        if inspect.isawaitable(result := load(target)(self, *args)):
            await result

    def launch(self, flow: Awaitable[object], owner: DOMNode | None = None) -> Worker[None]:
        """Run a flow, which may await dialogs and jobs, and show its error if it has one.

        It is cancelled, and its job stopped, when `owner` is closed.
        """
        return (owner or self).run_worker(self._guarded(flow))

    def notify(
        self,
        message: str,
        *,
        title: str = "",
        severity: SeverityLevel = "information",
        timeout: float | None = None,
        markup: bool = False,
    ) -> None:
        super().notify(printable(message), severity=severity, timeout=timeout, markup=False)

    async def _guarded(self, flow: Awaitable[object]) -> None:
        try:
            await flow
        except RfidError as error:
            if not (isinstance(error, Cancelled) and str(error) == str(Cancelled())):
                await load("dialogs:show_error")(self, error)
