"""Playing a capture back as the events that it was made from."""

import threading
import time
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from rfidtui.core.errors import InputError
from rfidtui.core.events import Event
from rfidtui.core.text import printable
from rfidtui.engine.feed import Listener, Mailbox
from rfidtui.jobs.capture_format import FORMAT, open_text, read_events, read_header
from rfidtui.jobs.files import file_error, refuse_newer

BATCH = 1000  # events
LONGEST_PAUSE = 3.0  # seconds; a paced replay cuts a longer silence short
SHORTEST_PAUSE = 0.01  # seconds; events that are closer go out together
STOP_TIME = 0.05  # seconds within which a held replay notices that it is stopped


class Replay:
    """Raises InputError for a file that cannot be read, is no capture, or is of a newer format."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.paced = True  # may be changed while it plays
        self.played = 0  # events
        self.skipped = 0  # damaged lines
        self._stop = threading.Event()
        try:
            self._text = open_text(path)
        except OSError as error:
            raise file_error("read", path, error) from error
        header = read_header(self._text)
        if header is None or header.format > FORMAT:
            self._text.close()
            refuse_newer(path, header and header.format, FORMAT)
            raise InputError(
                f"{printable(str(path))} is not a capture: it does not begin with a capture's "
                "header line.",
                "Give a file that was recorded with --capture.",
            )
        self.port, self.device = header.port, header.device

    def play(self, listener: Listener, *, paced: bool = True) -> None:
        """Blocks until the end or `stop`, and plays once. It reads on only when the listener has
        returned, so a listener that waits holds it back and nothing is lost."""
        self.paced = paced
        try:
            with self._text:
                for batch in self._batches():
                    self.played += len(batch)
                    listener(batch)
        except OSError as error:
            raise file_error("read", self.path, error) from error

    def stop(self) -> None:
        self._stop.set()

    def mailbox(self, on_first: Callable[[], object] = lambda: None) -> Mailbox:
        """A listener for `play` that holds it back until each batch has been taken."""
        return _PatientMailbox(on_first, self._stop)

    def _batches(self) -> Iterator[list[Event]]:
        batch: list[Event] = []
        due, last = time.monotonic(), None
        for timed in read_events(self._text):
            if self._stop.is_set():
                return
            if timed is None:
                self.skipped += 1
                continue
            when, event = timed
            if self.paced and last is not None:
                due += min(max(when - last, 0.0), LONGEST_PAUSE)
            last = when
            early = due - time.monotonic() > SHORTEST_PAUSE
            if batch and (early or len(batch) >= BATCH):
                yield batch
                batch = []
            if early and self._stop.wait(due - time.monotonic()):
                return
            batch.append(event)
        if batch:
            yield batch


class _PatientMailbox(Mailbox):
    def __init__(self, on_first: Callable[[], object], stop: threading.Event) -> None:
        super().__init__(on_first)
        self._stop = stop
        self._room = threading.Semaphore()

    def __call__(self, events: Sequence[Event]) -> None:
        while not self._stop.is_set():
            if self._room.acquire(timeout=STOP_TIME):
                super().__call__(events)
                return

    def take(self, timeout: float = 0.0) -> list[Event]:
        if events := super().take(timeout):
            self._room.release()
        return events
