"""The IDENTControl on Ethernet."""

from rfidtui.readers.device import Route
from rfidtui.readers.identcontrol.family import MODELS, identcontrol_device, simulator
from rfidtui.readers.identcontrol.operations import BINARY_OPERATIONS
from rfidtui.readers.identcontrol.wire.tcp import TcpProtocol

DEVICE = identcontrol_device(
    name="identcontrol-tcp",
    title="Pepperl+Fuchs IDENTControl, Ethernet",
    route=Route.TCP,
    operations=BINARY_OPERATIONS,
    protocol=lambda image: TcpProtocol(),
    simulator=simulator("binary", "TcpSimulator"),
    models=MODELS,
    probe="RP1QPT.00.00",
)
