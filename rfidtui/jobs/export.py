"""The tag table and the arrivals and departures, as CSV or JSON Lines."""

import csv
import io
import json
from collections.abc import Iterable
from pathlib import Path

from rfidtui.core.events import TagEvent
from rfidtui.core.text import ascii_text, hexed, printable, timestamp
from rfidtui.jobs.files import write_atomically
from rfidtui.jobs.records import Record, tag_record
from rfidtui.jobs.tag_table import Seen

FORMAT = 1
CSV, JSON_LINES = ".csv", ".jsonl"

_TAG_COLUMNS = ("uid", "chip", "channel", "count", "first", "last", "present", "rssi", "data")
_MOVE_COLUMNS = ("time", "event", "uid", "chip", "channel", "rssi", "data")


def export_tags(path: Path, rows: Iterable[Seen], kind: str) -> None:
    _write(path, _TAG_COLUMNS, map(_seen_record, rows), kind)


def export_moves(path: Path, moves: Iterable[TagEvent], kind: str) -> None:
    _write(path, _MOVE_COLUMNS, map(tag_record, moves), kind)


def _seen_record(seen: Seen) -> Record:
    tag = seen.tag
    return {
        "uid": hexed(tag.uid) if tag.uid else None,
        "chip": tag.chip,
        "channel": tag.channel,
        "count": seen.reads,
        "first": timestamp(seen.first),
        "last": timestamp(seen.last),
        "present": seen.present,
        "rssi": tag.rssi,
        "data": hexed(tag.data) if tag.data else None,
    } | ({"doubt": tag.doubt} if tag.doubt else {})


def _write(path: Path, columns: tuple[str, ...], records: Iterable[Record], kind: str) -> None:
    text = io.StringIO()
    if kind == JSON_LINES:
        text.writelines(f"{json.dumps(record | {'format': FORMAT})}\n" for record in records)
    else:
        writer = csv.DictWriter(text, (*columns, "text", "format", "doubt"))
        writer.writeheader()
        writer.writerows(map(_for_spreadsheets, records))
    write_atomically(path, text.getvalue())


def _for_spreadsheets(record: Record) -> Record:
    """A spreadsheet makes a number of 00123E45, and runs a cell that begins with = + - or @."""
    cells = record | {key: f"0x{record[key]}" for key in ("uid", "data") if record.get(key)}
    if data := record.get("data"):
        cells["text"] = f"'{ascii_text(bytes.fromhex(str(data)))}"
    if chip := printable(str(record.get("chip") or "")):
        cells["chip"] = chip if chip[0].isalpha() else f"'{chip}"
    return cells | {"format": FORMAT}
