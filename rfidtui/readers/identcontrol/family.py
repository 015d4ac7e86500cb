"""What the four wire forms have in common as devices."""

from collections.abc import Callable
from functools import partial
from importlib import import_module

from rfidtui.readers.device import Device
from rfidtui.readers.identcontrol.driver import IdentControlDriver
from rfidtui.readers.identcontrol.registers import REGISTERS
from rfidtui.sim.simulator import Simulator

MODELS = {
    "iqh3,iph": "Two channels: an IQH3, and a 125 kHz head",
    "iqh3": "One channel, with an IQH3",
    "iph": "One channel, with a 125 kHz head",
    "iqh3,trigger": "An IQH3, and a trigger sensor",
    "iqh1,iqh2": "An IQH1, and an IQH2 for Mifare",
    "ish,iph": "A 250 kHz and a 125 kHz head",
    "iqh3,iph,none,trigger": "Four channels; any list of 1, 2 or 4 of these names works",
}

identcontrol_device = partial(
    Device, family="identcontrol", registers=REGISTERS, driver=IdentControlDriver
)


def simulator(module: str, name: str) -> Callable[[str], Simulator]:
    """A simulator's class, which is imported only when it is used."""

    def make(model: str) -> Simulator:
        made: Simulator = getattr(import_module(f"{__package__}.sim.{module}"), name)(model)
        return made

    return make
