"""The keys, and what is known of the reader."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from rich.text import Text

from rfidtui.core.errors import RfidError
from rfidtui.ui.actions import EVERYWHERE, ON_PANES, PANES, Action
from rfidtui.ui.dialogs import labelled, tell
from rfidtui.ui.keybar import Key
from rfidtui.ui.text import literal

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
    sections = {here: _on(here), "Everywhere": _MOVING | _keys(EVERYWHERE) | _keyless()}
    sections |= {pane: _on(pane) for pane in PANES}
    rows: list[Text] = []
    for title, keys in sections.items():
        rows += [Text(), literal(title, "strong"), *labelled(keys.items(), "key", KEY_WIDTH)]
    await tell(app, "Keys (arrows scroll)", *rows[1:])


async def show_reader(app: "RfidApp") -> None:
    status, session = app.status, app.session
    if (identity := status.identity) is None:
        raise status.error or RfidError("The reader has not answered yet.")
    facts = [("Port", session.target.port), ("Kind", session.device.title)] if session else []
    facts += [("State", str(status.state)), ("Baud", str(status.baud or ""))]
    facts += identity.facts().items()
    facts += [("Running", command) for command in status.standing]
    await tell(app, "Reader", *labelled(fact for fact in facts if fact[1]))


async def show_screen_help(app: "RfidApp", title: str, about: str, keys: Iterable[Key]) -> None:
    rows = labelled(((key.name, key.title) for key in keys), "key", KEY_WIDTH + 2)
    await tell(app, f"Help: {title}", about, "", *rows)


def _keyless() -> dict[str, str]:
    titles = (action.title for action in EVERYWHERE if not action.key)
    return {"": f"Among the commands: {', '.join(titles)}"}


def _on(pane: str) -> dict[str, str]:
    return _keys(action for action in ON_PANES if action.pane == pane)


def _keys(actions: Iterable[Action]) -> dict[str, str]:
    """Of two actions that share a key, the first."""
    keys: dict[str, str] = {}
    for action in filter(lambda action: action.key, actions):
        names = " ".join(Key(key, "").name for key in action.keys)
        keys.setdefault(names, f"{action.short or action.title}: {_uncapitalised(action.help)}")
    return keys


def _uncapitalised(text: str) -> str:
    return text[:1].lower() + text[1:]
