"""Colour themes: one TOML file each, shipped or in the user's config folder."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from rich.style import Style
from textual.color import Color, ColorParseError
from textual.theme import Theme

from rfidtui.core.errors import InputError
from rfidtui.core.text import printable, suggestion
from rfidtui.core.textfile import decoded_text
from rfidtui.jobs.files import config_folder, read_limited, shipped_folder, toml_files
from rfidtui.jobs.loose_toml import read_table, require_format

FORMAT = 1
LARGEST_FILE = 100_000  # bytes
DEFAULT_THEME = "dark"
PLAIN_THEME = "16-colour"

INKS = ("muted", "accent", "good", "warning", "bad", "changed", "uid", "sent", "received")
COLOURS = ("background", "surface", "foreground", "frame", "cursor", *INKS)


@dataclass(frozen=True)
class Look:
    name: str
    summary: str
    dark: bool
    colours: Mapping[str, Color]

    @property
    def ansi(self) -> bool:
        """Whether it leaves the colours to the terminal."""
        return self.colours["background"].ansi is not None

    @cached_property
    def inks(self) -> dict[str, Style]:
        """The style of each kind of text, and of the selected row."""
        inks = {name: Style(color=self.colours[name].rich_color) for name in INKS}
        cursor = self.colours["cursor"]
        return inks | {
            "": Style(),
            "strong": Style(bold=True),
            "key": inks["accent"] + Style(bold=True),
            "uid": inks["uid"] + Style(bold=True),
            "cursor": Style(reverse=True) if self.ansi else Style(bgcolor=cursor.rich_color),
        }

    def theme(self) -> Theme:
        """For Textual. Each colour is also a variable of that name in the style sheets."""
        css = {name: colour.css for name, colour in self.colours.items()}
        variables = css | {
            "text": css["foreground"],
            "text-muted": css["muted"],
            "border": css["accent"],
            "border-blurred": css["frame"],
            "block-cursor-background": css["cursor"],
            "block-cursor-foreground": css["foreground"],
            "block-cursor-text-style": "reverse" if self.ansi else "bold",
            "input-cursor-background": css["surface"],
            "input-cursor-foreground": css["foreground"],
            "input-cursor-text-style": "reverse",
            "scrollbar": css["frame"],
            "scrollbar-background": css["background"],
            "ansi-background": css["background"],
            "ansi-foreground": css["foreground"],
        }
        return Theme(
            self.name,
            primary=css["accent"],
            accent=css["accent"],
            warning=css["warning"],
            error=css["bad"],
            success=css["good"],
            foreground=css["foreground"],
            background=css["background"],
            surface=css["surface"],
            panel=css["surface"],
            dark=self.dark,
            variables=variables,
            ansi=self.ansi,
        )


def load_looks() -> tuple[dict[str, Look], list[str]]:
    """The themes by name, and a sentence for each file that was skipped."""
    looks: dict[str, Look] = {}
    problems = []
    for folder in (shipped_folder("themes"), config_folder() / "themes"):
        for path in toml_files(folder):
            try:
                look = _read(path, looks)
            except InputError as error:
                problems.append(f"The theme {printable(str(path))} was skipped. {error}")
            else:
                looks[look.name] = look
    return looks, problems


def _read(path: Path, known: Mapping[str, Look]) -> Look:
    if not re.fullmatch(r"[A-Za-z0-9_-]+", path.stem):
        raise InputError("Its name is not plain.", "Use letters, digits and hyphens.")
    table = read_table(decoded_text(read_limited(path, LARGEST_FILE)), path.name)
    require_format(table, FORMAT)
    dark, given = table.get("dark", True), table.get("colours", {})
    if not isinstance(dark, bool) or not isinstance(given, dict):
        raise InputError("dark must be true or false, and colours a table.")
    base = known.get("dark" if dark else "light")
    colours = dict(base.colours if base else {})
    colours |= {name: _colour(name, value) for name, value in given.items()}
    if missing := [name for name in COLOURS if name not in colours]:
        raise InputError(f"It lacks the colours {', '.join(missing)}.")
    return Look(path.stem.lower(), str(table.get("summary", "")), dark, colours)


def _colour(name: str, value: object) -> Color:
    if name not in COLOURS:
        raise InputError(f"There is no colour '{name[:40]}'.", suggestion(name, COLOURS))
    try:
        return Color.parse(str(value))._replace(a=1.0)
    except (ColorParseError, ValueError):
        raise InputError(f"{name} is no colour.", 'Write it as "#5cb8ff".') from None
