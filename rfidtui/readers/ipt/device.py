"""The IPT*-FP on its INTERBUS base U-P6-B5, where a master or gateway maps its ten bytes."""

from rfidtui.readers.device import Device, Route
from rfidtui.readers.identcontrol.registers import head_registers, tag_type_register
from rfidtui.readers.ipt.driver import IptDriver
from rfidtui.readers.ipt.operations import IPT, OPERATIONS
from rfidtui.readers.ipt.protocol import IMAGE, IptProtocol
from rfidtui.readers.ipt.simulator import MODELS, IptSimulator

DEVICE = Device(
    name="ipt-interbus",
    title="Pepperl+Fuchs IPT*-FP, INTERBUS image",
    family="ipt",
    route=Route.IMAGE,
    operations=OPERATIONS,
    registers=(tag_type_register(IPT), *head_registers(IPT)),
    protocol=IptProtocol,
    driver=IptDriver,
    simulator=IptSimulator,
    models=MODELS,
    image=IMAGE,
)
