"""Literal telegrams, and the jobs that these tests run."""

from rfidtui.core.risk import Risk
from rfidtui.jobs.apply import apply_plan
from rfidtui.jobs.memory import read_user
from rfidtui.jobs.memory_write import apply_write, plan_write
from rfidtui.jobs.plan import plan_settings
from rfidtui.jobs.tags import pick_tag
from rfidtui.readers.leuze.device import DEVICE
from tests.support import Script

FACTORY = "00715012FF200000012C400001000501"
VERSION = "0302261234RFM32"
ICODE1_SERIAL = "0@00101000000011AAAF6"
SLI_UID = "E004010012A4C37B"
SLI_SERIAL = f"0@004{SLI_UID}"

DIRECT = {0x01: 0x31}
WRITE_MODE = {0x01: 0x70}
MULTI_TAG = {0x01: 0x31, 0x02: 0x53, 0x05: 0x23}


def framed(*texts):
    return b"".join(b"\x02" + text.encode("latin-1") + b"\r\n" for text in texts)


def script(replies):
    """An RFM 32 in the factory state that knows only these lines. Bytes go out unframed."""
    replies = {"V": VERSION, "G1000": f"G00{FACTORY}"} | replies
    return Script(
        {
            framed(line): [
                part if isinstance(part, bytes) else framed(part)
                for part in (answer if isinstance(answer, list) else [answer])
            ]
            for line, answer in replies.items()
        },
        baud=9600,
    )


def simulator(settings=None, model="rfm32", tags=()):
    """`tags` are the places in the stock of those in the field."""
    sim = DEVICE.simulator(model)
    for address, byte in (settings or {}).items():
        sim.settings[address] = byte
    for index in tags:
        sim.fields[1].place(sim.fields[1].stock[index])
    return sim


def lines(bench, start=""):
    """The text of each request so far that begins so."""
    texts = (frame.raw[1:-2].decode("latin-1") for frame in bench.frames() if frame.outgoing)
    return [text for text in texts if text.startswith(start)]


def plan(bench, settings):
    return bench.call(lambda driver: plan_settings(driver, {1: settings}))


def change(bench, settings):
    planned = plan(bench, settings)
    bench.call(lambda driver: apply_plan(driver, planned, bench.journal, fresh=True), planned.risk)
    return planned


def read(bench, *span, uid=None):
    return bench.call(lambda driver: read_user(driver, pick_tag(driver, 1, uid), *span))


def write(bench, address, data, uid=None):
    edits = {address: data}
    planned = bench.call(lambda driver: plan_write(driver, pick_tag(driver, 1, uid), edits))
    bench.call(lambda driver: apply_write(driver, planned, bench.journal), Risk.STORED)


def before_request(bench, start, action):
    """Run `action` just before each request with that start reaches the reader."""

    def on_request(data):
        if data[1:].startswith(start.encode()):
            action()
        return [data]

    bench.wire.on_request = on_request
