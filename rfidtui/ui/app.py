"""The app: what all panes and screens share."""

import asyncio
import inspect
import os
import sys
from collections.abc import Awaitable, Callable
from contextlib import suppress
from typing import ClassVar, TypeVar

from textual import events
from textual.app import App
from textual.binding import Binding, BindingType
from textual.dom import DOMNode
from textual.driver import Driver
from textual.notifications import SeverityLevel
from textual.screen import Screen
from textual.worker import Worker

from rfidtui.core.errors import Cancelled, InputError, RfidError
from rfidtui.core.events import Status
from rfidtui.core.identity import Tag
from rfidtui.core.text import printable
from rfidtui.jobs.session import Session, Target
from rfidtui.sim.wire import Wire
from rfidtui.ui.actions import load
from rfidtui.ui.connection import Connection
from rfidtui.ui.main_screen import MainScreen
from rfidtui.ui.preferences import Preferences
from rfidtui.ui.start import Start
from rfidtui.ui.themes import Look

T = TypeVar("T")

OPENING_TIME = 0.5  # seconds that a key waits for a new screen, at the most
READING_SPEED = 15  # characters a second, for how long a message stays


class RfidApp(App[None]):
    CSS_PATH = "app.tcss"
    ENABLE_COMMAND_PALETTE = False
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("ctrl+c", "interrupt", show=False, priority=True)
    ]

    def __init__(self, session: Session | None = None, start: Start | None = None) -> None:
        self.start = start or Start()
        self.ascii = self.start.ascii
        self.preferences = Preferences(self)
        self.look = self.preferences.first_look(self.start.theme)
        # Or Textual would turn the terminal's own colours into grey levels: black on black.
        super().__init__(ansi_color=True if "NO_COLOR" in os.environ else None)
        self.register_theme(self.look.theme())
        self.theme = self.look.name
        self.animation_level = "none"
        self.connection = Connection(self)
        self.channel = self.start.channel or 1  # the head that jobs work on
        self.tag: Tag | None = None  # the one that is selected on the Tags pane
        self.failure: Exception | None = None  # what ended the app, if it was not the user
        self._first = session
        self._keyed: object = None  # the screen that got the last key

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

    async def connect(self, target: Target, wire: Wire | None = None) -> None:
        """Leave the present reader, detect the new one if need be, and wait for its answer."""
        await self.call("connecting:connect", target, wire)

    async def disconnect(self) -> None:
        """Returns when the port is free."""
        await self.connection.detach()

    def get_default_screen(self) -> MainScreen:
        self.main = MainScreen()
        return self.main

    def get_driver_class(self) -> type[Driver]:
        windows = sys.platform == "win32"
        name = "windows_terminal:WindowsTerminal" if windows else "posix_terminal:PosixTerminal"
        terminal: type[Driver] = load(name)
        return terminal

    def on_ready(self) -> None:
        """The first screen is up, so slow things may begin."""
        self.preferences.report()
        if self._first:
            self.connection.attach(self._first)
        elif self.start.replay:
            self.connection.play(self.start.replay)
        elif self.start.target.port:
            self.launch(self.connect(self.start.target))

    async def on_event(self, event: events.Event) -> None:
        if isinstance(event, events.Key) and not event.is_forwarded:
            if len(self._notifications):
                self.clear_notifications()
            if self.screen is self.main and await self.main.take_key(event.key):
                return
            await self._await_screen()
        await super().on_event(event)

    def on_resize(self) -> None:
        self.forget_screen()

    def on_unmount(self) -> None:
        self.connection.close()

    def action_interrupt(self) -> None:
        """With text selected by the mouse, Ctrl-C is meant to copy it."""
        if text := self.screen.get_selected_text():
            self.copy(text)
            self.clear_selection()
        else:
            self.exit()

    def forget_screen(self) -> None:
        """The terminal may no longer show what it was sent."""
        if forget := getattr(self._driver, "forget_screen", None):
            forget()

    def wear(self, look: Look) -> None:
        self.look = look
        self.register_theme(look.theme())
        self.theme = look.name
        self.call_later(self.main.repaint)

    def copy(self, text: str) -> None:
        """By OSC 52, which reaches the clipboard of the computer in front of the user."""
        self.copy_to_clipboard(text)
        self.notify(f"Copied {text[:120]}")

    async def call(self, target: str | Callable[..., object], *args: object) -> None:
        result = load(target)(self, *args) if isinstance(target, str) else target(*args)
        if inspect.isawaitable(result):
            await result

    def launch(self, flow: Awaitable[object], owner: DOMNode | None = None) -> Worker[None]:
        """Run a flow, which may await dialogs and jobs, and show its error if it has one.

        It is cancelled, and its job stopped, when `owner` is closed.
        """
        return (owner or self).run_worker(self._guarded(flow), description="flow")

    async def push_screen_wait(self, screen: Screen[T] | str, *, mode: str | None = None) -> T:
        # Textual awaits closing screens here, so cancelling the flow would cancel their clean-up.
        while self._next_callbacks:
            await asyncio.shield(self._flush_next_callbacks())
        return await super().push_screen_wait(screen, mode=mode)

    def notify(
        self,
        message: str,
        *,
        title: str = "",
        severity: SeverityLevel = "information",
        timeout: float | None = None,
        markup: bool = False,
    ) -> None:
        timeout = timeout or 3 + len(message) / READING_SPEED
        super().notify(printable(message), severity=severity, timeout=timeout, markup=False)

    async def _await_screen(self) -> None:
        """Over a slow link keys come in bursts, and a new dialog must get those that follow."""
        if (screen := self.screen) is not self._keyed:
            self._keyed, ready = screen, asyncio.Event()
            if screen.call_later(ready.set):
                with suppress(TimeoutError):
                    await asyncio.wait_for(ready.wait(), OPENING_TIME)

    async def _guarded(self, flow: Awaitable[object]) -> None:
        try:
            await flow
        except RfidError as error:
            if not (isinstance(error, Cancelled) and str(error) == str(Cancelled())):
                await load("dialogs:show_error")(self, error)
        except Exception as error:
            if self.is_headless:  # a test must fail
                raise
            internal = RfidError(f"Internal error: {error!r}.", "Please report it.")
            await load("dialogs:show_error")(self, internal)

    def _fatal_error(self) -> None:
        """Textual would print a traceback with its local variables, passwords among them."""
        self.failure = self._exception
        self._close_messages_no_wait()


def run_app(start: Start) -> None:
    app = RfidApp(start=start)
    try:
        # With a loop of its own, so that ending does not wait for asyncio's threads.
        app.run(loop=asyncio.new_event_loop())
    finally:
        app.connection.close()
    if app.failure:
        raise app.failure
