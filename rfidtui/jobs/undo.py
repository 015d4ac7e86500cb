"""Taking back the last stored change of a reader, from its journal entry."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime

from rfidtui.core.errors import InputError, NoTag
from rfidtui.core.fields import Digits
from rfidtui.core.registers import Register, find_setting
from rfidtui.core.risk import Risk
from rfidtui.core.text import hexed
from rfidtui.jobs.apply import apply_plan
from rfidtui.jobs.journal import FIXCODE, MEMORY, Entry, Item, Journal, Outcome
from rfidtui.jobs.memory_write import WritePlan, apply_write, plan_write
from rfidtui.jobs.plan import Change, Plan, tag_for
from rfidtui.jobs.registers import read_known
from rfidtui.jobs.tags import pick_tag
from rfidtui.readers.driver import Driver

_LEFT_A_MARK = (Outcome.BEGUN, Outcome.DONE, Outcome.FAILED)
_UNNAMED = "The tag shows no serial number: make sure that it is the one that was changed."


@dataclass(frozen=True, slots=True)
class Undo:
    entry: Entry
    plan: Plan | WritePlan
    warnings: tuple[str, ...] = ()

    @property
    def risk(self) -> Risk:
        return self.plan.risk

    def preview(self) -> list[str]:
        lines = self.plan.preview() if self.risk else ["The old values are already there."]
        made = datetime.fromisoformat(self.entry.time)
        return [f"Undo '{self.entry.action}' of {made:%Y-%m-%d %H:%M}:", *lines]


def plan_undo(driver: Driver, journal: Journal, password: bytes | None = None) -> Undo:
    """Undoing again goes further back. A change that cannot be undone ends the way."""
    entry = _last_change(driver, journal)
    if entry.items[0].name == MEMORY:
        channel = entry.items[0].channel
        if any((item.name, item.channel) != (MEMORY, channel) for item in entry.items):
            raise _damaged(entry, MEMORY)
        driver.require_channel(channel)
        tag = pick_tag(driver, channel, bytes.fromhex(entry.uid) if entry.uid else None)
        edits = {item.address or 0: _old(item) for item in entry.items}
        write = plan_write(driver, tag, edits, password)
        return Undo(entry, write, tuple(_memory_warnings(entry, write)))
    plan, drifted = _plan_registers(driver, entry, password)
    warnings = [f"{name} has been changed again since." for name in drifted]
    warnings += [_UNNAMED for tag in plan.tags.values() if not (tag.uid and entry.uid)]
    return Undo(entry, plan, (*plan.warnings, *warnings))


def apply_undo(driver: Driver, undo: Undo, journal: Journal, password: bytes | None = None) -> None:
    """Run it with the consent `undo.risk`."""
    action = f"undo {undo.entry.action}"
    if undo.risk is Risk.READ:
        journal.end(undo.entry, Outcome.UNDONE)
    elif isinstance(undo.plan, WritePlan):
        apply_write(driver, undo.plan, journal, password, action=action, undoes=undo.entry)
    else:
        apply_plan(driver, undo.plan, journal, password, action=action, undoes=undo.entry)


def next_to_undo(journal: Journal) -> Entry | None:
    changes = [e for e in journal.entries() if e.outcome in _LEFT_A_MARK and not e.undoes]
    return changes[-1] if changes else None


def _last_change(driver: Driver, journal: Journal) -> Entry:
    entry = next_to_undo(journal)
    if entry is None:
        raise InputError(
            "The journal has no change to undo for this reader on this port.",
            "`rfidtui journal` lists all changes.",
        )
    if any(item.name == FIXCODE for item in entry.items):
        raise InputError(
            f"The last change, '{entry.action}' of {entry.time}, programmed a fixcode, which "
            "undo does not take back.",
            "If the code is rewritable, program the old one; `rfidtui journal` shows it.",
        )
    if not entry.undoable:
        raise InputError(
            f"The last change, '{entry.action}' of {entry.time}, cannot be undone: it was "
            "irreversible, or its old value was secret or could not be read.",
            "`rfidtui journal` shows what is on record.",
        )
    if entry.model != driver.identity.model:
        raise InputError(
            f"The last change was made on a {entry.model}, and this is a {driver.identity.model}.",
            "Connect that reader to undo it.",
        )
    return entry


def _old(item: Item) -> bytes:
    return bytes.fromhex(item.old or "")


def _can_hold(register: Register, raw: bytes) -> bool:
    """Only its form: a reader may have held a value that is out of range."""
    if register.size is None:
        return len(raw) in register.whole.span
    return len(raw) == register.size and (raw.isdigit() or not isinstance(register.whole, Digits))


def _damaged(entry: Entry, name: str) -> InputError:
    return InputError(
        f"The journal's old value of {name}, for '{entry.action}' of {entry.time}, is none that "
        "this reader can take. Nothing was changed.",
        "Set it by hand; `rfidtui journal` shows what is on record.",
    )


def _memory_warnings(entry: Entry, plan: WritePlan) -> Iterator[str]:
    if plan.new and not entry.uid:
        yield _UNNAMED
    written = {
        address: byte
        for item in entry.items
        for address, byte in enumerate(bytes.fromhex(item.new or ""), item.address or 0)
    }
    if any(written.get(at, byte) != byte for at, byte in plan.by_address(plan.old).items()):
        yield "Some of these bytes have been changed again since."


def _plan_registers(driver: Driver, entry: Entry, password: bytes | None) -> tuple[Plan, list[str]]:
    changes, tags, drifted = [], {}, []
    for channel in dict.fromkeys(item.channel for item in entry.items):
        driver.require_channel(channel)
        known = driver.registers(channel)
        items: dict[Register, Item] = {
            find_setting(known, item.name).register: item
            for item in entry.items
            if item.channel == channel
        }
        if tag := tag_for(driver, channel, list(items)):
            if entry.uid and tag.uid not in (None, bytes.fromhex(entry.uid)):
                raise NoTag(f"That change was made on tag {entry.uid}.", "Present that tag.")
            tags[channel] = tag
        values = read_known(driver, items, channel, password)
        for register, item in items.items():
            now = values.get(register)
            if now != _old(item):
                if not _can_hold(register, _old(item)):
                    raise _damaged(entry, register.name)
                changes.append(Change(register, channel, now, _old(item)))
                if now is not None and item.new not in (None, hexed(now)):
                    drifted.append(register.name)
    return Plan(tuple(changes), tags), drifted
