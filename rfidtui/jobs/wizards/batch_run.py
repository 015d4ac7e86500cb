"""Programming tag after tag. No tag gets two records, and no record goes to two tags."""

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

from rfidtui.core.errors import (
    CheckFailed,
    InputError,
    NoTag,
    ReaderError,
    RfidError,
    SettingNeeded,
    SeveralTags,
    Unavailable,
)
from rfidtui.core.identity import Tag
from rfidtui.core.text import hexed
from rfidtui.jobs.journal import Journal
from rfidtui.jobs.memory import read_blocks
from rfidtui.jobs.memory_write import WritePlan, apply_write, plan_write
from rfidtui.jobs.wizards.batch_log import BatchLog, Result
from rfidtui.jobs.wizards.batch_records import Records
from rfidtui.jobs.wizards.wizard import POLL, News
from rfidtui.readers.driver import Driver


@dataclass(frozen=True)
class Batch:
    records: Records
    log: BatchLog
    channel: int
    address: int
    password: bytes | None

    def count(self, result: Result | None) -> int:
        return sum(self.log.result(record) is result for record in self.records.data)

    def next_free(self) -> bytes | None:
        return next((r for r in self.records.data if self.log.result(r) is None), None)


class BatchRun:
    def __init__(
        self, driver: Driver, batch: Batch, journal: Journal, tell: Callable[[News], None]
    ) -> None:
        self._driver = driver
        self._batch = batch
        self._journal = journal
        self._tell = tell
        self._handled: Tag | None = None  # until it has left
        self._crowded = False

    def run(self, patience: float | None) -> None:
        """Until every record is on a tag. `patience` is the seconds to wait for each tag."""
        batch, total = self._batch, len(self._batch.records.data)
        while (done := batch.count(Result.WRITTEN)) < total:
            free = batch.next_free()
            text = "Present the unfinished tags again"
            if free is not None:
                text = f"Present a tag for {batch.records.shown(free)}"
            tag = self._await_tag(done, total, f"{text} ({done} of {total} done)", patience)
            batch.log.refresh()
            self._serve(tag)

    def _await_tag(self, done: int, total: int, text: str, patience: float | None) -> Tag:
        start = time.monotonic()
        while True:
            self._driver.line.progress(done, total, text)
            if tag := self._newcomer():
                return tag
            if patience is not None and time.monotonic() - start > patience:
                raise NoTag(f"No new tag came within {patience:g} s.", "Run it again to go on.")
            self._driver.line.listen(POLL)

    def _newcomer(self) -> Tag | None:
        try:
            tags = self._driver.look(self._batch.channel)
            crowded = len(tags) > 1
        except SeveralTags:
            tags, crowded = [], True
        if crowded and not self._crowded:
            self._tell(News("Several tags are there. Leave only one.", False, {"event": "crowded"}))
        self._crowded = crowded
        if crowded:
            return None
        before, self._handled = self._handled, tags[0] if tags else None
        return tags[0] if tags and not (before and before.key == tags[0].key) else None

    def _serve(self, tag: Tag) -> None:
        batch = self._batch
        if not tag.uid:
            self._report("skipped", tag, None, "has no serial number to tell it from others.")
            return
        result, record = batch.log.tags.get(tag.uid, (None, b""))
        if result is Result.WRITTEN:
            self._report("skipped", tag, record, f"already has {batch.records.shown(record)}.")
        elif result is Result.SCRAPPED:
            self._report("skipped", tag, None, "was given up as scrap. Throw it away.")
        elif result is Result.BEGUN:
            self._program(tag, tag.uid, record, again=True)
        elif (free := batch.next_free()) is None:
            self._report("skipped", tag, None, "is not needed: no record is left for it.")
        else:
            self._program(tag, tag.uid, free, again=False)

    def _program(self, tag: Tag, uid: bytes, record: bytes, *, again: bool) -> None:
        batch, driver, shown = self._batch, self._driver, self._batch.records.shown(record)
        try:
            plan = plan_write(driver, tag, {batch.address: record}, batch.password)
        except SettingNeeded:
            raise
        except (ReaderError, InputError) as error:
            self._report("failed", tag, None, f"was not written. {error}")
            return
        batch.log.note(Result.BEGUN, uid, record, batch.address)
        try:
            action = "wizard batch"
            apply_write(driver, plan, self._journal, batch.password, action=action, fresh=True)
        except SettingNeeded:
            raise
        except (ReaderError, CheckFailed, Unavailable) as error:
            advice = f"{shown} is kept for it: present it again."
            if not again and self._is_untouched(plan):
                batch.log.note(Result.REFUSED, uid, record, batch.address)
                advice = f"It is unchanged, and {shown} goes to the next tag."
            self._report("failed", tag, record, f"failed. {error.message} {advice}")
            return
        batch.log.note(Result.WRITTEN, uid, record, batch.address)
        self._report("written", tag, record, f"now has {shown}.")

    def _is_untouched(self, plan: WritePlan) -> bool:
        with suppress(RfidError), self._driver.memory(plan.tag, self._batch.password) as memory:
            return read_blocks(self._driver, memory, plan.old) == plan.old
        return False

    def _report(self, event: str, tag: Tag, record: bytes | None, text: str) -> None:
        text = f"Tag {tag.label} {text}"
        facts = {
            "event": event,
            "uid": hexed(tag.uid) if tag.uid else None,
            "data": hexed(record) if record else None,
        }
        self._tell(News(text, event == "written", {**facts}))
