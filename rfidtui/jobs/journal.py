"""The record of every stored change: a backup and a line before it, and its outcome after."""

import json
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass, fields, replace
from datetime import datetime
from enum import StrEnum
from pathlib import Path
from typing import Any

from rfidtui.core.errors import InputError, RfidError
from rfidtui.core.registers import Register
from rfidtui.core.risk import Risk
from rfidtui.core.text import hexed, timestamp
from rfidtui.core.textfile import log_line
from rfidtui.jobs.files import (
    append_line,
    backup_folder,
    backup_name,
    data_folder,
    file_error,
    promptly,
    refuse_newer,
    refuse_newer_file,
    write_atomically,
)
from rfidtui.readers.line import Loan

FORMAT = 1
MEMORY = "memory"  # the name of an item that is tag memory
FIXCODE = "fixcode"  # and of one that is the code a tag sends


class Outcome(StrEnum):
    BEGUN = "begun"  # and never ended: the program was killed, or a loan is still out
    DONE = "done"
    FAILED = "failed"
    REFUSED = "refused"  # by the reader, so nothing changed
    RETURNED = "returned"  # the old values are back
    UNDONE = "undone"


@dataclass(frozen=True, slots=True)
class Item:
    """One register, or one run of tag memory. Values are hex; None if unknown or secret."""

    name: str
    channel: int
    old: str | None
    new: str | None
    address: int | None = None  # bytes from the start of user memory

    @property
    def summary(self) -> str:
        place = self.name if self.address is None else f"{self.name} at {self.address}"
        old, new = ("?" if v is None else v or "none" for v in (self.old, self.new))
        return f"channel {self.channel}, {place}: {old} -> {new}"

    @classmethod
    def of(cls, register: Register, channel: int, old: bytes | None, new: bytes | None) -> "Item":
        before, after = (None if v is None or register.secret else hexed(v) for v in (old, new))
        return cls(register.name, channel, before, after)


@dataclass(frozen=True, slots=True)
class Entry:
    id: str
    time: str
    port: str
    device: str
    model: str
    action: str
    risk: str
    items: tuple[Item, ...] = ()
    uid: str | None = None  # the tag, for a change on one
    temporary: bool = False  # a loan, which its job puts back
    undoes: str | None = None
    outcome: Outcome = Outcome.BEGUN
    detail: str = ""

    @property
    def undoable(self) -> bool:
        known = bool(self.items) and all(
            item.old is not None and item.name != FIXCODE for item in self.items
        )
        return known and self.risk != str(Risk.IRREVERSIBLE)


class Journal:
    """The journal as one connection writes it. A change that cannot be recorded is not made."""

    def __init__(self, port: str, device: str) -> None:
        self.port = port
        self.device = device
        self.model = ""
        self.last: Entry | None = None  # the latest change, with its outcome so far
        self._loans: dict[Loan, Entry] = {}

    @property
    def loans(self) -> tuple[Loan, ...]:
        """The borrowed settings that are not back."""
        return tuple(self._loans)

    def entries(self) -> list[Entry]:
        """This reader's entries, oldest first."""
        return [e for e in read_entries() if (e.port, e.device) == (self.port, self.device)]

    @contextmanager
    def change(
        self,
        action: str,
        items: Sequence[Item] = (),
        risk: Risk = Risk.STORED,
        uid: bytes | None = None,
        undoes: Entry | None = None,
    ) -> Iterator[Entry]:
        """Record the change that the block makes. `action` must hold no secret."""
        entry = self._new(action, items, risk)
        entry = replace(
            entry, uid=hexed(uid) if uid else None, undoes=undoes.id if undoes else None
        )
        self._begin(entry)
        self.last = entry
        try:
            yield entry
        except RfidError as error:
            self.end(entry, Outcome.FAILED, error.message)
            raise
        self.end(entry, Outcome.DONE)
        if undoes:
            self.end(undoes, Outcome.UNDONE)

    def end(self, entry: Entry, outcome: Outcome, detail: str = "") -> None:
        _amend(entry, outcome=outcome, detail=detail)
        if self.last and self.last.id == entry.id:
            self.last = replace(self.last, outcome=outcome, detail=detail)

    def learn(self, entry: Entry, items: Sequence[Item]) -> None:
        """Fill in the new values of a change that only its read-back could tell."""
        _amend(entry, items=[asdict(item) for item in items])

    def on_loan(self, loan: Loan, returned: bool) -> None:
        if returned:
            self.end(self._loans.pop(loan), Outcome.RETURNED)
            return
        item = Item.of(loan.register, loan.channel, loan.old, loan.new)
        entry = self._new(f"borrow {loan.register.name}", [item], Risk.STORED)
        self._loans[loan] = entry = replace(entry, temporary=True)
        self._begin(entry)

    def _new(self, action: str, items: Sequence[Item], risk: Risk) -> Entry:
        name = backup_name()
        reader = self.port, self.device, self.model
        return Entry(name, timestamp(time.time()), *reader, action, str(risk), tuple(items))

    def _begin(self, entry: Entry) -> None:
        record = {"format": FORMAT} | asdict(entry)
        try:
            refuse_newer_file(journal_path(), FORMAT, log=True)
            if any(item.old is not None for item in entry.items):
                write_atomically(backup_path(entry), json.dumps(record, indent=2) + "\n")
            append_line(journal_path(), json.dumps(record))
        except InputError as error:
            message = f"{error.message} Nothing is changed without a backup and a journal line."
            raise InputError(message, error.remedy) from error


def journal_path() -> Path:
    return data_folder() / "journal.jsonl"


def backup_path(entry: Entry) -> Path:
    return backup_folder() / f"{entry.id}.json"


def read_entries() -> list[Entry]:
    """Every entry with its last outcome, oldest first. Damaged lines are passed over."""
    entries: dict[str, Entry] = {}
    try:
        with open(journal_path(), "rb", opener=promptly) as lines:
            for line in lines:
                with suppress(ValueError, TypeError, KeyError, AttributeError, RecursionError):
                    _merge(entries, json.loads(log_line(line).decode(errors="replace")))
    except (FileNotFoundError, NotADirectoryError):
        pass
    except OSError as error:
        raise file_error("read", journal_path(), error) from error
    return list(entries.values())


def _amend(entry: Entry, **facts: object) -> None:
    # The change itself is on record; a full disk must not keep its result from the user.
    with suppress(InputError):
        append_line(journal_path(), json.dumps({"format": FORMAT, "id": entry.id} | facts))


def _merge(entries: dict[str, Entry], record: dict[str, Any]) -> None:
    refuse_newer(journal_path(), record.pop("format"), FORMAT)
    if "outcome" in record:
        record["outcome"] = Outcome(record["outcome"])
    if "items" in record:
        record["items"] = tuple(Item(**item) for item in record["items"])
    entry = Entry(**record) if "action" in record else replace(entries[record["id"]], **record)
    _check(entry)
    entries[entry.id] = entry


def _check(entry: Entry) -> None:
    """Raises for a line that is JSON but no entry, as undo must not write from it."""
    parts: list[Entry | Item] = [entry, *entry.items]
    for part in parts:
        for field in fields(part):
            kind: Any = tuple if field.name == "items" else field.type
            if not isinstance(getattr(part, field.name), kind):
                raise TypeError(field.name)
    if any((i.name == MEMORY) != (i.address is not None and i.address >= 0) for i in entry.items):
        raise ValueError("address")
    datetime.fromisoformat(entry.time)
    for text in (entry.uid, *(value for item in entry.items for value in (item.old, item.new))):
        bytes.fromhex(text or "")
