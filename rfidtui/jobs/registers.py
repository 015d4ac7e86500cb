"""Reading registers by name."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass

from rfidtui.core.errors import InputError, ReaderError, RfidError
from rfidtui.core.fields import Field
from rfidtui.core.operations import MASK
from rfidtui.core.registers import Access, Register, Scope, Setting, find_setting
from rfidtui.core.text import hexed
from rfidtui.readers.driver import Driver


@dataclass(frozen=True, slots=True)
class Reading:
    setting: Setting
    raw: bytes | None  # the whole register; None where it was not, or cannot be, read

    @property
    def name(self) -> str:
        """The register's short name, or the address where one byte of it was asked for."""
        register, field = self.setting.register, self.setting.field
        return field.name if field.name in register.addresses else register.name

    @property
    def hex(self) -> str | None:
        register = self.setting.register
        if self.raw is None or register.secret:
            return None
        if self.name in register.addresses:
            return f"{self.raw[register.addresses.index(self.name)]:02X}"
        return hexed(self.raw)

    def plain(self, field: Field) -> int | str | None:
        if self.raw is None:
            return None
        return MASK if self.setting.register.secret else field.plain(field.get(self.raw))


def shown(register: Register, field: Field, raw: bytes | None) -> str:
    """A field's value for people: never a guess, and never a key."""
    if raw is None:
        return "unknown" if register.readable else str(register.access)
    return MASK if register.secret else field.show(field.get(raw))


def read_known(
    driver: Driver, registers: Iterable[Register], channel: int, password: bytes | None = None
) -> dict[Register, bytes]:
    """Those of the registers that the reader can report."""
    readable = [register for register in dict.fromkeys(registers) if register.readable]
    return driver.read_registers(readable, channel, password) if readable else {}


def read_each(
    driver: Driver, registers: Sequence[Register], channel: int
) -> tuple[dict[Register, bytes], dict[Register, RfidError]]:
    """Values and refusals. A register that this firmware refuses spoils no other."""
    with suppress(ReaderError, InputError):
        return read_known(driver, registers, channel), {}
    values: dict[Register, bytes] = {}
    refusals: dict[Register, RfidError] = {}
    for register in registers:
        try:
            values |= read_known(driver, [register], channel)
        except (ReaderError, InputError) as error:
            refusals[register] = error
    return values, refusals


def read_reportable(
    driver: Driver, registers: Sequence[Register], channel: int
) -> dict[Register, bytes]:
    """The values of `read_each`. Raises where the reader refuses them all."""
    values, refusals = read_each(driver, registers, channel)
    if refusals and not values:
        raise next(iter(refusals.values()))
    return values


def reader_registers(driver: Driver, channel: int) -> list[Register]:
    """The unit's and the head's settings, which need neither a tag nor a password."""
    return [
        register
        for register in driver.registers(channel)
        if register.scope is not Scope.TAG and register.access is not Access.ACTION
    ]


def read_settings(
    driver: Driver, channel: int, names: Sequence[str] = (), password: bytes | None = None
) -> list[Reading]:
    """The named settings in that order; with no names, all of the unit's and the head's."""
    driver.require_channel(channel)
    known = driver.registers(channel)
    if names:
        wanted = [find_setting(known, name) for name in names]
        values = read_known(driver, (setting.register for setting in wanted), channel, password)
    else:
        registers = reader_registers(driver, channel)
        wanted = [find_setting(known, name) for r in registers for name in _row_names(r)]
        values = read_reportable(driver, registers, channel)
    return [Reading(setting, values.get(setting.register)) for setting in wanted]


def _row_names(register: Register) -> tuple[str, ...]:
    """A high and a low byte get a row each, as in the manual; a long run of bytes gets one."""
    return register.addresses if len(register.addresses) == 2 else (register.name,)
