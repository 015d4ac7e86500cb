"""Running a console line: judged first, and backed up if it stores something."""

from contextlib import suppress
from dataclasses import dataclass, replace

from rfidtui.core.errors import InputError, NoReply, ReaderError, RfidError
from rfidtui.core.frames import Frame
from rfidtui.core.operations import Request
from rfidtui.core.registers import Register
from rfidtui.core.risk import Assessment, Risk
from rfidtui.core.text import hexed
from rfidtui.jobs.journal import MEMORY, Item, Journal, Outcome
from rfidtui.jobs.memory import address_of, read_blocks, runs
from rfidtui.jobs.registers import read_known, shown
from rfidtui.jobs.tags import pick_tag
from rfidtui.readers.console import wire_bytes
from rfidtui.readers.driver import Driver

MOST_SHOWN = 6  # present values in a confirmation


@dataclass(frozen=True, slots=True)
class Judged:
    request: Request
    assessment: Assessment
    present: tuple[str, ...] = ()  # what it would overwrite

    def preview(self) -> list[str]:
        return [f"{self.request.text[:60]}: {self.request.summary[:200]}", *self.present]


def judge(driver: Driver, request: Request) -> Judged:
    """What the request would do. Raises where no consent could let it be sent."""
    assessment = driver.line.permit(request, Risk.IRREVERSIBLE)
    wire_bytes(driver.protocol, request)
    present = [
        f"now {field.name} = {shown(register, field, raw)}"
        for register, raw in _registers(driver, request, assessment).items()
        for field in register.fields
    ]
    return Judged(request, assessment, tuple(present) if len(present) <= MOST_SHOWN else ())


def run_request(driver: Driver, request: Request, journal: Journal) -> list[Frame]:
    """Run it with the consent that `judge` found. Gives the answer, refusals included, masked."""
    assessment = driver.line.permit(request, Risk.IRREVERSIBLE)
    if assessment.risk < Risk.STORED or not driver.line.allows(assessment.risk):
        return [frame.masked() for frame in driver.perform(request)]
    uid, before = _backup(driver, request, assessment)
    with journal.change(f"send {request.text}", before, assessment.risk, uid) as entry:
        try:
            frames = [frame.masked() for frame in driver.perform(request)]
        except NoReply as error:
            after = _read_back(driver, request, assessment, uid, before)
            journal.learn(entry, after)
            raise error.adding(_account(after)) from error
    if refusal := next((frame.error for frame in frames if frame.error), None):
        journal.end(entry, Outcome.REFUSED, refusal.message)
    elif before:
        journal.learn(entry, _read_back(driver, request, assessment, uid, before))
    return frames


def _registers(driver: Driver, request: Request, assessment: Assessment) -> dict[Register, bytes]:
    if not assessment.registers:
        return {}
    channel = request.channel or 1
    registers = [r for r in driver.registers(channel) if r.name in assessment.registers]
    with suppress(ReaderError, InputError):
        return read_known(driver, (r for r in registers if not r.needs_password), channel)
    return {}


def _backup(
    driver: Driver, request: Request, assessment: Assessment
) -> tuple[bytes | None, list[Item]]:
    """The tag and the values that the request overwrites, as far as they can be read."""
    channel = request.channel or 1
    values = _registers(driver, request, assessment)
    items = [Item.of(register, channel, raw, None) for register, raw in values.items()]
    if not assessment.blocks or request.operation.standing or request.secret:
        return None, items
    with suppress(ReaderError, InputError):
        tag = pick_tag(driver, channel)
        with driver.memory(tag) as memory:
            chip = memory.chip
            blocks = read_blocks(driver, memory, set(assessment.blocks) & set(chip.user_blocks))
        for run in runs(blocks):
            old = hexed(b"".join(blocks[block] for block in run))
            items.append(Item(MEMORY, channel, old, None, address_of(chip, run.start)))
        return tag.uid, items
    return None, items


def _read_back(
    driver: Driver, request: Request, assessment: Assessment, uid: bytes | None, before: list[Item]
) -> list[Item]:
    """The backup with the new values filled in, where they can be read from the same place."""
    with suppress(RfidError):
        same_uid, after = _backup(driver, request, assessment) if before else (uid, [])
        if same_uid == uid and len(after) == len(before):
            return [replace(old, new=now.old) for old, now in zip(before, after, strict=True)]
    return before


def _account(items: list[Item]) -> str:
    if not items or any(item.new is None for item in items):
        return "It was not repeated, and may have been carried out."
    changed = [f"{item.name} {item.old} -> {item.new}" for item in items if item.old != item.new]
    return f"Read back: {', '.join(changed) or 'nothing has changed'}."
