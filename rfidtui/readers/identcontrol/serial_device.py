"""The IDENTControl with a serial interface."""

from rfidtui.readers.device import Route
from rfidtui.readers.identcontrol.family import MODELS, identcontrol_device, simulator
from rfidtui.readers.identcontrol.operations import BAUDS, SERIAL_OPERATIONS
from rfidtui.readers.identcontrol.wire.serial import SerialProtocol

DEVICE = identcontrol_device(
    name="identcontrol",
    title="Pepperl+Fuchs IDENTControl, serial",
    route=Route.SERIAL,
    operations=SERIAL_OPERATIONS,
    protocol=lambda image: SerialProtocol(SERIAL_OPERATIONS),
    simulator=simulator("text", "SerialSimulator"),
    models=MODELS,
    bauds=BAUDS,
    probe="VE",
)
