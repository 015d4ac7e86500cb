"""How an engine runs."""

from collections.abc import Callable
from dataclasses import dataclass

from rfidtui.readers.line import Loan


@dataclass(frozen=True, slots=True, kw_only=True)
class Options:
    read_only: bool = False
    timeout: float | None = None  # seconds for a reply, in place of the wire form's own
    pause: float | None = None  # seconds between reply and request, in place of the manual's
    tag_type: str | None = None  # what the heads are set to, where the reader cannot report it
    heartbeat: float = 3.0  # seconds of silence before the engine asks for a sign of life
    retry: float = 0.5  # seconds between two attempts to regain contact
    # Called before a stored setting is borrowed, and with True once it is back.
    on_loan: Callable[[Loan, bool], None] = lambda loan, returned: None
