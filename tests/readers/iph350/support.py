"""Frames spelled as the manual does, with none of the product's framing."""

from functools import reduce

from rfidtui.core.frames import Role
from rfidtui.core.risk import Risk
from rfidtui.jobs.apply import apply_plan
from rfidtui.jobs.plan import plan_settings
from tests.support import Script

CONTROLS = {"STX": 2, "ETX": 3, "ACK": 6, "NAK": 0x15, "SYN": 0x16, "ESC": 0x1B}


def literal(text):
    """`STX 1001 ETX 01`: names are control characters, and what follows ETX is a byte."""
    raw, previous = b"", ""
    for word in text.split():
        if previous == "ETX":
            raw += bytes.fromhex(word)
        else:
            raw += bytes([CONTROLS[word]]) if word in CONTROLS else word.encode()
        previous = word
    return raw


def framed(text, lead=b""):
    raw = lead + b"\x02" + (text if isinstance(text, bytes) else text.encode()) + b"\x03"
    return raw + bytes([reduce(lambda a, b: a ^ b, raw)])


def ack(text):
    return framed(text, b"\x06")


def syn(text):
    return framed(text, b"\x16")


GREETING = {
    framed("1001"): ack("1001STK2/0110"),
    framed("1002"): ack("1002"),
    framed("100A"): ack("100A003F"),
    framed("1007"): ack("100700000000"),
    framed("2000S"): syn("200003"),
    framed("3000"): ack("300000"),
}


def script(replies=None):
    """A reader without a key that knows only these requests, by their text."""
    return Script(GREETING | {framed(text): reply for text, reply in (replies or {}).items()}, 9600)


def place(bench, chip):
    """The stock tag of that chip, alone on the head."""
    field = bench.sim.fields[1]
    field.remove()
    return field.place(next(tag for tag in field.stock if tag.chip.name == chip))


def requests(bench):
    """The text of each request so far. Of one with a secret, only the first digits are left."""
    return [frame.raw[1:-2].decode() for frame in bench.frames(Role.REQUEST) if not frame.hidden]


def change(bench, settings, password=None, allow=None):
    plan = bench.call(lambda driver: plan_settings(driver, {1: settings}, password))
    allow = allow or max(plan.risk, Risk.VOLATILE)
    bench.call(lambda driver: apply_plan(driver, plan, bench.journal, password), allow)
    return plan


def at_request(bench, code, action):
    """Run `action` just before the reader gets the next request for that function."""

    def hook(data):
        if data[1:5] == code.encode():
            bench.wire.on_request = lambda data: [data]
            action()
        return [data]

    bench.wire.on_request = hook


def lose_reply(bench, code):
    def hook(frame):
        if frame[2:6] != code.encode():
            return [frame]
        bench.wire.on_frame = lambda frame: [frame]
        return []

    bench.wire.on_frame = hook
