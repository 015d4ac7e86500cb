"""Writing a tag's memory: only changed blocks, each read back, with an exact account."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass

from rfidtui.chips.chip import Chip
from rfidtui.core.errors import CheckFailed, RfidError
from rfidtui.core.identity import Tag
from rfidtui.core.risk import Risk
from rfidtui.core.text import counted, hexed
from rfidtui.jobs.differences import difference_rows
from rfidtui.jobs.journal import MEMORY, Entry, Item, Journal, Outcome
from rfidtui.jobs.memory import address_of, by_address, covering_blocks, read_blocks, read_run, runs
from rfidtui.readers.abilities import Memory
from rfidtui.readers.driver import Driver

PREVIEW_ROWS = 64


@dataclass(frozen=True, slots=True)
class WritePlan:
    """The blocks that differ, by absolute number."""

    tag: Tag
    chip: Chip
    old: Mapping[int, bytes]
    new: Mapping[int, bytes]

    @property
    def risk(self) -> Risk:
        return Risk.STORED if self.new else Risk.READ

    def items(self) -> list[Item]:
        return [
            Item(
                MEMORY,
                self.tag.channel,
                hexed(_joined(self.old, run)),
                hexed(_joined(self.new, run)),
                address_of(self.chip, run.start),
            )
            for run in runs(self.new)
        ]

    def preview(self) -> list[str]:
        heading = f"Tag {self.tag.label} ({self.chip.name}), {counted(len(self.new), 'block')}."
        rows = difference_rows(self.by_address(self.old), self.by_address(self.new), PREVIEW_ROWS)
        return [f"{heading} Address: old -> new", *rows]

    def by_address(self, blocks: Mapping[int, bytes]) -> dict[int, int]:
        return by_address(self.chip, blocks)


def plan_write(
    driver: Driver, tag: Tag, edits: Mapping[int, bytes], password: bytes | None = None
) -> WritePlan:
    """`edits` gives bytes by address. Their neighbours in a block are read afresh, and kept."""
    with driver.memory(tag, password) as memory:
        chip = memory.chip
        blocks = [b for at, data in edits.items() for b in covering_blocks(chip, at, len(data))]
        old = read_blocks(driver, memory, blocks)
    edited = {block: bytearray(data) for block, data in old.items()}
    for start, data in edits.items():
        for address, byte in enumerate(data, start):
            block, offset = divmod(address, chip.block_size)
            edited[chip.user_blocks.start + block][offset] = byte
    new = {block: bytes(data) for block, data in edited.items() if data != old[block]}
    return WritePlan(tag, chip, {block: old[block] for block in new}, new)


def apply_write(
    driver: Driver,
    plan: WritePlan,
    journal: Journal,
    password: bytes | None = None,
    *,
    action: str = "write",
    undoes: Entry | None = None,
    holds: dict[int, bytes] | None = None,
    fresh: bool = False,
) -> None:
    """Run it with the consent `plan.risk`. Any error ends with what was and was not written.

    `holds` starts as `plan.old`, and is kept to the blocks whose content is known. `fresh`: no
    question stood between planning and now, so the old blocks are not read again.
    """
    if not plan.new:
        return
    driver.line.require(plan.risk)
    holds = dict(plan.old) if holds is None else holds
    writer, entry = _Writer(driver, plan, holds), None
    try:
        with journal.change(action, plan.items(), plan.risk, plan.tag.uid, undoes) as entry:
            try:
                with driver.memory(plan.tag, password) as memory:
                    if not fresh:
                        _require_as_previewed(driver, memory, plan)
                    writer.write(memory)
            except RfidError as error:
                raise error.adding(writer.account()) from error
    except RfidError as error:
        if entry and holds == plan.old:  # so that undo passes over it
            journal.end(entry, Outcome.REFUSED, error.message)
        raise


def _require_as_previewed(driver: Driver, memory: Memory, plan: WritePlan) -> None:
    """While the user thought it over, a PLC or another station may have written these blocks."""
    if read_blocks(driver, memory, plan.old) != plan.old:
        raise CheckFailed(
            "The tag's data has changed since the preview.", "Look at it, and write again."
        )


def _joined(blocks: Mapping[int, bytes], run: range) -> bytes:
    return b"".join(blocks[block] for block in run)


class _Writer:
    def __init__(self, driver: Driver, plan: WritePlan, holds: dict[int, bytes]) -> None:
        self._driver = driver
        self._holds = holds
        self._plan = plan
        self._found: dict[int, bytes] = {}  # read back from the right tag
        self._in_doubt = range(0)
        self._addressed = False

    def write(self, memory: Memory) -> None:
        self._addressed = memory.addressed
        size, total = self._plan.chip.block_size, len(self._plan.new)
        for run in runs(self._plan.new, min(memory.write_limit, memory.read_limit)):
            self._driver.line.progress(len(self._found) * size, total * size, "Writing")
            if not self._found:  # later, the check after one chunk is the check before the next
                memory.confirm()
            self._write_run(memory, run)

    def _write_run(self, memory: Memory, run: range) -> None:
        wanted, failure = _joined(self._plan.new, run), None
        self._in_doubt = run
        for block in run:
            self._holds.pop(block, None)
        try:
            memory.write(run.start, wanted)
        except RfidError as error:
            failure = error
        try:
            found = read_run(memory, run)
            if not memory.addressed:
                memory.confirm()
        except RfidError as error:
            raise failure or error from None
        self._found |= found
        self._holds |= found
        self._in_doubt = range(0)
        if _joined(found, run) != wanted:
            raise failure or CheckFailed(
                "The tag reads back other data than was written.",
                "Hold it still and closer, and check that the blocks are not locked.",
            )

    def account(self) -> str:
        plan, found = self._plan, self._found
        groups: dict[str, Iterable[int]] = {
            "Written and read back": [b for b in found if found[b] == plan.new[b]],
            "Now neither old nor new": [
                b for b in found if found[b] not in (plan.new[b], plan.old[b])
            ],
            "Sent, but not known to be written": self._in_doubt,
            "Not written": [
                b
                for b in plan.new
                if b not in self._in_doubt and found.get(b, plan.old[b]) == plan.old[b]
            ],
        }
        sentences = [f"{name}: {spans}." for name, b in groups.items() if (spans := self._spans(b))]
        return " ".join([f"On tag {plan.tag.label}:", *sentences, *self._bystanders()])

    def _spans(self, blocks: Iterable[int]) -> str:
        chip = self._plan.chip
        spans = [
            f"{address_of(chip, r.start)}-{address_of(chip, r.stop) - 1}" for r in runs(blocks)
        ]
        return f"bytes {', '.join(spans)}" if spans else ""

    def _bystanders(self) -> list[str]:
        tag, others = self._plan.tag, []
        if self._addressed or not (spans := self._spans(self._in_doubt)):
            return []
        if not tag.uid:
            return [f"It has no serial number: if it was swapped, the other may have {spans}."]
        with suppress(RfidError):
            others = [t.label for t in self._driver.look(tag.channel) if t.uid != tag.uid]
        return [f"Tag {label} is there now, and may have received {spans}." for label in others]
