"""The themes and the remembered settings, as the running app has them."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from rfidtui.core.errors import InputError
from rfidtui.core.text import printable, suggestion
from rfidtui.jobs.settings import Settings, load_settings, update_settings
from rfidtui.ui.plain import has_few_colours, lacks_colours
from rfidtui.ui.themes import DEFAULT_THEME, PLAIN_THEME, Look, load_looks
from rfidtui.ui.threads import in_thread

if TYPE_CHECKING:
    from rfidtui.ui.app import RfidApp


class Preferences:
    def __init__(self, app: "RfidApp") -> None:
        self._app = app
        self.looks, self._problems = load_looks()
        self.settings = Settings()
        self._saving = True  # until the user has been told that it fails
        try:
            self.settings = load_settings()
        except InputError as error:
            self._problems.append(str(error))
            self._saving = False

    def first_look(self, asked: str | None) -> Look:
        if asked and asked.lower() not in self.looks:
            raise InputError(
                " ".join([f"There is no theme '{printable(asked[:40])}'.", *self._problems]),
                f"{suggestion(asked, self.looks)} Choose from {', '.join(self.looks)}.".strip(),
            )
        name = (asked or (PLAIN_THEME if lacks_colours() else self.settings.theme) or "").lower()
        if name and name not in self.looks:
            self._problems.append(f"The remembered theme '{name[:40]}' is not there.")
        return self.looks.get(name, self.looks[PLAIN_THEME if has_few_colours() else DEFAULT_THEME])

    def report(self) -> None:
        for problem in self._problems:
            self._app.connection.warn(problem)

    async def change(self, change: Callable[[Settings], Settings]) -> None:
        """At once in this window, and then in the file."""
        self.settings = change(self.settings)
        self._app.main.ports.update()
        try:
            if self._saving:
                await in_thread(lambda: update_settings(change))
        except InputError as error:
            self._saving = False
            self._app.connection.warn(str(error))
