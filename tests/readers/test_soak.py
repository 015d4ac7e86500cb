"""100,000 frames on each stream wire form, with splits, noise, damage and restarts."""

import random
from functools import partial
from typing import NamedTuple

import pytest

from rfidtui.core.events import Sighting, State, TagEvent
from tests import streams
from tests.support import PATIENCE, wait_for

FRAMES, BURST = 100_000, 500


class Form(NamedTuple):
    frame: object
    uid_size: int = 8
    checksum: bool = True
    standing: str = ""  # what makes this reader send by itself


FORMS = {
    "identcontrol": Form(streams.serial_tag),
    "identcontrol-diag": Form(streams.diag_tag),
    "identcontrol-tcp": Form(streams.tcp_tag, checksum=False),
    "leuze": Form(streams.leuze_tag, checksum=False),
    "iph350": Form(streams.iph350_tag, 5, standing="4301B"),
}


def burst(form, numbers, chance, owed, spoiled):
    """Tag frames and trouble. Notes each UID that must come through, and each that must not."""
    data, good_in_a_row = b"", 0
    for number in numbers:
        uid = streams.uid(number)[-form.uid_size :]
        frame = bytearray(form.frame(uid))
        luck = 0.5 if number in numbers[-5:] else chance.random()  # so that its end can be awaited
        if luck < 0.01:
            data += chance.randbytes(chance.randint(1, 20))
            good_in_a_row = 0
        if luck > 0.99:
            frame[-1 if frame[0] == 0x02 else -2] ^= 1 << chance.randrange(8)
            spoiled.add(uid)
            good_in_a_row = -1
        good_in_a_row += 1
        if good_in_a_row > 2:
            owed.add(uid)
        data += frame
    return data


@pytest.mark.parametrize("device", FORMS)
def test_soak(connect, device):
    form, chance = FORMS[device], random.Random(24)
    bench = connect(device)
    arrived, owed, spoiled = set(), set(), set()

    def note(events):
        tags = (e.tag for e in events if isinstance(e, TagEvent) and e.kind is Sighting.ARRIVED)
        arrived.update(tag.uid for tag in tags)

    def restart():
        """Ends when the stream has found its way back, and seen a real tag."""
        bench.wire.switch("restart")
        field = bench.sim.fields[1]
        tag = field.stock[1]
        field.place(tag)
        if form.standing:
            bench.send(form.standing)
        wait_for(lambda: tag.uid in arrived)
        field.remove()
        arrived.discard(tag.uid)

    def receive(driver, data, last):
        bench.sim.send(data)
        assert driver.line.listen(PATIENCE, lambda: last in (t.uid for t in driver.line.tags.on(1)))

    bench.engine.feed.unsubscribe(bench.events.extend)
    bench.engine.feed.subscribe(note)
    bench.wire.faults = {"split"}
    bench.engine.watch([1])
    for first in range(0, FRAMES, BURST):
        if first % 20_000 == 0:
            restart()
        data = burst(form, range(first, first + BURST), chance, owed, spoiled)
        bench.call(partial(receive, data=data, last=max(owed)))
    assert bench.engine.status.state is State.CONNECTED
    # With no checksum a false header can swallow frames, and only each burst's end is owed.
    if form.checksum:
        assert owed - arrived == set()
        assert arrived & spoiled == set()
