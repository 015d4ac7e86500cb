"""A journal entry in words: its outcome, and old and new by the names of the fields."""

from collections.abc import Iterator
from contextlib import suppress

from rfidtui.core.errors import InputError
from rfidtui.core.registers import Register
from rfidtui.jobs.differences import difference_rows
from rfidtui.jobs.journal import FIXCODE, MEMORY, Entry, Item, Outcome
from rfidtui.jobs.plan import Change
from rfidtui.readers.registry import find_device

MOST_ROWS = 200  # of one run of memory

OUTCOMES = {
    Outcome.BEGUN: "It was begun and never ended, so it is not known what was written.",
    Outcome.DONE: "Done.",
    Outcome.FAILED: "It failed.",
    Outcome.REFUSED: "The reader refused, and nothing changed.",
    Outcome.RETURNED: "The old values were put back.",
    Outcome.UNDONE: "Done, and later undone.",
}


def change_rows(entry: Entry) -> Iterator[str]:
    """A row for each field or run of bytes, `old -> new`."""
    for item in entry.items:
        if item.name == MEMORY and item.old and item.new:
            old, new = (
                dict(enumerate(bytes.fromhex(side), item.address or 0))
                for side in (item.old, item.new)
            )
            yield from (f"address {row}" for row in difference_rows(old, new, MOST_ROWS))
        else:
            place, fields = f"channel {item.channel}", _changed_fields(entry, item)
            rows = [f"{place}, {name}: {was} -> {now}" for name, was, now in fields]
            yield from rows or [item.summary]


def brief(entry: Entry) -> str:
    """The action alone, such as "set", does not tell one change from another."""
    if any(item.name in (MEMORY, FIXCODE) for item in entry.items):
        return f"{entry.action} {entry.uid or ''}"
    names = []
    for item in entry.items:
        names += [name for name, _, _ in _changed_fields(entry, item)] or [item.name]
    return f"{entry.action} {', '.join(dict.fromkeys(names))}"


def _changed_fields(entry: Entry, item: Item) -> list[tuple[str, str, str]]:
    """Name, old and new; empty unless the item is a register whose two values are known."""
    register = _register(entry, item)
    if register is None or item.old is None or item.new is None or item.old == item.new:
        return []
    old, new = bytes.fromhex(item.old), bytes.fromhex(item.new)
    if register.size not in (None, len(new)) or register.size not in (None, len(old)):
        return []
    return list(Change(register, item.channel, old, new).differences())


def _register(entry: Entry, item: Item) -> Register | None:
    with suppress(InputError):  # a reader that this version does not know
        return next((r for r in find_device(entry.device).registers if r.name == item.name), None)
    return None
