"""What the command line asks of the app."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from rfidtui.jobs.session import Target

if TYPE_CHECKING:
    from rfidtui.jobs.replay import Replay


@dataclass(frozen=True, kw_only=True)
class Start:
    # With no port, its other parts are what the Ports pane offers first.
    target: Target = field(default_factory=lambda: Target(""))
    channel: int | None = None
    capture: Path | None = None
    replay: "Replay | None" = None
    theme: str | None = None
    ascii: bool = False
