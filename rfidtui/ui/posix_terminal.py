"""Textual's POSIX driver, made to survive odd input and a terminal that goes away."""

import asyncio
import codecs
import os
import re
import select
import signal
from typing import IO, TYPE_CHECKING, Any, cast

from textual._xterm_parser import XTermParser
from textual.drivers.linux_driver import LinuxDriver
from textual.message import Message

from rfidtui.ui.plain import to_ascii
from rfidtui.ui.shadow import Shadow

if TYPE_CHECKING:
    from rfidtui.ui.app import RfidApp

TICK = 0.05  # seconds; a lone Esc is known as such only after a silence

# Its three bytes would otherwise count as keys, and one of them may be q.
_OLD_MOUSE_REPORT = re.compile(rb"\x1b\[M.{0,3}", re.DOTALL)


class _Output:
    """Never raises, as Textual would block for ever on the queue of a dead writer."""

    def __init__(self, descriptor: int, terminal: "PosixTerminal") -> None:
        self._descriptor = descriptor
        self._terminal = terminal

    def write(self, text: str) -> None:
        data = text.encode(errors="replace")
        try:
            while data:
                select.select([], [self._descriptor], [])
                data = data[os.write(self._descriptor, data) :]
        except OSError:
            self._terminal.hang_up()

    def flush(self) -> None:
        """Nothing is held back."""


class PosixTerminal(LinuxDriver):
    def __init__(self, app: "RfidApp", **options: Any) -> None:
        super().__init__(app, **options)
        assert self._file
        self._file = cast(Any, _Output(cast(IO[str], self._file).fileno(), self))
        self._ascii = app.ascii
        self._shadow = Shadow()
        self._gone = False

    def start_application_mode(self) -> None:
        for number in (signal.SIGHUP, signal.SIGTERM, signal.SIGINT):
            if signal.getsignal(number) is not signal.SIG_IGN:
                asyncio.get_running_loop().add_signal_handler(number, self._app.exit)
        super().start_application_mode()  # type: ignore[no-untyped-call]

    def write(self, data: str) -> None:
        if data := self._shadow.thin(to_ascii(data) if self._ascii else data):
            super().write(data)

    def forget_screen(self) -> None:
        self._shadow.forget()

    def hang_up(self) -> None:
        if not self._gone:
            self._gone = True
            self._loop.call_soon_threadsafe(self._app.exit)

    def run_input_thread(self) -> None:
        parser = XTermParser()
        decode = codecs.getincrementaldecoder("utf-8")(errors="ignore").decode
        while not self.exit_event.is_set():
            data = self._read()
            if data is None:
                self.hang_up()
                return
            text = decode(_OLD_MOUSE_REPORT.sub(b"", data))
            try:
                messages: list[Message] = [*(parser.feed(text) if text else ()), *parser.tick()]
            except Exception:  # a sequence that it cannot parse also ends its generator
                parser, messages = XTermParser(), []
            for message in messages:
                self.process_message(message)

    def _read(self) -> bytes | None:
        """None once the terminal has gone."""
        try:
            if not select.select([self.fileno], [], [], TICK)[0]:
                return b""
            return os.read(self.fileno, 4096) or None
        except BlockingIOError:
            return b""
        except OSError:
            return None
