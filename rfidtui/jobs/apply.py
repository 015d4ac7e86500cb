"""Writing a plan: backup, write, read back, and on a failure put back or say what is left."""

from collections.abc import Collection, Sequence
from contextlib import nullcontext, suppress

from rfidtui.core.errors import CheckFailed, NoTag, ReaderError, RfidError
from rfidtui.core.registers import Access, Register, Scope
from rfidtui.core.risk import Risk
from rfidtui.core.text import hexed
from rfidtui.jobs.journal import Entry, Item, Journal, Outcome
from rfidtui.jobs.plan import Change, Plan, tag_for
from rfidtui.jobs.registers import read_known, shown
from rfidtui.readers.driver import Driver

Found = dict[Change, bytes]  # what the reader holds now, for the changes that could be read back


def apply_plan(
    driver: Driver,
    plan: Plan,
    journal: Journal,
    password: bytes | None = None,
    *,
    action: str = "set",
    undoes: Entry | None = None,
    fresh: bool = False,
) -> None:
    """Run it with the consent `plan.risk`. Returns only if every readable value was read back.

    `fresh`: no question stood between planning and now, so the old values are not read again.
    """
    if not plan.changes:
        return
    driver.line.require(plan.risk)
    _require_same_tags(driver, plan, plan.changes)
    if not fresh:
        _require_as_previewed(driver, plan, password)
    uid = next((tag.uid for tag in plan.tags.values()), None)
    record = journal.change(action, _backup(driver, plan), plan.risk, uid, undoes)
    driver.line.progress(0, 1, "Writing")  # the last moment to cancel
    restored = False
    entry = None
    try:
        with record if plan.risk >= Risk.STORED else nullcontext() as entry:
            failure, attempted = _write(driver, plan, password)
            if failure and _plainly_refused(failure, attempted):
                restored = True
                raise failure.adding("Nothing was changed.") from failure
            if failure:
                account, restored = _put_back(driver, plan, attempted, password)
                raise failure.adding(account) from failure
    finally:
        if entry and restored:
            journal.end(entry, Outcome.RETURNED)


def _backup(driver: Driver, plan: Plan) -> list[Item]:
    items = []
    for change in plan.changes:
        register, channel = change.register, change.channel
        if register.access is not Access.ACTION:
            items.append(Item.of(register, channel, change.old, change.new))
            continue
        affected = [r for r in driver.registers(channel) if r.name in change.assessment.registers]
        values = read_known(driver, affected, channel)
        items += [Item.of(other, channel, raw, None) for other, raw in values.items()]
    return items


def _require_as_previewed(driver: Driver, plan: Plan, password: bytes | None) -> None:
    """While the user thought it over, a PLC may have written, or the cable have been moved."""
    known = [change for change in plan.changes if change.old is not None]
    found = _read_back(driver, plan, known, password)
    if moved := [_holds(c, raw) for c, raw in found.items() if raw not in (c.old, c.new)]:
        raise CheckFailed(
            f"Since the preview, the reader has come to hold {', '.join(moved)}. "
            "Nothing was changed.",
            "Look at the values, and make the change again.",
        )


def _require_same_tags(driver: Driver, plan: Plan, changes: Collection[Change]) -> None:
    for channel, tag in plan.tags.items():
        now = tag_for(driver, channel, [c.register for c in changes if c.channel == channel])
        if now and not now.may_be(tag):
            raise NoTag(
                f"Tag {tag.label} has gone, and {now.label} is there instead.",
                "Present the same tag, or start again with this one.",
            )


def _by_channel(changes: Sequence[Change]) -> dict[int, list[Change]]:
    return {c.channel: [o for o in changes if o.channel == c.channel] for c in changes}


def _write(
    driver: Driver, plan: Plan, password: bytes | None
) -> tuple[RfidError | None, list[Change]]:
    """The failure, if there was one, and the changes that were attempted."""
    attempted: list[Change] = []
    for channel, changes in _by_channel(plan.changes).items():
        attempted += changes
        failure = None
        try:
            driver.write_registers({c.register: c.new for c in changes}, channel, password)
        except RfidError as error:
            failure = error
        try:
            found = _read_back(driver, plan, changes, password)
        except RfidError as error:
            return failure or error, attempted
        # A lost reply is no failure where the read-back shows that all of the write arrived.
        if failure and any(found.get(change) != change.new for change in changes):
            return failure, attempted
        if wrong := [_holds(change, raw) for change, raw in found.items() if raw != change.new]:
            message = f"The reader took the change, but reads back {', '.join(wrong)}."
            return CheckFailed(message, "Check that this model supports the value."), attempted
    return None, attempted


def _plainly_refused(failure: RfidError, attempted: list[Change]) -> bool:
    """One setting that cannot be read back, to which the reader said no."""
    [register, *others] = [change.register for change in attempted]
    unverifiable = register.access is Access.WRITE_ONLY and register.scope is not Scope.TAG
    return unverifiable and not others and isinstance(failure, ReaderError)


def _read_back(
    driver: Driver, plan: Plan, changes: Sequence[Change], password: bytes | None
) -> Found:
    found: Found = {}
    for channel, group in _by_channel(changes).items():
        values = read_known(driver, (change.register for change in group), channel, password)
        found |= {c: values[c.register] for c in group if c.register in values}
    _require_same_tags(driver, plan, found)
    return found


def _put_back(
    driver: Driver, plan: Plan, attempted: list[Change], password: bytes | None
) -> tuple[str, bool]:
    """An account of what the failure left, and whether that is the old state."""
    found: Found = {}
    moved: list[Change] = []
    with suppress(RfidError):
        found = _read_back(driver, plan, attempted, password)
        moved = [change for change, raw in found.items() if raw != change.old]
    if moved:
        found = {}
        for channel, group in _by_channel(moved).items():
            old: dict[Register, bytes] = {c.register: c.old for c in group if c.old is not None}
            with suppress(RfidError):
                driver.write_registers(old, channel, password)
        with suppress(RfidError):
            found = _read_back(driver, plan, attempted, password)
    left = [_holds(change, raw) for change, raw in found.items() if raw != change.old]
    unknown = [_holds(change, change.new) for change in attempted if change not in found]
    if not left and not unknown:
        return "The old values are back." if moved else "Nothing was changed.", True
    account = [f"Left changed: {', '.join(left)}."] if left else []
    if unknown:
        account.append(f"Not known whether this was written: {', '.join(unknown)}.")
    return " ".join([*account, "All else is as it was."]), False


def _holds(change: Change, raw: bytes) -> str:
    register = change.register
    one_value = register.whole in register.fields or register.secret
    value = shown(register, register.whole, raw) if one_value else f"0x{hexed(raw)}"
    return f"{register.name} = {value} (channel {change.channel})"
