"""The faults that can be planted in a simulated unit, by the code of the finding for each."""

from functools import partial
from typing import TYPE_CHECKING

from rfidtui.readers.identcontrol import iqh3
from rfidtui.readers.identcontrol.sim.head import SimHead
from rfidtui.readers.identcontrol.sim.high_frequency import Iqh1Head, Iqh3Head
from rfidtui.readers.identcontrol.sim.low_frequency import Head125
from rfidtui.sim.simulator import Plant

if TYPE_CHECKING:
    from rfidtui.readers.identcontrol.sim.unit import SimUnit


def unit_plants(unit: "SimUnit") -> dict[str, Plant]:
    """Each goes into the first head that can have it."""
    plants: dict[str, Plant] = {}
    for number, runner in reversed(unit.runners.items()):
        head = runner.head
        plants["no-head"] = Plant("Every head is unplugged", unit.runners.clear)
        alien = 21 if 3 in head.kind.chips else 3
        plants["tag-type-head"] = Plant(
            "The tag type does not suit the head", partial(unit.set_type, number, alien)
        )
        if len(unit.numbers) > 1:
            plants["trigger"] = Plant(
                "The head waits for a trigger that never fires", partial(_dead_sensor, unit, number)
            )
        if isinstance(head, Head125):
            plants["password-mode"] = Plant(
                "Password mode was left on", partial(_password_mode, unit, number, head)
            )
        if isinstance(head, Iqh1Head):
            plants["several-tags"] = Plant(
                "Two tags are there in single-frame mode", partial(_present, head, 2)
            )
            if unit.has_multi_frame:  # only there can the tag type be read
                plants["tag-type-tag"] = Plant(
                    "The tag type is not the tag's", partial(_other_type, unit, number, head)
                )
        if isinstance(head, Iqh3Head):
            plants |= _iqh3_plants(head, unit.has_multi_frame)
    return plants


def leave_password_mode_on(head: Head125) -> None:
    head.password_mode = True
    _present(head, 1)


def _iqh3_plants(head: Iqh3Head, has_multi_frame: bool) -> dict[str, Plant]:
    def setting(summary: str, name: str, value: bytes) -> Plant:
        return Plant(summary, partial(head.parameters.update, {name: value}))

    def heat() -> None:
        head.parameters["TE"] = bytes([83, 78])
        head.suffer(iqh3.WARM)

    plants = {
        "uid-filter": setting("A UID filter was forgotten", "TI", bytes.fromhex("E0020304")),
        "afi-filter": setting("An AFI filter was forgotten", "AF", b"\x39"),
        "interference": Plant("Other signals disturb", partial(head.suffer, iqh3.INTERFERENCE)),
        "detuning": Plant("Metal detunes the head", partial(head.suffer, iqh3.DETUNED)),
        "temperature": Plant("The head is too hot", heat),
    }
    if not has_multi_frame:
        plants["multi-frame"] = setting("Multi-frame mode is on", "QV", iqh3.MULTI_FRAME)
    return plants


def _present(head: SimHead, count: int) -> None:
    head.field.remove()
    for tag in head.field.stock[:count]:
        head.field.place(tag)


def _dead_sensor(unit: "SimUnit", number: int) -> None:
    others = [other for other in reversed(unit.numbers) if other != number]
    sensor = min(others, key=lambda other: other in unit.runners)
    unit.sensors.discard(sensor)
    unit.set_trigger(sensor, number, 1)


def _password_mode(unit: "SimUnit", number: int, head: Head125) -> None:
    unit.set_type(number, 3)
    leave_password_mode_on(head)


def _other_type(unit: "SimUnit", number: int, head: SimHead) -> None:
    unit.set_type(number, 33)
    _present(head, 1)
