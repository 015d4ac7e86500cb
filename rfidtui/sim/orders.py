"""The lines with which a person or a script drives a served simulator."""

from collections.abc import Callable

from rfidtui.core.errors import InputError
from rfidtui.core.text import hexed, parse_number, printable, suggestion
from rfidtui.sim.field import TagField
from rfidtui.sim.wire import FAULTS, Wire

USAGE = "place, remove, hold or run, each with an optional channel; fault NAME [on|off]"
_MOVES: dict[str, Callable[[TagField], object]] = {
    "place": TagField.place,
    "remove": TagField.remove,
    "hold": TagField.hold,
    "run": TagField.run,
}


def obey(wire: Wire, line: str) -> str:
    """Carry out one line, and say how things stand."""
    match line.lower().split():
        case ["fault", name] | ["fault", name, "on"]:
            wire.switch(name)
            return f"{name}: on"
        case ["fault", name, "off"]:
            if name not in FAULTS and name in wire.fault_choices():
                raise InputError(f"{name} cannot be switched off.", "Start the simulator again.")
            wire.switch(name, on=False)
            return f"{name}: off"
        case [move, *channel] if move in _MOVES and len(channel) <= 1:
            fields = _fields(wire, *channel)
            for field in fields.values():
                _MOVES[move](field)
            return "; ".join(f"channel {n}: {_state(field)}" for n, field in fields.items())
    hint = suggestion(line.partition(" ")[0], [*_MOVES, "fault"])
    raise InputError(
        f"'{printable(line.strip()[:40])}' is no order.", f"{hint} Type {USAGE}.".strip()
    )


def _fields(wire: Wire, channel: str | None = None) -> dict[int, TagField]:
    fields = {n: field for n, field in wire.simulator.fields.items() if field.stock}
    chosen = {n: f for n, f in fields.items() if channel is None or n == parse_number(channel)}
    if not chosen:
        heads = ", ".join(map(str, fields)) or "none"
        raise InputError("No such head is simulated.", f"Channels with a head: {heads}.")
    return chosen


def _state(field: TagField) -> str:
    if field.passing:
        return "tags pass"
    return ", ".join(hexed(tag.uid) or tag.chip.name for tag in field.tags) or "no tag"
