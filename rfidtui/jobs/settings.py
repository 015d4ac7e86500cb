"""What the app remembers between runs: the theme and the recent connections."""

import threading
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from rfidtui.core.errors import InputError
from rfidtui.core.text import printable
from rfidtui.core.textfile import decoded_text
from rfidtui.jobs.files import config_folder, exists, read_limited, write_atomically
from rfidtui.jobs.loose_toml import read_table, require_format
from rfidtui.jobs.session import Target

FORMAT = 1
MOST_RECENT = 8
LARGEST_FILE = 100_000  # bytes

_RECENT_KEYS = {"port": str, "device": str, "baud": int, "read_only": bool}
_saving = threading.Lock()


@dataclass(frozen=True, slots=True)
class Settings:
    theme: str | None = None
    recent: tuple[Target, ...] = ()  # the latest first

    def after_connecting(self, target: Target) -> "Settings":
        others = [other for other in self.recent if other.port != target.port]
        return replace(
            self, recent=(replace(target, timeout=None, tag_type=None), *others)[:MOST_RECENT]
        )


def settings_path() -> Path:
    return config_folder() / "settings.toml"


def load_settings() -> Settings:
    """Raises InputError, naming the file, if it is broken."""
    path = settings_path()
    if not exists(path):
        return Settings()
    try:
        table = read_table(decoded_text(read_limited(path, LARGEST_FILE)), path.name)
        return _parse(table) if table else Settings()
    except InputError as error:
        raise InputError(
            f"The settings in {printable(str(path))} were skipped. {error.message}",
            f"{error.remedy or 'Mend or delete the file.'} Until then nothing is remembered.",
        ) from None


def update_settings(change: Callable[[Settings], Settings]) -> None:
    """Change the file as it is now, which another window may have written. A broken one stays."""
    import tomlkit  # slow to import

    with _saving:
        settings = change(load_settings())
        table: dict[str, object] = {"format": FORMAT}
        if settings.theme:
            table["theme"] = settings.theme
        if settings.recent:
            table["recent"] = [
                {key: value for key in _RECENT_KEYS if (value := getattr(target, key))}
                for target in settings.recent
            ]
        write_atomically(settings_path(), tomlkit.dumps(table))


def _parse(table: dict[str, Any]) -> Settings:
    require_format(table, FORMAT)
    theme, recent = table.get("theme"), table.get("recent", [])
    if not isinstance(theme, str | None):
        raise InputError("Its theme is not a name.")
    if not isinstance(recent, list) or not all(map(_is_connection, recent)):
        raise InputError(f"Each [[recent]] takes a port, and only {', '.join(_RECENT_KEYS)}.")
    return Settings(theme, tuple(Target(**entry) for entry in recent[:MOST_RECENT]))


def _is_connection(entry: object) -> bool:
    return (
        isinstance(entry, dict)
        and bool(entry.get("port"))
        and all(type(value) is _RECENT_KEYS.get(key) for key, value in entry.items())
    )
