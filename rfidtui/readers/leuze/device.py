"""The `leuze` device."""

from rfidtui.readers.device import Device, Route
from rfidtui.readers.leuze.config import conflicts
from rfidtui.readers.leuze.driver import LeuzeDriver
from rfidtui.readers.leuze.operations import OPERATIONS
from rfidtui.readers.leuze.protocol import LeuzeProtocol
from rfidtui.readers.leuze.registers import RFM82_REGISTERS
from rfidtui.readers.leuze.sim_models import MODELS
from rfidtui.readers.leuze.simulator import BAUD, LeuzeSimulator
from rfidtui.sim.simulator import unknown_model


def _simulator(model: str) -> LeuzeSimulator:
    if model not in MODELS:
        raise unknown_model(model, f"from {', '.join(MODELS)}")
    return LeuzeSimulator(MODELS[model])


DEVICE = Device(
    name="leuze",
    title="Leuze RFM 12, 32, 62 and 82",
    family="leuze",
    route=Route.SERIAL,
    operations=OPERATIONS,
    registers=RFM82_REGISTERS,
    protocol=lambda image: LeuzeProtocol(),
    driver=LeuzeDriver,
    simulator=_simulator,
    models={name: model.summary for name, model in MODELS.items()},
    bauds=(BAUD,),
    probe="V",
    conflicts=conflicts,
)
