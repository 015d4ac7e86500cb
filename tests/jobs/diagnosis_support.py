"""What the tests of detection and diagnosis share."""

from rfidtui.jobs.registers import read_known, reader_registers
from rfidtui.readers.device import Route
from rfidtui.readers.registry import all_devices, find_device
from rfidtui.sim.wire import Wire

SERIAL_DEVICES = [device.name for device in all_devices() if device.route is Route.SERIAL]
QUICK = 0.01  # seconds; a simulator in this process answers within the write


def wire_to(name, model=None, *, baud=None, faults=(), tags=False):
    device = find_device(name)
    simulator = device.simulator(model or next(iter(device.models)))
    simulator.baud = baud or simulator.baud
    for field in simulator.fields.values():
        if tags and field.stock:
            field.place()
    wire = Wire(simulator)
    for fault in faults:
        wire.switch(fault)
    return wire


def stored_state(bench):
    """Every register that the reader can report, and the memory of every tag."""

    def registers(driver):
        return [
            read_known(driver, (r for r in reader_registers(driver, n) if r.portable), n)
            for n in driver.identity.channels
        ]

    tags = [bytes(tag.memory) for field in bench.sim.fields.values() for tag in field.stock]
    return bench.call(registers), tags
