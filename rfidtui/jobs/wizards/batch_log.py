"""Which record is on which tag. A line is on the disk before each write, and another after it."""

import hashlib
import json
import re
import time
from contextlib import suppress
from enum import StrEnum
from pathlib import Path

from rfidtui.core.errors import InputError
from rfidtui.core.text import hexed, printable, timestamp
from rfidtui.jobs.files import append_line, data_folder, file_error

FORMAT = 1
KIND = "batch"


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
        self._offset = 0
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
            with self.path.open("rb") as file:
                file.seek(self._offset)
                for line in file:
                    self._take(line)
                    self._offset += len(line) * line.endswith(b"\n")
        except FileNotFoundError:
            pass
        except OSError as error:
            raise file_error("read", self.path, error) from error

    def _take(self, line: bytes) -> None:
        name, start = printable(str(self.path)), b'{"format": '
        if not (line.startswith(start) or start.startswith(line.strip())):
            raise InputError(f"{name} is no batch log.", "Name another file.")
        with suppress(ValueError):  # a line that a crash has torn: its write never began
            entry = json.loads(line)
            if not isinstance(entry["format"], int) or entry["format"] > FORMAT:
                raise InputError(f"{name} was written by a newer rfidtui.", "Upgrade rfidtui.")
            if entry.get("kind") != KIND or not {"result", "uid", "data"} <= entry.keys():
                raise InputError(f"{name} is no batch log.", "Name another file.")
            result = Result(entry["result"])
            uid, record = (bytes.fromhex(str(entry[key])) for key in ("uid", "data"))
            self.tags[uid] = result, record
            self._taken.pop(_unpadded(record), None)
            if result in (Result.BEGUN, Result.WRITTEN):
                self._taken[_unpadded(record)] = result


def _unpadded(record: bytes) -> bytes:
    """A longer record that is added to the file pads all the others."""
    return record.rstrip(b"\0")
