"""The command palette: every action, and every operation of the connected reader."""

from dataclasses import replace
from typing import TYPE_CHECKING

from rfidtui.core.operations import Operation
from rfidtui.ui.actions import ACTIONS, OPERATION_FORM, PANES, Action
from rfidtui.ui.choosing import Choice, choose

if TYPE_CHECKING:
    from rfidtui.ui.app import RfidApp

Command = Action | Operation | str  # or a pane's name


async def open_palette(app: "RfidApp") -> None:
    choices: list[Choice[Command]] = [_action(app, action) for action in ACTIONS]
    choices += [Choice(name, name, str(n), f"Go to {name}") for n, name in enumerate(PANES, 1)]
    choices += map(_operation, app.session.device.operations if app.session else ())
    choices.sort(key=lambda choice: bool(choice.unavailable))
    match await choose(app, "Commands", choices):
        case Action() as action:
            await app.main.perform(action)
        case Operation() as operation:
            await app.call(OPERATION_FORM, operation)
        case str(name):
            app.main.show(name)


async def choose_theme(app: "RfidApp") -> None:
    looks = app.preferences.looks
    choices = [Choice(name, name, look.summary) for name, look in looks.items()]
    if name := await choose(app, "Theme", choices, start=app.look.name):
        app.wear(looks[name])
        await app.preferences.change(lambda settings: replace(settings, theme=name))


def _action(app: "RfidApp", action: Action) -> Choice[Command]:
    key = action.label.name + f" on {action.pane}" * bool(action.pane)
    return Choice(action, action.title, key, action.help, action.lacks(app))


def _operation(operation: Operation) -> Choice[Command]:
    help = f"{operation.syntax}  {operation.note}"
    title = f"{operation.code} {operation.summary}"
    return Choice(operation, title, str(operation.risk), help, operation.unavailable)
