"""A profile: the settings of one reader, as a file that people read and edit."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from rfidtui.core.errors import InputError
from rfidtui.core.text import parse_number, printable, slug, suggestion
from rfidtui.core.textfile import decoded_text
from rfidtui.jobs.files import line_error, read_limited, refuse_newer
from rfidtui.jobs.loose_toml import Entry, read_entries
from rfidtui.readers.device import Device
from rfidtui.readers.registry import DEVICE_NAMES, all_devices, find_device

FORMAT = 1
LARGEST = 1_000_000  # bytes
CHANNELS = range(1, 5)

_HEADING = ("format", "name", "description", "device")


@dataclass(frozen=True, slots=True)
class Wish:
    """One setting of a profile."""

    channel: int | None  # None for the reader's or the unit's own
    name: str
    value: str | int
    line: int


@dataclass(frozen=True, slots=True)
class Profile:
    source: str  # the file, for messages
    name: str
    description: str
    device: Device
    wishes: tuple[Wish, ...]

    @property
    def channels(self) -> list[int]:
        return sorted({wish.channel for wish in self.wishes if wish.channel})

    def for_channel(self, channel: int) -> "Profile":
        """Its one head's settings moved to that channel; of several heads, that one alone."""
        heads = self.channels
        if len(heads) > 1 and channel not in heads:
            raise InputError(
                f"{printable(self.source)} has settings for several heads, "
                f"and none for channel {channel}.",
                "Choose one of its channels, or none.",
            )
        wishes = (
            replace(wish, channel=channel) if wish.channel else wish
            for wish in self.wishes
            if len(heads) == 1 or wish.channel in (None, channel)
        )
        return replace(self, wishes=tuple(wishes))


def read_profile(path: Path) -> Profile:
    return parse_profile(decoded_text(read_limited(path, LARGEST)), str(path))


def parse_profile(text: str, source: str) -> Profile:
    """The file's form alone; `check_profile` judges its settings."""
    entries = read_entries(text, source)
    heading = {entry.place[0]: entry for entry in entries if len(entry.place) == 1}
    _require_format(heading.get("format"), source)  # a newer format may have any other keys
    seen = set()
    for entry in entries:
        if entry.place in seen:
            message = f"{printable(entry.place[-1][:40])} is given twice."
            raise line_error(source, entry.line, message, "Keep one.")
        seen.add(entry.place)
    wishes = [_wish(e, source) for e in entries if not _is_heading(e)]
    return Profile(
        source,
        _words(heading, "name") or Path(source).stem,
        _words(heading, "description"),
        _device(heading.get("device"), source),
        tuple(wishes),
    )


def _is_heading(entry: Entry) -> bool:
    return len(entry.place) == 1 and entry.place[0] in _HEADING


def _words(heading: Mapping[str, Entry], key: str) -> str:
    return " ".join(str(heading[key].value).split()) if key in heading else ""


def _require_format(entry: Entry | None, source: str) -> None:
    if entry is None:
        raise InputError(
            f"{printable(source)} does not say its format, so it may be no profile.",
            f"A profile begins with the line: format = {FORMAT}",
        )
    number = parse_number(str(entry.value))
    if number is None or number < 1:
        raise line_error(source, entry.line, "This is no format.", f"Write format = {FORMAT}.")
    refuse_newer(f"{source}, line {entry.line}: This profile", number, FORMAT)


def _device(entry: Entry | None, source: str) -> Device:
    if entry is None:
        raise InputError(
            f"{printable(source)} does not say which reader it is for.",
            f'Add device = "NAME" below the format, with one of {", ".join(DEVICE_NAMES)}.',
        )
    name = slug(str(entry.value))
    try:
        return find_device(name)
    except InputError as error:
        if of_family := next((d for d in all_devices() if d.family == name), None):
            return of_family
        raise line_error(source, entry.line, error.message, error.remedy) from None


def _wish(entry: Entry, source: str) -> Wish:
    *table, name = entry.place
    shown = printable(name[:40])
    if "password" in (name, *table) or name.endswith("-password"):
        message = "A profile never holds a password."
        raise line_error(source, entry.line, message, "Remove the line.")
    channel = parse_number(table[1]) if len(table) == 2 and table[0] == "channel" else None
    if table != ["registers"] and channel not in CHANNELS:
        where = f"under [{printable('.'.join(table)[:40])}]" if table else "above the tables"
        hint = suggestion(table[0], ("registers",)) if table else suggestion(name, _HEADING)
        remedy = f"{hint} Settings stand under [registers], or [channel.1] to [channel.4]."
        raise line_error(source, entry.line, f"{shown} cannot stand {where}.", remedy.strip())
    value = entry.value
    if isinstance(value, bool):
        value = "on" if value else "off"
    if not isinstance(value, str | int):
        message = f"{shown} is neither a whole number nor text in quotes."
        remedy = "A number like 1.23E+45 is a spreadsheet's work: type the value again, in quotes."
        raise line_error(source, entry.line, message, remedy if isinstance(value, float) else "")
    if isinstance(value, int) and value.bit_length() > 64:
        raise line_error(source, entry.line, f"{shown} is too large.", "Put hex bytes in quotes.")
    if isinstance(value, str) and not value.strip():
        raise line_error(source, entry.line, f"{shown} is empty.", "Give a value, or remove it.")
    return Wish(channel, name, value, entry.line)
