"""Protocols and simulators with no engine between, and the usual jobs on a bench."""

from rfidtui.core.risk import Risk
from rfidtui.jobs.apply import apply_plan
from rfidtui.jobs.memory import read_user
from rfidtui.jobs.memory_write import apply_write, plan_write
from rfidtui.jobs.plan import plan_settings
from rfidtui.jobs.registers import read_settings
from rfidtui.jobs.tags import pick_tag
from rfidtui.readers.console import parse_line, wire_bytes
from rfidtui.readers.identcontrol.heads import IPH, IQH3
from rfidtui.readers.registry import find_device

SERIAL, DIAG, TCP, PROFIBUS = WIRE_FORMS = (
    "identcontrol",
    "identcontrol-diag",
    "identcontrol-tcp",
    "identcontrol-profibus",
)
IPT = "ipt-interbus"

h = bytes.fromhex


def summed(body):
    return body + bytes([sum(body) % 256, 3])


def protocol_of(device, image=None):
    """With the default simulator's heads already known."""
    protocol = find_device(device).protocol(image)
    if device != IPT:
        protocol.numbers = (1, 2)
        protocol.channels[1].kind, protocol.channels[2].kind = IQH3, IPH
    return protocol


def encode(protocol, line):
    return wire_bytes(protocol, parse_line(protocol, line))


def send(protocol, line):
    request = parse_line(protocol, line)
    raw = wire_bytes(protocol, request)
    protocol.sending(request, raw)
    return raw


def feed(protocol, chunks):
    return [frame for chunk in chunks for frame in protocol.feed(chunk)] + protocol.silence()


class Image:
    """Both sides of a process image, as a link shows them to the protocol."""

    def __init__(self, protocol, outputs="", inputs=""):
        self.protocol = protocol
        self.outputs, self.inputs = h(outputs), h(inputs)
        self.first = self.show()

    def show(self, inputs=None, outputs=None):
        self.inputs = self.inputs if inputs is None else h(inputs)
        self.outputs = self.outputs if outputs is None else h(outputs)
        sides = zip((self.outputs, self.inputs), self.protocol.image, strict=True)
        return self.protocol.feed(b"".join(side.ljust(size, b"\0") for side, size in sides))

    def send(self, line):
        self.outputs = send(self.protocol, line)
        return self.outputs


def simulator(device, model=None):
    kind = find_device(device)
    return kind.simulator(model or next(iter(kind.models)))


def answers(sim, *chunks):
    for chunk in chunks:
        sim.receive(chunk, 0.0)
    sim.tick(0.0)
    frames, sim.outbox = sim.outbox, []
    return frames


def place(bench, channel, chip):
    field = bench.sim.fields[channel]
    return field.place(next(tag for tag in field.stock if tag.chip.name == chip))


def get(bench, *names, channel=1, password=None):
    readings = bench.call(lambda driver: read_settings(driver, channel, names, password))
    return [reading.raw for reading in readings]


def put(bench, settings, channel=1, password=None):
    plan = bench.call(lambda driver: plan_settings(driver, {channel: settings}, password))
    bench.call(lambda driver: apply_plan(driver, plan, bench.journal, password), plan.risk)
    return plan


def read(bench, *span, channel=1, uid=None, password=None):
    def job(driver):
        return read_user(driver, pick_tag(driver, channel, uid), *span, password=password)

    return bench.call(job)


def write(bench, address, data, channel=1, uid=None):
    plan = bench.call(lambda d: plan_write(d, pick_tag(d, channel, uid), {address: data}))
    bench.call(lambda driver: apply_write(driver, plan, bench.journal), Risk.STORED)


def assess(bench, line):
    return bench.call(lambda driver: driver.assess(parse_line(driver.protocol, line)))


def findings(bench):
    return bench.call(lambda driver: [finding.code for finding in driver.examine([])], Risk.READ)
