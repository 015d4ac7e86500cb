"""Writing the connected reader's settings as a commented profile."""

from dataclasses import dataclass
from datetime import date
from pathlib import Path

import tomlkit
from tomlkit.items import Item, Table

from rfidtui.core.errors import InputError
from rfidtui.core.fields import Field
from rfidtui.core.registers import Access, Register, Scope
from rfidtui.core.text import counted, printable
from rfidtui.jobs.files import (
    backup_folder,
    backup_name,
    read_limited,
    refuse_newer_file,
    write_atomically,
)
from rfidtui.jobs.profile import FORMAT, LARGEST
from rfidtui.jobs.registers import read_reportable, reader_registers
from rfidtui.readers.driver import Driver
from rfidtui.readers.registry import DEVICE_NAMES


@dataclass(frozen=True, slots=True)
class Saved:
    path: Path
    count: int  # settings in the file
    left_out: tuple[str, ...]  # each setting that is not, and why
    kept: Path | None  # a copy of the file that it replaced

    @property
    def lines(self) -> list[str]:
        saved = f"Saved {counted(self.count, 'setting')} to {self.path}."
        kept = [f"The file that was there is kept as {self.kept}."] if self.kept else []
        return [saved, *kept, *(f"Not saved: {reason}." for reason in self.left_out)]


def save_profile(
    driver: Driver, path: Path, name: str | None = None, channel: int | None = None
) -> Saved:
    """The unit's settings and every head's, or only those of the head on `channel`."""
    if channel:
        driver.require_channel(channel)
    identity, device = driver.identity, driver.device
    document = tomlkit.document()
    origin = f"{identity.model} {identity.firmware}".strip()
    document.add(tomlkit.comment(printable(f"Saved from {origin} on {date.today()}.")))
    document["format"] = FORMAT
    document["name"] = printable(name or path.stem)
    document["device"] = device.family if device.family in DEVICE_NAMES else device.name
    writer = _Writer(driver)
    channels = [channel] if channel else identity.channels
    own = writer.table(Scope.UNIT, min(channels, default=identity.heads[0].channel))
    if own is not None:
        document["registers"] = own
    heads = tomlkit.table(is_super_table=True)
    for head in identity.heads:
        table = writer.table(Scope.HEAD, head.channel) if head.channel in channels else None
        if table is not None:
            heads[str(head.channel)] = table.comment(printable(head.model or "no head"))
    if heads:
        document["channel"] = heads
    content = tomlkit.dumps(document).encode()
    kept = _keep_old(path, content)
    write_atomically(path, content)
    return Saved(path, writer.count, tuple(writer.left_out), kept)


def _keep_old(path: Path, new: bytes) -> Path | None:
    """It may hold comments, and settings that no reader can report."""
    refuse_newer_file(path, FORMAT)
    if not path.is_file() or (old := read_limited(path, LARGEST)) in (b"", new):
        return None
    copy = backup_folder() / f"{backup_name()}.toml"
    write_atomically(copy, old)
    return copy


class _Writer:
    def __init__(self, driver: Driver) -> None:
        self._driver = driver
        self.count = 0
        self.left_out: list[str] = []

    def table(self, scope: Scope, channel: int) -> Table | None:
        registers = [
            register
            for register in reader_registers(self._driver, channel)
            if register.scope is scope
            and register.access is not Access.READ_ONLY
            and (register.portable or register.secret)
        ]
        if not registers:
            return None
        values = read_reportable(self._driver, [r for r in registers if not r.secret], channel)
        table = tomlkit.table()
        place = f" on channel {channel}" if scope is Scope.HEAD else ""
        for register in registers:
            for field in register.fields:
                raw = values.get(register)
                if reason := _obstacle(register, field, raw):
                    table.add(tomlkit.comment(f"{field.name} is not saved: {reason}"))
                    self.left_out.append(f"{field.name}{place}, as {reason}")
                elif raw is not None:
                    table[field.name] = _item(register, field, raw)
                    self.count += 1
        return table


def _obstacle(register: Register, field: Field, raw: bytes | None) -> str:
    if register.secret:
        return "a profile never holds a key"
    if raw is None:
        return "the reader did not give it" if register.readable else "the reader cannot report it"
    try:
        field.check(field.get(raw))
    except InputError:
        return f"its value {field.show(field.get(raw))} is not one that can be set"
    return ""


def _item(register: Register, field: Field, raw: bytes) -> Item:
    value = field.get(raw)
    plain = field.plain(value)
    title = register.title if register.name == field.name else f"{register.name}: {register.title}"
    remarks = [title, field.unit if isinstance(plain, int) else ""]
    if register.factory is not None and field.get(register.factory) != value:
        remarks.append(f"factory {field.show(field.get(register.factory))[:24]}")
    item = tomlkit.item("none" if plain == "" else plain)
    return item.comment(", ".join(filter(None, remarks)))
