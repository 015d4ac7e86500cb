"""The real app under Pilot, on a real engine and an unpaced simulator."""

import asyncio
import time
from contextlib import asynccontextmanager

from textual import events
from textual.keys import _character_to_key, key_to_character

from rfidtui.core.events import State
from rfidtui.engine.options import Options
from rfidtui.jobs.session import Session, Target
from rfidtui.readers.registry import find_device
from rfidtui.sim.wire import Wire
from rfidtui.ui.app import RfidApp
from rfidtui.ui.start import Start
from tests.support import PATIENCE

SETTLING_ROUNDS = 3  # to the widget, back up to the app's bindings, and on to the action


class User:
    """Someone at the keyboard."""

    def __init__(self, pilot, wire=None):
        self.pilot = pilot
        self.app = pilot.app
        self.wire = wire
        self.sim = wire and wire.simulator

    @property
    def text(self):
        """What the top screen shows. For a dialog, that is the dialog alone."""
        screen = self.app.screen
        rows = [strip.text for strip in screen._compositor.render_strips()]
        if screen.is_modal:
            x, y, width, height = next((box.region for box in screen.query(".box")), (0, 0, 0, 0))
            rows = [row[x : x + width] for row in rows[y : y + height]]
        return "\n".join(row.rstrip() for row in rows)

    async def press(self, *keys):
        """Each key has gone all its way before the next. Pilot's own press sleeps for that."""
        for key in keys:
            name = _character_to_key(key) if len(key) == 1 else key
            self.app.post_message(events.Key(name, key_to_character(name)))
            await self._settle()

    async def click(self, selector, offset):
        await self._settle()  # Pilot aims before a layout that is still due
        await self.pilot.click(selector, offset=offset)

    async def _settle(self):
        for _ in range(SETTLING_ROUNDS):
            reached = asyncio.Event()
            if self.app._exit or not self.app.call_later(reached.set):
                return
            await reached.wait()
            await self.pilot._wait_for_screen()
        if not self.app._exit:
            self.app.screen._on_timer_update()  # lays out and paints now
            await self.pilot._wait_for_screen()

    async def type(self, text, *then):
        await self.press(*text, *then)

    async def paste(self, text, *then):
        """Much quicker than typing."""
        self.app.post_message(events.Paste(text))
        await self._settle()
        await self.press(*then)

    async def until(self, condition):
        """The condition's first true value."""
        deadline = time.monotonic() + PATIENCE
        while not (value := condition()):
            assert time.monotonic() < deadline, f"never came true; the screen:\n{self.text}"
            await asyncio.sleep(0.01)
        return value

    async def sees(self, *texts):
        """Waits for all these texts. Line breaks and runs of spaces do not matter."""
        await self.until(lambda: all(map(_flat(self.text).__contains__, map(_flat, texts))))

    async def sees_no(self, text):
        await self.until(lambda: _flat(text) not in _flat(self.text))

    async def command(self, title):
        """Runs an entry of the command palette."""
        await self.press("ctrl+p")
        await self.sees("Type to search")
        await self.type(title, "enter")


def _flat(text):
    return " ".join(text.replace("│", " ").split())


@asynccontextmanager
async def running(device=None, sim=None, *, size=(80, 24), read_only=False, timeout=0.2, **start):
    """The app, connected to a simulator with an empty field; with no device, not connected.

    `sim` is a model's name, a simulator or a Wire. `start` is what the command line would give.
    """
    session = wire = None
    if device:
        if sim is None or isinstance(sim, str):
            kind = find_device(device)
            sim = kind.simulator(sim or next(iter(kind.models)))
        wire = sim if isinstance(sim, Wire) else Wire(sim)
        target = Target("bench", device, None, read_only, timeout)
        session = Session(target, wire, Options(pause=0, retry=0.05))
    app = RfidApp(session, Start(**start))
    async with app.run_test(size=size, notifications=True) as pilot:
        user = User(pilot, wire)
        if device:
            await user.until(lambda: app.status.state is State.CONNECTED)
        yield user
