"""The RS-232 diagnostic port of an IDENTControl on PROFIBUS."""

from rfidtui.readers.device import Route
from rfidtui.readers.identcontrol.family import MODELS, identcontrol_device, simulator
from rfidtui.readers.identcontrol.operations import BAUDS, OPERATIONS
from rfidtui.readers.identcontrol.wire.diag import DiagProtocol

DEVICE = identcontrol_device(
    name="identcontrol-diag",
    title="Pepperl+Fuchs IDENTControl, diagnostic port",
    route=Route.SERIAL,
    operations=OPERATIONS,
    protocol=lambda image: DiagProtocol(OPERATIONS),
    simulator=simulator("text", "DiagSimulator"),
    models=MODELS,
    bauds=BAUDS[:1],
    probe="VE",
    shared=True,
)
