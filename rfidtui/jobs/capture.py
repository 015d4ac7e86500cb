"""Recording everything that a connection publishes."""

import json
import threading
import time
from collections.abc import Iterable, Sequence
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import BinaryIO

from rfidtui.core.errors import InputError
from rfidtui.core.events import Event, Notice
from rfidtui.core.text import printable
from rfidtui.jobs.capture_format import FORMAT, event_record, header_record, open_text, read_header
from rfidtui.jobs.files import data_folder, exists, file_error, promptly, refuse_newer
from rfidtui.jobs.records import Record
from rfidtui.jobs.session import Session

_encode = json.JSONEncoder(check_circular=False, separators=(",", ":")).encode


def new_capture_path() -> Path:
    """Where a capture goes that the user has not named."""
    stamp = time.strftime("%Y%m%d-%H%M%S")
    names = (f"{stamp}_{number}.jsonl" if number > 1 else f"{stamp}.jsonl" for number in count(1))
    paths = (data_folder() / "captures" / name for name in names)
    return next(path for path in paths if not exists(path))


class Capture:
    """Starts at once, also in mid-connection. Raises InputError rather than replace a file that
    is no capture of this format. Any other failure ends only the capture, with a Notice."""

    def __init__(self, path: Path, session: Session) -> None:
        self.path = path
        self.error: InputError | None = None  # why it ended early
        self._feed = session.engine.feed
        self._lock = threading.Lock()
        self._file: BinaryIO | None = None
        with self._lock:
            try:
                _refuse_other_file(path)
                path.parent.mkdir(parents=True, exist_ok=True)
                self._file = open(path, "wb", opener=promptly)  # noqa: SIM115
            except OSError as error:
                self._fail(error)
                return
            self._feed.subscribe(self._record)
            header = header_record(session.target.port, session.device.name)
            self._write([header, event_record(session.engine.status)])

    def close(self) -> None:
        with self._lock:
            self._end()

    def _record(self, events: Sequence[Event]) -> None:
        with self._lock:
            self._write(map(event_record, events))

    def _write(self, records: Iterable[Record]) -> None:
        if self._file:
            try:
                self._file.write("\n".join(map(_encode, records)).encode() + b"\n")
                self._file.flush()
            except OSError as error:
                self._fail(error)

    def _fail(self, cause: OSError) -> None:
        self._end()
        self.error = error = file_error("write", self.path, cause)
        message = f"{error.message} The capture has stopped, and the connection goes on."
        self._feed.add(Notice(time.time(), message, error.remedy, warning=True))

    def _end(self) -> None:
        self._feed.unsubscribe(self._record)
        file, self._file = self._file, None
        if file:
            with suppress(OSError):
                file.close()


def _refuse_other_file(path: Path) -> None:
    if path.is_file() and path.stat().st_size:
        with open_text(path) as text:
            header = read_header(text)
        if header is None:
            raise InputError(
                f"{printable(str(path))} exists and is not a capture, so it was left alone.",
                "Choose another name for the capture.",
            )
        refuse_newer(path, header.format, FORMAT)
