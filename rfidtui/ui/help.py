"""The keys, and what is known of the reader."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from rich.text import Text

from rfidtui.core.errors import RfidError
from rfidtui.ui.actions import EVERYWHERE, ON_PANES, PANES, Action
from rfidtui.ui.dialogs import labelled, tell
from rfidtui.ui.keybar import Key
from rfidtui.ui.text import line, literal

if TYPE_CHECKING:
    from rfidtui.ui.app import RfidApp

KEY_WIDTH = 9
_MOVING = {
    "1 to 4": f"Go to {', '.join(PANES)}; Tab goes to the next",
    "Arrows": "Move in a list, as do PgUp, PgDn, Home and End",
    "Esc": "Close a dialog, leave an input, or drop a filter",
}


async def show_help(app: "RfidApp") -> None:
    """The present pane comes first."""
    here = app.main.pane.NAME
    rows = [*_section(here, _on(here)), literal("Everywhere", "strong")]
    rows += [_row(key, text) for key, text in _MOVING.items()]
    rows += [*map(_action_row, filter(lambda action: action.key, EVERYWHERE)), Text()]
    rows += [row for pane in PANES if pane != here for row in _section(pane, _on(pane))]
    await tell(app, "Keys", *rows[:-1])


async def show_reader(app: "RfidApp") -> None:
    status, session = app.status, app.session
    if (identity := status.identity) is None:
        raise status.error or RfidError("The reader has not answered yet.")
    facts = [("Port", session.target.port), ("Kind", session.device.title)] if session else []
    facts += [("State", str(status.state)), ("Baud", str(status.baud or ""))]
    facts += [("Model", identity.model), ("Firmware", identity.firmware)]
    facts += [(label[:1].upper() + label[1:], text) for label, text in identity.details]
    for head in identity.heads:
        about = filter(None, (head.model or "no head", head.firmware, head.note))
        facts.append((f"Channel {head.channel}", ", ".join(about)))
    facts += [("Running", command) for command in status.standing]
    await tell(app, "Reader", *labelled(fact for fact in facts if fact[1]))


def _on(pane: str) -> list[Action]:
    return [action for action in ON_PANES if action.pane == pane]


def _section(title: str, actions: Iterable[Action]) -> list[Text]:
    return [literal(title, "strong"), *map(_action_row, actions), Text()]


def _action_row(action: Action) -> Text:
    return _row(" ".join(Key(key, "").name for key in action.keys), action.help)


def _row(keys: str, text: str) -> Text:
    return line((keys.ljust(KEY_WIDTH - 1) + " ", "key"), text)
