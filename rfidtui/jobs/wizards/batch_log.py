"""Which record is on which tag. A line is on the disk before each write, and another after it."""

import hashlib
import json
import re
import stat
import time
from enum import StrEnum
from pathlib import Path

from rfidtui.core.errors import InputError
from rfidtui.core.text import hexed, printable, timestamp
from rfidtui.core.textfile import log_line
from rfidtui.jobs.files import append_line, data_folder, file_error, line_error, refuse_newer

FORMAT = 1
KIND = "batch"
LONGEST_LINE = 100_000  # bytes

_START = b'{"format": '


class Result(StrEnum):
    BEGUN = "begun"  # the tag may hold some or all of the record, which is kept for it
    WRITTEN = "written"  # and read back
    REFUSED = "refused"  # the tag is as it was, and the record is free again
    SCRAPPED = "scrapped"  # the record is free again, and the tag is never written again


def default_log(source: str) -> Path:
    """The same for the same pattern or file, also after records have been added to it."""
    name = re.sub(r"[^A-Za-z0-9]+", "-", Path(source).stem).strip("-")[:30] or KIND
    digest = hashlib.sha256(source.encode(errors="replace")).hexdigest()[:8]
    return data_folder() / "batches" / f"{name}-{digest}.jsonl"


class BatchLog:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.tags: dict[bytes, tuple[Result, bytes]] = {}  # by UID: its last result and record
        self._taken: dict[bytes, Result] = {}  # by record, without its padding
        self._offset = self._lines = 0  # of the whole lines that were taken in
        self.refresh()

    def result(self, record: bytes) -> Result | None:
        """BEGUN or WRITTEN; None for a record that is free."""
        return self._taken.get(_unpadded(record))

    def unfinished(self) -> dict[bytes, bytes]:
        return {uid: data for uid, (result, data) in self.tags.items() if result is Result.BEGUN}

    def note(self, result: Result, uid: bytes, record: bytes, address: int) -> None:
        facts = {"result": result, "uid": hexed(uid), "address": address, "data": hexed(record)}
        line = {"format": FORMAT, "kind": KIND, "time": timestamp(time.time())} | facts
        append_line(self.path, json.dumps(line))
        self.refresh()

    def refresh(self) -> None:
        """Take in the lines that were added since, also by another run."""
        try:
            if not stat.S_ISREG(self.path.stat().st_mode):
                raise self._no_log()
            with self.path.open("rb") as file:
                file.seek(self._offset)
                while line := file.readline(LONGEST_LINE):
                    if len(line) == LONGEST_LINE:
                        raise self._no_log()
                    self._take(log_line(line))
                    if line.endswith(b"\n"):
                        self._offset, self._lines = file.tell(), self._lines + 1
        except FileNotFoundError:
            pass
        except OSError as error:
            raise file_error("read", self.path, error) from error

    def _take(self, line: bytes) -> None:
        if line.startswith(_START[: len(line)]) and b"}" not in line:
            return  # empty, or torn by a crash before the step that it stood for
        try:
            entry = json.loads(line)
            refuse_newer(self.path, entry["format"], FORMAT)
            if (entry["format"], entry.get("kind")) != (FORMAT, KIND):
                raise self._no_log()
            result = Result(entry["result"])
            uid, record = bytes.fromhex(entry["uid"]), bytes.fromhex(entry["data"])
        except (ValueError, TypeError, KeyError, RecursionError):
            if not (self.tags or line.startswith(_START)):
                raise self._no_log() from None
            message = "This line is damaged, and without it a record could go to two tags."
            remedy = "Mend it, or remove it if its tag is scrap."
            raise line_error(str(self.path), self._lines + 1, message, remedy) from None
        self.tags[uid] = result, record
        self._taken.pop(_unpadded(record), None)
        if result in (Result.BEGUN, Result.WRITTEN):
            self._taken[_unpadded(record)] = result

    def _no_log(self) -> InputError:
        return InputError(f"{printable(str(self.path))} is no batch log.", "Name another file.")


def _unpadded(record: bytes) -> bytes:
    """A longer record that is added to the file pads all the others."""
    return record.rstrip(b"\0")
