"""Judging a profile's names, values and conflicts, which takes no reader."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from rfidtui.core.errors import InputError
from rfidtui.core.fields import Blob, Value
from rfidtui.core.registers import Access, Register, Scope, Setting, settings
from rfidtui.core.text import printable, slug, suggestion
from rfidtui.jobs.files import line_error
from rfidtui.jobs.profile import Profile, Wish
from rfidtui.readers.device import Device


@dataclass(frozen=True, slots=True)
class Resolved:
    wish: Wish
    setting: Setting
    value: Value

    @property
    def mask(self) -> int:
        return self.setting.field.mask(self.setting.register.size or 0)


def check_profile(profile: Profile, device: Device | None = None) -> None:
    """Raise unless it suits `device`; by default the one that it names."""
    device = device or profile.device
    if device.family != profile.device.family:
        raise InputError(
            f"{printable(profile.source)} is for {profile.device.name} readers, "
            f"and this one is {device.name}. None of it was used.",
            "`rfidtui profile list` shows which reader each profile is for.",
        )
    resolved = [resolve(profile, wish, device.registers) for wish in profile.wishes]
    for channel in profile.channels or [1]:
        together = [r for r in resolved if r.wish.channel in (None, channel)]
        values = _field_values(profile, together)
        if conflicts := device.conflicts(values):
            numbers = _lines_in_conflict(device, values, together)
            raise InputError(
                f"{printable(profile.source)}, line{'s' * (len(numbers) > 1)} "
                f"{', '.join(map(str, numbers))}: These settings conflict. {' '.join(conflicts)}",
                "Change one of them.",
            )


def resolve(
    profile: Profile, wish: Wish, registers: Sequence[Register], holder: str = "This reader"
) -> Resolved:
    """The register and value that a line stands for. Models may differ under one name."""
    named = [setting for name, setting in settings(registers) if slug(name) == wish.name]
    if not named:
        usable = [r for r in registers if r.scope is not Scope.TAG and not r.secret]
        hint = suggestion(wish.name, (name for name, _ in settings(usable)))
        message = f"{holder} has no register '{printable(wish.name[:40])}'."
        remedy = hint or "`rfidtui profile save` writes a profile with all that it has."
        raise line_error(profile.source, wish.line, message, remedy)
    errors = []
    for setting in named:
        try:
            return Resolved(wish, setting, _value(wish, setting))
        except InputError as error:
            errors.append(error)
    raise line_error(profile.source, wish.line, errors[0].message, errors[0].remedy)


def _value(wish: Wish, setting: Setting) -> Value:
    register, name = setting.register, setting.field.name
    if register.secret:
        raise InputError("A profile never holds a password or key.", "Remove the line.")
    if register.scope is Scope.TAG:
        raise InputError(f"{name} belongs to a tag, not to the reader.", "Use a wizard, or `set`.")
    if register.access in (Access.READ_ONLY, Access.ACTION):
        kind = "read-only" if register.readable else "an action, not a setting"
        raise InputError(f"{name} is {kind}.", "Remove the line.")
    if register.scope is Scope.HEAD and not wish.channel:
        raise InputError(f"{name} is a head's setting.", "Move it under [channel.1], or another.")
    if register.scope is Scope.UNIT and wish.channel:
        raise InputError(f"{name} is the reader's own setting.", "Move it under [registers].")
    if isinstance(setting.field, Blob) and isinstance(wish.value, int):
        # TOML has dropped the spelling: 0x1234 would pass for the bytes 46 60.
        raise InputError(f"{name} takes hex bytes.", 'Put them in quotes, as in "E0 04".')
    return setting.field.parse(str(wish.value))


def _field_values(profile: Profile, resolved: Iterable[Resolved]) -> dict[str, Value]:
    """The fields that the lines settle, also by way of a whole register."""
    raws: dict[Register, bytes] = {}
    masks: dict[Register, int] = {}
    earlier: list[Resolved] = []
    values: dict[str, Value] = {}
    for item in resolved:
        register = item.setting.register
        before = raws.get(register, bytes(register.size or 0))
        raws[register] = raw = item.setting.put(before, item.value)
        masks[register] = masks.get(register, 0) | item.mask
        for other in earlier:
            if other.setting.register == register and other.setting.put(raw, other.value) != raw:
                message = f"{item.setting.field.name} contradicts line {other.wish.line}."
                raise line_error(profile.source, item.wish.line, message, "Keep one of them.")
        earlier.append(item)
        try:
            register.check(before, raw)
            settled = [f for f in register.fields if not f.mask(len(raw)) & ~masks[register]]
            for field in settled if register.size else register.fields:
                values[field.name] = field.get(raw)
                field.check(values[field.name])
        except InputError as error:
            raise line_error(profile.source, item.wish.line, error.message, error.remedy) from None
    return values


def _lines_in_conflict(
    device: Device, values: dict[str, Value], resolved: Sequence[Resolved]
) -> list[int]:
    """A field takes part in a conflict if the verdict changes without it."""
    verdict = device.conflicts(values)
    involved = {
        name
        for name in values
        if device.conflicts({n: v for n, v in values.items() if n != name}) != verdict
    }
    lines = [
        item.wish.line
        for item in resolved
        if any(
            field.name in involved and field.mask(item.setting.register.size or 0) & item.mask
            for field in item.setting.register.fields
        )
    ]
    return lines or [item.wish.line for item in resolved]
