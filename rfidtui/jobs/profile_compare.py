"""A profile against the connected reader: what differs, and the plan that would apply it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from rfidtui.core.errors import InputError
from rfidtui.core.text import counted
from rfidtui.jobs.files import line_error
from rfidtui.jobs.plan import Change, Plan, plan_settings
from rfidtui.jobs.profile import Profile
from rfidtui.jobs.profile_check import Resolved, check_profile, resolve
from rfidtui.jobs.registers import read_reportable
from rfidtui.readers.driver import Driver


@dataclass(frozen=True, slots=True)
class Difference:
    channel: int | None  # None for the reader's or the unit's own
    register: str
    name: str
    reader: str | None  # None where the reader cannot report it, so that it may be the same
    profile: str

    @property
    def place(self) -> str:
        return f"channel {self.channel}" if self.channel else "reader"


def plan_profile(driver: Driver, profile: Profile) -> Plan:
    """For `apply_plan`. It holds what differs, and what the reader cannot report."""
    wishes = {
        channel: {item.wish.name: str(item.wish.value) for item in items}
        for channel, items in _by_channel(driver, profile).items()
    }
    return plan_settings(driver, wishes)


def compare_profile(driver: Driver, profile: Profile) -> list[Difference]:
    differences: list[Difference] = []
    for channel, items in _by_channel(driver, profile).items():
        registers = list(dict.fromkeys(item.setting.register for item in items))
        values = read_reportable(driver, registers, channel)
        for register in registers:
            own = [item for item in items if item.setting.register == register]
            differences += _differences(own, channel, values.get(register))
    return differences


def verdict(profile: Profile, differences: Sequence[Difference]) -> str:
    unknown = sum(row.reader is None for row in differences)
    aside = f" Not compared: {counted(unknown, 'setting')} that it cannot report." * bool(unknown)
    if differing := len(differences) - unknown:
        return (
            f"The reader differs from '{profile.name}' in {counted(differing, 'setting')}.{aside}"
        )
    if unknown:
        return f"Nothing that the reader reports differs from '{profile.name}'.{aside}"
    return f"The reader matches '{profile.name}'."


def _by_channel(driver: Driver, profile: Profile) -> dict[int, list[Resolved]]:
    """The lines as this very reader and its heads take them; the unit's go with the first head."""
    check_profile(profile, driver.device)
    heads = {head.channel: head.model for head in driver.identity.heads}
    groups: dict[int, list[Resolved]] = {}
    for wish in profile.wishes:
        channel = wish.channel or min(profile.channels or heads)
        try:
            driver.require_channel(channel)
        except InputError as error:
            line = next(other.line for other in profile.wishes if other.channel == channel)
            raise line_error(profile.source, line, error.message, error.remedy) from None
        head = f"Channel {channel} ({heads[channel] or 'no head'})"
        holder = head if wish.channel else f"This {driver.identity.model}"
        item = resolve(profile, wish, driver.registers(channel), holder)
        groups.setdefault(channel, []).append(item)
    return groups


def _differences(items: list[Resolved], channel: int, old: bytes | None) -> Iterator[Difference]:
    register, place = items[0].setting.register, items[0].wish.channel
    if old is None:
        for item in items:
            field = item.setting.field
            yield Difference(place, register.name, field.name, None, field.show(item.value))
        return
    new = old
    for item in items:
        new = item.setting.put(new, item.value)
    if new != old:
        for name, there, wanted in Change(register, channel, old, new).differences():
            yield Difference(place, register.name, name, there, wanted)
