"""What tests share: a real engine on a simulated or scripted reader, and waiting."""

import json
import subprocess
import sys
import time
from pathlib import Path

from rfidtui.core.events import Notice, Sighting, TagEvent, Traffic
from rfidtui.core.frames import Role
from rfidtui.core.risk import Risk
from rfidtui.engine.options import Options
from rfidtui.jobs.session import Session, Target
from rfidtui.readers.console import parse_line
from rfidtui.sim.simulator import Simulator

COMMAND = str(Path(sys.executable).with_name("rfidtui"))
PATIENCE = 20  # seconds; only a failing test waits this long


def wait_for(condition):
    """The condition's first true value."""
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline, "the condition never came true"
        time.sleep(0.005)
    return value


def run_command(*args, **options):
    """The installed command, in another process."""
    command = [COMMAND, *map(str, args)]
    options = {"stdin": None if "input" in options else subprocess.DEVNULL} | options
    return subprocess.run(command, capture_output=True, text=True, timeout=60, **options)


def json_rows(*args, **options):
    """What a command that must succeed prints under --json."""
    result = run_command(*args, "--json", **options)
    assert result.returncode == 0, result.stderr
    return [json.loads(line) for line in result.stdout.splitlines()]


def splits(data):
    """The ways in which every literal vector is fed: whole, and byte by byte."""
    return [[data], [data[i : i + 1] for i in range(len(data))]]


def spoil_reply(wire, start, instead=()):
    """The reader carries out each request with this start, and those chunks come as its reply."""

    def on_request(data):
        wire.on_frame = lambda frame: list(instead) if data.startswith(start) else [frame]
        return [data]

    wire.on_request = on_request


class Script(Simulator):
    """A reader that knows only literal bytes: each request, and the frames that answer it."""

    def __init__(self, replies, baud=None):
        super().__init__({})
        self.replies = dict(replies)
        self.baud = baud
        self.received = []

    def receive(self, data, now):
        self.received.append(data)
        reply = self.replies.get(data, [])
        self.outbox.extend([reply] if isinstance(reply, bytes) else reply)

    def tick(self, now):
        pass

    def restart(self, now):
        pass


class Bench:
    """A session on a simulator in this process, with all its events kept.

    Such a simulator answers within the write, so the short time-out cannot fire by accident.
    Over a real `port` it can, so there the reader's own time-outs hold.
    """

    def __init__(
        self, device, wire, port=None, *, read_only=False, timeout=0.2, baud=None, **options
    ):
        self.sim = wire.simulator
        self.wire = wire
        self.events = []
        target = Target(
            port or "bench",
            device,
            baud,
            read_only,
            None if port else timeout,
            options.get("tag_type"),
        )
        options = Options(**{"pause": 0, "retry": 0.05} | options)
        self.session = Session(target, None if port else wire, options)
        self.engine = self.session.engine
        self.journal = self.session.journal
        self.engine.feed.subscribe(self.events.extend)

    def start(self):
        self.session.start()
        self.identity = self.session.identity()
        return self

    def call(self, task, allow=Risk.VOLATILE):
        return self.engine.call(task, allow)

    def send(self, line, allow=Risk.IRREVERSIBLE):
        """The frames that answer a console line."""
        return self.call(lambda driver: driver.perform(parse_line(driver.protocol, line)), allow)

    def frames(self, role=None):
        frames = [event.frame for event in list(self.events) if isinstance(event, Traffic)]
        return [frame for frame in frames if role in (None, frame.role)]

    def sent(self):
        """The codes of the requests so far."""
        return [frame.operation for frame in self.frames(Role.REQUEST)]

    def sightings(self, kind=Sighting.ARRIVED):
        return [e.tag for e in list(self.events) if isinstance(e, TagEvent) and e.kind is kind]

    def notices(self):
        return [event.message for event in list(self.events) if isinstance(event, Notice)]
