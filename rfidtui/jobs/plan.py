"""Working out a change of registers, before anything is written."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from rfidtui.core.errors import InputError
from rfidtui.core.fields import Value
from rfidtui.core.identity import Tag
from rfidtui.core.registers import Access, Register, Scope, Setting, find_setting
from rfidtui.core.risk import Assessment, Risk
from rfidtui.core.text import hexed
from rfidtui.jobs.registers import read_known, shown
from rfidtui.jobs.tags import pick_tag
from rfidtui.readers.driver import Driver

Wishes = Mapping[int, Mapping[str, str]]  # by channel: a setting's name, and its value as typed


@dataclass(frozen=True, slots=True)
class Change:
    register: Register
    channel: int
    old: bytes | None  # None where the reader cannot report it
    new: bytes

    @property
    def assessment(self) -> Assessment:
        return self.register.assess(self.old, self.new)

    def differences(self) -> Iterator[tuple[str, str, str]]:
        """Name, old and new for each field that changes."""
        register, old, new = self.register, self.old, self.new
        changed = [f for f in register.fields if old is None or f.get(old) != f.get(new)]
        for part in changed:
            before = "unknown" if old is None else shown(register, part, old)
            yield part.name, before, shown(register, part, new)
        if old is not None and not changed:  # bits that have no name
            yield register.name, f"0x{hexed(old)}", f"0x{hexed(new)}"


@dataclass(frozen=True, slots=True)
class Plan:
    changes: tuple[Change, ...]
    tags: Mapping[int, Tag] = field(default_factory=dict)  # by channel, where a tag is changed

    @property
    def risk(self) -> Risk:
        return max((change.assessment.risk for change in self.changes), default=Risk.READ)

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(w for c in self.changes if (w := c.assessment.warning)))

    def preview(self) -> list[str]:
        """A line for each field that changes, old -> new."""
        return [
            f"{self._place(change)}{name}: {old} -> {new}"
            for change in self.changes
            for name, old, new in change.differences()
        ]

    def _place(self, change: Change) -> str:
        if change.register.scope is Scope.TAG:
            return f"tag {self.tags[change.channel].label}, "
        return f"channel {change.channel}, " if change.register.scope is Scope.HEAD else ""


def plan_settings(driver: Driver, wishes: Wishes, password: bytes | None = None) -> Plan:
    """Validate the wishes together against fresh values. Only what differs is in the plan."""
    parsed = {}
    for channel, texts in wishes.items():
        driver.require_channel(channel)
        known = driver.registers(channel)
        settings = [(find_setting(known, name), text) for name, text in texts.items()]
        parsed[channel] = [(setting, _parse(setting, text)) for setting, text in settings]
    changes: list[Change] = []
    tags = {}
    for channel, values in parsed.items():
        registers = [setting.register for setting, _ in values]
        if tag := tag_for(driver, channel, registers):
            tags[channel] = tag
        changes += _changes(driver, channel, values, password)
    if len(changes) > 1 and (action := next((c for c in changes if _is_action(c)), None)):
        raise InputError(
            f"{action.register.name} cannot be combined with other settings.", "Set it by itself."
        )
    return Plan(tuple(changes), tags)


def tag_for(driver: Driver, channel: int, registers: list[Register]) -> Tag | None:
    """The tag that holds some of these registers, if any is a tag's."""
    on_tag = [register for register in registers if register.scope is Scope.TAG]
    if any(r.needs_password for r in on_tag) and (passwords := driver.passwords(channel)):
        return passwords.find()
    return pick_tag(driver, channel) if on_tag else None


def _is_action(change: Change) -> bool:
    return change.register.access is Access.ACTION


def _parse(setting: Setting, text: str) -> Value:
    register = setting.register
    if register.access is Access.READ_ONLY:
        raise InputError(f"{register.name} ({register.title}) is read-only.", "Leave it out.")
    try:
        return setting.field.parse(text)
    except InputError:
        if not register.secret:
            raise
        remedy = f"It takes {setting.field.allowed}."
        raise InputError(f"That is no valid {setting.field.name}.", remedy) from None


def _changes(
    driver: Driver, channel: int, values: list[tuple[Setting, Value]], password: bytes | None
) -> list[Change]:
    registers = list(dict.fromkeys(setting.register for setting, _ in values))
    needed = {name for register in registers for name in register.needs}
    neighbours = [register for register in driver.registers(channel) if register.name in needed]
    old = read_known(driver, registers + neighbours, channel, password)
    new = {register: _compose(register, old.get(register), values) for register in registers}
    changes = [Change(r, channel, old.get(r), raw) for r, raw in new.items() if raw != old.get(r)]
    for change in changes:
        change.register.check(change.old, change.new)
    fields = {name: v for r, raw in (old | new).items() for name, v in r.values(raw).items()}
    if changes and (conflicts := driver.device.conflicts(fields)):
        raise InputError(f"These settings conflict. {' '.join(conflicts)}", "Change them together.")
    return changes


def _compose(register: Register, old: bytes | None, values: list[tuple[Setting, Value]]) -> bytes:
    own = [(setting, value) for setting, value in values if setting.register == register]
    size = register.size or 0
    if old is None:
        given = 0
        for setting, _ in own:
            given |= setting.field.mask(size)
        if missing := [part.name for part in register.fields if part.mask(size) & ~given]:
            raise InputError(
                f"The reader cannot report {register.name}, so its other fields are not known.",
                f"Give {', '.join(missing)} too.",
            )
    raw = bytes(size) if old is None else old
    for setting, value in own:
        raw = setting.put(raw, value)
    for setting, value in own:
        if setting.put(raw, value) != raw:
            raise InputError(f"{setting.field.name} is given two different values.", "Give one.")
    return raw
