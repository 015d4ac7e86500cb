"""The IDENTControl on PROFIBUS DP, or behind any gateway that maps its process image."""

from rfidtui.core.image import ImageSizes
from rfidtui.readers.device import Route
from rfidtui.readers.identcontrol.diagnostics import explain_diagnostics
from rfidtui.readers.identcontrol.family import MODELS, identcontrol_device, simulator
from rfidtui.readers.identcontrol.operations import BINARY_OPERATIONS
from rfidtui.readers.identcontrol.wire.profibus import ProfibusProtocol

DEVICE = identcontrol_device(
    name="identcontrol-profibus",
    title="Pepperl+Fuchs IDENTControl, PROFIBUS image",
    route=Route.IMAGE,
    operations=BINARY_OPERATIONS,
    protocol=ProfibusProtocol,
    simulator=simulator("binary", "ProfibusSimulator"),
    models={name: text for name, text in MODELS.items() if name.count(",") < 2}
    | {"iqh3,iph:32/4": "Any of them with another module than 64 bytes: 8 to 32, or IN/4"},
    image=ImageSizes(32, 32),
    explain_diagnostics=explain_diagnostics,
)
