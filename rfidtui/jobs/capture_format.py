"""The lines of a capture: a header, then one JSON object for each event."""

import io
import json
import time
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from datetime import datetime
from functools import lru_cache
from pathlib import Path
from typing import Any, TextIO, TypeVar

from rfidtui import __version__
from rfidtui.core.errors import RfidError
from rfidtui.core.events import Event, Notice, Sighting, State, Status, TagEvent, Traffic
from rfidtui.core.frames import Frame, Role
from rfidtui.core.identity import Head, Identity, Tag
from rfidtui.core.text import timestamp
from rfidtui.core.textfile import encoding_of
from rfidtui.jobs.files import promptly
from rfidtui.jobs.records import Record, frame_record, tag_record

T = TypeVar("T")

FORMAT = 1
KIND = "rfidtui capture"
LONGEST_LINE = 1_000_000  # characters
MOST_BLANKS = 20  # lines that an editor may have left above the header
LONGEST_ID = 1024  # bytes; Python spells no much longer one in decimal
LARGEST_NUMBER = 10_000_000
LATEST_TIME = 32e9  # seconds since the epoch; Windows cannot show a later one
DAMAGE = (ValueError, TypeError, KeyError, AttributeError, OverflowError, RecursionError, OSError)

_timestamp = lru_cache(maxsize=1)(timestamp)  # the frames of one read share their time


@dataclass(frozen=True, slots=True)
class Header:
    format: int
    port: str
    device: str


def header_record(port: str, device: str) -> Record:
    record: Record = {"format": FORMAT, "type": KIND, "time": timestamp(time.time())}
    return record | {"rfidtui": __version__, "port": port, "device": device}


def event_record(event: Event) -> Record:
    if isinstance(event, Traffic):
        record: Record = {"type": "frame", "time": _timestamp(event.time)}
        record |= frame_record(event.frame)
        if event.routine:
            record["routine"] = True
        if event.frame.error:
            record["error"] = _error_record(event.frame.error)
        return record
    if isinstance(event, TagEvent):
        return {"type": "tag", **tag_record(event)}
    if isinstance(event, Notice):
        return {"type": "notice", **asdict(event), "time": timestamp(event.time)}
    return {
        "type": "status",
        "time": timestamp(time.time()),
        "state": event.state.value,
        "identity": asdict(event.identity) if event.identity else None,
        "baud": event.baud,
        "watching": event.watching,
        "standing": event.standing,
        "shared": event.shared,
        "error": _error_record(event.error) if event.error else None,
    }


def open_text(path: Path) -> TextIO:
    """The file as text, in whichever encoding an editor last saved it. Raises OSError."""
    file = open(path, "rb", opener=promptly)  # noqa: SIM115
    try:
        return io.TextIOWrapper(file, encoding_of(file.peek(64)), errors="replace")
    except OSError:
        file.close()
        raise


def read_header(text: TextIO) -> Header | None:
    """None unless the file begins as a capture does."""
    start = (text.readline(LONGEST_LINE).strip("\ufeff \t\n") for _ in range(MOST_BLANKS))
    try:
        record = json.loads(next(filter(None, start), ""))
        if record["type"] != KIND:
            return None
        port, device = (str(record.get(key, "")) for key in ("port", "device"))
        return Header(_typed(record["format"], int), port, device)
    except DAMAGE:
        return None


def read_events(text: TextIO) -> Iterator[tuple[float, Event] | None]:
    """The time and event of each further line, and None for each one that is damaged."""
    while line := text.readline(LONGEST_LINE):
        if len(line) == LONGEST_LINE and not line.endswith("\n"):
            while (rest := text.readline(LONGEST_LINE)) and not rest.endswith("\n"):
                pass
            yield None
        elif line := line.strip():
            try:
                timed = _event(json.loads(line))
            except DAMAGE:
                timed = None
            yield timed


def _error_record(error: RfidError) -> Record:
    return {"message": error.message, "remedy": error.remedy}


def _event(record: dict[str, Any]) -> tuple[float, Event]:
    when = datetime.fromisoformat(record["time"]).timestamp()
    if not 0 <= when < LATEST_TIME:
        raise ValueError(when)
    match record["type"]:
        case "frame":
            return when, Traffic(when, _frame(record), bool(record.get("routine")))
        case "tag":
            return when, TagEvent(when, Sighting(record["event"]), _tag(record))
        case "notice":
            return when, Notice(when, *_texts(record), bool(record.get("warning")))
        case "status":
            return when, _status(record)
    raise KeyError("type")


def _frame(record: dict[str, Any]) -> Frame:
    hidden = _maybe(record, "hidden", int) or 0
    if hidden > LONGEST_LINE:
        raise ValueError(hidden)
    return Frame(
        Role(record["role"]),
        bytes.fromhex(record["raw"]),
        _typed(record["summary"], str),
        _maybe(record, "operation", str),
        _maybe(record, "channel", int),
        _maybe(record, "status", str),
        _bytes(record, "data"),
        _bytes(record, "uid"),
        _maybe(record, "checksum", bool),
        _error(record),
        secret=bool(hidden),
        hidden=hidden,
    )


def _tag(record: dict[str, Any]) -> Tag:
    tag = Tag(
        _typed(record["channel"], int),
        _bytes(record, "uid"),
        _maybe(record, "chip", str),
        _bytes(record, "data"),
        _maybe(record, "rssi", int),
        _maybe(record, "doubt", str) or "",
    )
    if len(tag.key) > LONGEST_ID:
        raise ValueError(len(tag.key))
    return tag


def _status(record: dict[str, Any]) -> Status:
    return Status(
        State(record["state"]),
        _identity(record["identity"]) if record["identity"] else None,
        _maybe(record, "baud", int),
        tuple(_typed(channel, int) for channel in record["watching"]),
        tuple(_typed(command, str) for command in record["standing"]),
        bool(record["shared"]),
        _error(record),
    )


def _identity(record: dict[str, Any]) -> Identity:
    heads = (
        Head(_typed(h["channel"], int), _maybe(h, "model", str), *_texts(h, "firmware", "note"))
        for h in record["heads"]
    )
    details = ((_typed(label, str), _typed(text, str)) for label, text in record["details"])
    return Identity(*_texts(record, "model", "firmware"), tuple(heads), tuple(details))


def _error(record: dict[str, Any]) -> RfidError | None:
    return RfidError(*_texts(record["error"])) if record.get("error") else None


def _texts(
    record: dict[str, Any], first: str = "message", second: str = "remedy"
) -> tuple[str, str]:
    return _typed(record[first], str), _typed(record[second], str)


def _bytes(record: dict[str, Any], key: str) -> bytes | None:
    return None if record.get(key) is None else bytes.fromhex(record[key])


def _maybe(record: dict[str, Any], key: str, kind: type[T]) -> T | None:
    return None if record.get(key) is None else _typed(record[key], kind)


def _typed(value: object, kind: type[T]) -> T:
    """The panes trust an event's types, so a line that is valid JSON is not yet good enough."""
    if type(value) is not kind or (isinstance(value, int) and not 0 <= value <= LARGEST_NUMBER):
        raise TypeError(kind)
    return value
