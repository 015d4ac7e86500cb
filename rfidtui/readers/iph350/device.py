"""The `iph350` device."""

from rfidtui.readers.device import Device, Route
from rfidtui.readers.iph350.driver import MODEL, Iph350Driver
from rfidtui.readers.iph350.operations import BAUDS, OPERATIONS
from rfidtui.readers.iph350.protocol import Iph350Protocol
from rfidtui.readers.iph350.registers import REGISTERS, conflicts
from rfidtui.sim.simulator import Simulator, unknown_model

_MODELS = {
    "all-chips": "All six chips, and a key",
    "ipc-only": "IPC01, IPC02 and IPC03 only, and no key",
}


def _simulator(model: str) -> Simulator:
    from rfidtui.readers.iph350.sim.reader import Iph350Simulator

    if model not in _MODELS:
        raise unknown_model(model, f"from {', '.join(_MODELS)}")
    return Iph350Simulator(complete=model == "all-chips")


DEVICE = Device(
    name="iph350",
    title=f"Pepperl+Fuchs {MODEL}",
    family="iph350",
    route=Route.SERIAL,
    operations=OPERATIONS,
    registers=REGISTERS,
    protocol=lambda image: Iph350Protocol(),
    driver=Iph350Driver,
    simulator=_simulator,
    models=_MODELS,
    bauds=BAUDS,
    probe="1001",
    conflicts=conflicts,
)
