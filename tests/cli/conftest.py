from contextlib import ExitStack
from types import SimpleNamespace

import pytest

from rfidtui.readers.registry import find_device
from rfidtui.sim.wire import Wire
from tests.links.routes import ROUTES, over


@pytest.fixture
def reader():
    """`reader("leuze")` serves a simulator from this process, with a tag on each head.

    `args` are the PORT and the -d flag for a command; `tags` are those tags, by channel.
    """
    with ExitStack() as stack:

        def reader(name="identcontrol", model=None):
            device = find_device(name)
            sim = device.simulator(model or next(iter(device.models)))
            wire = Wire(sim)
            port = stack.enter_context(over(ROUTES[device.route][0], wire))
            tags = {channel: field.place() for channel, field in sim.fields.items()}
            return SimpleNamespace(sim=sim, wire=wire, args=(port, "-d", name), tags=tags)

        yield reader
