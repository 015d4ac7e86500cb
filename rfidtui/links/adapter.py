"""Finding a USB adapter again after it was pulled, under whatever name it has then."""

import sys
import threading
from pathlib import Path

from rfidtui.core.errors import LinkError
from rfidtui.core.text import printable
from rfidtui.links.ports import STABLE_PREFIX, PortInfo, list_ports


class Adapter:
    """It never guesses: behind another adapter there may be another reader."""

    def __init__(self, name: str) -> None:
        self._name = name  # a device, a link to one, or a stable id
        self._known: PortInfo | None = None
        self._others: list[PortInfo] = []  # the ports that were there beside it
        self._noting: threading.Thread | None = None

    def device(self) -> str:
        """The device to open now."""
        if self._noting:
            self._noting.join()
        if self._known:
            return self._follow(self._known)
        if self._name.lower().startswith(STABLE_PREFIX):
            return self._look_up()
        return self._name

    def opened(self, device: str) -> None:
        """Remember which adapter that is. A link is followed as it is, wherever it points."""
        # On Windows even asking opens the port, which is denied while we have it.
        if sys.platform == "win32" or not Path(device).is_symlink():
            # Listing can take seconds, which connecting should not wait for.
            self._noting = threading.Thread(target=self._note, args=(device,), daemon=True)
            self._noting.start()

    def _note(self, device: str) -> None:
        ports = list_ports()
        if known := next((p for p in ports if p.port == device and p.stable_id), None):
            self._known, self._others = known, [p for p in ports if p is not known]

    def _look_up(self) -> str:
        matches = [p for p in list_ports() if p.stable_id.lower() == self._name.lower()]
        if len(matches) > 1:
            raise _unsure(f"Several adapters are called {self._name}.", matches)
        if not matches:
            raise LinkError(
                f"The adapter {self._name} is not plugged in.", "`rfidtui ports` lists the ports."
            )
        return matches[0].port

    def _follow(self, known: PortInfo) -> str:
        ports = list_ports()
        matches = [p for p in ports if p.stable_id == known.stable_id]
        # Cheap adapters share one serial number, and then only the USB socket tells them apart.
        twins = [p for p in self._others if p.stable_id == known.stable_id]
        if twins or len(matches) > 1:
            matches = [p for p in matches if p.location and p.location == known.location]
        if any(twin.location == known.location for twin in twins):
            matches = [p for p in matches if p.port == known.port]
        if len(matches) == 1:
            return matches[0].port
        new = [p for p in ports if p not in self._others]
        if candidates := [p for p in new if p.model == known.model or p.port == known.port]:
            raise _unsure(f"The adapter that was {known.port} cannot be recognised.", candidates)
        raise LinkError(f"The adapter that was {known.port} is unplugged.", "Plug it in again.")


def _unsure(problem: str, candidates: list[PortInfo]) -> LinkError:
    names = " or ".join(f"{p.port} ({printable(p.description)})" for p in candidates)
    return LinkError(f"{problem} It may be {names}.", "Pick the right port and connect to it.")
