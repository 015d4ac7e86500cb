"""What the user can do to a simulated reader: move its tags, and break it."""

import asyncio
from collections.abc import Callable
from typing import TYPE_CHECKING

from rfidtui.core.errors import InputError
from rfidtui.core.text import hexed
from rfidtui.sim.field import GAP, TagField
from rfidtui.sim.tags import SimTag
from rfidtui.sim.wire import FAULTS, Wire
from rfidtui.ui.choosing import Choice, choose

if TYPE_CHECKING:
    from rfidtui.ui.app import RfidApp

Move = tuple[TagField, SimTag | None]


def hold_or_run(app: "RfidApp") -> None:
    fields = _fields(app).values()
    holding = any(field.passing for field in fields)
    for field in fields:
        (field.hold if holding else field.run)()
    app.notify("A tag stays at each head; + and - move tags." if holding else "Tags pass again.")


def bring_tag(
    app: "RfidApp", channel: int, suits: Callable[[SimTag], bool] | None = None
) -> SimTag | None:
    """Stop the conveyor with a tag for a job, and give that tag if anything had to move.

    A head that the user has emptied, or given a tag that suits, is left alone.
    """
    field = app.connected().simulated_field(channel)
    if field is None or not (field.passing or field.tags):
        return None
    held = () if field.passing else field.tags
    tag = next(filter(suits, (*held, *field.stock)), None)
    if tag is None or tag in held:
        return None
    if field.tags != (tag,):
        field.remove()
    field.place(tag)
    return tag


def hold_tag(app: "RfidApp", channel: int, suits: Callable[[SimTag], bool] | None = None) -> None:
    """The same, and say so."""
    if tag := bring_tag(app, channel, suits):
        app.notify(f"The simulated conveyor has stopped, with one {tag.chip.name} on the head.")


def hand_over_tags(app: "RfidApp", channel: int) -> Callable[[], None]:
    """Gives what to call when a tag is done. A slow reader's write would outlast a passing tag."""
    field = app.connected().simulated_field(channel)
    if field is None or not (field.passing or field.tags):
        return lambda: None

    def next_tag() -> None:
        if field.tags:
            field.remove()
            asyncio.get_running_loop().call_later(GAP, field.hold)

    field.hold()
    app.notify("Each simulated tag now stays until the wizard is done with it.")
    return next_tag


async def place(app: "RfidApp") -> None:
    choices = [
        _choice(channel, field, tag)
        for channel, field in _fields(app).items()
        for tag in field.stock
        if field.passing or tag not in field.tags
    ]
    if move := await _choose(app, "Place a tag", choices):
        field, tag = move
        if field.passing:
            field.remove()
        field.place(tag)


async def remove(app: "RfidApp") -> None:
    fields = _fields(app)
    choices = [_choice(n, field, tag) for n, field in fields.items() for tag in field.tags]
    choices += [Choice((field, None), f"ch{n} every tag") for n, field in fields.items()]
    if move := await _choose(app, "Remove a tag", choices):
        move[0].remove(move[1])


async def switch_fault(app: "RfidApp") -> None:
    wire = _wire(app)
    faults = wire.fault_choices()
    choices = [
        Choice(name, name + " (on)" * (name in wire.faults), text, _about(name, text))
        for name, text in faults.items()
    ]
    if name := await choose(app, "Faults", choices):
        on = name not in wire.faults
        wire.switch(name, on)
        app.connection.note_change()
        app.notify(f"Fault {name}: {faults[name]}." if on else f"The fault {name} is off.")


def _about(name: str, text: str) -> str:
    if name in FAULTS:
        return f"{text}. Choose it again to switch it off."
    return text if name == "restart" else f"{text}. It stays until you mend it; d finds it."


def _wire(app: "RfidApp") -> Wire:
    wire = app.connected().wire
    assert wire
    return wire


def _fields(app: "RfidApp") -> dict[int, TagField]:
    return {n: field for n, field in _wire(app).simulator.fields.items() if field.stock}


def _choice(channel: int, field: TagField, tag: SimTag) -> Choice[Move]:
    return Choice((field, tag), f"ch{channel} {hexed(tag.uid) or 'no ID'}", tag.chip.name)


async def _choose(app: "RfidApp", title: str, choices: list[Choice[Move]]) -> Move | None:
    if not choices:
        raise InputError("There is no tag to move.", "Press g to let tags pass.")
    return await choose(app, title, choices, "This stops that head's conveyor; g starts it again.")
