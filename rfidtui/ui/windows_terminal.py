"""Textual's Windows driver, with ASCII mode."""

from typing import TYPE_CHECKING, cast

from textual.drivers.windows_driver import WindowsDriver

from rfidtui.ui.plain import to_ascii

if TYPE_CHECKING:
    from rfidtui.ui.app import RfidApp


class WindowsTerminal(WindowsDriver):
    def write(self, data: str) -> None:
        super().write(to_ascii(data) if cast("RfidApp", self._app).ascii else data)
